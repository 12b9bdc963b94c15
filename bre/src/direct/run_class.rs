//! A set of characters prepared for consuming long runs of its members.

use super::stops::Stops;
use crate::automata::LazyCache;
use crate::hir::Hir;
use crate::hir::SetId;
use crate::hir::Wide;
use crate::text::ByteSet;
use crate::text::utf8;

#[derive(Clone, Debug)]
pub(crate) struct RunClass {
    pub set: SetId,
    narrow: [bool; 256],
    wide: WideMembers,
    stops: Option<Stops>,
    pub first_bytes: ByteSet,
}

#[derive(Clone, Debug, PartialEq)]
enum WideMembers {
    None,
    All,
    Some,
}

impl RunClass {
    pub fn new(hir: &Hir, id: SetId) -> Box<Self> {
        let set = &hir.sets[id];
        let wide = match set.wide {
            Wide::None => WideMembers::None,
            Wide::Characters => WideMembers::All,
            _ => WideMembers::Some,
        };
        Box::new(Self {
            set: id,
            narrow: set.narrow.to_table(),
            wide,
            stops: Stops::of(set.narrow, hir.charset().is_multibyte()),
            first_bytes: set.first_bytes(),
        })
    }

    /// The end of the member at `at`, if there is one.
    #[inline(always)]
    pub fn take_one(
        &self,
        hir: &Hir,
        cache: &mut LazyCache,
        text: &[u8],
        at: usize,
    ) -> Option<usize> {
        let byte = *text.get(at)?;
        if self.narrow[usize::from(byte)] {
            Some(at + 1)
        } else if byte.is_ascii() {
            None
        } else {
            self.take_wide(hir, cache, text, at)
        }
    }

    #[inline(always)]
    fn take_wide(&self, hir: &Hir, cache: &mut LazyCache, text: &[u8], at: usize) -> Option<usize> {
        let (is_member, length) = match self.wide {
            WideMembers::None => return None,
            WideMembers::All => {
                let (unit, length) = utf8::decode(&text[at..])?;
                (!hir.charset().is_stray(unit), length)
            }
            WideMembers::Some => {
                let alphabet = &mut cache.get(hir).alphabet;
                let (symbol, length) = alphabet.after(hir, text, at);
                (alphabet.is_in(symbol, self.set), length)
            }
        };
        is_member.then_some(at + length)
    }

    #[inline]
    pub fn has_narrow(&self, byte: u8) -> bool {
        self.narrow[usize::from(byte)]
    }

    /// Whether every member is one byte long.
    #[inline]
    pub fn is_narrow(&self) -> bool {
        self.wide == WideMembers::None
    }

    /// The end of the longest run of at most `most` one-byte members from `at`.
    #[inline(always)]
    pub fn take_narrow(&self, text: &[u8], mut at: usize, most: usize) -> usize {
        let limit = at.saturating_add(most).min(text.len());
        if let Some(stops) = &self.stops {
            while at < limit
                && let Some(&bytes) = text[at..].first_chunk()
            {
                let found = stops.find(u64::from_le_bytes(bytes));
                if found != 0 {
                    return limit.min(at + found.trailing_zeros() as usize / 8);
                }
                at += 8;
            }
        } else if let Some(bytes) = text[at..].first_chunk::<8>()
            && self.has_narrow(bytes[0])
        {
            // Counting takes no branch, and the length of a word is hard to predict.
            let bit = |bits: u32, &byte| 2 * bits + u32::from(self.has_narrow(byte));
            let members = bytes.iter().rev().fold(0, bit).trailing_ones() as usize;
            at += members;
            if members < bytes.len() {
                return at.min(limit);
            }
        }
        while at < limit && self.has_narrow(text[at]) {
            at += 1;
        }
        at.min(limit)
    }

    /// The end of the longest run of at most `most` members from `at`.
    #[inline(always)]
    pub fn take_many(
        &self,
        hir: &Hir,
        cache: &mut LazyCache,
        text: &[u8],
        mut at: usize,
        most: usize,
    ) -> usize {
        // The limit counts characters, so it moves on by the extra bytes of each wide one.
        let mut limit = at.saturating_add(most).min(text.len());
        loop {
            at = self.take_narrow(text, at, limit - at);
            if at == limit || text[at].is_ascii() {
                return at;
            }
            while at < limit && !text[at].is_ascii() {
                let Some(end) = self.take_wide(hir, cache, text, at) else {
                    return at;
                };
                limit = (limit + (end - at - 1)).min(text.len());
                at = end;
            }
        }
    }
}
