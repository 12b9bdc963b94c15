//! The shell text in the YAML of GitHub's and GitLab's jobs.
//!
//! Only the indentation is followed, which says what key each string belongs to. Every string is read
//! to its end, so that a `run:` inside one is no key.

use super::command::{Standing, is_shell};
use super::finder::Finder;
use super::shell;
use super::text::{Text, count, double_quoted, fold, is_blank, is_in_name, line_end};
use memchr::memmem;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Script(Standing),
    Shell,
    /// The inputs of an action, whose `script` is seldom for a shell.
    With,
    Other,
}

struct Reader<'r> {
    source: &'r Text,
    bytes: &'r [u8],
    at: usize,
    /// Those whose values are being read, each with its column.
    keys: Vec<(usize, Key)>,
    /// For the items of lists that are being read, their columns and their offsets.
    items: Vec<(usize, usize)>,
    /// Each with the item that it is in. The `shell` of a step may come after its `run`.
    scripts: Vec<(Option<usize>, Standing, Text)>,
    steps_in_other_languages: BTreeSet<Option<usize>>,
}

pub fn scan(finder: &mut Finder<'_>) {
    let source = Text::of(finder.host, 0..finder.host.len());
    let mut reader = Reader {
        source: &source,
        bytes: finder.host,
        at: 0,
        keys: Vec::new(),
        items: Vec::new(),
        scripts: Vec::new(),
        steps_in_other_languages: BTreeSet::new(),
    };
    while reader.at < reader.bytes.len() {
        reader.line();
        reader.at = line_end(reader.bytes, reader.at) + 1;
    }
    for (step, standing, script) in reader.scripts {
        if step.is_none() || !reader.steps_in_other_languages.contains(&step) {
            let script = without(&without(&script, b"${{", b"}}"), b"$[[", b"]]");
            shell::scan(&script, standing, finder);
        }
    }
}

/// With a hole for each expression that the service fills in before the shell sees the text.
fn without(text: &Text, open: &[u8], close: &[u8]) -> Text {
    let mut at = 0;
    text.with_holes(std::iter::from_fn(|| {
        let start = at + memmem::find(&text.bytes[at..], open)?;
        at = start + memmem::find(&text.bytes[start..], close)? + close.len();
        Some(start..at)
    }))
}

/// Whether a sign before this text is one of YAML's own.
fn is_apart(rest: &[u8]) -> bool {
    rest.first()
        .is_none_or(|&byte| is_blank(byte) || byte == b'\n')
}

