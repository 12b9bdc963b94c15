//! Enumerates the parses of a subject from one start, depth first, on an explicit stack.

use super::choices::{ChoicePoint, Iteration, Options};
use super::goals::{Agenda, End, Goal, Goals};
use crate::automata::Automata;
use crate::trace::{BestAttempt, Event, Tracer};
use crate::tree::{Kind, NodeId, Tree};
use crate::{Span, WorkLimitReached, recurrence};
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

/// How the path being explored stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Path {
    Alive,
    Failed,
    /// The captures hold a whole parse.
    Finished,
}

/// The machine's stacks, kept between attempts for their capacity.
#[derive(Debug, Default)]
pub(crate) struct Stacks {
    pub(super) goals: Goals,
    pub(super) choices: Vec<ChoicePoint>,
    pub(super) ends: Vec<usize>,
    pub(super) captures: Vec<Option<Span>>,
    pub(super) undo: Vec<(usize, Option<Span>)>,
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
}

impl<'a> Machine<'_, 'a, '_> {
    pub fn tree(&self) -> &'a Tree {
        &self.automata.program.tree
    }

    /// Reports parses until `on_parse` has had enough or there are no more.
    pub fn run(
        mut self,
        end: End,
        steps_left: &mut u64,
        mut on_parse: impl FnMut(&Parse) -> ControlFlow<()>,
    ) -> Result<(), WorkLimitReached> {
        self.reset();
        self.then(Goal::Match(self.tree().root(), end));
        for goals_done in 0.. {
            let steps_before = self.automata.cache.steps;
            self.automata.cache.steps += STEPS_PER_GOAL;
            let mut path = if self.agenda.is_none() {
                self.stacks.captures[0] = Some(self.start..self.at);
                Path::Finished
            } else if self.advance(goals_done > GOALS_BEFORE_REMEMBERING) {
                Path::Alive
            } else {
                Path::Failed
            };
            while path != Path::Alive {
                let is_parse = path == Path::Finished && !self.offer_to_rivals();
                if is_parse && on_parse(&self.stacks.captures).is_break() {
                    return Ok(());
                }
                let Some(choice) = self.stacks.choices.pop() else {
                    return Ok(());
                };
                path = self.retreat_to(choice);
            }
            let spent = self.automata.cache.steps - steps_before;
            *steps_left = steps_left.checked_sub(spent).ok_or(WorkLimitReached)?;
        }
        Ok(())
    }

    fn reset(&mut self) {
        let Stacks {
            goals,
            choices,
            ends,
            captures,
            undo,
        } = &mut *self.stacks;
        goals.truncate(0);
        goals.forget();
        choices.clear();
        ends.clear();
        undo.clear();
        captures.clear();
        captures.resize(self.automata.program.tree.groups.len(), None);
    }

    /// Puts a goal at the front of the agenda.
    pub fn then(&mut self, goal: Goal) {
        self.agenda = self.stacks.goals.push(goal, self.agenda);
    }

    /// Works on the first goal, and returns whether this path is still alive.
    fn advance(&mut self, remember: bool) -> bool {
        let Some((goal, rest)) = self.stacks.goals.split_first(self.agenda) else {
            return true;
        };
        if remember && matches!(goal, Goal::Items(..) | Goal::Iterate(..)) {
            let referenced = self.tree().referenced.iter();
            let captures = referenced.map(|&number| self.stacks.captures[number].clone());
            if !self.stacks.goals.is_new(self.agenda, self.at, captures) {
                return false;
            }
        }
        self.agenda = rest;
        match goal {
            Goal::Match(node, end) => return self.match_node(node, end),
            Goal::Items(node, index, end) => return self.match_items(node, index, end),
            Goal::Iterate(node, done, end) => return self.iterate(node, done, end),
            Goal::BeAt(end) => return self.at == end,
            Goal::BePast(start) => return self.at > start,
            Goal::CloseGroup { number, start } => self.capture(number, Some(start..self.at)),
            Goal::EndBranch(index) => {
                if let Options::Rivals { ended_at, .. } = &mut self.stacks.choices[index].options {
                    *ended_at = self.at;
                }
            }
        }
        true
    }

    pub fn capture(&mut self, number: usize, span: Option<Span>) {
        let earlier = std::mem::replace(&mut self.stacks.captures[number], span);
        self.stacks.undo.push((number, earlier));
    }

    fn forget_groups(&mut self, node: NodeId) {
        for number in self.tree()[node].groups.clone() {
            self.capture(number, None);
        }
    }

    /// Whether the automaton can say all there is to know about a node.
    fn is_opaque(&self, node: NodeId) -> bool {
        let (tree, groups) = (self.tree(), &self.tree()[node].groups);
        !tree[node].has_reference
            && match self.order {
                Order::Preference => groups.is_empty() && !tree.has_minimal_inside(node),
                Order::Any => !tree.referenced.iter().any(|number| groups.contains(number)),
            }
    }

    fn match_node(&mut self, id: NodeId, end: End) -> bool {
        let node = &self.tree()[id];
        let end = self.narrowed(id, end);
        let in_order = self.order == Order::Preference;
        let parts_choose = in_order && node.has_minimal && !node.is_minimal_repetition();
        match (&node.kind, end) {
            (Kind::Reference { group, .. }, _) => self.compare(id, *group, end),
            (_, End::Exactly(end) | End::Proven(end)) if parts_choose => {
                self.then(Goal::BeAt(end));
                self.match_node(id, End::Within(end))
            }
            (_, End::Within(limit)) if self.is_opaque(id) || in_order && !parts_choose => {
                self.pick_end(id, limit)
            }
            (_, End::Exactly(end)) if self.is_opaque(id) => {
                self.automata.matches(id, self.at..end) && self.match_node(id, End::Proven(end))
            }
            (_, End::Proven(end)) if self.is_opaque(id) => {
                self.at = end;
                true
            }
            (Kind::Group(number, body), _) => {
                self.forget_groups(id);
                self.then(Goal::CloseGroup {
                    number: *number,
                    start: self.at,
                });
                self.then(Goal::Match(*body, end));
                true
            }
            (Kind::Alternate(branches), _) => {
                let (untried, end) = (0..branches.len(), unproven(end));
                if parts_choose {
                    self.choose(
                        id,
                        Options::Rivals {
                            untried,
                            end,
                            ended_at: 0,
                            best: None,
                        },
                    )
                } else {
                    self.choose(id, Options::Branches(untried, end))
                }
            }
            (Kind::Repeat(..), _) => {
                // In `(a)*{2}` no group stands between the repetitions to do this.
                self.forget_groups(id);
                self.iterate(id, 0, unproven(end))
            }
            _ => self.match_items(id, 0, unproven(end)),
        }
    }

    /// Rules out the ends at which a group would hold text that cannot be repeated.
    fn narrowed(&mut self, node: NodeId, end: End) -> End {
        /// On less text than this, the trace is clearer for showing each comparison that fails.
        const SHORT_TEXT: usize = 4 * recurrence::SHORTEST_TO_CHECK;
        let Automata {
            program,
            text,
            cache,
        } = &mut *self.automata;
        match (program.tree.group_number(node), end) {
            (Some(number), End::Within(limit))
                if limit - self.at > SHORT_TEXT && program.recurring_groups.contains(&number) =>
            {
                let mut steps = 0;
                let furthest = recurrence::furthest_end(&text[..self.horizon], self.at, &mut steps);
                cache.steps += steps as u64;
                End::Within(limit.min(furthest))
            }
            _ => end,
        }
    }

    fn match_items(&mut self, node: NodeId, index: usize, end: End) -> bool {
        let Kind::Concat(items) = &self.tree()[node].kind else {
            return false;
        };
        if index + 1 == items.len() {
            self.then(Goal::Match(items[index], end));
        } else {
            self.then(Goal::Items(node, index + 1, end));
            self.then(Goal::Match(items[index], End::Within(end.limit())));
        }
        true
    }

    fn iterate(&mut self, node: NodeId, done: u32, end: End) -> bool {
        let Kind::Repeat(body, count) = self.tree()[node].kind else {
            return false;
        };
        if done < count.min {
            self.then(Goal::Iterate(node, done + 1, end));
            self.then(Goal::Match(body, End::Within(end.limit())));
            return true;
        }
        let order = if done == 0 && !count.minimal {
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
        self.choose(node, Options::Iterations(order.into_iter(), done, end))
    }

    fn pick_end(&mut self, node: NodeId, limit: usize) -> bool {
        let height = self.stacks.ends.len();
        let reached = self
            .automata
            .collect_ends(node, self.at..limit, &mut self.stacks.ends);
        if self.stacks.ends.len() == height && self.tracer.is_on() {
            self.best_attempt
                .note(self.start..reached, &self.tree()[node].span);
        }
        if self.tree()[node].is_minimal_repetition() {
            self.stacks.ends[height..].reverse();
        }
        self.choose(node, Options::Ends(height))
    }

    fn compare(&mut self, node: NodeId, group: usize, end: End) -> bool {
        let Automata {
            program,
            text,
            cache,
        } = &mut *self.automata;
        let (at, captured) = (self.at, self.stacks.captures[group].clone());
        let length = captured.clone().and_then(|span| {
            cache.steps += span.len() as u64 / if program.options.ignore_case { 1 } else { 64 };
            program
                .charset()
                .prefix_length(&text[at..], &text[span], program.options.ignore_case)
        });
        let pattern = &program.tree[node].span;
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

/// What is proven of a node is not proven of its parts.
fn unproven(end: End) -> End {
    if let End::Proven(end) = end {
        End::Exactly(end)
    } else {
        end
    }
}
