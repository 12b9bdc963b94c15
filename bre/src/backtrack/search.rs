//! The backtracker's two passes from one start, and its account of them.

use super::goals::{End, Goal};
use super::machine::{Machine, Order, Parse};
use super::stacks::Stacks;
use crate::automata::Automata;
use crate::trace::{BestAttempt, Rule, Tracer};
use crate::{Span, WorkLimitReached};
use std::ops::ControlFlow;

/// The work spent on finding the parses that lost, to name them in a trace.
const STEPS_TO_EXPLAIN: u64 = 100_000;

pub(crate) struct Backtracker<'b, 'a, 't> {
    pub automata: &'b mut Automata<'a>,
    pub tracer: &'b mut Tracer<'t>,
    pub best_attempt: &'b mut BestAttempt,
    pub stacks: &'b mut Stacks,
    pub steps_left: &'b mut u64,
}

impl Backtracker<'_, '_, '_> {
    /// Some end within `span` of a match from its start, if there is a match.
    pub fn any_end(&mut self, span: Span) -> Result<Option<usize>, WorkLimitReached> {
        self.end_found(span.start, span.end, |_| true)
    }

    /// The end of the match from `start`, which lies no further than `limit`, and its groups.
    pub fn match_at(
        &mut self,
        start: usize,
        limit: usize,
        groups: &mut [Option<Span>],
    ) -> Result<Option<usize>, WorkLimitReached> {
        let hir = self.automata.hir;
        debug_assert!(!hir.has_minimal());
        let end = match self.end_found(start, limit, |end| end == limit)? {
            Some(end) if groups.len().min(hir.groups.len()) > 1 => End::Exactly(end),
            end => return Ok(end),
        };
        let mut found = None;
        self.enumerate(Order::Preference, start, end, |parse| {
            groups
                .iter_mut()
                .zip(parse)
                .for_each(|(group, span)| group.clone_from(span));
            found = end_of(parse);
            ControlFlow::Break(())
        })?;
        if found.is_some() && self.tracer.is_on() {
            self.explain(start, limit, groups);
        }
        Ok(found)
    }

    /// The furthest end found before one is good enough.
    fn end_found(
        &mut self,
        start: usize,
        limit: usize,
        is_good_enough: impl Fn(usize) -> bool,
    ) -> Result<Option<usize>, WorkLimitReached> {
        let mut furthest = None;
        self.enumerate(Order::Any, start, End::Within(limit), |parse| {
            furthest = furthest.max(end_of(parse));
            if furthest.is_some_and(&is_good_enough) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        Ok(furthest)
    }

    fn enumerate(
        &mut self,
        order: Order,
        start: usize,
        end: End,
        on_parse: impl FnMut(&Parse) -> ControlFlow<()>,
    ) -> Result<(), WorkLimitReached> {
        let Self {
            automata,
            tracer,
            best_attempt,
            stacks,
            steps_left,
        } = self;
        stacks.reset(automata.hir.groups.len());
        let last_step = automata.cache.steps.saturating_add(**steps_left);
        let mut machine = Machine {
            automata,
            tracer,
            best_attempt,
            stacks,
            order,
            start,
            horizon: end.limit(),
            at: start,
            agenda: None,
            last_step,
            end_to_beat: None,
        };
        machine.then(Goal::Match(machine.hir().root(), end));
        let outcome = machine.run(on_parse);
        **steps_left = last_step.saturating_sub(automata.cache.steps);
        outcome
    }

    /// Reports, group by group, the other ends in parses that agree with the winner so far.
    fn explain(&mut self, start: usize, limit: usize, winner: &Parse) {
        let mut parses = vec![winner.to_vec()];
        let mut explorer = Backtracker {
            automata: self.automata,
            tracer: &mut Tracer::default(),
            best_attempt: self.best_attempt,
            stacks: self.stacks,
            steps_left: &mut { STEPS_TO_EXPLAIN },
        };
        // Running out of steps only shortens the list of alternatives.
        let _ = explorer.enumerate(Order::Preference, start, End::Within(limit), |parse| {
            parses.push(parse.to_vec());
            ControlFlow::Continue(())
        });
        let hir = self.automata.hir;
        for (number, taken) in winner.iter().enumerate() {
            let Some(taken) = taken else { continue };
            let spans = parses.iter().filter_map(|parse| parse[number].as_ref());
            let mut ends: Vec<_> = spans
                .filter(|span| span.start == taken.start)
                .map(|span| span.end)
                .collect();
            ends.sort_unstable();
            ends.dedup();
            let node = hir.groups[number];
            let rule = if number == 0 {
                Rule::LongestMatch
            } else {
                Rule::LongestItem
            };
            // If the rule would have chosen otherwise, the choice was made by an earlier item.
            if Some(&taken.end) == ends.last() {
                self.tracer.choice(hir, node, taken.clone(), ends, rule);
            }
            parses.retain(|parse| parse[number] == winner[number]);
        }
    }
}

fn end_of(parse: &Parse) -> Option<usize> {
    parse[0].as_ref().map(|span| span.end)
}
