//! Matches a chain at one start. Each link's slot is nearly all the stack that retrying needs.
//!
//! - **Matches:** its chain, at one start.
//! - **Costs:** one pass, and more for each retry. All of it is added to `spent`.
//! - **Gives up:** once `spent` passes the budget.

use super::chain::{Chain, GroupLinks, Link, Preference, Step};
use crate::Span;
use crate::automata::LazyCache;
use crate::backtrack::recurrence;
use crate::hir::Hir;
use std::ops::Range;

/// Where a link stands in the parse being tried.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    pub start: usize,
    /// For a greedy run its earliest end, for a minimal one the characters that it may still take,
    /// and for one that fell short where it stopped. For words the one taken, and for a loop the
    /// height of the stack of iterations before it.
    pub retry_state: usize,
    /// For a loop, how many iterations it has.
    pub iterations: usize,
    /// Its start in the best parse so far.
    best_start: usize,
}

/// A chain's working memory.
#[derive(Debug, Default)]
pub(crate) struct Slots {
    /// One for each link, one for the end, and a spare for the steps inside loops.
    pub(super) links: Box<[Slot]>,
    /// Where each iteration of each loop starts.
    pub(super) iteration_starts: Vec<usize>,
}

impl Slots {
    pub fn new(chain: &Chain) -> Self {
        Self {
            links: vec![Slot::default(); chain.links.len() + 2].into(),
            iteration_starts: Vec::new(),
        }
    }
}

impl Chain {
    #[inline]
    fn first_link(&self) -> usize {
        usize::from(self.word_edge.is_some())
    }
}

pub(crate) enum Outcome {
    /// A match that ends here.
    Match(usize),
    /// No match starts before this position.
    NoMatch(usize),
    OverBudget,
}

pub(crate) struct Attempt<'a> {
    pub hir: &'a Hir,
    pub text: &'a [u8],
    pub cache: &'a mut LazyCache,
    pub slots: &'a mut Slots,
    /// The work done so far on this subject.
    pub spent: &'a mut usize,
}

