//! Reads the parts of an address, an `s` or a `y` up to their delimiter.

use super::state::{Parser, Retry};
use crate::diagnostics::{Fault, Result};
use crate::script::extension::Extension;
use bre::Span;

/// Text taken from a script, with the offset that each byte came from.
#[derive(Debug, Default)]
pub struct Excerpt {
    pub bytes: Vec<u8>,
    pub origins: Vec<usize>,
    pub span: Span,
}

impl Excerpt {
    pub fn push(&mut self, bytes: &[u8], origin: usize) {
        self.bytes.extend_from_slice(bytes);
        self.origins.resize(self.bytes.len(), origin);
    }
}

/// What a text is for, which decides what its backslashes mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Regex,
    Replacement,
    /// A string of `y`.
    Characters,
    /// The text of `a`, `i`, `c` or `e`.
    Text,
}

/// Follows a regex through its bracket expressions, one character at a time.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Brackets {
    #[default]
    Outside,
    /// Where a `]` would be a member.
    Opening {
        negated: bool,
    },
    Inside {
        after_open: bool,
    },
    /// Inside `[:`, `[.` or `[=`.
    Element {
        mark: u8,
        after_mark: bool,
    },
}

impl Brackets {
    /// `byte` is the first byte of a character that no backslash escapes.
    pub fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::Outside, b'[') => Self::Opening { negated: false },
            (Self::Outside, _) | (Self::Inside { .. }, b']') => Self::Outside,
            (Self::Opening { negated: false }, b'^') => Self::Opening { negated: true },
            (Self::Inside { after_open: true }, b':' | b'.' | b'=') => Self::Element {
                mark: byte,
                after_mark: false,
            },
            (
                Self::Element {
                    after_mark: true, ..
                },
                b']',
            ) => Self::Inside { after_open: false },
            (Self::Element { mark, .. }, _) => Self::Element {
                mark,
                after_mark: byte == mark,
            },
            (Self::Opening { .. } | Self::Inside { .. }, _) => Self::Inside {
                after_open: byte == b'[',
            },
        }
    }
}

impl<'p> Parser<'p> {
    /// Reads the character that delimits what follows.
    pub fn delimiter(&mut self, unterminated: Fault) -> Result<&'p [u8]> {
        let locale = &self.script.settings.locale;
        let Some(first) = locale.first_character(self.scanner.rest()) else {
            return Err(self.scanner.error(unterminated));
        };
        // GNU sed also refuses a byte that could begin a character. Apple's takes any one byte.
        let is_wide = match first.bytes {
            [0xC2..=0xFD] => locale.is_multibyte() && !self.behaviour().rejects_stray_bytes,
            bytes => bytes.len() > 1,
        };
        if is_wide && !self.behaviour().accepts_wide_delimiter {
            self.scanner.next();
            return Err(self.scanner.error(Fault::WideDelimiter));
        }
        self.scanner.at += first.bytes.len();
        Ok(first.bytes)
    }

    /// Reads up to and including the delimiter. Returns `None` if the line ends first.
    pub fn delimited(&mut self, delimiter: &[u8], purpose: Purpose) -> Option<Excerpt> {
        let start = self.scanner.at;
        // Most of most texts is ASCII that stands for itself, and can be taken at once.
        let is_plain = |byte: &&u8| {
            byte.is_ascii() && !matches!(byte, b'\\' | b'\n' | b'[') && **byte != delimiter[0]
        };
        let rest = self.scanner.rest();
        let plain = &rest[..rest.iter().take_while(is_plain).count()];
        self.scanner.at += plain.len();
        let mut excerpt = Excerpt {
            bytes: plain.to_vec(),
            origins: (start..self.scanner.at).collect(),
            span: start..start,
        };
        let mut brackets = Brackets::Outside;
        loop {
            let at = self.scanner.at;
            if self.scanner.peek() == Some(b'\n') {
                return None;
            }
            match self.scanner.next_character()? {
                character if character == delimiter && brackets == Brackets::Outside => {
                    excerpt.span = start..at;
                    return Some(excerpt);
                }
                b"\\" if brackets == Brackets::Outside => match self.scanner.next_character() {
                    None => {
                        if purpose == Purpose::Replacement {
                            *self.retry = Some(Retry::Joining(self.scanner.index));
                        }
                        return None;
                    }
                    Some(escaped) if escaped == delimiter => {
                        if self.delimiter_keeps_backslash(delimiter, purpose) {
                            excerpt.push(b"\\", at);
                        }
                        excerpt.push(delimiter, at);
                    }
                    Some(b"\n")
                        if purpose != Purpose::Replacement && !self.behaviour().gnu_escapes =>
                    {
                        return None;
                    }
                    Some(b"\n") if purpose == Purpose::Regex => {
                        self.note(Extension::EscapedNewline, at..at + 1);
                        excerpt.push(b"\n", at);
                    }
                    Some(escaped) => {
                        excerpt.push(b"\\", at);
                        excerpt.push(escaped, at + 1);
                    }
                },
                character => {
                    if purpose == Purpose::Regex {
                        brackets = brackets.after(character[0]);
                    }
                    excerpt.push(character, at);
                }
            }
        }
    }

    /// For a regex or a string of `y`, once its escapes are converted.
    pub fn refuse_stray_bytes(&self, text: &Excerpt) -> Result<()> {
        let settings = &self.script.settings;
        if settings.rejects_stray_bytes()
            && let Some(at) = settings.locale.first_stray_byte(&text.bytes)
        {
            let origin = text.origins[at];
            return Err(self.scanner.error_in(origin..origin + 1, Fault::StrayByte));
        }
        Ok(())
    }

    /// Without its backslash, an escaped delimiter means whatever the bare character does.
    fn delimiter_keeps_backslash(&self, delimiter: &[u8], purpose: Purpose) -> bool {
        let behaviour = self.behaviour();
        match (purpose, delimiter) {
            (Purpose::Replacement, b"&") => true,
            (Purpose::Replacement, [b'1'..=b'9' | b'n' | b'r' | b't']) | (Purpose::Regex, b"[") => {
                behaviour.escapes_outrank_delimiter
            }
            (Purpose::Characters, b"n") => behaviour.newline_outranks_delimiter,
            _ => false,
        }
    }
}
