//! Compares a run with what its case expects, and describes each difference.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use similar::{Algorithm, ChangeTag, capture_diff_slices, group_diff_ops};

use crate::case::{Diagnostic, RunCase};
use crate::fault::{Fault, Manner};
use crate::invocation::Outcome;
use crate::profile::Leniency;
use crate::tree::{self, Entry};
use crate::words::{quote_lightly, quote_start};

const CONTEXT_LINES: usize = 3;
const MAX_DIFF_LINES: usize = 60;
/// How many lines are compared, from the first that differs.
const MAX_COMPARED_LINES: usize = 500;
const MAX_FILES: usize = 12;

pub fn check(case: &RunCase, outcome: &Outcome, leniency: Leniency) -> Result<(), Fault> {
    let (mut faults, mut manner) = (Vec::new(), Manner::default());
    if case.stdout != outcome.stdout {
        faults.push(diff("stdout", &case.stdout, &outcome.stdout));
        manner.add_summed("stdout", &outcome.stdout);
    }
    if !accepts(&case.stderr, &outcome.stderr, leniency) {
        faults.push(match &case.stderr {
            Diagnostic::Silence | Diagnostic::Optional => diff("stderr", b"", &outcome.stderr),
            Diagnostic::Exactly(expected) => diff("stderr", expected, &outcome.stderr),
            Diagnostic::AnyWording => "stderr: expected a diagnostic, found none".to_owned(),
        });
        // Where the wording is free, another wording is the same failure.
        match (&case.stderr, leniency) {
            (Diagnostic::Exactly(_), Leniency::None) => {
                manner.add_summed("stderr", &outcome.stderr)
            }
            _ => manner.add("stderr"),
        }
    }
    if !accepts_status(case.status, outcome.status, leniency) {
        let expected = match (case.status, leniency) {
            (1.., Leniency::WordingAndStatus) => "a failure".to_owned(),
            (status, _) => status.to_string(),
        };
        faults.push(format!(
            "status: expected {expected}, found {}",
            outcome.status
        ));
        manner.add(format_args!("status:{}", outcome.status));
    }
    check_files(case, outcome, &mut faults, &mut manner);
    if faults.is_empty() {
        return Ok(());
    }
    // A diagnostic that is no fault in itself may still explain the others.
    if !outcome.stderr.is_empty() && accepts(&case.stderr, &outcome.stderr, leniency) {
        faults.push(format!("stderr was {}", quote_start(&outcome.stderr)));
    }
    let detail = faults.join("\n");
    Err(Fault { manner, detail })
}

fn check_files(case: &RunCase, outcome: &Outcome, faults: &mut Vec<String>, manner: &mut Manner) {
    let name = |path: &Path| format!("file {}", quote_lightly(path.as_os_str().as_bytes()));
    let wrong_paths = tree::differences(&case.files_after, &outcome.files);
    for &path in wrong_paths.iter().take(MAX_FILES) {
        let entries = (case.files_after.get(path), outcome.files.get(path));
        faults.push(match entries {
            (Some(Entry::File(expected)), Some(Entry::File(found))) => {
                diff(&name(path), expected, found)
            }
            (expected, found) => {
                let (expected, found) = (describe(expected), describe(found));
                format!("{}: expected {expected}, found {found}", name(path))
            }
        });
    }
    let mut states: Vec<_> = wrong_paths
        .iter()
        .map(|path| state(case, outcome, path))
        .collect();
    if !states.is_empty() {
        states.sort();
        manner.add_summed("files", &states.concat());
    }
    for (path, expected, found) in wrong_modes(case, outcome) {
        faults.push(format!(
            "{}: expected the mode {expected:o}, found {found:o}",
            name(path)
        ));
        manner.add(format_args!("mode:{found:o}"));
    }
}

