//! Checks a file that is a sed script.

use super::reading::Reading;
use super::shebang;
use crate::audit::lint::{Finding, Site, TypedOptions};
use crate::cli::job::Job;
use crate::cli::report;
use crate::diagnostics::{Fragment, Origin};
use crate::script::{self, file_format};
use std::collections::BTreeSet;

/// It is read as each of the calls that name it would, and as its `#!` line would. The options of
/// the command line add to those. One that may be a template is no script unless it is a valid one.
pub fn check(
    name: &[u8],
    bytes: Vec<u8>,
    calls: &[Reading],
    may_be_template: bool,
    job: &Job,
) -> Vec<Finding<Site>> {
    let is_script = |text: &[u8]| script::is_valid(text, job.lint.extended, &job.script);
    let mut fragments = [Fragment {
        origin: Origin::File(name.to_vec()),
        text: file_format::clean(bytes, is_script),
        extended: false,
    }];
    report::file_formats(&fragments, &job.script.locale);
    let shebang = shebang::read(name, &fragments[0].text, &job.script);
    let mut check = |mut reading: Reading, options: &TypedOptions| {
        reading.quiet |= job.run.quiet;
        fragments[0].extended = reading.extended || job.lint.extended;
        reading.check(&fragments, options, &job.script, job.lint.rules)
    };
    let (none, mut findings) = (&TypedOptions::default(), Vec::new());
    let options = shebang.as_ref().map_or(none, |shebang| &shebang.options);
    match (&shebang, calls) {
        (Some(shebang), []) => findings = check(shebang.reading.clone(), options).findings,
        (None, []) => {
            let mut reading = Reading::default();
            let basic = check(reading.clone(), none);
            reading.extended = true;
            let extended = (!basic.is_valid).then(|| check(reading, none));
            findings = match extended {
                Some(extended) if extended.is_valid => extended.findings,
                Some(_) if may_be_template => Vec::new(),
                _ => basic.findings,
            };
        }
        _ => calls
            .iter()
            .for_each(|reading| findings.extend(check(reading.clone(), options).findings)),
    }
    if calls.len() > 1 {
        let mut seen = BTreeSet::new();
        findings.retain(|finding| {
            seen.insert((finding.at.line, finding.at.column, finding.code.name()))
        });
        findings.sort_by_key(|finding| (finding.at.line, finding.at.column));
    }
    let fault = shebang.and_then(|shebang| shebang.fault);
    fault
        .into_iter()
        .filter(|fault| job.lint.rules.want(fault))
        .chain(findings)
        .collect()
}
