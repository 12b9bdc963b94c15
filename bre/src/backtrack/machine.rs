//! Enumerates the parses of a subject from one start, depth first, on an explicit stack.

use super::goals::{Agenda, End, Goal};
use super::recurrence;
use super::stacks::{Alternatives, Iteration, Stacks};
use crate::automata::Automata;
use crate::hir::{Hir, Kind, NodeId};
use crate::trace::{BestAttempt, Event, Tracer};
use crate::{Span, WorkLimitReached};
use std::ops::ControlFlow;

/// What one goal costs, in units of an automaton reading one character.
const STEPS_PER_GOAL: u64 = 20;
/// Most attempts are over before remembering their failures could pay.
const GOALS_BEFORE_REMEMBERING: u64 = 64;

/// The spans of the groups, the whole match first.
pub(super) type Parse = [Option<Span>];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// POSIX's order of preference: each part picks its end before its inside is looked at.
    Preference,
    /// Whatever is quickest. Only the ends and the referenced groups are reliable.
    Any,
}

pub(super) struct Machine<'m, 'a, 't> {
    pub automata: &'m mut Automata<'a>,
    pub tracer: &'m mut Tracer<'t>,
    pub best_attempt: &'m mut BestAttempt,
    pub stacks: &'m mut Stacks,
    pub order: Order,
    pub start: usize,
    /// No parse goes beyond this.
    pub horizon: usize,
    pub at: usize,
    pub agenda: Agenda,
    /// The work is over the limit once the automata's count of steps passes this.
    pub last_step: u64,
    /// The furthest end of a parse so far, if only a further one is of interest.
    pub end_to_beat: Option<usize>,
}

