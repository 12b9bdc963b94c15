//! What the first and the last byte of a subject say about it, before any search is set going.
//!
//! Most addresses in line-at-a-time scripts, such as `/^#/`, `/^$/`, `/./` and `/;$/`, are settled
//! for most lines by one lookup.
//!
//! - **Matches:** only what one byte settles.
//! - **Costs:** two lookups.
//! - **Gives up:** on any other subject, by saying that it does not know.

use crate::Look;
use crate::hir::{Direction, Hir, Kind, NodeId};
use crate::text::{ByteSet, Side};

/// Whether a subject holds a match, where that is known.
#[derive(Debug)]
pub(crate) struct EndBytes {
    if_empty: Option<bool>,
    by_first: [Option<bool>; 256],
    by_last: [Option<bool>; 256],
}

impl EndBytes {
    pub const UNKNOWN: Self = Self {
        if_empty: None,
        by_first: [None; 256],
        by_last: [None; 256],
    };

    pub fn new(hir: &Hir) -> Self {
        let (root, mut all) = (hir.root(), Self::UNKNOWN);
        if hir.options.record_separator.is_some() {
            return all;
        }
        all.if_empty =
            Some(matches_empty(hir, root)).filter(|&is_match| !is_match || !hir.has_references());
        for (direction, look, verdicts) in [
            (Direction::Forward, Look::SubjectStart, &mut all.by_first),
            (Direction::Backward, Look::SubjectEnd, &mut all.by_last),
        ] {
            if hir.outer_look(root, direction) == Some(look)
                && let Some(bytes) = hir.outer_bytes(root, direction)
            {
                ByteSet::ALL
                    .without(bytes)
                    .iter()
                    .for_each(|byte| verdicts[usize::from(byte)] = Some(false));
            }
        }
        sufficient_bytes(hir, root)
            .0
            .iter()
            .for_each(|byte| all.by_first[usize::from(byte)] = Some(true));
        // The matchers see other bytes than these, and a last byte like ASCII may be half a character.
        if hir.charset().encoding() == crate::Encoding::MultiByte {
            all.by_first[0x80..].fill(None);
            all.by_last[0x30..].fill(None);
        }
        all
    }

    #[inline]
    pub fn verdict(&self, subject: &[u8]) -> Option<bool> {
        match (subject.first(), subject.last()) {
            (Some(&first), Some(&last)) => {
                self.by_first[usize::from(first)].or(self.by_last[usize::from(last)])
            }
            _ => self.if_empty,
        }
    }
}

/// Back-references are taken to hold.
fn matches_empty(hir: &Hir, node: NodeId) -> bool {
    match &hir[node].kind {
        Kind::Set(_) => false,
        Kind::Look(look) => look.holds(Side::Edge, Side::Edge),
        Kind::Reference { .. } => true,
        Kind::Group(_, body) => matches_empty(hir, *body),
        Kind::Repeat(body, count) => count.min == 0 || matches_empty(hir, *body),
        Kind::Concat(items) => items.iter().all(|&item| matches_empty(hir, item)),
        Kind::Alternate(branches) => branches.iter().any(|&branch| matches_empty(hir, branch)),
    }
}

/// The bytes that are a whole match of a node at the start of any subject, and whether it matches
/// nothing wherever it stands.
fn sufficient_bytes(hir: &Hir, node: NodeId) -> (ByteSet, bool) {
    let none = ByteSet::default();
    match &hir[node].kind {
        Kind::Set(set) => (hir.sets[*set].narrow, false),
        Kind::Look(_) | Kind::Reference { .. } => (none, false),
        Kind::Group(_, body) => sufficient_bytes(hir, *body),
        Kind::Repeat(body, count) => {
            let is_once = count.min <= 1 && count.allows_more_than(0);
            (
                if is_once {
                    sufficient_bytes(hir, *body).0
                } else {
                    none
                },
                count.min == 0,
            )
        }
        Kind::Concat(items) => {
            let is_start =
                |item: &&NodeId| matches!(hir[**item].kind, Kind::Look(Look::SubjectStart));
            let parts = items
                .iter()
                .skip_while(is_start)
                .map(|&item| sufficient_bytes(hir, item));
            let mut needed = parts.filter(|part| !part.1);
            (
                needed
                    .next()
                    .filter(|_| needed.next().is_none())
                    .map_or(none, |only| only.0),
                false,
            )
        }
        Kind::Alternate(branches) => (branches.iter().map(|&branch| sufficient_bytes(hir, branch)))
            .fold((none, false), |all, next| {
                (all.0.union(next.0), all.1 || next.1)
            }),
    }
}
