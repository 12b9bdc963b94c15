//! The pattern space and the hold space.
//!
//! A space is a view of some lines of the input block for as long as it can be, and has text of its
//! own from its first change. So each method takes the block. A change at either end costs only
//! what it adds or removes.

use crate::system::LARGE;
use crate::system::memory::reserve_large;
use crate::text::bytes::{self, MEDIUM};
use crate::text::lines;
use bre::Span;

/// Room that is made beyond the text, so that many short lines can be added before more is needed.
const PADDING: usize = 2048;

#[derive(Debug)]
pub struct Space {
    /// The text is `start..end` of the block if it is a view, where a delimiter follows it, and else
    /// of the buffer. What lies beyond it there lets a short text be moved in one fixed size.
    is_view: bool,
    start: usize,
    end: usize,
    buffer: Vec<u8>,
    /// Whether a delimiter follows it when it is printed. A file's last line may lack one.
    pub has_delimiter: bool,
    lines: Lines,
    /// Its own text may end in a copy of these lines of the block. Once `D` has left no more than
    /// them, it is a view again.
    copied: Option<Span>,
    pub notes: Notes,
}

/// What others have found out about the text. Any change clears it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Notes {
    /// It is a view of the line last read, and of nothing else.
    pub is_current_line: bool,
    /// It is the empty line that a space starts with, which was never read.
    pub is_unused: bool,
    /// It holds no stray byte.
    pub is_known_valid: bool,
    /// For the dispatcher: what it has done since the text last changed.
    pub is_scanned: bool,
    pub visits: u32,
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
            is_view: false,
            start: 0,
            end: 0,
            buffer: vec![0; MEDIUM],
            has_delimiter: true,
            lines: Lines::One,
            copied: None,
            notes: Notes {
                is_unused: true,
                ..Notes::default()
            },
        }
    }
}

impl Space {
    #[inline(always)]
    pub fn text<'t>(&'t self, block: &'t [u8]) -> &'t [u8] {
        &(if self.is_view { block } else { &self.buffer })[self.start..self.end]
    }

