//! A position in a pattern that moves by whole characters.

use crate::text::Unit;
use crate::{Charset, Error, ErrorKind};

#[derive(Clone, Copy)]
pub(super) struct Cursor<'p> {
    pattern: &'p [u8],
    pub charset: &'p Charset,
    pub at: usize,
}

impl<'p> Cursor<'p> {
    pub fn new(pattern: &'p [u8], charset: &'p Charset) -> Self {
        Self {
            pattern,
            charset,
            at: 0,
        }
    }

    /// The unread bytes. The first starts a character, so it can be compared with ASCII.
    pub fn rest(&self) -> &'p [u8] {
        &self.pattern[self.at..]
    }

    pub fn since(&self, start: usize) -> &'p [u8] {
        &self.pattern[start..self.at]
    }

    pub fn next_unit(&mut self) -> Option<Unit> {
        let (unit, length) = self.charset.decode_native(self.rest())?;
        self.at += length;
        Some(unit)
    }

    pub fn sees(&self, ascii: &str) -> bool {
        self.rest().starts_with(ascii.as_bytes())
    }

    pub fn eat(&mut self, ascii: &str) -> bool {
        let seen = self.sees(ascii);
        self.at += if seen { ascii.len() } else { 0 };
        seen
    }

    /// An error that spans from `start` to here.
    pub fn error(&self, kind: ErrorKind, start: usize) -> Error {
        Error::new(kind, start..self.at)
    }
}
