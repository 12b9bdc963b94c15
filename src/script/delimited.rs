//! Reads the parts of an address, an `s` or a `y` up to their delimiter.

use super::parser::Parser;
use crate::error::{Fault, Result};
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
    Plain,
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

impl Parser<'_> {
    pub fn delimiter(&mut self, unterminated: Fault) -> Result<u8> {
        let locale = &self.script.settings.locale;
        let first = locale.first_character(self.scanner.rest());
        let is_wide = locale.is_multibyte()
            && first.is_some_and(|first| matches!(first.bytes, [_, _, ..] | [0xC2..=0xFD]));
        match self.scanner.next() {
            None => Err(self.scanner.error(unterminated)),
            Some(_) if is_wide => Err(self.scanner.error(Fault::WideDelimiter)),
            Some(delimiter) => Ok(delimiter),
        }
    }

    /// Reads up to and including the delimiter. Returns `None` if the line ends first.
    pub fn delimited(&mut self, delimiter: u8, purpose: Purpose) -> Option<Excerpt> {
        let start = self.scanner.at;
        let mut excerpt = Excerpt::default();
        let mut brackets = Brackets::Outside;
        loop {
            let at = self.scanner.at;
            if self.scanner.peek() == Some(b'\n') {
                return None;
            }
            match self.scanner.next_character()? {
                &[byte] if byte == delimiter && brackets == Brackets::Outside => {
                    excerpt.span = start..at;
                    return Some(excerpt);
                }
                b"\\" if brackets == Brackets::Outside => match self.scanner.next_character()? {
                    &[byte] if byte == delimiter => {
                        excerpt.push(&self.escaped_delimiter(byte, purpose), at)
                    }
                    b"\n" if purpose == Purpose::Regex => excerpt.push(b"\n", at),
                    escaped => {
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

    fn escaped_delimiter(&self, delimiter: u8, purpose: Purpose) -> Vec<u8> {
        let operators: &[u8] = match purpose {
            Purpose::Replacement => b"&",
            Purpose::Regex if !self.behaviour().escaped_delimiter_is_literal => b"",
            Purpose::Regex if self.scanner.is_extended() => b".[*^$+?(){|",
            Purpose::Regex => b".[*^$",
            Purpose::Plain => b"",
        };
        if operators.contains(&delimiter) {
            vec![b'\\', delimiter]
        } else {
            vec![delimiter]
        }
    }
}
