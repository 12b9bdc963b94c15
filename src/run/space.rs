//! The pattern space and the hold space. A change at either end costs only what it adds or removes.

use crate::system::memory::{LARGE, reserve_large};
use crate::system::vector;
use crate::text::bytes::{self, MEDIUM};
use bre::Span;

/// Room that is made beyond the text, so that many short lines can be added before more is needed.
const PADDING: usize = 2048;

#[derive(Debug)]
pub struct Space {
    /// The text is `start..end`. What lies beyond it lets a short text be moved in one fixed size.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// Whether a delimiter follows it when it is printed. A file's last line may lack one.
    pub has_delimiter: bool,
    lines: Lines,
    /// For the dispatcher: what it has done since the text last changed.
    pub visits: usize,
    pub is_scanned: bool,
    /// Set once the text has been found to hold no stray byte.
    pub is_known_valid: bool,
    /// Set by an `s` that has made the last change: no match of its regex starts before this.
    pub unmatched: usize,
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
            buffer: vec![0; MEDIUM],
            start: 0,
            end: 0,
            has_delimiter: true,
            lines: Lines::One,
            visits: 0,
            is_scanned: false,
            is_known_valid: false,
            unmatched: 0,
        }
    }
}

impl Space {
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// The text and then any number of bytes that mean nothing.
    #[inline]
    pub fn padded(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Every change of the text comes through here.
    #[inline]
    fn change_to(&mut self, lines: Lines) {
        debug_assert!(self.start <= self.end && self.end <= self.buffer.len());
        (self.lines, self.visits, self.is_scanned, self.unmatched) = (lines, 0, false, 0);
        self.is_known_valid = false;
    }

    #[inline]
    pub fn exchange(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
        self.change_to(self.lines);
    }

    pub fn text_mut(&mut self) -> &mut [u8] {
        self.change_to(Lines::Unknown);
        &mut self.buffer[self.start..self.end]
    }

    #[inline]
    pub fn clear(&mut self) {
        (self.start, self.end) = (0, 0);
        self.change_to(Lines::One);
    }

    /// Appends the first `length` bytes of `text`, which must hold no delimiter unless the caller
    /// then says that the lines are unknown.
    #[inline(always)]
    pub fn push_line(&mut self, text: &[u8], length: usize) {
        match (
            text.first_chunk::<MEDIUM>(),
            self.buffer[self.end..].first_chunk_mut(),
        ) {
            (Some(chunk), Some(room)) if length <= MEDIUM => {
                *room = *chunk;
                self.end += length;
                self.change_to(self.lines);
            }
            _ => self.push(&text[..length]),
        }
    }

    /// As [`Self::push_line`], for a text of any length.
    #[inline(never)]
    pub fn push(&mut self, text: &[u8]) {
        let end = self.end + text.len();
        if let Some(room) = self.buffer.get_mut(self.end..end) {
            bytes::copy_long(room, text);
            self.end = end;
        } else {
            self.buffer.truncate(self.end);
            self.make_room(text.len());
            bytes::append_long(&mut self.buffer, text);
            self.end = self.buffer.len();
        }
        if self.buffer.len() < self.end + MEDIUM {
            self.buffer.truncate(self.end);
            self.make_room(0);
            self.end = self.buffer.len();
            self.buffer.resize(self.end + PADDING, 0);
        }
        self.change_to(self.lines);
    }

    fn make_room(&mut self, more: usize) {
        // Moving the text down costs no more than the deletions that made it worthwhile.
        if self.start > self.buffer.len() / 2 {
            self.buffer.drain(..std::mem::take(&mut self.start));
        }
        if self.buffer.capacity() - self.buffer.len() < more + PADDING
            && self.buffer.len() > LARGE / 2
        {
            reserve_large(&mut self.buffer, more + LARGE);
        }
    }

    #[inline]
    pub fn add_delimiter(&mut self, delimiter: u8) {
        let lines = match self.lines {
            Lines::One => Lines::Two(self.len()),
            _ => Lines::Unknown,
        };
        match self.buffer.get_mut(self.end) {
            Some(byte) => (*byte, self.end) = (delimiter, self.end + 1),
            None => self.push(&[delimiter]),
        }
        self.change_to(lines);
    }

    #[inline]
    pub fn copy(&mut self, other: &Self) {
        self.clear();
        self.push_line(other.padded(), other.len());
        self.has_delimiter = other.has_delimiter;
        self.change_to(other.lines);
    }

    #[inline]
    pub fn append(&mut self, delimiter: u8, other: &Self) {
        self.add_delimiter(delimiter);
        self.push_line(other.padded(), other.len());
        self.has_delimiter = other.has_delimiter;
        self.change_to(Lines::Unknown);
    }

    /// Appends lines, of which the last has had its delimiter taken off.
    pub fn append_lines(&mut self, delimiter: u8, lines: &[u8]) {
        self.add_delimiter(delimiter);
        self.push(lines);
        self.has_delimiter = true;
        self.change_to(Lines::Unknown);
    }

    #[inline]
    pub fn end_of_first_line(&self, delimiter: u8) -> Option<usize> {
        match self.lines {
            Lines::One => None,
            Lines::Two(length) => Some(length),
            Lines::Unknown => vector::line_length(delimiter, self.padded(), self.len()),
        }
    }

    /// Returns false, and removes nothing, if there is only one line.
    #[inline]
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

    /// Takes `text` as the whole contents. What is left in `text` means nothing.
    #[inline]
    pub fn swap_text(&mut self, text: &mut Vec<u8>) {
        (self.start, self.end) = (0, text.len());
        text.extend_from_slice(&[0; 2 * MEDIUM]);
        std::mem::swap(&mut self.buffer, text);
        self.change_to(Lines::Unknown);
    }

    /// Puts `new` in the place of a span, moving whichever side of it is shorter.
    #[inline]
    pub fn replace(&mut self, span: Span, new: &mut Vec<u8>) {
        if span.len() == self.len() {
            self.swap_text(new)
        } else {
            self.splice(span, new)
        }
    }

    fn splice(&mut self, span: Span, new: &[u8]) {
        let (start, end) = (self.start + span.start, self.start + span.end);
        let new_start = match (end - span.start).checked_sub(new.len()) {
            _ if new.len() == span.len() => start,
            Some(front) if span.start < self.end - end => {
                self.buffer.copy_within(self.start..start, front);
                self.start = front;
                end - new.len()
            }
            _ => {
                let new_end = self.end - span.len() + new.len();
                self.buffer.resize(self.buffer.len().max(new_end), 0);
                self.buffer.copy_within(end..self.end, start + new.len());
                self.end = new_end;
                start
            }
        };
        self.buffer[new_start..new_start + new.len()].copy_from_slice(new);
        self.change_to(Lines::Unknown);
    }
}
