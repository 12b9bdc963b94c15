//! Finds the likely starts of one branch of a pattern, by its anchor, factor and first bytes.
//!
//! - **Matches:** every start of a match of its node, and other positions.
//! - **Costs:** linear time, provided that the positions it is asked about never go back.
//! - **Gives up:** never. With no scan to use, it tests the first byte of each position.

use super::anchors;
use super::candidates::Candidates;
use super::ends::{outer_bytes, outer_look};
use super::factor::{Factor, LINE_LENGTH};
use super::frequency::chance;
use super::scanner::{ATTEMPT_COST, Scanner};
use crate::Look;
use crate::automata::Direction;
use crate::hir::{Hir, NodeId};
use crate::text::ByteSet;
use std::sync::OnceLock;

/// So many bytes at the start of a subject are taken to be typical of it.
const SAMPLE: usize = 32;
const FEW_NODES: usize = 256;

/// What is known about where the matches of one node start.
#[derive(Debug)]
pub(super) struct Branch {
    anchor: Anchor,
    /// The bytes that can follow the start of a match.
    first_bytes: [bool; 256],
    min_width: usize,
    node: NodeId,
    scans: OnceLock<Scans>,
}

#[derive(Debug)]
struct Scans {
    factor: Option<Factor>,
    /// In place of a factor, finds the byte before a match that begins a line or a word.
    edges: Option<Box<Scanner>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Anchor {
    None,
    SubjectStart,
    /// The start of the subject, or after this byte.
    After(u8),
}

/// How far the factor last found vouches for starts. It belongs to one subject.
#[derive(Debug, Default)]
pub(super) struct Window {
    end: usize,
    has_edges: bool,
    candidates: Candidates,
    /// The length of all subjects until the scans were chosen.
    seen: usize,
}

impl Scans {
    fn new(hir: &Hir, node: NodeId, anchor: Anchor) -> Self {
        let first_bytes = first_bytes(hir, node);
        let attempts = chance(first_bytes) * ATTEMPT_COST;
        let (mut factor, edges) = match anchor {
            Anchor::None => (
                Factor::choose(hir, node, 1.0 + attempts),
                anchors::of_words(hir, node, first_bytes),
            ),
            Anchor::SubjectStart => (None, None),
            Anchor::After(separator) => (
                Factor::choose(hir, node, (ATTEMPT_COST + attempts) / LINE_LENGTH),
                Some(anchors::of_lines(separator, first_bytes)),
            ),
        };
        let edges = edges.filter(|edges| {
            (factor.as_ref())
                .is_none_or(|factor| factor.is_speculative || edges.total_cost() < factor.cost)
        });
        factor.take_if(|factor| edges.is_some() && !factor.is_speculative);
        Self { factor, edges }
    }
}

impl Branch {
    pub fn new(hir: &Hir, node: NodeId) -> Self {
        Self {
            anchor: anchor(hir, node),
            first_bytes: first_bytes(hir, node).to_table(),
            min_width: hir[node].width.min,
            node,
            scans: OnceLock::new(),
        }
    }

    /// Choosing takes time in proportion to the pattern, so a large one waits for text enough.
    #[cold]
    fn choose_scans(&self, hir: &Hir, seen: usize) -> Option<&Scans> {
        (hir.nodes.len() <= FEW_NODES || seen > hir.nodes.len()).then(|| {
            self.scans
                .get_or_init(|| Scans::new(hir, self.node, self.anchor))
        })
    }

    fn is_anchored(&self) -> bool {
        self.anchor != Anchor::None
    }

    #[inline(always)]
    pub fn begin(&self, hir: &Hir, text: &[u8], window: &mut Window) {
        let scans = self.scans.get().or_else(|| {
            window.seen += text.len();
            self.choose_scans(hir, window.seen)
        });
        let (factor, edges) = scans.map_or((None, None), |scans| {
            (scans.factor.as_ref(), scans.edges.as_ref())
        });
        window.end = if factor.is_some_and(|factor| factor.serves(text)) {
            0
        } else {
            usize::MAX
        };
        // In other scripts than Latin, most bytes look as if they could be at a word's edge.
        window.has_edges = edges.is_some_and(|edges| edges.pays_on(text))
            && (self.is_anchored() || text[..text.len().min(SAMPLE)].is_ascii());
        window.candidates.restart();
    }

    /// The first position at or after `from` that is worth trying. It may lie inside a character.
    #[inline(always)]
    pub fn next(&self, text: &[u8], mut from: usize, window: &mut Window) -> Option<usize> {
        let last = text.len().checked_sub(self.min_width)?;
        let factor = || self.scans.get()?.factor.as_ref();
        if window.has_edges
            && window.end == usize::MAX
            && let Some(edges) = &self.scans.get()?.edges
        {
            // An empty match at the very end has no byte to be found by.
            let start = match from.checked_sub(1) {
                None => 0,
                Some(before) => (edges.find(text, before, &mut window.candidates))
                    .map_or(text.len().max(from), |before| before + 1),
            };
            return (start <= last).then_some(start);
        }
        if self.anchor == Anchor::None
            && window.end == 0
            && let Some((scanner, offset)) = factor()?.at_fixed_offset()
        {
            return Some(
                scanner.find(text, from.saturating_add(offset), &mut window.candidates)? - offset,
            );
        }
        while from <= last {
            if from >= window.end {
                let (first, last) = factor()?.next_window(text, from, &mut window.candidates)?;
                (from, window.end) = (first, last + 1);
                if window.end == usize::MAX {
                    // The factor has given up, and its list is of no use to another scan.
                    window.candidates.restart();
                    return self.next_again(text, from, window);
                }
            }
            let end = window.end.min(last + 1);
            if from < end
                && let Some(start) = self.next_before(text, from, end)
            {
                return Some(start);
            }
            from = end;
        }
        None
    }

    #[cold]
    #[inline(never)]
    fn next_again(&self, text: &[u8], from: usize, window: &mut Window) -> Option<usize> {
        self.next(text, from, window)
    }

    #[inline(always)]
    fn next_before(&self, text: &[u8], mut from: usize, end: usize) -> Option<usize> {
        let may_start = |at: usize| {
            text.get(at)
                .is_none_or(|&byte| self.first_bytes[usize::from(byte)])
        };
        match self.anchor {
            Anchor::None => {
                let bytes = &text[from..end.min(text.len())];
                let offset = bytes
                    .iter()
                    .position(|&byte| self.first_bytes[usize::from(byte)]);
                offset
                    .map(|offset| from + offset)
                    .or((end > text.len()).then_some(text.len()))
            }
            Anchor::SubjectStart => (from == 0 && may_start(0)).then_some(0),
            Anchor::After(separator) => {
                while from < end {
                    if (from == 0 || text[from - 1] == separator) && may_start(from) {
                        return Some(from);
                    }
                    from += 1 + memchr::memchr(separator, &text[from..end - 1])?;
                }
                None
            }
        }
    }
}

fn anchor(hir: &Hir, node: NodeId) -> Anchor {
    match outer_look(hir, node, Direction::Forward) {
        Some(Look::SubjectStart) => hir
            .options
            .record_separator
            .map_or(Anchor::SubjectStart, Anchor::After),
        Some(Look::LineStart) => Anchor::After(b'\n'),
        _ => Anchor::None,
    }
}

fn first_bytes(hir: &Hir, node: NodeId) -> ByteSet {
    match outer_bytes(hir, node, Direction::Forward) {
        (bytes, false) => bytes,
        (_, true) => ByteSet::ALL,
    }
}