impl<'a> Machine<'_, 'a, '_> {
    pub fn hir(&self) -> &'a Hir {
        self.automata.hir
    }

    /// Reports parses of the agenda until `on_parse` has had enough or there are no more.
    pub fn run(
        &mut self,
        mut on_parse: impl FnMut(&Parse) -> ControlFlow<()>,
    ) -> Result<(), WorkLimitReached> {
        for goals_done in 0.. {
            self.automata.cache.steps += STEPS_PER_GOAL;
            let is_alive = if self.agenda.is_some() {
                self.advance(goals_done > GOALS_BEFORE_REMEMBERING)?
            } else {
                self.stacks.captures[0] = Some(self.start..self.at);
                if on_parse(&self.stacks.captures).is_break() {
                    break;
                }
                if self.order == Order::Any {
                    self.end_to_beat = self.end_to_beat.max(Some(self.at));
                }
                false
            };
            // This comes first, since a goal that runs out of steps merely fails.
            if self.automata.cache.steps > self.last_step {
                return Err(WorkLimitReached);
            }
            if !is_alive && !self.retreat() {
                break;
            }
        }
        Ok(())
    }

    /// Puts a goal at the front of the agenda.
    pub fn then(&mut self, goal: Goal) {
        self.agenda = self.stacks.goals.push(goal, self.agenda);
    }

    /// Works on the first goal, and returns whether this path is still alive.
    fn advance(&mut self, remember: bool) -> Result<bool, WorkLimitReached> {
        let Some((goal, rest)) = self.stacks.goals.split_first(self.agenda) else {
            return Ok(true);
        };
        if remember && matches!(goal, Goal::Items(..) | Goal::Iterate(..)) {
            let referenced = self.hir().referenced.iter();
            let captures = referenced.map(|&number| self.stacks.captures[number].clone());
            if !self.stacks.goals.is_new(self.agenda, self.at, captures) {
                return Ok(false);
            }
        }
        self.agenda = rest;
        Ok(match goal {
            Goal::Match(node, end) => self.match_node(node, end),
            Goal::Items(node, index, end) => self.match_items(node, index, end)?,
            Goal::Iterate(node, done, end) => self.iterate(node, done, end),
            Goal::BePast(start) => self.at > start,
            Goal::CloseGroup { number, start } => {
                self.stacks.capture(number, Some(start..self.at));
                true
            }
        })
    }

    fn forget_groups(&mut self, node: NodeId) {
        for number in self.hir()[node].groups.clone() {
            self.stacks.capture(number, None);
        }
    }

    /// Whether the automaton can say all there is to know about a node.
    fn is_opaque(&self, node: NodeId) -> bool {
        let hir = self.hir();
        !hir[node].has_reference
            && match self.order {
                Order::Preference => hir[node].groups.is_empty(),
                Order::Any => !hir.sets_referenced_group(node),
            }
    }

    fn match_node(&mut self, id: NodeId, end: End) -> bool {
        let end = self.narrowed(id, end);
        match (&self.hir()[id].kind, end) {
            (Kind::Reference { group, .. }, _) => return self.compare(id, *group, end),
            (_, End::Within(limit)) if self.is_opaque(id) || self.order == Order::Preference => {
                return self.pick_end(id, limit);
            }
            (_, End::Exactly(end)) if self.is_opaque(id) => {
                return self.automata.matches(id, self.at..end)
                    && self.match_node(id, End::Proven(end));
            }
            (_, End::Proven(end)) if self.is_opaque(id) => self.at = end,
            (&Kind::Group(number, body), _) => {
                self.forget_groups(id);
                self.then(Goal::CloseGroup {
                    number,
                    start: self.at,
                });
                self.then(Goal::Match(body, end));
            }
            (Kind::Alternate(branches), _) => {
                return self.choose(
                    id,
                    Alternatives::Branches(0..branches.len(), end.unproven()),
                );
            }
            (Kind::Repeat(..), _) => {
                // In `(a)*{2}` no group stands between the repetitions to do this.
                self.forget_groups(id);
                return self.iterate(id, 0, end.unproven());
            }
            _ => self.then(Goal::Items(id, 0, end.unproven())),
        }
        true
    }

    /// Rules out the ends at which a group would hold text that cannot be repeated.
    fn narrowed(&mut self, node: NodeId, end: End) -> End {
        /// On less text than this, the trace is clearer for showing each comparison that fails.
        const SHORT_TEXT: usize = 4 * recurrence::SHORTEST_TO_CHECK;
        let shortest = if self.tracer.is_on() {
            SHORT_TEXT
        } else {
            recurrence::SHORTEST_TO_CHECK
        };
        let Automata {
            hir, text, cache, ..
        } = &mut *self.automata;
        match (hir.group_number(node), end) {
            (Some(number), End::Within(limit))
                if limit - self.at > shortest && hir.recurring_groups.contains(&number) =>
            {
                let mut steps = 0;
                let furthest = recurrence::furthest_end(&text[..self.horizon], self.at, &mut steps);
                cache.steps += steps as u64;
                End::Within(limit.min(furthest))
            }
            _ => end,
        }
    }

    fn match_items(
        &mut self,
        node: NodeId,
        index: usize,
        end: End,
    ) -> Result<bool, WorkLimitReached> {
        let Kind::Concat(items) = &self.hir()[node].kind else {
            return Ok(false);
        };
        if let Some(length) = self.segment_length(&items[index..], end) {
            let rest =
                (index + length < items.len()).then_some(Goal::Items(node, index + length, end));
            return self.match_segment(node, &items[index..index + length], rest, end);
        }
        if index + 1 == items.len() {
            self.then(Goal::Match(items[index], end));
        } else {
            self.then(Goal::Items(node, index + 1, end));
            self.then(Goal::Match(items[index], End::Within(end.limit())));
        }
        Ok(true)
    }

    fn iterate(&mut self, node: NodeId, done: u32, end: End) -> bool {
        let Kind::Repeat(body, count) = self.hir()[node].kind else {
            return false;
        };
        if done < count.min {
            self.then(Goal::Iterate(node, done + 1, end));
            self.then(Goal::Match(body, End::Within(end.limit())));
            return true;
        }
        let order = if done == 0 {
            [
                Iteration::NonEmpty,
                Iteration::EmptyAndLast,
                Iteration::Stop,
            ]
        } else {
            [
                Iteration::NonEmpty,
                Iteration::Stop,
                Iteration::EmptyAndLast,
            ]
        };
        self.choose(node, Alternatives::Iterations(order.into_iter(), done, end))
    }

    fn pick_end(&mut self, node: NodeId, limit: usize) -> bool {
        let height = self.stacks.ends.len();
        let reached = self
            .automata
            .collect_ends(node, self.at..limit, &mut self.stacks.ends);
        if self.stacks.ends.len() == height && self.tracer.is_on() {
            self.best_attempt
                .note(self.start..reached, &self.hir()[node].span);
        }
        self.choose(node, Alternatives::Ends(height))
    }

    fn compare(&mut self, node: NodeId, group: usize, end: End) -> bool {
        let Automata {
            hir, text, cache, ..
        } = &mut *self.automata;
        let (at, captured) = (self.at, self.stacks.captures[group].clone());
        let length = captured.clone().and_then(|span| {
            cache.steps += span.len() as u64 / if hir.options.ignore_case { 1 } else { 64 };
            hir.charset()
                .prefix_length(&text[at..], &text[span], hir.options.ignore_case)
        });
        let pattern = &hir[node].span;
        let equal = length.is_some();
        self.tracer.step(|| Event::Compare {
            pattern: pattern.clone(),
            group,
            captured,
            at,
            equal,
        });
        if !equal && self.tracer.is_on() {
            self.best_attempt.note(self.start..at, pattern);
        }
        self.at += length.unwrap_or(0);
        equal && end.allows(self.at)
    }
}