impl Attempt<'_> {
    /// Gives up once `spent` passes `budget`. With `any_end`, the first parse will do.
    #[inline(always)]
    pub fn run(
        &mut self,
        chain: &Chain,
        start: usize,
        budget: usize,
        groups: &mut [Option<Span>],
        any_end: bool,
    ) -> Outcome {
        debug_assert!(self.hir.charset().is_boundary(self.text, start));
        debug_assert_eq!(self.slots.links.len(), chain.links.len() + 2);
        self.slots.iteration_starts.clear();
        self.slots.links[0].start = start;
        if chain.is_straight {
            return self.run_straight(chain, start, groups);
        }
        self.run_with_retries(chain, start, budget, groups, any_end)
    }

    #[inline(always)]
    fn run_straight(
        &mut self,
        chain: &Chain,
        start: usize,
        groups: &mut [Option<Span>],
    ) -> Outcome {
        let mut at = start;
        for (index, link) in chain.links.iter().enumerate().skip(chain.first_link()) {
            self.slots.links[index].start = at;
            let Some(end) = self.advance(&link.step, index, at) else {
                return Outcome::NoMatch(self.next_start(chain, start, index));
            };
            at = end;
        }
        self.slots.links[chain.links.len()].start = at;
        self.record(chain, groups);
        Outcome::Match(at)
    }

    /// The next start worth trying if this one fails, given that a link has failed.
    #[inline]
    fn next_start(&mut self, chain: &Chain, start: usize, failed_link: usize) -> usize {
        let next = match (failed_link, &chain.links[0].step) {
            (0, Step::Run { .. }) => self.slots.links[0].retry_state,
            (1.., _) if chain.skips_first_run => self.slots.links[1].start,
            _ => start,
        };
        next.max(start + 1)
    }

    #[inline(never)]
    fn run_with_retries(
        &mut self,
        chain: &Chain,
        start: usize,
        budget: usize,
        groups: &mut [Option<Span>],
        any_end: bool,
    ) -> Outcome {
        let (mut index, mut at) = (chain.first_link(), start);
        let mut best = None;
        let mut next_start = start + 1;
        loop {
            self.slots.links[index].start = at;
            let mut fallback = if let Some(link) = chain.links.get(index) {
                match self.advance(&link.step, index, at) {
                    None => next_start = next_start.max(self.next_start(chain, start, index)),
                    Some(end) => {
                        if let Some(end) = self.shortened_to_recur(link, index, end) {
                            (index, at) = (index + 1, end);
                            continue;
                        }
                    }
                }
                link.fallback
            } else {
                if any_end || matches!(chain.preference, Preference::First) {
                    self.record(chain, groups);
                    return Outcome::Match(at);
                }
                if self.is_best_so_far(chain, best) {
                    self.record(chain, groups);
                    best = Some(at);
                }
                if matches!(chain.preference, Preference::Longest)
                    && self.is_edge(self.text.get(at))
                {
                    return Outcome::Match(at);
                }
                let last = &chain.links[index - 1];
                if last.step.can_retry() {
                    Some(index - 1)
                } else {
                    last.fallback
                }
            };
            (index, at) = loop {
                let Some(index) = fallback else {
                    return best.map_or(Outcome::NoMatch(next_start), Outcome::Match);
                };
                *self.spent += 1;
                if *self.spent > budget {
                    return Outcome::OverBudget;
                }
                match self.retry(&chain.links[index].step, index) {
                    Some(end) => {
                        // A retry that ended where it did before would go round for ever.
                        debug_assert!(
                            end != self.slots.links[index + 1].start
                                || matches!(
                                    chain.links[index].step,
                                    Step::Words(_) | Step::Reference { .. }
                                )
                        );
                        break (index + 1, end);
                    }
                    None => fallback = chain.links[index].fallback,
                }
            };
        }
    }

    /// Has a run give back at once what its group could not repeat. Only a run that has read the
    /// whole record can afford to search it.
    #[inline]
    fn shortened_to_recur(&mut self, link: &Link, index: usize, end: usize) -> Option<usize> {
        let start = link
            .recurs_from
            .map_or(end, |first| self.slots.links[first].start);
        if end - start < recurrence::SHORTEST_TO_CHECK || !self.is_edge(self.text.get(end)) {
            return Some(end);
        }
        self.shortened(link, index, start..end)
    }

    #[inline(never)]
    fn shortened(&mut self, link: &Link, index: usize, group: Span) -> Option<usize> {
        let furthest = recurrence::furthest_end(&self.text[..group.end], group.start, self.spent);
        if group.end <= furthest {
            return Some(group.end);
        }
        if self.slots.links[index].retry_state > furthest {
            return None;
        }
        self.slots.links[index + 1].start = furthest + 1;
        self.retry(&link.step, index)
    }

    fn is_best_so_far(&mut self, chain: &Chain, best_end: Option<usize>) -> bool {
        let slots = &mut self.slots.links;
        let Preference::Ranked(order) = &chain.preference else {
            return Some(slots[chain.links.len()].start) > best_end;
        };
        *self.spent += order.len() / 4;
        let ranked = || order.iter().map(|&link| slots[link]);
        let is_best = best_end.is_none()
            || ranked()
                .map(|slot| slot.start)
                .gt(ranked().map(|slot| slot.best_start));
        if is_best {
            slots
                .iter_mut()
                .for_each(|slot| slot.best_start = slot.start);
        }
        is_best
    }

    #[inline(always)]
    fn record(&self, chain: &Chain, groups: &mut [Option<Span>]) {
        let Some((_, groups)) = groups.split_first_mut() else {
            return;
        };
        for (group, extent) in groups.iter_mut().zip(&chain.groups) {
            *group = match extent {
                GroupLinks::Links(links) => Some(self.span_of(links)),
                GroupLinks::LastIteration(link) => {
                    let Slot {
                        retry_state: height,
                        iterations,
                        ..
                    } = self.slots.links[*link];
                    let end = self.slots.links[link + 1].start;
                    (iterations > 0)
                        .then(|| self.slots.iteration_starts[height + iterations - 1]..end)
                }
            };
        }
    }

    #[inline]
    pub(super) fn span_of(&self, links: &Range<usize>) -> Span {
        let span = self.slots.links[links.start].start..self.slots.links[links.end].start;
        debug_assert!(
            span.start <= span.end,
            "both links have been reached in this parse"
        );
        span
    }
}
