//! Skips the positions at which no match can start.
//!
//! A matcher pays for every start that it tries, and a vector scan passes 64 positions for the price
//! of one try. So it is worth finding something rare that every match contains, even in its middle.
//! These are the parts; `search/strategy` chooses among them.
//!
//! - **Matches:** nothing by itself. It offers every position where a match starts, and others.
//! - **Costs:** linear time, mostly in vector instructions.
//! - **Gives up:** never, but the search stops asking it once too many offers were in vain.

mod anchored;
mod branch;
mod candidates;
mod ends;
mod factor;
mod frequency;
mod grams;
mod literal;
mod literal_set;
mod prefixes;
mod probes;
mod scanner;
mod sequences;

pub(crate) use anchored::{Anchored, AnchoredMatches};
pub(crate) use branch::{Anchor, Branch, Guide};
pub(crate) use ends::EndBytes;
pub(crate) use factor::{Factor, Site, Target};
pub(crate) use frequency::chance;
pub(crate) use literal::{Literal, Occurrences};
pub(crate) use literal_set::LiteralSet;
pub(crate) use scanner::Scanner;
pub(crate) use sequences::word_edges;

use crate::Span;
use branch::Position;
use fearless_simd::Simd;

/// What is known about where matches start. It may offer a position in vain, but misses none.
#[derive(Debug)]
pub(crate) struct Prefilter {
    pub first: Branch,
    /// If only some matches are anchored, as in `^ +| +$`, the others are looked for separately.
    pub second: Option<Box<Branch>>,
}

/// How far the search for starts has got in one subject.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    positions: [Position; 2],
    /// For each of two branches, positions from which its next start is the end of this span.
    gaps: [Option<Span>; 2],
}

impl Prefilter {
    /// `guides` says what each branch is to go by in the new subject.
    #[inline(always)]
    pub fn begin(&self, progress: &mut Progress, guides: impl Fn(&Branch) -> [Guide; 2]) {
        progress.positions[0].restart(guides(&self.first));
        if let Some(second) = &self.second {
            progress.positions[1].restart(guides(second));
            progress.gaps = [None, None];
        }
    }

    /// The first position at or after `from` that is worth trying. It may lie inside a character.
    #[inline(always)]
    pub fn next<S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        from: usize,
        progress: &mut Progress,
    ) -> Option<usize> {
        let Progress { positions, gaps } = progress;
        let Some(second) = &self.second else {
            return self.first.next(simd, text, from, &mut positions[0]);
        };
        let mut earliest = text.len() + 1;
        for ((branch, position), gap) in [&self.first, second].into_iter().zip(positions).zip(gaps)
        {
            let next = match gap {
                Some(gap) if (gap.start..=gap.end).contains(&from) => gap.end,
                _ => {
                    gap.insert(
                        from..branch
                            .next(simd, text, from, position)
                            .unwrap_or(text.len() + 1),
                    )
                    .end
                }
            };
            earliest = earliest.min(next);
        }
        Some(earliest).filter(|&start| start <= text.len())
    }
}