/// What has become of a path, as bytes to sum. A sed makes up the name of its temporary file, so
/// the name is left out if the case never mentions it.
fn state(case: &RunCase, outcome: &Outcome, path: &Path) -> Vec<u8> {
    let name = path.as_os_str().as_bytes();
    let file_name = path.file_name().unwrap_or_default().as_bytes();
    let mentions = |text: &[u8]| text.windows(file_name.len()).any(|part| part == file_name);
    let is_mentioned = case.files_after.contains_key(path)
        || case.invocation.files.contains_key(path)
        || (case.invocation.args.iter()).any(|arg| mentions(arg.as_bytes()));
    let (kind, contents): (&[u8], &[u8]) = match outcome.files.get(path) {
        None => (b"gone", b""),
        Some(Entry::File(contents)) => (b"file", contents),
        Some(Entry::Folder) => (b"folder", b""),
        Some(Entry::Symlink(target)) => (b"symlink", target.as_os_str().as_bytes()),
    };
    [if is_mentioned { name } else { b"" }, kind, contents, b""].join(&0)
}

/// Each path that is there with another mode than the case gives, with both modes.
pub fn wrong_modes<'a>(case: &'a RunCase, outcome: &Outcome) -> Vec<(&'a Path, u32, u32)> {
    let with_found =
        |(path, &mode): (&'a PathBuf, _)| Some((&**path, mode, *outcome.modes.get(path)?));
    let modes = case.modes_after.iter().filter_map(with_found);
    modes
        .filter(|(_, expected, found)| expected != found)
        .collect()
}

pub fn accepts(expected: &Diagnostic, stderr: &[u8], leniency: Leniency) -> bool {
    match (expected, leniency) {
        (Diagnostic::Silence, Leniency::WordingAndStatus) | (Diagnostic::Optional, _) => true,
        (Diagnostic::Silence, _) => stderr.is_empty(),
        (Diagnostic::Exactly(text), Leniency::None) => text == stderr,
        (Diagnostic::Exactly(_) | Diagnostic::AnyWording, _) => !stderr.is_empty(),
    }
}

pub fn accepts_status(expected: u8, found: u8, leniency: Leniency) -> bool {
    expected == found || (leniency == Leniency::WordingAndStatus && expected != 0 && found != 0)
}

fn describe(entry: Option<&Entry>) -> String {
    match entry {
        None => "nothing".to_owned(),
        Some(Entry::File(contents)) => format!("a file holding {}", quote_start(contents)),
        Some(Entry::Folder) => "a folder".to_owned(),
        Some(Entry::Symlink(target)) => format!(
            "a symlink to {}",
            quote_start(target.as_os_str().as_bytes())
        ),
    }
}

/// A diff of quoted lines, in which a missing newline or a stray byte shows.
fn diff(title: &str, expected: &[u8], found: &[u8]) -> String {
    let same = lines(expected)
        .zip(lines(found))
        .take_while(|(a, b)| a == b);
    let skipped = same.count().saturating_sub(CONTEXT_LINES);
    let window = |bytes| -> Vec<_> {
        lines(bytes)
            .skip(skipped)
            .take(MAX_COMPARED_LINES)
            .collect()
    };
    let (expected, found) = (window(expected), window(found));
    let operations = capture_diff_slices(Algorithm::Myers, &expected, &found);

    let mut lines = vec![format!("{title} (- expected, + found):")];
    for (position, hunk) in group_diff_ops(operations, CONTEXT_LINES).iter().enumerate() {
        if position > 0 {
            lines.push("  ...".to_owned());
        }
        for change in hunk
            .iter()
            .flat_map(|op| op.iter_changes(&expected, &found))
        {
            let sign = match change.tag() {
                ChangeTag::Equal => ' ',
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
            };
            lines.push(format!("  {sign} {}", quote_start(change.value())));
        }
    }
    if lines.len() > MAX_DIFF_LINES {
        lines.truncate(MAX_DIFF_LINES);
        lines.push("  ... and more".to_owned());
    }
    lines.join("\n")
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}
