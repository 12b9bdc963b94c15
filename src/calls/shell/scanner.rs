//! A position in some shell text, and what has been noticed on the way to it.

use crate::calls::finder::Finder;
use crate::calls::text::{Text, count};

/// Substitutions nested deeper than this are read as part of the command around them, which bounds
/// the stack, and the passes over any one byte.
pub const DEEPEST: usize = 40;

pub struct Scanner<'s, 'h> {
    pub text: &'s Text,
    /// As much of the text as may be read.
    pub bytes: &'s [u8],
    pub at: usize,
    pub depth: usize,
    pub finder: &'s mut Finder<'h>,
    /// Those that begin after the next newline.
    pub here_documents: Vec<HereDocument>,
    /// How many turned out to have no end.
    pub endless_documents: usize,
    /// Where a quote opens that never ends.
    pub open_quote: Option<usize>,
    /// Where the first string opens that goes on for lines and ends in the middle of a word. If a
    /// quote is left open, that is most likely where one is missing.
    pub odd_quote: Option<usize>,
}

pub struct HereDocument {
    pub delimiter: Vec<u8>,
    pub strips_tabs: bool,
    pub is_expanded: bool,
}

impl<'s, 'h> Scanner<'s, 'h> {
    pub fn new(text: &'s Text, at: usize, depth: usize, finder: &'s mut Finder<'h>) -> Self {
        Self {
            text,
            bytes: &text.bytes,
            at,
            depth,
            finder,
            here_documents: Vec::new(),
            endless_documents: 0,
            open_quote: None,
            odd_quote: None,
        }
    }

    pub fn rest(&self) -> &'s [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    pub fn origin(&self) -> usize {
        self.text.origin(self.at)
    }

    pub fn skip(&mut self, test: impl Fn(u8) -> bool) {
        self.at += count(self.rest(), test);
    }

    /// Moves so many bytes into a text as they are.
    pub fn take(&mut self, length: usize, text: &mut Text) {
        let end = self.bytes.len().min(self.at + length);
        text.copy(self.text, self.at..end);
        self.at = end;
    }
}
