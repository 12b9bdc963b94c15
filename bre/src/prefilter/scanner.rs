//! Finds one occurrence after another of a few byte sequences, be they rare or common.

use super::candidates::Candidates;
use super::frequency::chance;
use super::probes::{Probe, Probes};
use crate::text::ByteSet;
use memchr::memmem::Finder;

/// A literal that occurs once in this many bytes is found sooner by probes than by `memmem`.
const DENSE_GAP: usize = 160;
/// The text counts as this much longer, so that a few early candidates do not decide.
const HEAD_START: usize = 2048;

#[derive(Debug)]
pub(crate) struct Scanner {
    sequences: Vec<Probes>,
    /// If there is one sequence, and it allows one byte at each offset.
    literal: Option<Finder<'static>>,
}

impl Scanner {
    /// No sequence may be empty.
    pub fn new(sequences: &[&[ByteSet]]) -> Box<Self> {
        let literal = match sequences {
            [only] => only.iter().map(|bytes| bytes.sole()).collect(),
            _ => None,
        };
        Box::new(Self {
            sequences: sequences.iter().map(|bytes| Probes::new(bytes)).collect(),
            literal: literal.map(|bytes: Vec<u8>| Finder::new(&bytes).into_owned()),
        })
    }

    /// A probe tests one range, so a scattered set at the end of a short sequence is taken range by
    /// range.
    pub fn of_sequence(sequence: &[ByteSet]) -> Box<Self> {
        const MAX_RANGES: usize = 6;
        const TOLERABLE_EXCESS: f64 = 0.05;
        let is_scattered = |bytes: ByteSet| {
            let excess = Probe::covering(bytes, 0).passed.without(bytes);
            bytes.ranges().count() <= MAX_RANGES
                && chance(excess.without(ByteSet::NON_ASCII)) > TOLERABLE_EXCESS
        };
        match sequence.split_last() {
            Some((&last, before)) if before.len() <= 1 && is_scattered(last) => {
                let part = |(low, high)| [before, &[(low..=high).collect()]].concat();
                let parts: Vec<_> = last.ranges().map(part).collect();
                Self::new(&parts.iter().map(Vec::as_slice).collect::<Vec<_>>())
            }
            _ => Self::new(&[sequence]),
        }
    }

    pub fn of_byte(byte: u8) -> Box<Self> {
        Self::new(&[&[ByteSet::of(byte)]])
    }

    /// The chance that a position is offered.
    pub fn chance(&self) -> f64 {
        match &self.literal {
            Some(literal) => (literal.needle().iter())
                .map(|&byte| chance(ByteSet::of(byte)))
                .product(),
            None => self.sequences.iter().map(Probes::chance).sum(),
        }
    }

    /// Whether a position is offered only if a sequence is there.
    pub fn is_conclusive(&self) -> bool {
        self.sequences.iter().all(|probes| probes.are_conclusive)
    }

    /// Probes are slow until their loops have whole vectors to work on.
    #[inline(always)]
    pub fn pays_on(&self, text: &[u8]) -> bool {
        const SHORTEST_TO_PROBE: usize = 32;
        self.literal.is_some() || text.len() >= SHORTEST_TO_PROBE
    }

    /// An estimate in processor cycles.
    pub fn cost_per_byte(&self) -> f64 {
        if self.literal.is_some() {
            0.1
        } else {
            0.2 * self.sequences.len() as f64
        }
    }

    /// The first position at or after `from` where one of the sequences may start.
    #[inline(always)]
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
        candidates.list_stretch(from..text.len(), |flags| {
            (self.sequences.iter()).for_each(|probes| probes.mark(&text[from..], flags));
        })
    }

    #[inline(always)]
    fn sparse_literal(&self, at: usize, candidates: &Candidates) -> Option<&Finder<'static>> {
        (self.literal.as_ref())
            .filter(|_| candidates.total * DENSE_GAP < at.saturating_add(HEAD_START))
    }
}

#[inline(always)]
pub(crate) fn find_literal(literal: &Finder<'_>, text: &[u8], from: usize) -> Option<usize> {
    let rest = text.get(from..)?;
    let offset = match *literal.needle() {
        [byte] => memchr::memchr(byte, rest),
        _ => literal.find(rest),
    };
    Some(from + offset?)
}
