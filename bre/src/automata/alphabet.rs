//! Sorts characters into the classes that one pattern can tell apart, each on first sight.

use crate::Look;
use crate::hash::Map;
use crate::hir::Hir;
use crate::hir::SetId;
use crate::text::Side;
use crate::text::Unit;
use std::ops::ControlFlow;

/// A class of characters that the pattern treats alike.
pub(crate) type Symbol = u32;

/// What lies beyond either end of the subject. It is in no set.
pub(crate) const NO_CHARACTER: Symbol = 0;
const UNSEEN: Symbol = Symbol::MAX;
const PAGE_SIZE: usize = 256;
const SHORT_UNITS: usize = 0x800;

#[derive(Debug)]
pub(crate) struct Alphabet {
    /// The symbols of the bytes that are whole characters.
    pub(super) narrow: [Symbol; 256],
    /// Whether each unit of up to two bytes is part of a word, once that has been asked. It is
    /// empty if the pattern has no word edge.
    in_words: Vec<Option<bool>>,
    /// The symbols of the other units, in pages that exist once one of their units was seen.
    pages: Vec<Option<Box<[Symbol; PAGE_SIZE]>>>,
    sides: Vec<Side>,
    /// For each symbol, whether a match can begin with it.
    can_start: Vec<bool>,
    /// A row for each symbol, with a column for each of the pattern's sets.
    membership: Vec<bool>,
    set_count: usize,
    by_behaviour: Map<(Side, Vec<bool>), Symbol>,
}

impl Alphabet {
    pub fn new(hir: &Hir) -> Self {
        let set_count = hir.sets.len();
        Self {
            narrow: [UNSEEN; 256],
            in_words: vec![None; usize::from(hir.has_word_looks) * SHORT_UNITS],
            pages: Vec::new(),
            sides: vec![Side::Edge],
            can_start: vec![true],
            membership: vec![false; set_count],
            set_count,
            by_behaviour: Map::default(),
        }
    }

    #[inline]
    pub fn side(&self, symbol: Symbol) -> Side {
        self.sides[symbol as usize]
    }

    #[inline]
    pub fn is_in(&self, symbol: Symbol, set: SetId) -> bool {
        self.membership[symbol as usize * self.set_count + set]
    }

    /// The symbol of the character that starts at `at`, and its length.
    #[inline(always)]
    pub fn after(&mut self, hir: &Hir, text: &[u8], at: usize) -> (Symbol, usize) {
        match text.get(at).map(|&byte| self.narrow[usize::from(byte)]) {
            None => (NO_CHARACTER, 0),
            Some(UNSEEN) => self.of_decoded(hir, hir.charset().decode(&text[at..])),
            Some(symbol) => (symbol, 1),
        }
    }

    /// The symbol of the character that ends at `at`, and its length.
    #[inline(always)]
    pub fn before(&mut self, hir: &Hir, text: &[u8], at: usize) -> (Symbol, usize) {
        match text[..at]
            .last()
            .map(|&byte| self.narrow[usize::from(byte)])
        {
            None => (NO_CHARACTER, 0),
            Some(UNSEEN) => self.of_decoded(hir, hir.charset().decode_last(&text[..at])),
            Some(symbol) => (symbol, 1),
        }
    }

    /// What lies before and after a position.
    #[inline(always)]
    pub fn sides_at(&mut self, hir: &Hir, text: &[u8], at: usize) -> (Side, Side) {
        let (before, after) = (self.before(hir, text, at).0, self.after(hir, text, at).0);
        (self.side(before), self.side(after))
    }

    /// Moves on from a boundary towards the next character that a match can begin with. Its first
    /// byte says little about a wide character, so a prefilter would offer them all. It stops soon,
    /// since the prefilter may know better further on.
    #[inline(never)]
    pub fn skip_to_start(
        &mut self,
        hir: &Hir,
        text: &[u8],
        mut at: usize,
    ) -> ControlFlow<usize, usize> {
        const REACH: usize = 256;
        let end = at + REACH;
        while at < end {
            let (symbol, length) = self.after(hir, text, at);
            if self.can_start[symbol as usize] {
                return ControlFlow::Break(at);
            }
            at += length;
        }
        ControlFlow::Continue(at)
    }

