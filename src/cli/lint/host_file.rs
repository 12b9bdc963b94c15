//! Checks the calls in a shell script, a Makefile, a Dockerfile or a file of jobs.

use super::call;
use super::reading::Reading;
use crate::audit::lint::{Counts, Finding, HostComments, Lines, Rules, Severity, Site};
use crate::calls::{Call, Host, Program};
use crate::cli::job::Job;
use crate::script::{Settings, file_format};
use bre::Span;

/// `read_script` is told of each name that a call gives to `-f`, and says whether that file is checked.
pub fn check(
    (name, host): (&[u8], Host),
    bytes: Vec<u8>,
    job: &Job,
    counts: &mut Counts,
    mut read_script: impl FnMut(&[u8], Reading) -> bool,
) -> Vec<Finding<Site>> {
    let mut text = with_plain_line_ends(bytes);
    let calls = host.calls(name, &text);
    // The options of the lint's own command line are for script files. A call has its own.
    let settings = Settings::new(job.script.behaviour, job.script.locale.clone());
    let mut words: Vec<_> = (calls.iter().flat_map(|call| &call.arguments))
        .filter(|word| !word.is_hole())
        .map(|word| word.span.clone())
        .collect();
    words.sort_unstable_by_key(|span| span.start);
    let mut comments = HostComments::read(&text, |at| {
        words[..words.partition_point(|span| span.start <= at)]
            .last()
            .is_some_and(|span| span.contains(&at))
    });
    let mut findings = std::mem::take(&mut comments.findings);
    findings.retain(|finding| job.lint.rules.want(finding));
    for call in &calls {
        let mut allowed = job.lint.rules.allowed.with(comments.at(call.span.start));
        let is_for_gnu = !host.needs_portability() || call.program == Program::Gnu;
        if is_for_gnu {
            allowed.add(Severity::Portability.name().as_bytes());
        }
        let mut checked = call::check(
            call,
            &settings,
            Rules {
                allowed,
                ..job.lint.rules
            },
        );
        for (file, mut reading) in checked.script_files {
            reading.is_for_gnu = is_for_gnu;
            checked.is_skipped |= !read_script(&file, reading);
        }
        (counts.calls, counts.skipped) = (
            counts.calls + 1,
            counts.skipped + usize::from(checked.is_skipped),
        );
        let is_allowed = |finding: &Finding<Span>| {
            [finding.at.start, call.span.end]
                .iter()
                .any(|&at| comments.at(at).has(finding.code))
        };
        findings.extend(
            checked
                .findings
                .into_iter()
                .filter(|finding| !is_allowed(finding)),
        );
    }
    if findings.is_empty() {
        return Vec::new();
    }
    calls.iter().for_each(|call| hide_values(call, &mut text));
    findings.sort_by_key(|finding| finding.at.start);
    let lines = Lines::new(&text);
    let placed = |finding: Finding<Span>| {
        let site = lines.site_in_host(name, finding.at.clone());
        finding.at(site)
    };
    findings.into_iter().map(placed).collect()
}

/// A column stays what it was, since only the ends of lines change.
fn with_plain_line_ends(bytes: Vec<u8>) -> Vec<u8> {
    let text = file_format::clean(bytes, |_| false);
    if !text.contains(&b'\r') {
        return text;
    }
    let lines = text.split(|&byte| byte == b'\n');
    Vec::from_iter(lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line))).join(&b'\n')
}

/// A value of `--arg` may be a secret, and a report goes further than its file.
fn hide_values(call: &Call, text: &mut [u8]) {
    let mut is_value = false;
    for word in &call.arguments {
        let attached = word.bytes().strip_prefix(b"--arg=");
        if let Some(value) = attached.or(is_value.then_some(word.bytes()))
            && let Some(equals) = memchr::memchr(b'=', value)
        {
            let start = word.text.origin(word.bytes().len() - value.len() + equals) + 1;
            let hidden = text.get_mut(start..word.span.end).unwrap_or_default();
            (hidden.iter_mut().filter(|byte| **byte != b'\n')).for_each(|byte| *byte = b'*');
        }
        is_value = word.bytes() == b"--arg";
    }
}
