//! How each line in the two spaces ended in its file, where those differ.

use super::space::Space;
use crate::codec::LineEnd;
use crate::text::lines;
use std::collections::VecDeque;

pub struct Tracker {
    pub pattern: Ends,
    pub hold: Ends,
    /// That of the line last read, which every new line takes.
    pub current: LineEnd,
    /// Whether the run took shortcuts before. They would pass lines by unseen.
    pub took_shortcuts: bool,
}

#[derive(Clone, Default)]
pub struct Ends {
    /// One for each newline in the text.
    pub inner: VecDeque<LineEnd>,
    /// That of its last line. `None` for the empty line that the hold space starts with.
    pub last: Option<LineEnd>,
}

impl Ends {
    pub fn uniform(space: &Space, block: &[u8], end: LineEnd) -> Self {
        let mut ends = Self {
            inner: VecDeque::new(),
            last: (!space.notes.is_unused).then_some(end),
        };
        ends.fit(space.text(block), end);
        ends
    }

    /// For a text whose newlines cannot be followed. They keep the ends in their order.
    pub fn fit(&mut self, text: &[u8], current: LineEnd) {
        self.inner
            .resize(lines::count(text, b'\n') as usize, current);
    }

    pub fn append(&mut self, other: &Self, delimiter: u8, current: LineEnd) {
        if delimiter == b'\n' {
            self.inner.push_back(self.last.unwrap_or(current));
        }
        self.inner.extend(&other.inner);
        self.last = other.last;
    }
}
