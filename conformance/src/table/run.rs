//! Parses `.run` tables, whose cases are whole runs of sed.

use std::ffi::OsString;
use std::io;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf};

use super::syntax::{self, Line, SyntaxError, Version};
use crate::case::{Case, Check, Diagnostic, RunCase, Slot};
use crate::invocation::BLOCK_BYTES;
use crate::process::DEFAULT_OUTPUT_CAP;
use crate::profile::Profile;
use crate::requirement::{self, Requirement};
use crate::tree::{self, Entry, MODE_BITS, Tree};
use crate::words::{self, Word};

/// Reads a file whose path is relative to the table.
pub type ReadBeside<'a> = &'a dyn Fn(&Path) -> io::Result<Vec<u8>>;

/// A `key: value` line and the block under it.
struct Field<'a> {
    key: Vec<Word>,
    value: &'a str,
    block: Option<Vec<u8>>,
    lines: Range<usize>,
    /// Set if the value is `< PATH`, in a table that knows the form.
    read_beside: Option<ReadBeside<'a>>,
}

pub fn parse<'a>(
    lines: &[Line<'a>],
    version: Version,
    read_beside: ReadBeside<'a>,
) -> Result<Vec<Case>, SyntaxError> {
    let fields = fields(lines, (version >= Version::Two).then_some(read_beside))?;
    let first_case = fields.iter().position(|field| field.is("case"));
    let (defaults, cases) = fields.split_at(first_case.unwrap_or(fields.len()));
    check_defaults(defaults, version)?;
    (cases.chunk_by(|_, next| !next.is("case")))
        .map(|group| case(&group[0], defaults, &group[1..], version))
        .collect()
}

fn check_defaults(defaults: &[Field<'_>], version: Version) -> Result<(), SyntaxError> {
    for field in defaults {
        if field.is("env") {
            let allowed = version.allow("`env:` before the first `case:`", Version::Two);
            allowed.map_err(|message| field.error(message))?;
        } else if !field.is("source") && !field.is("profiles") {
            let message = "only `source:`, `profiles:` and `env:` may precede the first `case:`";
            return Err(field.error(message));
        }
    }
    Builder::default().add_all(defaults, version)
}

fn fields<'a>(
    lines: &[Line<'a>],
    read_beside: Option<ReadBeside<'a>>,
) -> Result<Vec<Field<'a>>, SyntaxError> {
    let mut fields: Vec<Field<'a>> = Vec::new();
    for line in lines {
        let error = |message: &str| SyntaxError::new(line.index, message);
        if let Some(rest) = line.text.trim_start().strip_prefix('|') {
            let field = (fields.last_mut())
                .filter(|field| field.lines.end == line.index)
                .ok_or_else(|| error("a block must follow its field with no gap"))?;
            let text = (rest.strip_prefix(' '))
                .or(rest.is_empty().then_some(""))
                .ok_or_else(|| error("expected a space after `|`"))?;
            let block = field.block.get_or_insert_default();
            block.extend(text.bytes().chain([b'\n']));
            field.lines.end += 1;
        } else {
            let (key, value) = words::split_key(line.text).map_err(|message| error(&message))?;
            fields.push(Field {
                key,
                value,
                block: None,
                lines: line.index..line.index + 1,
                read_beside: read_beside.filter(|_| value.starts_with('<')),
            });
        }
    }
    Ok(fields)
}

