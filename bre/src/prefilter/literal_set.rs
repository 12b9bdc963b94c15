//! Finds any number of literals in one pass, by hashing a few bytes at each position.
//!
//! - **Matches:** every literal that occurs, in no particular order.
//! - **Costs:** a pass of a [`GramFilter`], plus a
//!   comparison for each literal that shares a window which occurs. It is built in linear time.
//! - **Gives up:** never.

use super::grams::{Gram, GramFilter, WIDEST};
use crate::text::ByteSet;
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct LiteralSet {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    /// By hash, the first entry of a list. The length is a power of two.
    buckets: Vec<u32>,
    /// For the shortest literals and for the others, whose filter they would make useless.
    filters: [GramFilter; 2],
}

const NO_ENTRY: u32 = u32::MAX;

#[derive(Debug)]
struct Entry {
    id: usize,
    text: Range<usize>,
    /// The window by which it is filed, and its offset in the literal.
    gram: Gram,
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
            gram: Gram::default(),
            offset: 0,
            next: NO_ENTRY,
        });
    }

    /// Files each literal under the window of it that the fewest others share, so that a common
    /// prefix does not make one long list.
    pub fn finish(&mut self) {
        /// Trying more finds an emptier list now and then, and slows the start with long literals.
        const MAX_WINDOWS: usize = 32;
        self.buckets = vec![NO_ENTRY; (2 * self.entries.len()).next_power_of_two()];

        let (mut loads, last_bucket) = (vec![0_u8; self.buckets.len()], self.buckets.len() - 1);
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let literal = &self.bytes[entry.text.clone()];
            let mut least = u16::MAX;
            for (offset, window) in literal
                .windows(literal.len().min(WIDEST))
                .enumerate()
                .rev()
                .take(MAX_WINDOWS)
            {
                let gram = Gram::of(window);
                let load = u16::from(loads[gram.hash() & last_bucket]);
                if load < least {
                    (least, entry.offset, entry.gram) = (load, offset, gram);
                }
                if load == 0 {
                    break;
                }
            }
            let bucket = entry.gram.hash() & last_bucket;
            loads[bucket] = loads[bucket].saturating_add(1);
            entry.next = std::mem::replace(&mut self.buckets[bucket], index as u32);
        }
        self.filters = [1..3, 3..WIDEST + 1].map(|widths| {
            let grams = self.entries.iter().map(|entry| entry.gram);
            GramFilter::new(
                &grams
                    .filter(|gram| widths.contains(&gram.width))
                    .collect::<Vec<_>>(),
                0,
            )
        });
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Reports the id of each literal that occurs, perhaps many times.
    pub fn find_all(&self, text: &[u8], found: &mut impl FnMut(usize)) {
        // One byte can be the literal of many rules, and occur all over the text.
        let mut seen = ByteSet::default();
        let mut verify = |at: usize, gram: Gram| {
            if gram.width == 1 {
                if seen.contains(text[at]) {
                    return;
                }
                seen.insert(text[at]);
            }
            let mut next = self.buckets[gram.hash() & (self.buckets.len() - 1)];
            while let Some(entry) = self.entries.get(next as usize) {
                let is_here =
                    |start: usize| text[start..].starts_with(&self.bytes[entry.text.clone()]);
                if entry.gram == gram && at.checked_sub(entry.offset).is_some_and(is_here) {
                    found(entry.id);
                }
                next = entry.next;
            }
        };
        self.filters
            .iter()
            .for_each(|filter| filter.scan(text, text.len(), &mut verify));
    }
}
