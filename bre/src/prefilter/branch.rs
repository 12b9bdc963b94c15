//! Finds the likely starts of one branch of a pattern, by its anchor, factor and first bytes.

use super::anchors;
use super::candidates::Candidates;
use super::factor::{ATTEMPT_COST, Factor, LINE_LENGTH};
use super::frequency::chance;
use super::scanner::Scanner;
use crate::Look;
use crate::hir::Hir;
use crate::hir::{Kind, NodeId};
use crate::text::ByteSet;

/// So many bytes at the start of a subject are taken to be typical of it.
const SAMPLE: usize = 32;

/// What is known about where the matches of one node start.
#[derive(Debug)]
pub(super) struct Branch {
    anchor: Anchor,
    /// The bytes that can follow the start of a match.
    first_bytes: [bool; 256],
    min_width: usize,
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
}

impl Branch {
    pub fn new(hir: &Hir, root: NodeId) -> Self {
        let anchor = anchor(hir, root);
        let (bytes, can_pass) = first_bytes(hir, root);
        let first_bytes = if can_pass { ByteSet::ALL } else { bytes };
        let attempts = chance(first_bytes) * ATTEMPT_COST;
        let mut factor = match anchor {
            Anchor::None => Factor::choose(hir, root, 1.0 + attempts),
            Anchor::SubjectStart => None,
            Anchor::After(_) => Factor::choose(hir, root, (ATTEMPT_COST + attempts) / LINE_LENGTH),
        };
        let edges = match anchor {
            Anchor::None => anchors::of_words(hir, root, first_bytes),
            Anchor::SubjectStart => None,
            Anchor::After(separator) => Some(anchors::of_lines(separator, first_bytes)),
        };
        let cost = |edges: &Scanner| edges.cost_per_byte() + edges.chance() * ATTEMPT_COST;
        let edges =
            edges.filter(|edges| (factor.as_ref()).is_none_or(|factor| cost(edges) < factor.cost));
        factor.take_if(|_| edges.is_some());
        let min_width = hir[root].width.min;
        Self {
            anchor,
            first_bytes: first_bytes.to_table(),
            min_width,
            factor,
            edges,
        }
    }

    pub fn is_anchored(&self) -> bool {
        self.anchor != Anchor::None
    }

    #[inline(always)]
    pub fn begin(&self, text: &[u8], window: &mut Window) {
        let has_factor = (self.factor.as_ref()).is_some_and(|factor| factor.serves(text));
        window.end = if has_factor { 0 } else { usize::MAX };
        // In other scripts than Latin, most bytes look as if they could be at a word's edge.
        window.has_edges = self.edges.as_ref().is_some_and(|edges| edges.pays_on(text))
            && (self.is_anchored() || text[..text.len().min(SAMPLE)].is_ascii());
        window.candidates.restart();
    }

    /// The first position at or after `from` that is worth trying. It may lie inside a character.
    #[inline(always)]
    pub fn next(&self, text: &[u8], mut from: usize, window: &mut Window) -> Option<usize> {
        let last = text.len().checked_sub(self.min_width)?;
        if let Some(edges) = self.edges.as_ref().filter(|_| window.has_edges) {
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
            && let Some((scanner, offset)) = self.factor.as_ref()?.at_fixed_offset()
        {
            return Some(
                scanner.find(text, from.saturating_add(offset), &mut window.candidates)? - offset,
            );
        }
        while from <= last {
            if from >= window.end {
                let (first, last) =
                    self.factor
                        .as_ref()?
                        .next_window(text, from, &mut window.candidates)?;
                (from, window.end) = (first, last + 1);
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
    match &hir[node].kind {
        Kind::Look(Look::SubjectStart) => hir
            .options
            .record_separator
            .map_or(Anchor::SubjectStart, Anchor::After),
        Kind::Look(Look::LineStart) => Anchor::After(b'\n'),
        Kind::Group(_, body) => anchor(hir, *body),
        Kind::Concat(items) => items
            .first()
            .map_or(Anchor::None, |&first| anchor(hir, first)),
        Kind::Alternate(branches) => (branches.iter().map(|&branch| anchor(hir, branch)))
            .reduce(|a, b| if a == b { a } else { Anchor::None })
            .unwrap_or(Anchor::None),
        _ => Anchor::None,
    }
}

/// The bytes that can follow the start of a node's match, and whether it can match nothing and
/// leave that open.
fn first_bytes(hir: &Hir, node: NodeId) -> (ByteSet, bool) {
    match &hir[node].kind {
        Kind::Set(set) => (hir.sets[*set].bytes(), false),
        Kind::Look(Look::SubjectEnd) => (hir.options.record_separator.into_iter().collect(), false),
        Kind::Look(Look::LineEnd) => (ByteSet::of(b'\n'), false),
        Kind::Look(_) => (ByteSet::default(), true),
        Kind::Reference { .. } => (ByteSet::ALL, true),
        Kind::Group(_, body) => first_bytes(hir, *body),
        Kind::Repeat(body, count) => {
            let (bytes, can_pass) = first_bytes(hir, *body);
            (bytes, can_pass || count.min == 0)
        }
        Kind::Concat(items) => {
            items
                .iter()
                .fold((ByteSet::default(), true), |(all, can_pass), &item| {
                    let (bytes, can_pass) = if can_pass {
                        first_bytes(hir, item)
                    } else {
                        (all, false)
                    };
                    (all.union(bytes), can_pass)
                })
        }
        Kind::Alternate(branches) => (branches.iter().map(|&branch| first_bytes(hir, branch)))
            .fold((ByteSet::default(), false), |all, next| {
                (all.0.union(next.0), all.1 || next.1)
            }),
    }
}
