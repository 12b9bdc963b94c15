//! `--lint` and `--lint-files`.

use super::files;
use super::log::Log;
use crate::audit::lint::{self, Code, Format};
use crate::cli::job::{Job, Mode};
use crate::cli::report;
use crate::cli::sources::Sources;
use crate::diagnostics::{Fragment, Origin, Result, SERIOUS, Warning};
use crate::system::names::path;
use crate::text::display::{Palette, Shown};

const FINDINGS: u8 = 1;

pub fn run(job: Job, sources: &mut Sources, log: Option<Log<'_>>) -> Result<u8> {
    let locale = &job.script.locale;
    report::file_formats(&job.fragments, locale);
    let mut verdict = lint::check(&job.lint_subject(), job.lint.rules);
    let mut counts = None;
    if job.mode == Mode::LintFiles {
        counts = Some(files::check(&job, sources, &mut verdict.findings));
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
    report::print(
        &job.lint
            .format
            .report(&verdict.findings, counts, locale, palette),
    )?;
    match verdict.failure {
        Some(error) => Err(error),
        None if counts.is_some_and(|counts| counts.unreadable > 0) => {
            Ok(job.script.behaviour.failure_status(SERIOUS))
        }
        None if verdict.findings.is_empty() => Ok(0),
        None => Ok(FINDINGS),
    }
}
