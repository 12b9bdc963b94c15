//! `--lint` and `--lint-files`.

use super::job::{Job, Mode};
use super::lint_log::Log;
use super::shebang;
use super::sources::Sources;
use super::{report, work};
use crate::audit::lint::{self, Code, Finding, Format, Site};
use crate::diagnostics::{Fragment, Origin, Result, Warning};
use crate::io::path;
use crate::script::{self, file_format};
use crate::text::display::{Palette, Shown};

const FINDINGS: u8 = 1;

pub fn run(job: Job, sources: &mut Sources, log: Option<Log<'_>>) -> Result<u8> {
    let locale = &job.script.locale;
    work::warn_of_file_formats(&job.fragments, locale);
    let mut verdict = lint::check(job.lint_subject(), job.lint.allowed);
    let mut status = 0;
    if job.mode == Mode::LintFiles {
        for name in &job.files {
            match check_file(name, &job, sources) {
                Ok(findings) => verdict.findings.extend(findings),
                Err(error) => {
                    report::error(&error, locale);
                    status = status.max(error.exit_status());
                }
            }
        }
    } else {
        if let [
            Fragment {
                origin: Origin::Expression(_),
                text,
                ..
            },
        ] = &job.fragments[..]
            && text.ends_with(b".sed")
            && path(text).is_file()
        {
            report::remark("", &Warning::NameAsScript(Shown::new(text, locale).bytes));
        }
        for name in job.files.iter().filter(|name| path(name).exists()) {
            report::remark("", &Warning::NotLinted(Shown::new(name, locale).bytes));
        }
    }
    if let Some(log) = log {
        log.append(&verdict.findings, locale);
    }
    // A person has the error message, which says the same.
    if verdict.failure.is_some() && job.mode == Mode::Lint && job.lint.format == Format::Text {
        (verdict.findings).retain(|finding| finding.code != Code::InvalidScript);
    }
    let palette = Palette::for_stream(&std::io::stdout());
    let render = |finding| job.lint.format.render(finding, locale, palette);
    report::print(
        &verdict
            .findings
            .iter()
            .map(render)
            .collect::<Vec<_>>()
            .concat(),
    )?;
    match verdict.failure {
        Some(error) => Err(error),
        None if status != 0 => Ok(job.script.behaviour.failure_status(status)),
        None if verdict.findings.is_empty() => Ok(0),
        None => Ok(FINDINGS),
    }
}

/// The options on its `#!` line add to those of the command line.
fn check_file(name: &[u8], job: &Job, sources: &mut Sources) -> Result<Vec<Finding<Site>>> {
    let is_script = |text: &[u8]| script::is_valid(text, job.lint.extended, &job.script);
    let text = file_format::clean(sources.read(name)?, is_script);
    let mut subject = job.lint_subject();
    let options = shebang::read(name, &text, &mut subject.settings);
    let fragments = [Fragment {
        origin: Origin::File(name.to_vec()),
        text,
        extended: job.lint.extended || options.extended,
    }];
    work::warn_of_file_formats(&fragments, &job.script.locale);
    subject.fragments = &fragments;
    subject.quiet |= options.quiet;
    subject.in_place = options.in_place.as_ref();
    let mut findings = Vec::from_iter(options.fault);
    findings.retain(|finding| !job.lint.allowed.has(finding.code));
    findings.extend(lint::check(subject, job.lint.allowed).findings);
    Ok(findings)
}
