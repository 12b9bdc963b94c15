//! Chooses something that every match contains and that is quick to find.
//!
//! - **Matches:** windows of positions that hold every start of a match.
//! - **Costs:** a scan for the factor, and a walk back from each occurrence that stops at the one
//!   before.
//! - **Gives up:** on a subject that holds a case variant of another length, and where a speculative
//!   factor proves common.

use super::candidates::Candidates;
use super::frequency::chance;
use super::scanner::{ATTEMPT_COST, Scanner};
use super::sequences::{Piece, Prefixes, pieces};
use crate::Look;
use crate::hir::Hir;
use crate::hir::{Kind, NodeId, Width};
use crate::text::ByteSet;
use memchr::memmem;

// Estimates in processor cycles, and of a line in bytes.
pub(super) const LINE_LENGTH: f64 = 60.0;
const FIND_COST: f64 = 20.0;
const COST_PER_LEAD_BYTE: f64 = 8.0;

// For a speculative factor: its highest chance, the shortest subject, and the least mean gap.
const COMMONEST: f64 = 0.3;
const SHORTEST_TO_SPECULATE: usize = 1024;
const SPARSE_GAP: usize = 128;

#[derive(Debug)]
pub(super) struct Factor {
    finder: Finder,
    /// How much of a match lies before the factor, and the bytes that can occur there.
    lead: Width,
    lead_bytes: [bool; 256],
    /// Spellings of its letters that have another length when case is ignored, such as U+212A for
    /// `k`. The finder leaves them out, so it must be skipped for a subject that holds one.
    skipped_case_variants: Vec<Vec<u8>>,
    /// An estimate in processor cycles for each byte of input.
    pub cost: f64,
    /// Whether it is too common to pay in typical text. This text may lack it all the same, as
    /// Chinese lacks blanks, so in a long subject it is used until it proves common there too.
    pub is_speculative: bool,
}

#[derive(Debug)]
enum Finder {
    /// The end of the subject, or that of a line if it comes first.
    End(Option<Box<Scanner>>),
    Sequences(Box<Scanner>),
}

impl Factor {
    /// The best factor. `cost_without` is for each byte of input, if there were none.
    pub fn choose(hir: &Hir, node: NodeId, cost_without: f64) -> Option<Self> {
        let pieces = pieces(hir, node);
        let mut best = None;
        let mut best_cost = f64::INFINITY;
        let (mut lead, mut lead_bytes) = (Width::default(), ByteSet::default());
        let mut is_inside_literal = false;
        for (index, piece) in pieces.iter().enumerate() {
            let choice = (!is_inside_literal)
                .then(|| Choice::at(hir, &pieces[index..]))
                .flatten();
            if let Some(choice) = choice {
                let run_length = 1.0 / (1.0 - chance(lead_bytes));
                let lead_length = run_length
                    .min(LINE_LENGTH)
                    .min((lead.max - lead.min) as f64);
                let cost_per_candidate =
                    FIND_COST + ATTEMPT_COST + lead_length * COST_PER_LEAD_BYTE;
                let cost = choice.scan_cost + choice.chance * cost_per_candidate;
                let is_worth_a_try =
                    matches!(choice.finder, Finder::Sequences(_)) && choice.chance < COMMONEST;
                if cost < best_cost && (cost < cost_without || is_worth_a_try) {
                    (best_cost, best) = (cost, Some((choice, lead, lead_bytes)));
                }
            }
            lead = lead.then(piece.width);
            lead_bytes = lead_bytes.union(hir.bytes(piece.node));
            is_inside_literal = is_letter(hir, piece)
                && pieces
                    .get(index + 1)
                    .is_some_and(|next| is_letter(hir, next));
        }
        let (
            Choice {
                finder,
                skipped_case_variants,
                ..
            },
            lead,
            lead_bytes,
        ) = best?;
        Some(Self {
            finder,
            lead,
            lead_bytes: lead_bytes.to_table(),
            cost: best_cost,
            is_speculative: best_cost >= cost_without,
            skipped_case_variants,
        })
    }

