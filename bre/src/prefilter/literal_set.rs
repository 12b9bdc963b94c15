//! Finds any number of literals in one pass, by hashing a few bytes at each position.
//!
//! - **Matches:** every occurrence of every literal, in no particular order.
//! - **Costs:** a multiplication and a lookup for each byte and each width of window in use, plus
//!   a comparison for each literal that shares a window which occurs. It is built in linear time.
//! - **Gives up:** never.

use super::grams::{GramFilter, WIDTHS, gram, hash};
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct LiteralSet {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    /// By hash, the first entry of a list. The length is a power of two.
    buckets: Vec<u32>,
    filter: GramFilter,
}

const NO_ENTRY: u32 = u32::MAX;

#[derive(Debug)]
struct Entry {
    id: usize,
    text: Range<usize>,
    /// The window by which it is filed, and its offset in the literal.
    gram: u64,
    offset: usize,
    next: u32,
}

impl LiteralSet {
    /// The literal may not be empty.
    pub fn add(&mut self, id: usize, literal: &[u8]) {
        debug_assert!(!literal.is_empty());
        let text = self.bytes.len()..self.bytes.len() + literal.len();
        self.bytes.extend_from_slice(literal);
        self.entries.push(Entry {
            id,
            text,
            gram: 0,
            offset: 0,
            next: NO_ENTRY,
        });
    }

    /// Files each literal under the window of it that the fewest others share, so that a common
    /// prefix does not make one long list.
    pub fn finish(&mut self) {
        const MAX_WINDOWS: usize = 32;
        self.buckets = vec![NO_ENTRY; (2 * self.entries.len()).next_power_of_two()];
        self.filter = GramFilter::new(self.entries.len(), 0);
        let mut loads = vec![0_u8; self.buckets.len()];
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let literal = &self.bytes[entry.text.clone()];
            let width = width_for(literal.len());
            let mut best = (u8::MAX, 0, gram(&literal[..width]));
            for (offset, window) in literal.windows(width).enumerate().rev().take(MAX_WINDOWS) {
                let gram = gram(window);
                best = best.min((loads[hash(gram) % loads.len()], offset, gram));
                if best.0 == 0 {
                    break;
                }
            }
            (_, entry.offset, entry.gram) = best;
            let bucket = hash(entry.gram) % loads.len();
            loads[bucket] = loads[bucket].saturating_add(1);
            entry.next = std::mem::replace(&mut self.buckets[bucket], index as u32);
            self.filter.insert(&literal[entry.offset..][..width]);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Reports the id of each literal that occurs, perhaps many times.
    pub fn find_all(&self, text: &[u8], found: &mut impl FnMut(usize)) {
        self.filter.scan(text, text.len(), |at, gram| {
            let mut next = self.buckets[hash(gram) & (self.buckets.len() - 1)];
            while let Some(entry) = self.entries.get(next as usize) {
                let is_here =
                    |start: usize| text[start..].starts_with(&self.bytes[entry.text.clone()]);
                if entry.gram == gram && at.checked_sub(entry.offset).is_some_and(is_here) {
                    found(entry.id);
                }
                next = entry.next;
            }
        });
    }
}

/// The widest window that fits a literal.
pub(super) fn width_for(length: usize) -> usize {
    WIDTHS
        .into_iter()
        .rfind(|&width| width <= length)
        .unwrap_or(0)
}
