//! A set of characters, prepared for consuming one or many of its members.

use super::alphabet::Alphabet;
use crate::hir::{Hir, SetId, Wide};
use crate::text::{ByteRun, ByteSet};
use fearless_simd::Simd;

#[derive(Debug)]
pub(crate) struct Class {
    set: SetId,
    narrow: ByteSet,
    run: ByteRun,
    has_wide: bool,
}

impl Class {
    pub fn new(hir: &Hir, set: SetId) -> Self {
        let narrow = hir.sets[set].narrow;
        Self {
            set,
            narrow,
            run: ByteRun::within(narrow),
            has_wide: hir.sets[set].wide != Wide::None,
        }
    }

    /// The end of the member at `at`, if there is one.
    #[inline(always)]
    pub fn take_one(
        &self,
        hir: &Hir,
        alphabet: &mut Alphabet,
        text: &[u8],
        at: usize,
    ) -> Option<usize> {
        let byte = *text.get(at)?;
        if self.narrow.contains(byte) {
            return Some(at + 1);
        } else if byte.is_ascii() || !self.has_wide {
            return None;
        }
        let (symbol, length) = alphabet.after(hir, text, at);
        alphabet.is_in(symbol, self.set).then_some(at + length)
    }

    /// The start of the member that ends at `at`, if there is one.
    #[inline(always)]
    pub fn take_one_back(
        &self,
        hir: &Hir,
        alphabet: &mut Alphabet,
        text: &[u8],
        at: usize,
    ) -> Option<usize> {
        let byte = *text[..at].last()?;
        if self.narrow.contains(byte) {
            return Some(at - 1);
        } else if byte.is_ascii() || !self.has_wide {
            return None;
        }
        let (symbol, length) = alphabet.before(hir, text, at);
        alphabet.is_in(symbol, self.set).then_some(at - length)
    }

    /// A run has proved too short at `end`. No run of `least` members starts before the result.
    #[inline(always)]
    pub fn start_of_long_run(&self, text: &[u8], end: usize, least: usize) -> usize {
        /// Looking further back from where the next would end finds a gap less and less often.
        const REACH: usize = 12;
        let last = (end + least).min(text.len());
        let is_gap = |&at: &usize| text[at].is_ascii() && !self.narrow.contains(text[at]);
        let gap = (last.saturating_sub(REACH).max(end)..last).rfind(is_gap);
        gap.unwrap_or(end) + 1
    }

    /// The end of the longest run of at most `most` members from `at`, and how many it has.
    #[inline(always)]
    pub fn take_many<S: Simd>(
        &self,
        simd: S,
        hir: &Hir,
        alphabet: &mut Alphabet,
        text: &[u8],
        mut at: usize,
        most: usize,
    ) -> (usize, usize) {
        let mut count = 0;
        loop {
            // A vector may read past the limit, but only one.
            let limit = at.saturating_add(most - count).min(text.len());
            let end = self
                .run
                .end(simd, &text[..text.len().min(limit + 32)], at)
                .min(limit);
            (count, at) = (count + (end - at), end);
            loop {
                if count == most
                    || text
                        .get(at)
                        .is_none_or(|&byte| byte.is_ascii() && !self.narrow.contains(byte))
                {
                    return (at, count);
                } else if text[at].is_ascii() {
                    break;
                }
                match self.take_one(hir, alphabet, text, at) {
                    Some(end) => (count, at) = (count + 1, end),
                    None => return (at, count),
                }
            }
        }
    }
}