impl<'r> Reader<'r> {
    fn rest(&self) -> &'r [u8] {
        &self.bytes[self.at..]
    }

    fn skip_blanks(&mut self) {
        self.at += count(self.rest(), is_blank);
    }

    fn key(&self) -> Option<Key> {
        self.keys.last().map(|key| key.1)
    }

    /// Reads a line, and any more that its value goes on for.
    fn line(&mut self) {
        let start = self.at;
        self.skip_blanks();
        if matches!(self.rest(), [] | [b'\n' | b'#', ..]) {
            return;
        }
        let is_item = |rest: &[u8]| matches!(rest, [b'-', after @ ..] if is_apart(after));
        // A list may stand in the same column as its key.
        let column = self.at - start;
        let open = column + usize::from(is_item(self.rest()));
        self.keys
            .truncate(self.keys.partition_point(|key| key.0 < open));
        self.items
            .truncate(self.items.partition_point(|item| item.0 < column));
        while is_item(self.rest()) {
            self.items.push((self.at - start, self.at));
            self.at += 1;
            self.skip_blanks();
        }
        self.skip_properties();
        let column = self.at - start;
        if let Some(name) = self.take_key() {
            let key = match name {
                b"script" if self.key() == Some(Key::With) => Key::Other,
                b"run" | b"script" | b"before_script" | b"after_script" => {
                    Key::Script(Standing::Command)
                }
                // GitLab's way to share some lines of a script.
                [b'.', ..] if column == 0 => Key::Script(Standing::Fragment),
                b"shell" => Key::Shell,
                b"with" => Key::With,
                _ => Key::Other,
            };
            self.keys.push((column, key));
            self.skip_properties();
        }
        let columns = [
            self.keys.last().map(|key| key.0),
            self.items.last().map(|item| item.0),
        ];
        let least_indent = columns
            .into_iter()
            .flatten()
            .max()
            .map_or(0, |column| column + 1);
        let step = self.items.last().map(|item| item.1);
        if self.rest().starts_with(b"{") {
            let mapping = self.source.part(self.at..line_end(self.bytes, self.at));
            self.scripts.extend(
                script_of_mapping(&mapping).map(|script| (step, Standing::Command, script)),
            );
        }
        for value in self.values(least_indent) {
            match self.key() {
                Some(Key::Script(standing)) => self.scripts.push((step, standing, value)),
                Some(Key::Shell) if is_other_language(&value.bytes) => {
                    self.steps_in_other_languages.insert(step);
                }
                _ => {}
            }
        }
    }

    /// An anchor or a tag.
    fn skip_properties(&mut self) {
        while let [b'&' | b'!', name, ..] = self.rest()
            && is_in_name(*name)
        {
            self.at += count(self.rest(), |byte| !is_apart(&[byte]));
            self.skip_blanks();
        }
    }

    fn take_key(&mut self) -> Option<&'r [u8]> {
        let line = &self.bytes[self.at..line_end(self.bytes, self.at)];
        let (name, colon) = match *line.first()? {
            quote @ (b'"' | b'\'') => {
                let name = &line[1..][..memchr::memchr(quote, &line[1..])?];
                (name, name.len() + 2)
            }
            b'[' | b'{' | b'|' | b'>' | b'#' => return None,
            _ => {
                let colon =
                    memchr::memchr_iter(b':', line).find(|colon| is_apart(&line[colon + 1..]))?;
                (line[..colon].trim_ascii_end(), colon)
            }
        };
        // Many a command has a colon, by mistake or behind a comment sign.
        let is_command = matches!(self.key(), Some(Key::Script(_))) && name.contains(&b' ');
        if is_command || !matches!(&line[colon..], [b':', after @ ..] if is_apart(after)) {
            return None;
        }
        self.at += colon + 1;
        self.skip_blanks();
        Some(name)
    }

    /// The string that begins here, or those of a list in brackets. Its later lines have this indent
    /// at least.
    fn values(&mut self, least_indent: usize) -> Vec<Text> {
        match self.rest() {
            [] | [b'\n' | b'#', ..] => Vec::new(),
            [style @ (b'|' | b'>'), ..] => vec![self.block(*style == b'>', least_indent)],
            rest => {
                let end = self.end_of_value(least_indent);
                let value = self.source.part(self.at..end);
                self.at = end;
                match rest[0] {
                    b'[' => strings_of_list(&value),
                    b'"' | b'\'' => Vec::from_iter(quoted(&value, 0).map(|string| string.0)),
                    _ => vec![plain(&value)],
                }
            }
        }
    }

    /// The end of the last line, from this one on, before any that is indented less.
    fn end_of_value(&self, least_indent: usize) -> usize {
        let mut end = line_end(self.bytes, self.at);
        let mut next = end + 1;
        while least_indent > 0 && next < self.bytes.len() {
            let line = &self.bytes[next..line_end(self.bytes, next)];
            match count(line, is_blank) {
                indent if indent == line.len() => {}
                indent if indent < least_indent => break,
                _ => end = next + line.len(),
            }
            next += line.len() + 1;
        }
        end
    }

    fn block(&mut self, is_folded: bool, least_indent: usize) -> Text {
        let (end, mut text) = (self.end_of_value(least_indent), Text::default());
        let header = &self.rest()[1..][..count(&self.rest()[1..], |byte| !is_apart(&[byte]))];
        let stated = header.iter().find(|byte| byte.is_ascii_digit());
        let mut indent =
            stated.map(|digit| (least_indent + usize::from(digit - b'0')).saturating_sub(1));
        // Whether the line before can be joined to the next by a blank.
        let mut is_joinable = false;
        self.at = line_end(self.bytes, self.at);
        while self.at < end {
            let line = &self.bytes[self.at + 1..line_end(self.bytes, self.at + 1)];
            let blanks = count(line, |byte| byte == b' ');
            let is_empty = blanks == line.len();
            let cut = if is_empty {
                blanks
            } else {
                blanks.min(*indent.get_or_insert(blanks))
            };
            let is_plain = is_folded && !is_empty && cut == blanks;
            text.push(if is_joinable && is_plain { b" " } else { b"\n" }, self.at);
            text.push(&line[cut..], self.at + 1 + cut);
            (self.at, is_joinable) = (self.at + 1 + line.len(), is_plain);
        }
        text
    }
}

