//! Writes what a reference sed did back into the tables. Only the values that changed are
//! touched, so comments and layout stay.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::case::{Answer, Case, RunCase, Slot};
use crate::compare;
use crate::invocation::Outcome;
use crate::profile::Leniency;
use crate::table::Table;
use crate::tree::{self, Entry};
use crate::words::{is_visible, quote, quote_lightly, split_off_last};

/// Replaces some lines of a table with `text`, which is whole lines too.
pub struct Edit {
    lines: Range<usize>,
    text: String,
}

/// Gathers the edits of tests that run in parallel.
#[derive(Default)]
pub struct Recorder(Mutex<BTreeMap<PathBuf, EditedTable>>);

struct EditedTable {
    table: Arc<Table>,
    edits: Vec<Edit>,
}

impl Recorder {
    pub fn add(&self, table: &Arc<Table>, edits: Vec<Edit>) {
        if edits.is_empty() {
            return;
        }
        let mut tables = self.0.lock().expect("no holder of the lock panics");
        let edited = tables.entry(table.path.clone()).or_insert(EditedTable {
            table: Arc::clone(table),
            edits: Vec::new(),
        });
        edited.edits.extend(edits);
    }

    /// Returns a line about each table that it rewrote.
    pub fn rewrite_tables(&self) -> Result<String, String> {
        let mut summary = String::new();
        let mut tables = self.0.lock().expect("no holder of the lock panics");
        for (path, EditedTable { table, edits }) in tables.iter_mut() {
            let name = path.display();
            if fs::read_to_string(path).ok().as_ref() != Some(&table.text) {
                return Err(format!("{name}: changed during the run; record it again"));
            }
            fs::write(path, apply(&table.text, edits)).map_err(|e| format!("{name}: {e}"))?;
            summary += &format!("{name}: recorded {} values\n", edits.len());
        }
        Ok(summary)
    }
}

fn apply(text: &str, edits: &mut [Edit]) -> String {
    // The sort is stable, so fields that are inserted at one place keep their order.
    edits.sort_by_key(|edit| (edit.lines.start, edit.lines.end));
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let has_crlf = lines.first().is_some_and(|line| line.ends_with("\r\n"));
    let line_end = if has_crlf { "\r\n" } else { "\n" };
    let mut rewritten = String::new();
    let mut next_line = 0;
    for edit in edits {
        rewritten += &lines[next_line..edit.lines.start].concat();
        if !rewritten.ends_with('\n') {
            rewritten += line_end;
        }
        rewritten += &edit.text.replace('\n', line_end);
        next_line = edit.lines.end;
    }
    rewritten + &lines[next_line..].concat()
}

/// The edit that makes the regex row of `case` expect `answer`.
pub fn regex_edit(table: &Table, case: &Case, answer: &Answer) -> Edit {
    let line_index = case.line_index;
    let row = table.text.lines().nth(line_index).unwrap_or_default();
    let (row, requirements) = split_off_last(row.trim_end(), case.requirements.len());
    let question = row.trim_end_matches(|c| c != ' ' && c != '\t');
    Edit {
        lines: line_index..line_index + 1,
        text: format!("{question}{answer}{requirements}\n"),
    }
}

/// The edits that make `case` expect `outcome`.
pub fn run_edits(case: &RunCase, outcome: &Outcome) -> Result<Vec<Edit>, String> {
    let mut wrong = BTreeSet::new();
    if case.stdout != outcome.stdout {
        wrong.insert(Slot::Stdout);
    }
    if !compare::accepts(&case.stderr, &outcome.stderr, Leniency::None) {
        wrong.insert(Slot::Stderr);
    }
    if case.status != outcome.status {
        wrong.insert(Slot::Status);
    }
    let wrong_paths = tree::differences(&case.files_after, &outcome.files);
    wrong.extend(wrong_paths.into_iter().cloned().map(Slot::After));
    let wrong_modes = compare::wrong_modes(case, outcome).into_iter();
    wrong.extend(wrong_modes.map(|(path, ..)| Slot::Mode(path.to_owned())));
    // A path that has no mode any more must not be said to have one.
    let stated = case
        .modes_after
        .keys()
        .filter(|&path| !outcome.modes.contains_key(path));
    wrong.extend(stated.cloned().map(Slot::Mode));

    let layout = &case.layout;
    // Such a file may be the input of another case, or no part of the tests at all.
    if !wrong.is_disjoint(&layout.outside) {
        let faults = compare::check(case, outcome, Leniency::None)
            .map_or_else(|fault| fault.detail, |()| String::new());
        return Err(format!(
            "recording does not overwrite a file named with `<`\n{faults}"
        ));
    }
    let edit = |slot: Slot| Edit {
        // A new field goes before the first one that should follow it.
        lines: match layout.slots.range(&slot..).next() {
            Some((present, lines)) if *present == slot => lines.clone(),
            Some((_, lines)) => lines.start..lines.start,
            None => layout.end..layout.end,
        },
        text: field(&slot, case, outcome).unwrap_or_default(),
    };
    Ok(wrong.into_iter().map(edit).collect())
}

/// The field that states this part of the outcome, unless the default says the same.
fn field(slot: &Slot, case: &RunCase, outcome: &Outcome) -> Option<String> {
    let unless_empty = |key, bytes: &[u8]| (!bytes.is_empty()).then(|| bytes_field(key, bytes));
    match slot {
        Slot::Stdout => unless_empty("stdout", &outcome.stdout),
        Slot::Stderr => unless_empty("stderr", &outcome.stderr),
        Slot::Status => (outcome.status != 0).then(|| format!("status: {}\n", outcome.status)),
        Slot::After(path) => {
            let entry = outcome.files.get(path);
            (entry != case.invocation.files.get(path)).then(|| after_field(path, entry))
        }
        Slot::Mode(path) => {
            let mode = outcome.modes.get(path)?;
            let name = quote_lightly(path.as_os_str().as_bytes());
            (Some(mode) != case.invocation.modes.get(path))
                .then(|| format!("after mode {name}: {mode:o}\n"))
        }
    }
}

fn after_field(path: &Path, entry: Option<&Entry>) -> String {
    let word = |path: &Path| quote_lightly(path.as_os_str().as_bytes());
    let name = word(path);
    match entry {
        None => format!("gone {name}:\n"),
        Some(Entry::File(contents)) => bytes_field(&format!("after {name}"), contents),
        Some(Entry::Folder) => format!("after folder {name}:\n"),
        Some(Entry::Symlink(target)) => format!("after symlink {name}: {}\n", word(target)),
    }
}

fn bytes_field(key: &str, bytes: &[u8]) -> String {
    let Some(lines) = clean_lines(bytes).filter(|lines| lines.len() > 1) else {
        return format!("{key}: {}\n", quote(bytes));
    };
    let block_line = |line: &str| match line {
        "" => "  |\n".to_owned(),
        _ => format!("  | {line}\n"),
    };
    let block: String = lines.into_iter().map(block_line).collect();
    format!("{key}:\n{block}")
}

/// The lines of `bytes`, if a block would show all of them and survive a text editor.
fn clean_lines(bytes: &[u8]) -> Option<Vec<&str>> {
    let text = std::str::from_utf8(bytes).ok()?.strip_suffix('\n')?;
    let is_clean = |line: &str| line.chars().all(is_visible) && !line.ends_with(' ');
    (text.split('\n'))
        .map(|line| is_clean(line).then_some(line))
        .collect()
}
