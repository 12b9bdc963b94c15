//! Finds and loads tables.

mod regex;
mod run;
mod syntax;

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use self::run::ReadBeside;
use self::syntax::{Line, SyntaxError, Version};
use crate::case::Case;
use crate::profile::Profile;
use crate::words::without_byte_order_mark;

/// The paths and contents of the files that are built into the binary.
pub type EmbeddedFiles = &'static [(&'static str, &'static [u8])];

/// Where the corpus's own tables are.
#[derive(Clone, Copy)]
pub enum Corpus<'a> {
    Folder(&'a Path),
    Embedded(EmbeddedFiles),
}

/// A table file as it was read.
pub struct Table {
    pub path: PathBuf,
    /// The file's stem, which is the first half of each test's name.
    pub topic: String,
    pub text: String,
    /// False for a table that is built into the binary.
    pub is_on_disk: bool,
    pub cases: Vec<Case>,
}

impl Table {
    pub fn test_name(&self, case: &Case) -> String {
        format!("{}::{}", self.topic, case.name)
    }

    /// The file and the line of `case`.
    pub fn place(&self, case: &Case) -> String {
        format!("{}:{}", self.path.display(), case.line_index + 1)
    }
}

/// Loads the corpus, then the tables in `places`, which are files or folders. No two cases share
/// a test name. A case of the corpus that names no profile is given `exact-sed`.
pub fn load_all(corpus: Option<Corpus<'_>>, places: &[PathBuf]) -> Result<Vec<Table>, String> {
    let mut tables = Vec::new();
    match corpus {
        None => {}
        Some(Corpus::Folder(folder)) => load_from_disk(folder, &mut tables)?,
        Some(Corpus::Embedded(files)) => tables = load_embedded(files)?,
    }
    for case in tables.iter_mut().flat_map(|table| &mut table.cases) {
        if case.profiles.is_empty() {
            case.profiles.push(Profile::ExactSed);
        }
    }
    for place in places {
        load_from_disk(place, &mut tables)?;
    }

    let mut test_names = HashSet::new();
    for table in &tables {
        for case in &table.cases {
            let problem = if case.name.is_empty() || case.name.contains(char::is_whitespace) {
                "a case's name is one word"
            } else if case.source.is_empty() {
                "this case has no `source:`"
            } else if !test_names.insert(table.test_name(case)) {
                "this topic already has a case of this name"
            } else {
                continue;
            };
            return Err(format!("{}: {problem}", table.place(case)));
        }
    }
    Ok(tables)
}

fn load_embedded(files: EmbeddedFiles) -> Result<Vec<Table>, String> {
    let read = |wanted: &Path| {
        let file = files.iter().find(|(path, _)| Path::new(path) == wanted);
        Ok(file.ok_or(io::ErrorKind::NotFound)?.1.to_vec())
    };
    (files.iter().map(|(path, _)| Path::new(path)))
        .filter(|path| is_table(path))
        .map(|path| load(path, &read, false))
        .collect()
}

fn load_from_disk(place: &Path, tables: &mut Vec<Table>) -> Result<(), String> {
    let mut paths = Vec::new();
    collect_paths(place, &mut paths).map_err(|e| format!("{}: {e}", place.display()))?;
    for path in paths {
        if !tables.iter().any(|table| table.path == path) {
            tables.push(load(&path, &|path| fs::read(path), true)?);
        }
    }
    Ok(())
}

fn collect_paths(place: &Path, paths: &mut Vec<PathBuf>) -> io::Result<()> {
    let place = place.canonicalize()?;
    if !place.is_dir() {
        paths.push(place);
        return Ok(());
    }
    let mut entries = fs::read_dir(place)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() || is_table(&path) {
            collect_paths(&path, paths)?;
        }
    }
    Ok(())
}

fn extension(path: &Path) -> &str {
    path.extension().and_then(OsStr::to_str).unwrap_or_default()
}

fn is_table(path: &Path) -> bool {
    matches!(extension(path), "run" | "regex")
}

fn load(
    path: &Path,
    read: &dyn Fn(&Path) -> io::Result<Vec<u8>>,
    is_on_disk: bool,
) -> Result<Table, String> {
    let name = path.display();
    let bytes = read(path).map_err(|error| format!("{name}: {error}"))?;
    let text = String::from_utf8(bytes).map_err(|_| format!("{name}: a table is UTF-8 text"))?;
    let folder = path.parent().unwrap_or(path);
    let cases = parse(path, &text, &|relative| read(&folder.join(relative)))
        .map_err(|error| format!("{name}:{}: {}", error.line_index + 1, error.message))?;
    Ok(Table {
        path: path.to_owned(),
        topic: (path.file_stem().unwrap_or_default().to_string_lossy()).into_owned(),
        text,
        is_on_disk,
        cases,
    })
}

fn parse(path: &Path, text: &str, read_beside: ReadBeside<'_>) -> Result<Vec<Case>, SyntaxError> {
    if !is_table(path) {
        return Err(SyntaxError::new(0, "a table's name ends in .run or .regex"));
    }
    let lines: Vec<Line<'_>> = (without_byte_order_mark(text).lines().enumerate())
        .map(|(index, text)| Line { index, text })
        .filter(|line| !matches!(line.text.trim_start().chars().next(), None | Some('#')))
        .collect();

    let kind = extension(path);
    let header = format!("format: {kind} ");
    let version = match (lines.first()).and_then(|line| line.text.trim_end().strip_prefix(&header))
    {
        Some("1") => Version::One,
        Some("2") => Version::Two,
        Some("3") => Version::Three,
        _ => {
            let line_index = lines.first().map_or(0, |line| line.index);
            let message = format!("expected `{header}N`, where N is 1, 2 or 3");
            return Err(SyntaxError::new(line_index, message));
        }
    };
    match kind {
        "run" => run::parse(&lines[1..], version, read_beside),
        _ => regex::parse(&lines[1..], version),
    }
}
