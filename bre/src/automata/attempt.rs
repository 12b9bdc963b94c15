//! What the quick matchers have in common: each tries one start at a time, on a budget, or else
//! lists its matches outright.

use crate::Span;
use fearless_simd::Simd;

pub(crate) enum Outcome {
    /// The match ends here.
    Match(usize),
    /// No match starts before this position.
    NoMatch(usize),
    /// Another matcher must try this start.
    GivenUp,
}

pub(crate) trait Attempt {
    /// Adds to `wasted` the work that did not go into a match. A matcher whose single attempt can
    /// take more than linear time gives up once that passes `allowed`.
    fn attempt<S: Simd>(
        &mut self,
        simd: S,
        start: usize,
        wasted: &mut usize,
        allowed: usize,
    ) -> Outcome;

    /// Writes the groups of the last match, from group 1 on, and leaves those that took no part.
    fn groups(&self, end: usize, groups: &mut [Span]);
}

/// A scan of one subject that lists the matches themselves, with no matcher to confirm them.
pub(crate) trait Listing {
    /// Passes on one after another. `take` says where to look for the next, if at all, which must
    /// not be inside that match.
    fn each(&mut self, from: usize, take: impl FnMut(Span) -> Option<usize>);
}