    /// The text and then any number of bytes that mean nothing.
    #[inline(always)]
    pub fn padded<'t>(&'t self, block: &'t [u8]) -> &'t [u8] {
        &(if self.is_view { block } else { &self.buffer })[self.start..]
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Where it lies in the block, if it is a view.
    #[inline(always)]
    pub fn view(&self) -> Option<Span> {
        self.is_view.then_some(self.start..self.end)
    }

    /// Likewise, if that is of the line last read.
    #[inline(always)]
    pub fn current_line(&self) -> Option<Span> {
        self.notes.is_current_line.then_some(self.start..self.end)
    }

    /// Every change of the text comes through here.
    #[inline(always)]
    fn change_to(&mut self, lines: Lines) {
        debug_assert!(self.start <= self.end && (self.is_view || self.end <= self.buffer.len()));
        (self.lines, self.copied, self.notes) = (lines, None, Notes::default());
    }

    /// Becomes the line that has just been read.
    #[inline(always)]
    pub fn show_line(&mut self, line: Span) {
        (self.is_view, self.start, self.end, self.has_delimiter) =
            (true, line.start, line.end, true);
        self.change_to(Lines::One);
        self.notes.is_current_line = true;
    }

    /// Adds a delimiter and the line that has just been read.
    #[inline(always)]
    pub fn add_line(&mut self, block: &[u8], delimiter: u8, line: Span) {
        let lines = match self.lines {
            Lines::One => Lines::Two(self.len()),
            _ => Lines::Unknown,
        };
        if self.is_view && self.end + 1 == line.start {
            self.end = line.end;
            self.change_to(lines);
        } else {
            let earlier = self
                .copied
                .take()
                .filter(|copied| copied.end + 1 == line.start);
            self.add(block, delimiter, &block[line.start..], line.len());
            self.change_to(lines);
            self.copied = Some(earlier.map_or(line.start, |copied| copied.start)..line.end);
        }
        self.has_delimiter = true;
    }

    /// Gives it text of its own, before the block changes.
    #[inline(always)]
    pub fn detach(&mut self, block: &[u8]) {
        (self.copied, self.notes.is_current_line) = (None, false);
        if let Some(view) = self.view() {
            (self.is_view, self.start, self.end) = (false, 0, 0);
            self.push(&block[view.start..], view.len());
        }
    }

    #[inline]
    pub fn exchange(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
        self.notes = Notes::default();
    }

    pub fn text_mut(&mut self, block: &[u8]) -> &mut [u8] {
        self.detach(block);
        self.change_to(Lines::Unknown);
        &mut self.buffer[self.start..self.end]
    }

    #[inline]
    pub fn clear(&mut self) {
        (self.is_view, self.start, self.end) = (false, 0, 0);
        self.change_to(Lines::One);
    }

    /// As [`Self::clear`], and as if it had never held a line.
    pub fn reset(&mut self) {
        self.clear();
        self.notes.is_unused = true;
    }

    /// Appends a delimiter and the first `length` bytes of `text`.
    #[inline(always)]
    fn add(&mut self, block: &[u8], delimiter: u8, text: &[u8], length: usize) {
        self.detach(block);
        match self.buffer.get_mut(self.end) {
            Some(byte) => (*byte, self.end) = (delimiter, self.end + 1),
            None => self.push_long(&[delimiter]),
        }
        self.push(text, length);
    }

    #[inline(always)]
    fn push(&mut self, text: &[u8], length: usize) {
        match (
            text.first_chunk::<MEDIUM>(),
            self.buffer[self.end..].first_chunk_mut(),
        ) {
            (Some(chunk), Some(room)) if length <= MEDIUM => {
                *room = *chunk;
                self.end += length;
            }
            _ => self.push_long(&text[..length]),
        }
    }

    #[inline(never)]
    fn push_long(&mut self, text: &[u8]) {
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
    }

    fn make_room(&mut self, more: usize) {
        // Moving the text down costs no more than the deletions that made it worthwhile.
        if self.start > self.buffer.len() / 2 {
            self.buffer.drain(..std::mem::take(&mut self.start));
        }
        if self.buffer.capacity() - self.buffer.len() < more + PADDING
            && self.buffer.len() + more > LARGE / 2
        {
            reserve_large(&mut self.buffer, more + LARGE);
        }
    }

    #[inline(always)]
    pub fn copy(&mut self, block: &[u8], other: &Self) {
        if other.is_view {
            (self.is_view, self.start, self.end) = (true, other.start, other.end);
        } else {
            (self.is_view, self.start, self.end) = (false, 0, 0);
            self.push(other.padded(block), other.len());
        }
        self.has_delimiter = other.has_delimiter;
        self.change_to(other.lines);
    }

    #[inline(always)]
    pub fn append(&mut self, block: &[u8], delimiter: u8, other: &Self) {
        if self.is_view && other.is_view && self.end + 1 == other.start {
            self.end = other.end;
        } else {
            self.add(block, delimiter, other.padded(block), other.len());
        }
        self.has_delimiter = other.has_delimiter;
        self.change_to(Lines::Unknown);
    }

    /// Puts another's text and a delimiter before its own.
    #[inline(never)]
    pub fn prepend(&mut self, block: &[u8], delimiter: u8, other: &Self) {
        self.detach(block);
        let (text, length) = (other.text(block), self.len());
        if self.start <= text.len() {
            // Room in proportion to the text keeps the moves linear in all.
            let start = text.len() + 1 + length / 2;
            self.buffer.resize(self.buffer.len().max(start + length), 0);
            self.buffer.copy_within(self.start..self.end, start);
            (self.start, self.end) = (start, start + length);
        }
        self.buffer[self.start - 1] = delimiter;
        self.start -= text.len() + 1;
        self.buffer[self.start..][..text.len()].copy_from_slice(text);
        self.change_to(Lines::Unknown);
    }

    #[inline(always)]
    pub fn end_of_first_line(&self, block: &[u8], delimiter: u8) -> Option<usize> {
        match self.lines {
            Lines::One => None,
            Lines::Two(length) => Some(length),
            Lines::Unknown => lines::end_of_first(self.padded(block), self.len(), delimiter),
        }
    }

    /// Returns false, and removes nothing, if there is only one line. The lines of the block from
    /// `unread` on have yet to be read.
    #[inline(always)]
    pub fn remove_first_line(&mut self, block: &[u8], delimiter: u8, unread: usize) -> bool {
        let Some(end) = self.end_of_first_line(block, delimiter) else {
            return false;
        };
        self.start += end + 1;
        let (copied, is_one) = (self.copied.take(), matches!(self.lines, Lines::Two(_)));
        self.change_to(if is_one { Lines::One } else { Lines::Unknown });
        match copied {
            Some(copied) if self.len() <= copied.len() => {
                (self.is_view, self.start, self.end) = (true, copied.end - self.len(), copied.end);
            }
            _ => self.copied = copied,
        }
        self.notes.is_current_line = is_one && self.is_view && self.end + 1 == unread;
        true
    }

    pub fn remove_start(&mut self, length: usize) {
        self.start += length;
        self.change_to(Lines::Unknown);
    }

    /// Takes `text` as the whole contents. What is left in `text` means nothing.
    #[inline(always)]
    pub fn swap_text(&mut self, text: &mut Vec<u8>) {
        (self.is_view, self.start, self.end) = (false, 0, text.len());
        text.extend_from_slice(&[0; MEDIUM]);
        std::mem::swap(&mut self.buffer, text);
        self.change_to(Lines::Unknown);
    }

    /// Puts `new` in the place of a span, moving whichever side of it is shorter.
    pub fn splice(&mut self, block: &[u8], span: Span, new: &[u8]) {
        self.detach(block);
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
