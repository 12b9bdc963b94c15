//! Finds the likely starts of one branch of a pattern, by its anchor, factor and first bytes.
//!
//! - **Matches:** every start of a match of its node, and other positions.
//! - **Costs:** linear time, provided that the positions it is asked about never go back.
//! - **Gives up:** never. With no scan to use, it looks for its first bytes.

use super::candidates::Candidates;
use super::factor::Factor;
use super::scanner::Scanner;
use crate::Look;
use crate::hir::{Direction, Hir, NodeId};
use crate::text::{ByteRun, ByteSet};
use fearless_simd::Simd;

/// What is known about where the matches of one node start.
#[derive(Debug)]
pub(crate) struct Branch {
    pub anchor: Anchor,
    /// The bytes that can follow the start of a match.
    pub first_bytes: ByteSet,
    other_bytes: ByteRun,
    min_width: usize,
    pub factor: Option<Factor>,
    /// Finds the byte before a match that begins a line or a word.
    pub edges: Option<Box<Scanner>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    None,
    SubjectStart,
    /// The start of the subject, or after this byte.
    After(u8),
}

/// What a branch goes by in one subject.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Guide {
    /// The anchor and the first bytes alone.
    #[default]
    FirstBytes,
    Edges,
    /// A factor that lies this far into every match, so that finding it is finding a start.
    FactorAt(usize),
    /// Any other factor. The one last found vouches for the starts before this position.
    FactorUntil(usize),
}

/// How far the search for one branch has got.
#[derive(Debug, Default)]
pub(crate) struct Position {
    guide: Guide,
    /// For when a speculative factor proves common.
    next_guide: Guide,
    candidates: Candidates,
}

impl Position {
    /// Prepares for a new subject.
    #[inline(always)]
    pub fn restart(&mut self, [guide, next_guide]: [Guide; 2]) {
        (self.guide, self.next_guide) = (guide, next_guide);
        self.candidates.restart();
    }
}

impl Branch {
    /// It has no scan yet.
    pub fn new(hir: &Hir, node: NodeId) -> Self {
        let first_bytes = hir.first_bytes(node).unwrap_or(ByteSet::ALL);
        Self {
            anchor: match hir.outer_look(node, Direction::Forward) {
                Some(Look::SubjectStart) => {
                    (hir.options.record_separator).map_or(Anchor::SubjectStart, Anchor::After)
                }
                Some(Look::LineStart) => Anchor::After(b'\n'),
                _ => Anchor::None,
            },
            first_bytes,
            other_bytes: ByteRun::within(ByteSet::ALL.without(first_bytes)),
            min_width: hir[node].width.min,
            factor: None,
            edges: None,
        }
    }

    /// The first position at or after `from` that is worth trying. It may lie inside a character.
    #[inline(always)]
    pub fn next<S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        mut from: usize,
        position: &mut Position,
    ) -> Option<usize> {
        let Position {
            guide,
            next_guide,
            candidates,
        } = position;
        let last = text.len().checked_sub(self.min_width)?;
        if matches!(guide, Guide::FirstBytes) {
            return self.next_before(simd, text, from, last + 1);
        }
        while from <= last {
            let end = match *guide {
                Guide::FactorAt(offset) => {
                    return Some(
                        self.factor
                            .as_ref()?
                            .find(text, from + offset, candidates)?
                            - offset,
                    );
                }
                // The start of the subject has no byte before it, and an empty match at its end none
                // after it, so both are always offered.
                Guide::Edges if from == 0 => return Some(0),
                Guide::Edges => {
                    let before = self.edges.as_ref()?.find(text, from - 1, candidates);
                    return Some(before.map_or(text.len(), |before| before + 1))
                        .filter(|&start| start <= last);
                }
                Guide::FirstBytes => last + 1,
                Guide::FactorUntil(end) if from < end => end,
                Guide::FactorUntil(_) => {
                    let factor = self.factor.as_ref()?;
                    if factor.has_proved_common(from, candidates) {
                        // Its list is of no use to another scan.
                        candidates.restart();
                        *guide = *next_guide;
                        continue;
                    }
                    let window = factor.next_window(text, from, candidates)?;
                    (from, *guide) = (window.start, Guide::FactorUntil(window.end));
                    window.end
                }
            };
            if let Some(start) = self.next_before(simd, text, from, end.min(last + 1)) {
                return Some(start);
            }
            from = end.max(from);
        }
        None
    }

    #[inline(always)]
    fn next_before<S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        mut from: usize,
        end: usize,
    ) -> Option<usize> {
        let may_start =
            |at: usize| (text.get(at)).is_none_or(|&byte| self.first_bytes.contains(byte));
        while from < end {
            from = match self.anchor {
                Anchor::None if may_start(from) => return Some(from),
                // The vector scan would stop at each byte beyond ASCII.
                Anchor::None if !self.other_bytes.takes_non_ascii && !text[from].is_ascii() => {
                    from + 1
                }
                // Reading far past the window would be done again for the next.
                Anchor::None => {
                    self.other_bytes
                        .end(simd, &text[..text.len().min(end + 32)], from + 1)
                }
                Anchor::SubjectStart => return (from == 0 && may_start(0)).then_some(0),
                Anchor::After(separator)
                    if (from == 0 || text[from - 1] == separator) && may_start(from) =>
                {
                    return Some(from);
                }
                Anchor::After(separator) => {
                    from + 1 + memchr::memchr(separator, &text[from..end - 1])?
                }
            };
        }
        None
    }
}
