//! Finds one occurrence after another of some byte sequences, be they few or many, rare or common.
//!
//! - **Matches:** every start of a sequence, and some other positions.
//! - **Costs:** linear time. Each kind comes with an estimate, by which one can be chosen.
//! - **Gives up:** never.

use super::candidates::{CHUNK, Candidates};
use super::frequency::chance;
use super::grams::GramFilter;
use super::literal::Literal;
use super::prefixes;
use super::probes::Probes;
use crate::text::ByteSet;

/// A literal that occurs once in this many bytes is listed sooner by probes than found singly.
const DENSE_GAP: usize = 640;
/// The text counts as this much longer, so that a few early candidates do not decide.
const HEAD_START: usize = 2048;

/// An estimate in processor cycles for each byte.
const GRAM_COST: f64 = 3.0;

#[derive(Debug)]
pub(crate) struct Scanner {
    algorithm: Algorithm,
    /// If there is one sequence, and it allows one byte at each offset.
    literal: Option<Literal>,
    /// The chance that a position is offered.
    pub chance: f64,
    /// An estimate in processor cycles.
    pub cost_per_byte: f64,
}

#[derive(Debug)]
enum Algorithm {
    /// A position is offered if it passes any of these.
    Probes(Vec<Probes>),
    Grams(GramFilter),
}

/// No sequence may be empty.
impl Scanner {
    /// Each sequence has probes of its own.
    pub fn apart(sequences: &[Vec<ByteSet>]) -> Self {
        let mut scanner = Self::of_probes(
            sequences
                .iter()
                .map(|bytes| Probes::of_one(bytes))
                .collect(),
        );
        if let [only] = sequences
            && let Some(bytes) = only
                .iter()
                .map(|bytes| bytes.sole())
                .collect::<Option<Vec<_>>>()
        {
            scanner.literal = Some(Literal::new(bytes));
            (scanner.chance, scanner.cost_per_byte) =
                (only.iter().copied().map(chance).product(), 0.1);
        }
        scanner
    }

    /// All share one set of probes.
    pub fn in_buckets(sequences: &[Vec<ByteSet>]) -> Self {
        Self::of_probes(vec![Probes::of_several(sequences)])
    }

    /// Fails if a sequence begins too broadly to be hashed.
    pub fn by_grams(sequences: &[Vec<ByteSet>]) -> Option<Self> {
        let (filter, chance) = prefixes::filter(sequences)?;
        Some(Self {
            algorithm: Algorithm::Grams(filter),
            literal: None,
            chance,
            cost_per_byte: GRAM_COST,
        })
    }

    fn of_probes(probes: Vec<Probes>) -> Self {
        Self {
            literal: None,
            chance: probes.iter().map(|probes| probes.chance).sum(),
            cost_per_byte: probes.iter().map(Probes::cost_per_byte).sum(),
            algorithm: Algorithm::Probes(probes),
        }
    }

    #[inline(always)]
    pub fn is_literal(&self) -> bool {
        self.literal.is_some()
    }

    /// How many positions of a text it offers.
    pub fn count(&self, text: &[u8]) -> usize {
        let mut candidates = Candidates::default();
        let mut next = |from| self.find(text, from, &mut candidates);
        std::iter::successors(next(0), |at| next(at + 1)).count()
    }

    /// The first position at or after `from` where one of the sequences may start.
    #[inline(always)]
    pub(super) fn find(
        &self,
        text: &[u8],
        from: usize,
        candidates: &mut Candidates,
    ) -> Option<usize> {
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
            return literal.find_bytes(text, from);
        }
        while from < text.len() {
            from = self.probe(text, from, candidates);
            if let Some(&candidate) = candidates.positions().first() {
                return Some(candidate);
            }
        }
        None
    }

    fn probe(&self, text: &[u8], from: usize, candidates: &mut Candidates) -> usize {
        let rest = &text[from..];
        candidates.list_part(from..text.len(), |masks| match &self.algorithm {
            Algorithm::Probes(all) => all.iter().for_each(|probes| probes.mark(rest, masks)),
            Algorithm::Grams(filter) => {
                filter.scan(rest, rest.len().min(masks.len() * CHUNK), |at, _| {
                    masks[at / CHUNK] |= 1 << (at % CHUNK)
                })
            }
        })
    }

    #[inline]
    fn sparse_literal(&self, at: usize, candidates: &Candidates) -> Option<&Literal> {
        (self.literal.as_ref())
            .filter(|_| candidates.total * DENSE_GAP < at.saturating_add(HEAD_START))
    }
}
