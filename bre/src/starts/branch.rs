//! Finds the likely starts of one branch of a pattern, by its anchor, landmark and first bytes.

use super::edges;
use super::frequency::chance;
use super::hits::Hits;
use super::landmark::{ATTEMPT_COST, LINE_LENGTH, Landmark};
use super::scanner::Scanner;
use crate::Look;
use crate::byte_set::ByteSet;
use crate::program::Program;
use crate::tree::{Kind, NodeId};

/// So many bytes at the start of a subject are taken to be typical of it.
const SAMPLE: usize = 32;

/// What is known about where the matches of one node start.
#[derive(Debug)]
pub(super) struct Branch {
    anchor: Anchor,
    /// The bytes that can follow the start of a match.
    first_bytes: [bool; 256],
    min_width: usize,
    landmark: Option<Landmark>,
    /// In place of a landmark, finds the byte before a match that begins a line or a word.
    edges: Option<Box<Scanner>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Anchor {
    None,
    SubjectStart,
    /// The start of the subject, or after this byte.
    After(u8),
}

/// How far the landmark last found vouches for starts. It belongs to one subject.
#[derive(Debug, Default)]
pub(super) struct Window {
    end: usize,
    has_edges: bool,
    hits: Hits,
}

impl Branch {
    pub fn new(program: &Program, root: NodeId) -> Self {
        let anchor = anchor(program, root);
        let (bytes, can_pass) = first_bytes(program, root);
        let first_bytes = if can_pass { ByteSet::ALL } else { bytes };
        let attempts = chance(first_bytes) * ATTEMPT_COST;
        let mut landmark = match anchor {
            Anchor::None => Landmark::choose(program, root, 1.0 + attempts),
            Anchor::SubjectStart => None,
            Anchor::After(_) => {
                Landmark::choose(program, root, (ATTEMPT_COST + attempts) / LINE_LENGTH)
            }
        };
        let edges = match anchor {
            Anchor::None => edges::of_words(program, root, first_bytes),
            Anchor::SubjectStart => None,
            Anchor::After(separator) => Some(edges::of_lines(separator, first_bytes)),
        };
        let cost = |edges: &Scanner| edges.cost_per_byte() + edges.chance() * ATTEMPT_COST;
        let edges = edges
            .filter(|edges| (landmark.as_ref()).is_none_or(|landmark| cost(edges) < landmark.cost));
        landmark.take_if(|_| edges.is_some());
        let min_width = program.tree[root].width.min;
        Self {
            anchor,
            first_bytes: first_bytes.to_table(),
            min_width,
            landmark,
            edges,
        }
    }

    pub fn is_anchored(&self) -> bool {
        self.anchor != Anchor::None
    }

    #[inline(always)]
    pub fn begin(&self, text: &[u8], window: &mut Window) {
        let has_landmark = (self.landmark.as_ref()).is_some_and(|landmark| landmark.serves(text));
        window.end = if has_landmark { 0 } else { usize::MAX };
        // In other scripts than Latin, most bytes look as if they could be at a word's edge.
        window.has_edges = self.edges.as_ref().is_some_and(|edges| edges.pays_on(text))
            && (self.is_anchored() || text[..text.len().min(SAMPLE)].is_ascii());
        window.hits.restart();
    }

    /// The first position at or after `from` that is worth trying. It may lie inside a character.
    #[inline(always)]
    pub fn next(&self, text: &[u8], mut from: usize, window: &mut Window) -> Option<usize> {
        let last = text.len().checked_sub(self.min_width)?;
        if let Some(edges) = self.edges.as_ref().filter(|_| window.has_edges) {
            // An empty match at the very end has no byte to be found by.
            let start = match from.checked_sub(1) {
                None => 0,
                Some(before) => (edges.find(text, before, &mut window.hits))
                    .map_or(text.len().max(from), |before| before + 1),
            };
            return (start <= last).then_some(start);
        }
        if self.anchor == Anchor::None
            && window.end == 0
            && let Some((scanner, offset)) = self.landmark.as_ref()?.at_fixed_offset()
        {
            return Some(
                scanner.find(text, from.saturating_add(offset), &mut window.hits)? - offset,
            );
        }
        while from <= last {
            if from >= window.end {
                let (first, last) =
                    self.landmark
                        .as_ref()?
                        .next_window(text, from, &mut window.hits)?;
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

fn anchor(program: &Program, node: NodeId) -> Anchor {
    match &program.tree[node].kind {
        Kind::Look(Look::SubjectStart) => program
            .options
            .record_separator
            .map_or(Anchor::SubjectStart, Anchor::After),
        Kind::Look(Look::LineStart) => Anchor::After(b'\n'),
        Kind::Group(_, body) => anchor(program, *body),
        Kind::Concat(items) => items
            .first()
            .map_or(Anchor::None, |&first| anchor(program, first)),
        Kind::Alternate(branches) => (branches.iter().map(|&branch| anchor(program, branch)))
            .reduce(|a, b| if a == b { a } else { Anchor::None })
            .unwrap_or(Anchor::None),
        _ => Anchor::None,
    }
}

/// The bytes that can follow the start of a node's match, and whether it can match nothing and
/// leave that open.
fn first_bytes(program: &Program, node: NodeId) -> (ByteSet, bool) {
    let tree = &program.tree;
    match &tree[node].kind {
        Kind::Set(set) => (tree.sets[*set].bytes(), false),
        Kind::Look(Look::SubjectEnd) => (
            program.options.record_separator.into_iter().collect(),
            false,
        ),
        Kind::Look(Look::LineEnd) => (ByteSet::of(b'\n'), false),
        Kind::Look(_) => (ByteSet::default(), true),
        Kind::Reference { .. } => (ByteSet::ALL, true),
        Kind::Group(_, body) => first_bytes(program, *body),
        Kind::Repeat(body, count) => {
            let (bytes, can_pass) = first_bytes(program, *body);
            (bytes, can_pass || count.min == 0)
        }
        Kind::Concat(items) => {
            items
                .iter()
                .fold((ByteSet::default(), true), |(all, can_pass), &item| {
                    let (bytes, can_pass) = if can_pass {
                        first_bytes(program, item)
                    } else {
                        (all, false)
                    };
                    (all.union(bytes), can_pass)
                })
        }
        Kind::Alternate(branches) => (branches.iter().map(|&branch| first_bytes(program, branch)))
            .fold((ByteSet::default(), false), |all, next| {
                (all.0.union(next.0), all.1 || next.1)
            }),
    }
}