fn case<'a>(
    head: &Field<'a>,
    defaults: &[Field<'a>],
    body: &[Field<'a>],
    version: Version,
) -> Result<Case, SyntaxError> {
    let mut builder = Builder::default();
    builder.add_all(defaults, version)?;
    builder.add_all(body, version)?;

    let mut run = builder.run;
    run.layout.end = body.last().unwrap_or(head).lines.end;
    run.files_after = run.invocation.files.clone();
    for (path, entry) in builder.changes {
        let line_index = run.layout.slots[&Slot::After(path.clone())].start;
        let error = |message| SyntaxError::new(line_index, message);
        match entry {
            Some(entry) => tree::insert(&mut run.files_after, path, entry).map_err(error)?,
            None if run.files_after.remove(&path).is_some() => {}
            None => return Err(error("`gone` names a file that was never there".to_owned())),
        }
    }
    settle_modes(&mut run).map_err(|message| head.error(message))?;
    let name = head.text().map_err(|message| head.error(message))?;
    Ok(Case {
        name: name.to_owned(),
        source: builder.source.to_owned(),
        profiles: builder.profiles,
        requirements: builder.requirements,
        interpretation: builder.interpretation,
        line_index: head.lines.start,
        check: Check::Run(Box::new(run)),
    })
}

/// A mode that a case sets must stay, unless the case says what becomes of it.
fn settle_modes(run: &mut RunCase) -> Result<(), String> {
    let has_mode =
        |tree: &Tree, path: &Path| matches!(tree.get(path), Some(Entry::File(_) | Entry::Folder));
    let before = (run.invocation.modes.keys()).find(|&path| !has_mode(&run.invocation.files, path));
    let after = (run.modes_after.keys()).find(|&path| !has_mode(&run.files_after, path));
    if let Some(path) = before.or(after) {
        return Err(format!(
            "{} has a mode, but is no file or folder",
            path.display()
        ));
    }
    for (path, &mode) in &run.invocation.modes {
        if has_mode(&run.files_after, path) {
            run.modes_after.entry(path.clone()).or_insert(mode);
        }
    }
    run.invocation.fixes_umask = !run.modes_after.is_empty();
    Ok(())
}

#[derive(Default)]
struct Builder<'a> {
    run: RunCase,
    source: &'a str,
    profiles: Vec<Profile>,
    requirements: Vec<&'static Requirement>,
    interpretation: Option<String>,
    /// What each path holds afterwards, if anything.
    changes: Vec<(PathBuf, Option<Entry>)>,
}

impl<'a> Builder<'a> {
    fn add_all(&mut self, fields: &[Field<'a>], version: Version) -> Result<(), SyntaxError> {
        for (position, field) in fields.iter().enumerate() {
            let accumulates = field.is("args") || field.is("env");
            if !accumulates && fields[..position].iter().any(|seen| seen.key == field.key) {
                return Err(field.error("this field has been given already"));
            }
            (self.add(field, version)).map_err(|message| field.error(message))?;
        }
        Ok(())
    }

    fn add(&mut self, field: &Field<'a>, version: Version) -> Result<(), String> {
        let invocation = &mut self.run.invocation;
        let key: Vec<&[u8]> = field.key.iter().map(Vec::as_slice).collect();
        match key[..] {
            [b"source"] => self.source = field.text()?,
            [b"profiles"] => self.profiles = syntax::profiles(field.text()?, version)?,
            [b"tests"] => {
                version.allow("`tests:`", Version::Two)?;
                let ids = field.text()?.split_whitespace();
                self.requirements = ids.map(requirement::named).collect::<Result<_, _>>()?;
            }
            [b"interpretation"] => {
                self.interpretation = syntax::interpretation(field.text()?, version)?;
            }
            [b"mode", name] => {
                invocation
                    .modes
                    .insert(inner_path(name)?, field.mode(version)?);
            }
            [b"file-size-limit"] => {
                version.allow("`file-size-limit:`", Version::Three)?;
                let bytes = field
                    .text()?
                    .parse::<u32>()
                    .ok()
                    .filter(|&n| n % BLOCK_BYTES == 0 && n as usize <= DEFAULT_OUTPUT_CAP);
                let message = "the limit is a number of bytes: a multiple of 512, up to 4 MiB";
                invocation.file_size_limit = Some(bytes.ok_or(message)?);
            }
            [b"args"] => {
                for word in field.words()? {
                    invocation.args.push(os_string(word)?);
                }
            }
            [b"env"] => {
                for word in field.words()? {
                    let equals = word.iter().position(|&byte| byte == b'=');
                    let equals = equals.ok_or("expected NAME=VALUE")?;
                    let (name, value) = (word[..equals].to_vec(), word[equals + 1..].to_vec());
                    invocation.env.insert(os_string(name)?, os_string(value)?);
                }
            }
            [b"stdin"] => invocation.stdin = field.bytes()?,
            [kind @ (b"file" | b"folder" | b"symlink"), name] => {
                let entry = field.entry(kind)?;
                tree::insert(&mut invocation.files, inner_path(name)?, entry)?;
            }
            _ => {
                let slot = self.add_expected(&key, field, version)?;
                if field.read_beside.is_some() {
                    self.run.layout.outside.insert(slot.clone());
                }
                let slots = &mut self.run.layout.slots;
                if slots.insert(slot, field.lines.clone()).is_some() {
                    return Err("this case already says what becomes of this file".to_owned());
                }
            }
        }
        Ok(())
    }

    fn add_expected(
        &mut self,
        key: &[&[u8]],
        field: &Field<'_>,
        version: Version,
    ) -> Result<Slot, String> {
        let (name, entry) = match *key {
            [b"stdout"] => {
                self.run.stdout = field.bytes()?;
                return Ok(Slot::Stdout);
            }
            [b"stderr"] => {
                self.run.stderr = match field.bytes()? {
                    _ if field.text() == Ok("*") => Diagnostic::AnyWording,
                    _ if field.text() == Ok("?") && version >= Version::Two => Diagnostic::Optional,
                    bytes if bytes.is_empty() => Diagnostic::Silence,
                    bytes => Diagnostic::Exactly(bytes),
                };
                return Ok(Slot::Stderr);
            }
            [b"status"] => {
                let status = field.text()?.parse();
                self.run.status = status.map_err(|_| "a status is a number from 0 to 255")?;
                return Ok(Slot::Status);
            }
            [b"after", b"mode", name] => {
                let path = inner_path(name)?;
                self.run
                    .modes_after
                    .insert(path.clone(), field.mode(version)?);
                return Ok(Slot::Mode(path));
            }
            [b"after", name] => (name, Some(field.entry(b"file")?)),
            [b"after", kind @ (b"folder" | b"symlink"), name] => (name, Some(field.entry(kind)?)),
            [b"gone", name] => (name, field.no_value().map(|()| None)?),
            _ => {
                let key = key.join(&b' ');
                return Err(format!("unknown field `{}`", key.escape_ascii()));
            }
        };
        let path = inner_path(name)?;
        self.changes.push((path.clone(), entry));
        Ok(Slot::After(path))
    }
}

impl<'a> Field<'a> {
    fn is(&self, key: &str) -> bool {
        self.key == [key.as_bytes()]
    }

    fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.lines.start, message)
    }

    /// The value as it is written, for fields in which quotes mean nothing.
    fn text(&self) -> Result<&'a str, String> {
        match self.block {
            None => Ok(self.value),
            Some(_) => Err("this field takes no block".to_owned()),
        }
    }

    /// The value's words, with the block as the last one.
    fn words(&self) -> Result<Vec<Word>, String> {
        let mut words = words::split(self.value)?;
        words.extend(self.block.clone());
        Ok(words)
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        let words = self.words()?;
        match (self.read_beside, &words[..]) {
            (None, _) => Ok(words.concat()),
            (Some(read), [sign, path]) if sign == b"<" && self.block.is_none() => {
                let path = PathBuf::from(os_string(path.clone())?);
                read(&path).map_err(|error| format!("{}: {error}", path.display()))
            }
            (Some(_), _) => Err("expected `< PATH`; quote a `<` that is text".to_owned()),
        }
    }

    fn mode(&self, version: Version) -> Result<u32, String> {
        version.allow("a mode", Version::Three)?;
        let mode = u32::from_str_radix(self.text()?, 8)
            .ok()
            .filter(|&mode| mode <= MODE_BITS);
        mode.ok_or_else(|| "a mode is an octal number, such as 644".to_owned())
    }

    fn no_value(&self) -> Result<(), String> {
        match self.text()? {
            "" => Ok(()),
            _ => Err("this field takes no value".to_owned()),
        }
    }

    fn entry(&self, kind: &[u8]) -> Result<Entry, String> {
        match kind {
            b"folder" => self.no_value().map(|()| Entry::Folder),
            b"symlink" => Ok(Entry::Symlink(os_string(self.bytes()?)?.into())),
            _ => self.bytes().map(Entry::File),
        }
    }
}

fn os_string(word: Word) -> Result<OsString, String> {
    if word.contains(&0) {
        return Err("arguments, variables and file names cannot hold NUL".to_owned());
    }
    Ok(OsString::from_vec(word))
}

/// A path that stays inside the case's working folder.
fn inner_path(name: &[u8]) -> Result<PathBuf, String> {
    let path = PathBuf::from(os_string(name.to_vec())?);
    let is_normal = |component| matches!(component, Component::Normal(_));
    if name.is_empty() || !path.components().all(is_normal) {
        return Err("a file's name is relative, with no `.` or `..` part".to_owned());
    }
    Ok(path)
}
