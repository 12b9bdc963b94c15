//! Finds one occurrence after another of some byte sequences, be they few or many, rare or common.
//!
//! - **Matches:** every start of a sequence, and other positions unless it is conclusive.
//! - **Costs:** linear time. It takes whichever of `memmem`, probes and grams it expects to be
//!   cheapest.
//! - **Gives up:** never.

use super::candidates::{CHUNK, Candidates};
use super::frequency::chance;
use super::grams::GramFilter;
use super::prefixes;
use super::probes::Probes;
use crate::text::ByteSet;
use memchr::memmem::Finder;

/// A literal that occurs once in this many bytes is found sooner by probes than by `memmem`.
const DENSE_GAP: usize = 640;
/// The text counts as this much longer, so that a few early candidates do not decide.
const HEAD_START: usize = 2048;

// Estimates in processor cycles.
pub(super) const ATTEMPT_COST: f64 = 40.0;
const GRAM_COST: f64 = 3.0;

/// Beyond so many sequences, an algorithm is not worth estimating.
const MOST_APART: usize = 3;
const MOST_IN_BUCKETS: usize = 64;

#[derive(Debug)]
pub(crate) struct Scanner {
    algorithm: Algorithm,
    /// If there is one sequence, and it allows one byte at each offset.
    literal: Option<Finder<'static>>,
    /// The chance that a position is offered.
    pub(super) chance: f64,
    /// An estimate in processor cycles.
    pub(super) cost_per_byte: f64,
}

#[derive(Debug)]
enum Algorithm {
    /// A position is offered if it passes any of these.
    Probes(Vec<Probes>),
    Grams(GramFilter),
}

impl Scanner {
    /// No sequence may be empty.
    pub fn new(sequences: &[&[ByteSet]]) -> Box<Self> {
        let count = sequences.len();
        let apart = (count <= MOST_APART).then(|| {
            sequences
                .iter()
                .map(|bytes| Probes::of_one(bytes))
                .collect()
        });
        let in_buckets = || vec![Probes::of_several(sequences)];
        let probes = apart
            .into_iter()
            .chain((2..=MOST_IN_BUCKETS).contains(&count).then(in_buckets));
        let grams = (count > 4 * MOST_APART)
            .then(|| prefixes::filter(sequences))
            .flatten();
        let grams = grams.map(|(filter, chance)| Self {
            algorithm: Algorithm::Grams(filter),
            literal: None,
            chance,
            cost_per_byte: GRAM_COST,
        });
        let mut best = (probes.map(Self::of_probes).chain(grams))
            .min_by(|a, b| a.total_cost().total_cmp(&b.total_cost()))
            .unwrap_or_else(|| Self::of_probes(in_buckets()));
        if let [only] = sequences
            && let Some(bytes) = only
                .iter()
                .map(|bytes| bytes.sole())
                .collect::<Option<Vec<_>>>()
        {
            best.literal = Some(Finder::new(&bytes).into_owned());
            (best.chance, best.cost_per_byte) = (only.iter().copied().map(chance).product(), 0.1);
        }
        Box::new(best)
    }

    fn of_probes(probes: Vec<Probes>) -> Self {
        Self {
            literal: None,
            chance: probes.iter().map(|probes| probes.chance).sum(),
            cost_per_byte: probes.iter().map(Probes::cost_per_byte).sum(),
            algorithm: Algorithm::Probes(probes),
        }
    }

    pub fn of_byte(byte: u8) -> Box<Self> {
        Self::new(&[&[ByteSet::of(byte)]])
    }

    /// For each byte, with an attempt at each position that is offered.
    pub(super) fn total_cost(&self) -> f64 {
        self.cost_per_byte + self.chance * ATTEMPT_COST
    }

    /// Whether a position is offered only if a sequence is there.
    pub fn is_conclusive(&self) -> bool {
        matches!(&self.algorithm, Algorithm::Probes(all) if all.iter().all(|probes| probes.are_conclusive))
    }

    /// Probes cost as much for one byte as for a whole mask.
    #[inline]
    pub fn pays_on(&self, text: &[u8]) -> bool {
        const SHORTEST_TO_PROBE: usize = 16;
        self.literal.is_some() || text.len() >= SHORTEST_TO_PROBE
    }

    /// The first position at or after `from` where one of the sequences may start.
    #[inline]
    pub fn find(&self, text: &[u8], from: usize, candidates: &mut Candidates) -> Option<usize> {
        match candidates.next(from) {
            Ok(candidate) => Some(candidate),
            Err(unlisted) => self.find_unlisted(text, unlisted, candidates),
        }
    }

    #[inline(never)]
    fn find_unlisted(
        &self,
        text: &[u8],
        mut from: usize,
        candidates: &mut Candidates,
    ) -> Option<usize> {
        if let Some(literal) = self.sparse_literal(from, candidates) {
            candidates.total += 1;
            return find_literal(literal, text, from);
        }
        while from < text.len() {
            from = self.probe(text, from, candidates);
            if let Some(&candidate) = candidates.positions().first() {
                return Some(candidate);
            }
        }
        None
    }

    /// Lists the positions from `from` on where one of the sequences may start, and returns how far
    /// the list goes.
    pub fn list(&self, text: &[u8], mut from: usize, candidates: &mut Candidates) -> usize {
        const MAX_LITERALS: usize = 64;
        if self.sparse_literal(from, candidates).is_none() {
            return self.probe(text, from, candidates);
        }
        candidates.clear();
        while let Some(literal) = self.sparse_literal(from, candidates)
            && candidates.positions().len() < MAX_LITERALS
        {
            let Some(candidate) = find_literal(literal, text, from) else {
                return text.len();
            };
            candidates.push(candidate);
            from = candidate + 1;
        }
        from
    }

    fn probe(&self, text: &[u8], from: usize, candidates: &mut Candidates) -> usize {
        let rest = &text[from..];
        candidates.list_stretch(from..text.len(), |masks| match &self.algorithm {
            Algorithm::Probes(all) => all.iter().for_each(|probes| probes.mark(rest, masks)),
            Algorithm::Grams(filter) => {
                filter.scan(rest, rest.len().min(masks.len() * CHUNK), |at, _| {
                    masks[at / CHUNK] |= 1 << (at % CHUNK)
                })
            }
        })
    }

    #[inline]
    fn sparse_literal(&self, at: usize, candidates: &Candidates) -> Option<&Finder<'static>> {
        (self.literal.as_ref())
            .filter(|_| candidates.total * DENSE_GAP < at.saturating_add(HEAD_START))
    }
}

#[inline]
fn find_literal(literal: &Finder<'_>, text: &[u8], from: usize) -> Option<usize> {
    let rest = text.get(from..)?;
    let offset = match *literal.needle() {
        [byte] => memchr::memchr(byte, rest),
        _ => literal.find(rest),
    };
    Some(from + offset?)
}
