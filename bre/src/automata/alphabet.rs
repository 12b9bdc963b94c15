//! Sorts characters into the classes that one pattern can tell apart: those of one byte at once, and
//! the others on first sight, so that no table of Unicode is built.

use crate::hash::Map;
use crate::hir::{Hir, SetId, Wide};
use crate::text::{ByteSet, Side, Unit, utf8};

/// A class of characters that the pattern treats alike.
pub(crate) type Symbol = u32;

/// What lies beyond either end of the subject. It is in no set.
pub(crate) const NO_CHARACTER: Symbol = 0;
const UNSEEN: Symbol = Symbol::MAX;
const PAGE_SIZE: usize = 256;

#[derive(Debug)]
pub(crate) struct Alphabet {
    /// The symbols of the bytes that are whole characters.
    narrow: [Symbol; 256],
    /// For each symbol that has any, its bytes.
    narrow_members: Vec<ByteSet>,
    /// The symbols of the other units, in pages that exist once one of their units was seen.
    pages: Vec<Option<Box<[Symbol; PAGE_SIZE]>>>,
    sides: Vec<Side>,
    /// A row for each symbol, with a column for each of the pattern's sets.
    membership: Vec<bool>,
    set_count: usize,
    /// Those that have a member beyond ASCII. Text can have thousands, and most sets are letters.
    wide_sets: Vec<SetId>,
    /// By the sets that hold its characters.
    by_behaviour: Map<(Side, Vec<SetId>), Symbol>,
}

impl Alphabet {
    pub fn new(hir: &Hir) -> Self {
        let set_count = hir.sets.len();
        let mut alphabet = Self {
            narrow: [UNSEEN; 256],
            narrow_members: vec![ByteSet::default()],
            pages: Vec::new(),
            sides: vec![Side::Edge],
            membership: vec![false; set_count],
            set_count,
            wide_sets: (0..set_count)
                .filter(|&set| hir.sets[set].wide != Wide::None)
                .collect(),
            by_behaviour: Map::default(),
        };
        for class in narrow_classes(hir) {
            let symbol = alphabet.symbol_of(hir, class.iter().next().unwrap_or(0).into());
            class
                .iter()
                .for_each(|byte| alphabet.narrow[usize::from(byte)] = symbol);
            alphabet
                .narrow_members
                .resize(alphabet.len(), ByteSet::default());
            let members = &mut alphabet.narrow_members[symbol as usize];
            *members = members.union(class);
        }
        alphabet
    }

    /// How many symbols there are so far.
    pub fn len(&self) -> usize {
        self.sides.len()
    }

    /// The symbol of a byte that is a whole character.
    pub fn of_narrow(&self, byte: u8) -> Option<Symbol> {
        Some(self.narrow[usize::from(byte)]).filter(|&symbol| symbol != UNSEEN)
    }

    pub fn narrow_members(&self, symbol: Symbol) -> ByteSet {
        (self.narrow_members.get(symbol as usize).copied()).unwrap_or_default()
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
            Some(UNSEEN) => self.after_wide(hir, text, at),
            Some(symbol) => (symbol, 1),
        }
    }

    /// The same, where the byte is known to be no character by itself. That is so only in UTF-8,
    /// into which other multibyte text has been transcoded.
    #[inline(always)]
    pub fn after_wide(&mut self, hir: &Hir, text: &[u8], at: usize) -> (Symbol, usize) {
        self.of_decoded(hir, utf8::decode(&text[at..]))
    }

    /// The symbol of the character that ends at `at`, and its length.
    #[inline(always)]
    pub fn before(&mut self, hir: &Hir, text: &[u8], at: usize) -> (Symbol, usize) {
        match text[..at]
            .last()
            .map(|&byte| self.narrow[usize::from(byte)])
        {
            None => (NO_CHARACTER, 0),
            Some(UNSEEN) => self.of_decoded(hir, utf8::decode_last(&text[..at])),
            Some(symbol) => (symbol, 1),
        }
    }

    /// What lies before and after a position.
    #[inline(always)]
    pub fn sides_at(&mut self, hir: &Hir, text: &[u8], at: usize) -> (Side, Side) {
        let (before, after) = (self.before(hir, text, at).0, self.after(hir, text, at).0);
        (self.side(before), self.side(after))
    }

    #[inline(always)]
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
        let (symbol, unit) = (self.symbol_of(hir, unit), unit as usize);
        (self.pages).resize(self.pages.len().max(unit / PAGE_SIZE + 1), None);
        let page = &mut self.pages[unit / PAGE_SIZE];
        page.get_or_insert_with(|| Box::new([UNSEEN; PAGE_SIZE]))[unit % PAGE_SIZE] = symbol;
        symbol
    }

    fn symbol_of(&mut self, hir: &Hir, unit: Unit) -> Symbol {
        let holds = |&set: &SetId| hir.sets[set].contains(unit, hir.charset());
        let sets = if (unit as usize) < hir.charset().narrow_count() {
            (0..self.set_count).filter(holds).collect()
        } else {
            self.wide_sets.iter().copied().filter(holds).collect()
        };
        let add = |(side, sets): &(Side, Vec<SetId>)| {
            let row = self.membership.len();
            self.membership.resize(row + self.set_count, false);
            sets.iter()
                .for_each(|set| self.membership[row + set] = true);
            self.sides.push(*side);
            (self.sides.len() - 1) as Symbol
        };
        *(self.by_behaviour.entry((hir.side_of(unit), sets))).or_insert_with_key(add)
    }
}

/// Divides the characters of one byte so that no set and no look tells two in one class apart.
fn narrow_classes(hir: &Hir) -> Vec<ByteSet> {
    let all = hir.charset().narrow_bytes();
    let of_looks = [
        hir.options.record_separator.into_iter().collect(),
        ByteSet::of(b'\n'),
        (all.iter().take_while(|_| hir.has_word_looks))
            .filter(|&byte| hir.charset().is_word(byte.into()))
            .collect(),
    ];
    let mut classes = vec![all];
    let dividers = (hir.sets.iter().map(|set| set.narrow))
        .chain(of_looks.into_iter().filter(|_| hir.has_looks));
    for divider in dividers.filter(|divider| divider.len() > 0) {
        for index in 0..classes.len() {
            let (inside, outside) = (
                classes[index].within(divider),
                classes[index].without(divider),
            );
            if inside.len() > 0 && outside.len() > 0 {
                classes[index] = inside;
                classes.push(outside);
            }
        }
    }
    classes
}