    /// The scanner and how far into a match its sequences lie, if that is always the same.
    #[inline]
    pub fn at_fixed_offset(&self) -> Option<(&Scanner, usize)> {
        match &self.finder {
            Finder::Sequences(scanner)
                if self.lead.min == self.lead.max && !self.is_speculative =>
            {
                Some((scanner, self.lead.min))
            }
            _ => None,
        }
    }

    /// Whether it can be trusted in this subject, and is worth setting going.
    #[inline]
    pub fn serves(&self, text: &[u8]) -> bool {
        let pays = match &self.finder {
            Finder::Sequences(_) if self.is_speculative => text.len() >= SHORTEST_TO_SPECULATE,
            Finder::Sequences(scanner) => scanner.pays_on(text),
            Finder::End(_) => true,
        };
        pays && self.skipped_case_variants.iter().all(|variant| {
            memchr::memchr(variant[0], text)
                .is_none_or(|at| memmem::find(&text[at..], variant).is_none())
        })
    }

    /// The first and last position from `from` on at which a match could start and reach the next
    /// factor. No match starts before them. If it gives up, the last is `usize::MAX - 1`.
    #[inline(always)]
    pub fn next_window(
        &self,
        text: &[u8],
        from: usize,
        candidates: &mut Candidates,
    ) -> Option<(usize, usize)> {
        let earliest = from.saturating_add(self.lead.min);
        if earliest > text.len() {
            return None;
        }
        if self.is_speculative && candidates.total * SPARSE_GAP > from + SHORTEST_TO_SPECULATE {
            return Some((from, usize::MAX - 1));
        }
        let candidate = match &self.finder {
            Finder::End(line_ends) => (line_ends.as_ref())
                .and_then(|line_ends| line_ends.find(text, earliest, candidates))
                .unwrap_or(text.len()),
            Finder::Sequences(scanner) => scanner.find(text, earliest, candidates)?,
        };
        debug_assert!((earliest..=text.len()).contains(&candidate));
        let lead = &text[candidate.saturating_sub(self.lead.max).max(from)..candidate];
        let length = lead
            .iter()
            .rev()
            .take_while(|&&byte| self.lead_bytes[usize::from(byte)])
            .count();
        Some((candidate - length, candidate - self.lead.min))
    }
}

fn is_letter(hir: &Hir, piece: &Piece) -> bool {
    piece.is_exact
        && matches!(hir[piece.node].kind, Kind::Set(set) if hir.sets[set].sole().is_some())
}

struct Choice {
    finder: Finder,
    skipped_case_variants: Vec<Vec<u8>>,
    scan_cost: f64,
    /// The chance of a candidate at any one position.
    chance: f64,
}

impl Choice {
    fn at(hir: &Hir, pieces: &[Piece]) -> Option<Self> {
        let line_end = match hir[pieces[0].node].kind {
            Kind::Look(Look::SubjectEnd) => Some(hir.options.record_separator),
            Kind::Look(Look::LineEnd) => Some(Some(b'\n')),
            _ => None,
        };
        if let Some(byte) = line_end {
            // The end of the subject is known without looking, however long that is.
            let line_ends = byte.map(Scanner::of_byte);
            let (scan_cost, candidates) = (line_ends.as_ref())
                .map_or((0.0, 0.05), |line_ends| (line_ends.cost_per_byte, 1.0));
            let chance = candidates / LINE_LENGTH;
            return Some(Self {
                finder: Finder::End(line_ends),
                skipped_case_variants: Vec::new(),
                scan_cost,
                chance,
            });
        }
        let Prefixes {
            sequences, ignored, ..
        } = Prefixes::of(hir, pieces);
        if sequences.is_empty() || sequences.iter().any(|sequence| sequence.bytes.is_empty()) {
            return None;
        }
        let encode = |unit| {
            let mut bytes = Vec::new();
            hir.charset().encode(unit, &mut bytes);
            bytes
        };
        let skipped_case_variants = ignored.into_iter().map(encode).collect();
        let sequences: Vec<_> = sequences
            .iter()
            .map(|sequence| &sequence.bytes[..])
            .collect();
        let scanner = Scanner::new(&sequences);
        Some(Self {
            skipped_case_variants,
            scan_cost: scanner.cost_per_byte,
            chance: scanner.chance,
            finder: Finder::Sequences(scanner),
        })
    }
}
