//! The pattern space and the hold space. A change at either end costs only what it adds or removes.

use crate::system::memory::{LARGE, reserve_large};
use bre::Span;

#[derive(Debug)]
pub struct Space {
    buffer: Vec<u8>,
    /// What lies before this offset has been deleted.
    start: usize,
    /// Whether a delimiter follows it when it is printed. A file's last line may lack one.
    pub has_delimiter: bool,
}

impl Default for Space {
    fn default() -> Self {
        Self {
            buffer: Vec::new(),
            start: 0,
            has_delimiter: true,
        }
    }
}

impl Space {
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub fn text_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[self.start..]
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.buffer.clear();
        self.start = 0;
    }

    /// The buffer, to append to.
    #[inline(always)]
    pub fn end(&mut self) -> &mut Vec<u8> {
        // Moving the text down costs no more than the deletions that made it worthwhile.
        if self.start > self.buffer.len() / 2 {
            self.buffer.drain(..std::mem::take(&mut self.start));
        }
        if self.buffer.capacity() - self.buffer.len() < LARGE / 4 && self.buffer.len() > LARGE {
            reserve_large(&mut self.buffer, LARGE);
        }
        &mut self.buffer
    }

    pub fn copy(&mut self, other: &Self) {
        self.clear();
        self.buffer.extend_from_slice(other.text());
        self.has_delimiter = other.has_delimiter;
    }

    pub fn append(&mut self, delimiter: u8, other: &Self) {
        self.end().push(delimiter);
        self.buffer.extend_from_slice(other.text());
        self.has_delimiter = other.has_delimiter;
    }

    pub fn remove_front(&mut self, length: usize) {
        self.start += length;
    }

    /// Takes `text` as the whole contents, and leaves a spare buffer in its place.
    #[inline]
    pub fn swap_text(&mut self, text: &mut Vec<u8>) {
        std::mem::swap(&mut self.buffer, text);
        self.start = 0;
    }

    /// Puts `new` in the place of a span, moving whichever side of it is shorter.
    #[inline]
    pub fn replace(&mut self, span: Span, new: &mut Vec<u8>) {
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