    /// The first position at or after `at` where a word look holds, or one past the end.
    #[inline]
    pub fn next_edge(&mut self, hir: &Hir, look: Look, text: &[u8], at: usize) -> usize {
        // A scanner has mostly found the edge already, if the text is ASCII.
        if let Some(&[before @ ..0x80, after @ ..0x80]) = text.get(at.wrapping_sub(1)..at + 1)
            && let [Some(before), Some(after)] =
                [before, after].map(|byte| self.in_words[usize::from(byte)])
            && look.holds_between(before, after)
        {
            return at;
        }
        self.seek_edge(hir, look, text, at)
    }

    #[inline(never)]
    fn seek_edge(&mut self, hir: &Hir, look: Look, text: &[u8], mut at: usize) -> usize {
        let charset = hir.charset();
        let mut before =
            (charset.decode_last(&text[..at])).is_some_and(|(unit, _)| self.is_in_word(hir, unit));
        loop {
            let (unit, length) = match text.get(at) {
                Some(&byte @ ..0x80) => (byte.into(), 1),
                _ => match charset.decode(&text[at..]) {
                    Some(decoded) => decoded,
                    None => return at + usize::from(!look.holds_between(before, false)),
                },
            };
            let after = self.is_in_word(hir, unit);
            if look.holds_between(before, after) {
                return at;
            }
            (before, at) = (after, at + length);
        }
    }

    #[inline]
    fn is_in_word(&mut self, hir: &Hir, unit: Unit) -> bool {
        match self.in_words.get(unit as usize) {
            Some(&Some(is_word)) => is_word,
            _ => self.learn_word(hir, unit),
        }
    }

    #[inline(never)]
    fn learn_word(&mut self, hir: &Hir, unit: Unit) -> bool {
        let (symbol, _) = self.of_decoded(hir, Some((unit, 0)));
        let is_word = self.side(symbol) == Side::Word;
        if let Some(known) = self.in_words.get_mut(unit as usize) {
            *known = Some(is_word);
        }
        is_word
    }

    #[inline]
    fn of_decoded(&mut self, hir: &Hir, decoded: Option<(Unit, usize)>) -> (Symbol, usize) {
        let Some((unit, length)) = decoded else {
            return (NO_CHARACTER, 0);
        };
        match self.pages.get(unit as usize / PAGE_SIZE) {
            Some(Some(page)) if page[unit as usize % PAGE_SIZE] != UNSEEN => {
                (page[unit as usize % PAGE_SIZE], length)
            }
            _ => (self.classify(hir, unit), length),
        }
    }

    #[cold]
    fn classify(&mut self, hir: &Hir, unit: Unit) -> Symbol {
        let charset = hir.charset();
        let row = hir
            .sets
            .iter()
            .map(|set| set.contains(unit, charset))
            .collect();
        let behaviour = (hir.side_of(unit), row);
        let symbol = *self
            .by_behaviour
            .entry(behaviour)
            .or_insert_with_key(|(side, row)| {
                self.sides.push(*side);
                self.can_start.push(
                    hir.first_sets
                        .as_ref()
                        .is_none_or(|sets| sets.iter().any(|&set| row[set])),
                );
                self.membership.extend(row);
                (self.sides.len() - 1) as Symbol
            });
        let unit = unit as usize;
        if unit < charset.narrow_count() {
            self.narrow[unit] = symbol;
        } else {
            self.pages
                .resize(self.pages.len().max(unit / PAGE_SIZE + 1), None);
            let page = &mut self.pages[unit / PAGE_SIZE];
            page.get_or_insert_with(|| Box::new([UNSEEN; PAGE_SIZE]))[unit % PAGE_SIZE] = symbol;
        }
        symbol
    }
}