fn is_other_language(shell: &[u8]) -> bool {
    let program = &shell[..count(shell, |byte| !is_blank(byte))];
    let program = program.strip_suffix(b".exe").unwrap_or(program);
    let others: [&[u8]; 8] = [
        b"python",
        b"pwsh",
        b"powershell",
        b"cmd",
        b"node",
        b"perl",
        b"ruby",
        b"Rscript",
    ];
    !is_shell(program) && others.iter().any(|name| program.starts_with(name))
}

/// A string without quotes, which a comment ends.
fn plain(value: &Text) -> Text {
    let (bytes, mut text, mut at) = (&value.bytes, Text::default(), 0);
    while at < bytes.len() && !(bytes[at] == b'#' && is_apart(&bytes[at.saturating_sub(1)..])) {
        at += match bytes[at] {
            b'\n' => fold(&bytes[at..], value.origin(at), &mut text),
            _ => {
                let length = 1 + count(&bytes[at + 1..], |byte| !b"#\n".contains(&byte));
                text.copy(value, at..at + length);
                length
            }
        };
    }
    text
}

/// The string whose quote is at `open`, and its end.
fn quoted(value: &Text, open: usize) -> Option<(Text, usize)> {
    if value.bytes[open] == b'"' {
        return double_quoted(value, open);
    }
    let (bytes, mut text, mut at) = (&value.bytes, Text::default(), open + 1);
    loop {
        at += match bytes[at..] {
            [] => return None,
            [b'\'', b'\'', ..] => {
                text.copy(value, at..at + 1);
                2
            }
            [b'\'', ..] => return Some((text, at + 1)),
            [b'\n', ..] => fold(&bytes[at..], value.origin(at), &mut text),
            _ => {
                text.copy(value, at..at + 1);
                1
            }
        };
    }
}

/// That of a step on one line, as in `{ name: a, run: "b" }`.
fn script_of_mapping(mapping: &Text) -> Option<Text> {
    let key = memmem::find(&mapping.bytes, b"run: ")?;
    let before = mapping.bytes[..key].trim_ascii_end().last();
    let value = mapping.part(key + b"run: ".len()..mapping.bytes.len());
    strings_of_list(&value)
        .into_iter()
        .next()
        .filter(|_| matches!(before, Some(b'{' | b',')))
}

fn strings_of_list(value: &Text) -> Vec<Text> {
    let (bytes, mut strings, mut at) = (&value.bytes, Vec::new(), 0);
    loop {
        at += count(&bytes[at..], |byte| b"[]}, \t\n".contains(&byte));
        let (string, end) = match bytes.get(at) {
            None => return strings,
            Some(b'#') => (Text::default(), line_end(bytes, at)),
            Some(b'"' | b'\'') => quoted(value, at).unwrap_or((Text::default(), bytes.len())),
            Some(_) => {
                let end = at + count(&bytes[at..], |byte| !b",]}".contains(&byte));
                (plain(&value.part(at..end)), end)
            }
        };
        strings.push(string);
        at = end;
    }
}
