//! Chooses what finds the places where a match can start, by estimating what each way would cost.
//!
//! Costs are in processor cycles. They need only be right to within a factor of two or so, since
//! the ways mostly differ by more.

use super::reason::{FORCED, method};
use crate::Matcher;
use crate::hir::{Hir, NodeId};
use crate::prefilter::{
    Anchor, Branch, Factor, Guide, Prefilter, Scanner, Site, Target, chance, word_edges,
};
use crate::text::ByteSet;
use crate::trace::Method;
use std::sync::OnceLock;

/// A start that is tried in vain, the find of a factor, and the walk back from that over one byte.
const ATTEMPT_COST: f64 = 40.0;
const FIND_COST: f64 = 20.0;
const COST_PER_LEAD_BYTE: f64 = 4.0;
/// The length of a typical line.
const LINE_LENGTH: f64 = 60.0;

/// A factor that does not pay in typical text is still tried, unless its chance is above this, in a
/// subject of this length, and until it comes once in this many bytes.
const COMMONEST: f64 = 0.3;
const SHORTEST_TO_SPECULATE: usize = 1024;
const LEAST_GAP: usize = 128;

/// Choosing a scan costs as much as searching some text without one: this much for any pattern, and
/// this much more for each of its nodes.
const TEXT_TO_CHOOSE: usize = 512;
const TEXT_PER_NODE: usize = 1;
/// In a shorter subject, listing candidates costs more than trying the first bytes.
const SHORTEST_TO_PROBE: usize = 48;

/// Beyond so many sequences, a kind of scanner is not worth estimating. Grams need more than this.
const MOST_APART: usize = 3;
const MOST_IN_BUCKETS: usize = 64;
const FEWEST_FOR_GRAMS: usize = 12;

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "it lives in a box already")]
pub(crate) enum Starts {
    /// Candidates, each of which a matcher must try: by their first bytes, and later by a scan.
    Candidates(Prefilter, OnceLock<Box<Prefilter>>),
    /// One backward scan marks them all.
    ReverseDfa,
    Simulation,
}

impl Starts {
    pub(super) fn new(hir: &Hir) -> (Self, Method) {
        match hir.options.matcher {
            Matcher::Nfa => (Self::Simulation, method("none", FORCED)),
            Matcher::Dfa | Matcher::TaggedDfa | Matcher::Backtracker => {
                (Self::ReverseDfa, method("reverse DFA", FORCED))
            }
            Matcher::Auto => (
                Self::Candidates(prefilter(hir, Branch::new), OnceLock::new()),
                method(
                    "candidate scan",
                    "most positions can be ruled out by a few bytes",
                ),
            ),
        }
    }

    /// The prefilter for a searcher that has been given `seen` bytes in all, the last being `text`.
    #[inline(always)]
    pub fn prefilter(&self, hir: &Hir, seen: usize, text: &[u8]) -> Option<&Prefilter> {
        match self {
            Self::Candidates(plain, _)
                if seen < TEXT_TO_CHOOSE + TEXT_PER_NODE * hir.nodes.len() =>
            {
                Some(plain)
            }
            Self::Candidates(_, scanning) => Some(scanning.get_or_init(|| {
                Box::new(prefilter(hir, |hir, node| {
                    with_scans(hir, node, Sample::of(text))
                }))
            })),
            Self::ReverseDfa | Self::Simulation => None,
        }
    }
}

fn prefilter(hir: &Hir, branch: impl Fn(&Hir, NodeId) -> Branch) -> Prefilter {
    let (first, second) = (hir.split_by_anchor).map_or((hir.root(), None), |[anchored, others]| {
        (anchored, Some(others))
    });
    Prefilter {
        first: branch(hir, first),
        second: second.map(|node| Box::new(branch(hir, node))),
    }
}

/// What a branch is to go by in one subject, and what next if that proves useless.
#[inline(always)]
pub(crate) fn guides(branch: &Branch, text: &[u8]) -> [Guide; 2] {
    /// So many bytes at the start of a subject are taken to be typical of it.
    const SAMPLE: usize = 32;
    let pays = |scanner: &Scanner| text.len() >= SHORTEST_TO_PROBE || scanner.is_literal();
    let other = match &branch.edges {
        // In other scripts than Latin, most bytes look as if they could be at a word's edge.
        Some(edges)
            if pays(edges)
                && (branch.anchor != Anchor::None || text[..text.len().min(SAMPLE)].is_ascii()) =>
        {
            Guide::Edges
        }
        _ => Guide::FirstBytes,
    };
    let first = match &branch.factor {
        None => other,
        Some(factor) if factor.least_gap.is_some() && text.len() < SHORTEST_TO_SPECULATE => other,
        Some(factor)
            if !factor.scanner.as_deref().is_none_or(pays) || !factor.is_sound_for(text) =>
        {
            other
        }
        Some(factor) => match factor.lead.fixed() {
            Some(offset) if branch.anchor == Anchor::None && factor.least_gap.is_none() => {
                Guide::FactorAt(offset)
            }
            _ => Guide::FactorUntil(0),
        },
    };
    [first, other]
}

/// The start of the subject at hand, which corrects the odds of typical text.
#[derive(Clone, Copy)]
struct Sample<'s>(&'s [u8]);

