//! Spares a script of many rules most of its searches.
//!
//! When regex after regex is tried on one text, the pairs of adjacent bytes in it are noted once.
//! A regex that needs a pair which is not there cannot match.

use super::space::Space;
use crate::script::{RegexId, Script};
use bre::Regex;

/// Noting the pairs costs as much as a few searches, so it waits until more are likely.
const FEWEST_REGEXES: usize = 16;
const SEARCHES_BEFORE_NOTING: usize = 3;
/// A longer text has most pairs.
const LONGEST_TEXT: usize = 1024;

/// Two bytes by their five lowest bits, which tell the letters apart.
type Pair = u16;
const PAIRS: usize = 1 << 10;

pub struct Screen {
    /// For each regex, some pairs that every match has. Empty if the screen is off.
    needed: Vec<Option<[Pair; 4]>>,
    is_present: Box<[bool; PAIRS]>,
}

impl Screen {
    pub fn new(script: &Script, is_on: bool) -> Self {
        let is_on = is_on && script.regexes.len() >= FEWEST_REGEXES;
        let regexes = script.regexes.iter().take_while(|_| is_on);
        Self {
            needed: regexes.map(|entry| needed_by(&entry.regex)).collect(),
            is_present: Box::new([true; PAIRS]),
        }
    }

    /// Whether a regex is sure not to match the pattern space.
    #[inline(always)]
    pub fn rules_out(&mut self, id: RegexId, space: &mut Space) -> bool {
        let Some(Some(needed)) = self.needed.get(id) else {
            return false;
        };
        let searches = space.count_search();
        if searches < SEARCHES_BEFORE_NOTING || space.text().len() > LONGEST_TEXT {
            return false;
        }
        if searches == SEARCHES_BEFORE_NOTING {
            note(space.text(), &mut self.is_present);
        }
        let is_present = |&pair| self.is_present[usize::from(pair) % PAIRS];
        !needed
            .iter()
            .map(is_present)
            .fold(true, |all, one| all & one)
    }
}

#[inline(never)]
fn note(text: &[u8], is_present: &mut [bool; PAIRS]) {
    is_present.fill(false);
    pairs(text).for_each(|pair| is_present[usize::from(pair)] = true);
}

fn pairs(text: &[u8]) -> impl Iterator<Item = Pair> {
    (text.array_windows()).map(|[a, b]| Pair::from(a & 31) << 5 | Pair::from(b & 31))
}

/// Pairs from all along the pattern.
fn needed_by(regex: &Regex) -> Option<[Pair; 4]> {
    let texts = regex.required_texts();
    let all: Vec<_> = texts.iter().flat_map(|text| pairs(text)).collect();
    let last = all.len().checked_sub(1)?;
    Some([0, last / 3, last - last / 3, last].map(|index| all[index]))
}
