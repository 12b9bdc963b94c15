//! Finds and loads table files, and holds what the two kinds have in common.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::regex_table::{self, RegexRow};
use crate::run_table::{self, RunCase};

const FORMAT_VERSION: &str = "1";

/// A table file as it was read.
pub struct Table {
    pub path: PathBuf,
    /// The file's stem, which is the first half of each test's name.
    pub topic: String,
    pub text: String,
}

pub struct Case {
    pub name: String,
    /// Where the expected values come from.
    pub source: String,
    pub line_index: usize,
    pub check: Check,
}

pub enum Check {
    Run(Box<RunCase>),
    Regex(RegexRow),
}

impl Case {
    /// Whether the source is `reference`, alone or with a remark after a comma or a colon.
    pub fn is_from(&self, reference: &str) -> bool {
        self.source
            .strip_prefix(reference)
            .is_some_and(|remark| remark.is_empty() || remark.starts_with([',', ':']))
    }
}

/// A line of a table that is neither blank nor a comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub index: usize,
    pub text: &'a str,
}

pub struct SyntaxError {
    pub line_index: usize,
    pub message: String,
}

impl SyntaxError {
    pub fn new(line_index: usize, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            line_index,
            message,
        }
    }
}

/// Loads each table in `places`, which are files or folders. No two cases share a test name.
pub fn load_all(places: &[PathBuf]) -> Result<Vec<(Table, Vec<Case>)>, String> {
    let mut paths = Vec::new();
    for place in places {
        collect_paths(place, &mut paths).map_err(|e| format!("{}: {e}", place.display()))?;
    }
    let mut test_names = HashSet::new();
    let mut tables = Vec::new();
    for path in paths {
        let text = fs::read_to_string(&path).map_err(|e| format!("{}: {e}", path.display()))?;
        let topic = path.file_stem().unwrap_or_default();
        let topic = topic.to_string_lossy().into_owned();
        let table = Table { path, topic, text };
        let cases = parse(&table, &mut test_names).map_err(|error| {
            let line = error.line_index + 1;
            format!("{}:{line}: {}", table.path.display(), error.message)
        })?;
        tables.push((table, cases));
    }
    Ok(tables)
}

fn collect_paths(place: &Path, paths: &mut Vec<PathBuf>) -> io::Result<()> {
    let place = place.canonicalize()?;
    if !place.is_dir() {
        if !paths.contains(&place) {
            paths.push(place);
        }
        return Ok(());
    }
    let mut entries = fs::read_dir(place)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() || matches!(extension(&path), "run" | "regex") {
            collect_paths(&path, paths)?;
        }
    }
    Ok(())
}

fn extension(path: &Path) -> &str {
    path.extension().and_then(OsStr::to_str).unwrap_or_default()
}

fn parse(table: &Table, test_names: &mut HashSet<String>) -> Result<Vec<Case>, SyntaxError> {
    let kind = extension(&table.path);
    let parse_body = match kind {
        "run" => run_table::parse,
        "regex" => regex_table::parse,
        _ => return Err(SyntaxError::new(0, "a table's name ends in .run or .regex")),
    };
    let lines: Vec<Line<'_>> = (table.text.lines().enumerate())
        .map(|(index, text)| Line { index, text })
        .filter(|line| !matches!(line.text.trim_start().chars().next(), None | Some('#')))
        .collect();

    let header = format!("format: {kind} {FORMAT_VERSION}");
    let cases = match lines.split_first() {
        Some((first, body)) if first.text.trim_end() == header => parse_body(body)?,
        first => {
            let line_index = first.map_or(0, |(line, _)| line.index);
            return Err(SyntaxError::new(line_index, format!("expected `{header}`")));
        }
    };
    for case in &cases {
        let problem = if case.name.is_empty() || case.name.contains(char::is_whitespace) {
            "a case's name is one word"
        } else if case.source.is_empty() {
            "this case has no `source:`"
        } else if !test_names.insert(format!("{}::{}", table.topic, case.name)) {
            "this topic already has a case of this name"
        } else {
            continue;
        };
        return Err(SyntaxError::new(case.line_index, problem));
    }
    Ok(cases)
}
