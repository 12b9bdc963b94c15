//! The pattern space and the hold space. A change at either end costs only what it adds or removes.

use crate::bytes;
use crate::system::memory::{LARGE, reserve_large};
use bre::Span;

/// In a buffer shorter than this, deleted text is left lying.
const TIDY_FROM: usize = 4096;

#[derive(Debug)]
pub struct Space {
    buffer: Vec<u8>,
    /// What lies before this offset has been deleted.
    start: usize,
    /// Whether a delimiter follows it when it is printed. A file's last line may lack one.
    pub has_delimiter: bool,
    lines: Lines,
    /// How many were counted since the text last changed.
    searches: usize,
}

/// What is known about the delimiters in the text, so that `P` and `D` need not look for them.
#[derive(Clone, Copy, Debug)]
enum Lines {
    One,
    /// The first has this length.
    Two(usize),
    Unknown,
}

impl Default for Space {
    fn default() -> Self {
        Self {
            buffer: Vec::new(),
            start: 0,
            has_delimiter: true,
            lines: Lines::One,
            searches: 0,
        }
    }
}

impl Space {
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Counts a search of this text, and returns how many came before it.
    #[inline(always)]
    pub fn count_search(&mut self) -> usize {
        self.searches += 1;
        self.searches - 1
    }

    /// Every change of the text comes through here.
    #[inline(always)]
    fn change_to(&mut self, lines: Lines) {
        (self.lines, self.searches) = (lines, 0);
    }

    pub fn exchange(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
        self.change_to(self.lines);
    }

    pub fn text_mut(&mut self) -> &mut [u8] {
        self.change_to(Lines::Unknown);
        &mut self.buffer[self.start..]
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.buffer.clear();
        self.start = 0;
        self.change_to(Lines::One);
    }

    /// The buffer, to append text to that holds no delimiter.
    #[inline(always)]
    pub fn last_line(&mut self) -> &mut Vec<u8> {
        self.change_to(self.lines);
        &mut self.buffer
    }

    #[inline(always)]
    pub fn add_delimiter(&mut self, delimiter: u8) {
        if self.buffer.len() > TIDY_FROM {
            self.make_room();
        }
        self.change_to(match self.lines {
            Lines::One => Lines::Two(self.buffer.len() - self.start),
            _ => Lines::Unknown,
        });
        self.buffer.push(delimiter);
    }

    #[inline]
    fn make_room(&mut self) {
        // Moving the text down costs no more than the deletions that made it worthwhile.
        if self.start > self.buffer.len() / 2 {
            self.buffer.drain(..std::mem::take(&mut self.start));
        }
        if self.buffer.capacity() - self.buffer.len() < LARGE / 4 && self.buffer.len() > LARGE {
            reserve_large(&mut self.buffer, LARGE);
        }
    }

    pub fn copy(&mut self, other: &Self) {
        self.clear();
        self.buffer.extend_from_slice(other.text());
        self.has_delimiter = other.has_delimiter;
        self.change_to(other.lines);
    }

    #[inline]
    pub fn append(&mut self, delimiter: u8, text: &[u8], has_delimiter: bool) {
        self.add_delimiter(delimiter);
        bytes::append_long(&mut self.buffer, text);
        self.has_delimiter = has_delimiter;
        self.change_to(Lines::Unknown);
    }

    #[inline(always)]
    pub fn end_of_first_line(&self, delimiter: u8) -> Option<usize> {
        match self.lines {
            Lines::One => None,
            Lines::Two(length) => Some(length),
            Lines::Unknown => memchr::memchr(delimiter, self.text()),
        }
    }

    /// Returns false, and removes nothing, if there is only one line.
    #[inline(always)]
    pub fn remove_first_line(&mut self, delimiter: u8) -> bool {
        let Some(end) = self.end_of_first_line(delimiter) else {
            return false;
        };
        self.start += end + 1;
        self.change_to(match self.lines {
            Lines::Two(_) => Lines::One,
            _ => Lines::Unknown,
        });
        true
    }

    /// Takes `text` as the whole contents, and leaves a spare buffer in its place.
    #[inline]
    pub fn swap_text(&mut self, text: &mut Vec<u8>) {
        std::mem::swap(&mut self.buffer, text);
        self.start = 0;
        self.change_to(Lines::Unknown);
    }

    /// Puts `new` in the place of a span, moving whichever side of it is shorter.
    #[inline]
    pub fn replace(&mut self, span: Span, new: &mut Vec<u8>) {
        self.change_to(Lines::Unknown);
        let (start, end, length) = (
            self.start + span.start,
            self.start + span.end,
            self.buffer.len(),
        );
        if start == self.start && end == length {
            return self.swap_text(new);
        }
        let new_start = match (end - span.start).checked_sub(new.len()) {
            Some(front) if span.start < length - end => {
                self.buffer.copy_within(self.start..start, front);
                self.start = front;
                end - new.len()
            }
            _ => {
                let new_length = length - span.len() + new.len();
                self.buffer.resize(new_length.max(length), 0);
                self.buffer.copy_within(end..length, start + new.len());
                self.buffer.truncate(new_length);
                start
            }
        };
        self.buffer[new_start..new_start + new.len()].copy_from_slice(new);
    }
}
