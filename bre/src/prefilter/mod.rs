//! Skips the positions at which no match can start.
//!
//! - **Matches:** nothing by itself. It offers every position where a match starts, and others.
//! - **Costs:** linear time, mostly in vector instructions.
//! - **Gives up:** never, but the search stops asking it once too many offers were in vain.

mod anchors;
mod branch;
mod candidates;
mod ends;
mod factor;
mod frequency;
mod grams;
mod literal_set;
mod prefixes;
mod probes;
mod scanner;
mod sequences;
mod vector;

pub(crate) use candidates::Candidates;
pub(crate) use ends::{EndBytes, is_anchored};
pub(crate) use frequency::rarest_offset;
pub(crate) use literal_set::LiteralSet;
pub(crate) use scanner::Scanner;
pub(crate) use sequences::required_literal;

use crate::hir::Hir;
use branch::{Branch, Window};

/// What is known about where matches start. It may offer a position in vain, but misses none.
#[derive(Debug)]
pub(crate) struct Prefilter {
    first: Branch,
    /// If only some matches are anchored, as in `^ +| +$`, the others are looked for separately.
    second: Option<Box<Branch>>,
}

/// How far the search for starts has got in one subject.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    windows: [Window; 2],
    /// For each of two branches: from the first offset on, no start comes before the second.
    gaps: [(usize, usize); 2],
}

impl Prefilter {
    pub fn new(hir: &Hir) -> Self {
        match hir.split_by_anchor {
            Some([anchored, others]) => Self {
                first: Branch::new(hir, anchored),
                second: Some(Box::new(Branch::new(hir, others))),
            },
            None => Self {
                first: Branch::new(hir, hir.root()),
                second: None,
            },
        }
    }

    #[inline]
    pub fn begin(&self, hir: &Hir, text: &[u8], progress: &mut Progress) {
        self.first.begin(hir, text, &mut progress.windows[0]);
        if let Some(second) = &self.second {
            second.begin(hir, text, &mut progress.windows[1]);
            progress.gaps = [(1, 0); 2];
        }
    }

    /// The first position at or after `from` that is worth trying. It may lie inside a character.
    #[inline]
    pub fn next(&self, text: &[u8], from: usize, progress: &mut Progress) -> Option<usize> {
        match &self.second {
            None => self.first.next(text, from, &mut progress.windows[0]),
            Some(second) => earlier_of([&self.first, second], text, from, progress),
        }
    }
}

#[inline(never)]
fn earlier_of(
    branches: [&Branch; 2],
    text: &[u8],
    from: usize,
    progress: &mut Progress,
) -> Option<usize> {
    let Progress { windows, gaps } = progress;
    for ((branch, window), gap) in branches.iter().zip(windows).zip(&mut *gaps) {
        if !(gap.0..=gap.1).contains(&from) {
            *gap = (from, branch.next(text, from, window).unwrap_or(usize::MAX));
        }
    }
    Some(gaps[0].1.min(gaps[1].1)).filter(|&start| start <= text.len())
}