impl<'s> Sample<'s> {
    fn of(text: &'s [u8]) -> Self {
        /// A longer one would be more typical of the rest, but each possible factor is tried on it.
        const LONGEST: usize = 2048;
        /// One line says too little.
        const SHORTEST: usize = 512;
        Self(if text.len() < SHORTEST {
            &[]
        } else {
            &text[..text.len().min(LONGEST)]
        })
    }

    fn chance(self, typical: f64, count: usize) -> f64 {
        /// The typical odds count as much as so many bytes. They decide among things that it lacks.
        const WEIGHT: f64 = 64.0;
        (count as f64 + typical * WEIGHT) / (self.0.len() as f64 + WEIGHT)
    }
}

#[cold]
fn with_scans(hir: &Hir, node: NodeId, sample: Sample<'_>) -> Branch {
    let mut branch = Branch::new(hir, node);
    let firsts = (sample.0.iter()).filter(|&&byte| branch.first_bytes.contains(byte));
    let attempts = sample.chance(chance(branch.first_bytes), firsts.count()) * ATTEMPT_COST;
    // The cost for each byte of going by the first bytes alone, and the edges that a match begins with.
    let (cost_without, edges) = match branch.anchor {
        Anchor::SubjectStart => return branch,
        Anchor::None => (1.0 + attempts, word_edges(hir, node, branch.first_bytes)),
        Anchor::After(separator) => {
            let first = Some(branch.first_bytes).filter(|&bytes| bytes != ByteSet::ALL);
            let sequence = [ByteSet::of(separator)].into_iter().chain(first).collect();
            (
                (ATTEMPT_COST + attempts) / LINE_LENGTH,
                Some(vec![sequence]),
            )
        }
    };
    let edges = edges.map(|sequences| scanner(&sequences));
    let cost_of = |edges: &Scanner| {
        edges.cost_per_byte + sample.chance(edges.chance, edges.count(sample.0)) * ATTEMPT_COST
    };
    let factors = Site::all(hir, node).map(|site| factor_at(site, sample));
    let (fixed, floating): (Vec<_>, Vec<_>) = factors
        .filter(|(factor, cost, chance)| {
            *cost < cost_without || !factor.is_end && *chance < COMMONEST
        })
        .partition(|(factor, ..)| factor.lead.fixed().is_some());
    // With back-references each start before a find is tried afresh, so a rarer find repays a dearer scan.
    let retries = f64::from(hir.has_references()) * LINE_LENGTH * LINE_LENGTH * COST_PER_LEAD_BYTE;
    let floating = (floating.into_iter())
        .min_by(|a, b| (a.1 + a.2 * retries).total_cmp(&(b.1 + b.2 * retries)));
    let best = (fixed.into_iter().chain(floating)).min_by(|a, b| a.1.total_cmp(&b.1));
    match best {
        Some((mut factor, cost, _)) if cost >= cost_without => {
            factor.least_gap = Some(LEAST_GAP);
            (branch.factor, branch.edges) = (Some(factor), edges);
        }
        Some((factor, cost, _)) if edges.as_ref().is_none_or(|edges| cost <= cost_of(edges)) => {
            branch.factor = Some(factor)
        }
        _ => branch.edges = edges,
    }
    branch
}

/// With its cost for each byte of input, and the chance of a find at any one position.
fn factor_at(site: Site, sample: Sample<'_>) -> (Factor, f64, f64) {
    let (scanner, chance_of_find) = match &site.target {
        // The end of the subject is known without looking, however long that is.
        Target::End(None) => (None, 0.05 / LINE_LENGTH),
        Target::End(Some(byte)) => (
            Some(scanner(&[vec![ByteSet::of(*byte)]])),
            1.0 / LINE_LENGTH,
        ),
        Target::Sequences(sequences, _) => {
            let scanner = scanner(sequences);
            let chance = sample.chance(scanner.chance, scanner.count(sample.0));
            (Some(scanner), chance)
        }
    };
    let run_length = 1.0 / (1.0 - chance(site.lead_bytes));
    let lead_length = run_length
        .min(LINE_LENGTH)
        .min((site.lead.max - site.lead.min) as f64);
    let cost = scanner
        .as_ref()
        .map_or(0.0, |scanner| scanner.cost_per_byte)
        + chance_of_find * (FIND_COST + ATTEMPT_COST + lead_length * COST_PER_LEAD_BYTE);
    (Factor::new(site, scanner), cost, chance_of_find)
}

/// For each byte, with an attempt at each position that is offered.
fn total_cost(scanner: &Scanner) -> f64 {
    scanner.cost_per_byte + scanner.chance * ATTEMPT_COST
}

/// No sequence may be empty.
fn scanner(sequences: &[Vec<ByteSet>]) -> Box<Scanner> {
    let count = sequences.len();
    let options = [
        (count <= MOST_APART).then(|| Scanner::apart(sequences)),
        (2..=MOST_IN_BUCKETS)
            .contains(&count)
            .then(|| Scanner::in_buckets(sequences)),
        (count > FEWEST_FOR_GRAMS)
            .then(|| Scanner::by_grams(sequences))
            .flatten(),
    ];
    let best =
        (options.into_iter().flatten()).min_by(|a, b| total_cost(a).total_cmp(&total_cost(b)));
    Box::new(best.unwrap_or_else(|| Scanner::in_buckets(sequences)))
}
