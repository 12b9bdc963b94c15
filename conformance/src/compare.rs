//! Compares a run with what its case expects, and describes each difference.

use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use similar::{ChangeTag, TextDiff};

use crate::run_table::{Diagnostic, RunCase};
use crate::sed::{Invocation, Outcome};
use crate::tree::{self, Entry};
use crate::words::{quote, quote_lightly};

const CONTEXT_LINES: usize = 3;
const MAX_DIFF_LINES: usize = 60;
const MAX_DIFF_TIME: Duration = Duration::from_secs(1);

/// Whether the text of a diagnostic counts, or only that there is one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    Exact,
    Ignored,
}

pub fn check(case: &RunCase, outcome: &Outcome, wording: Wording) -> Result<(), String> {
    let mut faults = Vec::new();
    if case.stdout != outcome.stdout {
        faults.push(diff("stdout", &case.stdout, &outcome.stdout));
    }
    if !accepts(&case.stderr, &outcome.stderr, wording) {
        faults.push(match &case.stderr {
            Diagnostic::Silence => diff("stderr", b"", &outcome.stderr),
            Diagnostic::Exactly(expected) => diff("stderr", expected, &outcome.stderr),
            Diagnostic::AnyWording => "stderr: expected a diagnostic, found none".to_owned(),
        });
    }
    if case.status != outcome.status {
        let (expected, found) = (case.status, outcome.status);
        faults.push(format!("status: expected {expected}, found {found}"));
    }
    for path in tree::differences(&case.files_after, &outcome.files) {
        let name = format!("file {}", quote_lightly(path.as_os_str().as_bytes()));
        let entries = (case.files_after.get(path), outcome.files.get(path));
        faults.push(match entries {
            (Some(Entry::File(expected)), Some(Entry::File(found))) => diff(&name, expected, found),
            (expected, found) => {
                let (expected, found) = (describe(expected), describe(found));
                format!("{name}: expected {expected}, found {found}")
            }
        });
    }
    if faults.is_empty() {
        return Ok(());
    }
    let command = command_line(&case.invocation);
    Err(format!("command: {command}\n{}", faults.join("\n")))
}

pub fn accepts(expected: &Diagnostic, stderr: &[u8], wording: Wording) -> bool {
    match (expected, wording) {
        (Diagnostic::Silence, _) => stderr.is_empty(),
        (Diagnostic::Exactly(text), Wording::Exact) => text == stderr,
        (Diagnostic::AnyWording, _) | (_, Wording::Ignored) => !stderr.is_empty(),
    }
}

fn command_line(invocation: &Invocation) -> String {
    let variables = (invocation.env.iter())
        .map(|(name, value)| format!("{}={}", name.display(), quote_lightly(value.as_bytes())));
    let args = (invocation.args.iter()).map(|arg| quote_lightly(arg.as_bytes()));
    let words: Vec<String> = variables.chain(["sed".to_owned()]).chain(args).collect();
    words.join(" ")
}

fn describe(entry: Option<&Entry>) -> String {
    match entry {
        None => "nothing".to_owned(),
        Some(Entry::File(contents)) => format!("a file holding {}", quote(contents)),
        Some(Entry::Folder) => "a folder".to_owned(),
        Some(Entry::Symlink(target)) => format!("a symlink to {}", target.display()),
    }
}

/// A diff of quoted lines, in which a missing newline or a stray byte shows.
fn diff(title: &str, expected: &[u8], found: &[u8]) -> String {
    let quoted_lines = |bytes: &[u8]| -> String {
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        lines.map(|line| quote(line) + "\n").collect()
    };
    let (expected, found) = (quoted_lines(expected), quoted_lines(found));
    let diff = TextDiff::configure()
        .timeout(MAX_DIFF_TIME)
        .diff_lines(&expected, &found);

    let mut lines = vec![format!("{title} (- expected, + found):")];
    for (position, hunk) in diff.grouped_ops(CONTEXT_LINES).iter().enumerate() {
        if position > 0 {
            lines.push("  ...".to_owned());
        }
        for change in hunk.iter().flat_map(|op| diff.iter_changes(op)) {
            let sign = match change.tag() {
                ChangeTag::Equal => ' ',
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
            };
            lines.push(format!("  {sign} {}", change.value().trim_end()));
        }
    }
    if lines.len() > MAX_DIFF_LINES {
        let left_out = lines.split_off(MAX_DIFF_LINES).len();
        lines.push(format!("  ... and {left_out} more lines"));
    }
    lines.join("\n")
}
