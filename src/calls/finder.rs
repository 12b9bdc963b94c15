//! The calls that have been found in one host file.

use super::text::{Word, count, is_in_name, line_end};
use bre::Span;
use memchr::memmem;
use std::collections::BTreeMap;

#[derive(Debug)]
pub struct Call {
    pub program: Program,
    /// From the program's name to the last argument.
    pub span: Span,
    pub arguments: Vec<Word>,
    /// Whether more may follow them at run time, as under `xargs`.
    pub is_open: bool,
    /// False if a quote in it never ends.
    pub is_readable: bool,
    /// Where a `\'` stands inside single quotes. The arguments are those that were meant.
    pub escaped_quotes: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Program {
    Any,
    /// It is GNU sed by name, on any system.
    Gnu,
    /// A variable that may hold options too.
    WithOptions,
}

pub struct Finder<'h> {
    pub host: &'h [u8],
    pub calls: Vec<Call>,
    /// By the name of a variable for sed, whether the host gives it options.
    has_options: BTreeMap<&'h [u8], bool>,
}

impl<'h> Finder<'h> {
    pub fn new(host: &'h [u8]) -> Self {
        Self {
            host,
            calls: Vec::new(),
            has_options: BTreeMap::new(),
        }
    }

    /// The name of the variable that is written here, in the way of a shell, of make or of autoconf.
    pub fn variable_at(&self, origin: usize) -> &'h [u8] {
        let text = self.host.get(origin..).unwrap_or_default();
        let look_ups = [&b"$(which sed)"[..], b"$(command -v sed)", b"`which sed`"];
        if look_ups.iter().any(|look_up| text.starts_with(look_up)) {
            return b"sed";
        }
        let text = match &text[count(&text[..text.len().min(4)], |byte| byte == b'$')..] {
            [b'(', rest @ ..] if rest.get(count(rest, is_in_name)) != Some(&b')') => b"",
            [b'(' | b'{' | b'@', rest @ ..] | rest => rest,
        };
        &text[..count(text, is_in_name)]
    }

    /// The sed that a variable of this name holds, if that is one of the usual names.
    pub fn program_in(&mut self, name: &'h [u8]) -> Option<Program> {
        let program = match &name.to_ascii_uppercase()[..] {
            b"SED" | b"SED_BIN" | b"SED_CMD" | b"SED_COMMAND" | b"SED_PATH" | b"SEDCMD" => {
                Program::Any
            }
            b"GSED" | b"GNU_SED" | b"GNUSED" => Program::Gnu,
            b"ESED" | b"SEDI" | [b'S', b'E', b'D', b'_', ..] | [.., b'_', b'S', b'E', b'D'] => {
                return Some(Program::WithOptions);
            }
            _ => return None,
        };
        // Each spelling takes a pass over the host.
        if name != name.to_ascii_uppercase() && name != name.to_ascii_lowercase() {
            return Some(Program::WithOptions);
        }
        let host = self.host;
        let has_options =
            (self.has_options.entry(name)).or_insert_with(|| is_given_options(host, name));
        Some(if *has_options {
            Program::WithOptions
        } else {
            program
        })
    }
}

/// As by `SED="sed -E"`, which changes what the scripts mean.
fn is_given_options(host: &[u8], name: &[u8]) -> bool {
    /// An assignment is short, and a line may be endless.
    const REACH: usize = 120;
    memmem::find_iter(host, name).any(|at| {
        let near = &host[at + name.len()..host.len().min(at + REACH)];
        let rest = &near[..line_end(near, 0)];
        let rest = &rest[count(rest, |byte| b" \t:?+".contains(&byte))..];
        let mut words = rest.split(|byte| b" \t\"'".contains(byte));
        rest.starts_with(b"=")
            && !host[..at].last().copied().is_some_and(is_in_name)
            && words
                .any(|word| word.starts_with(b"-") && word.iter().any(|byte| b"Erz".contains(byte)))
    })
}
