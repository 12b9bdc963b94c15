//! The backtracker's choice points: making one, and going back to take its next option.

use super::goals::{Agenda, End, Goal};
use super::machine::{Machine, Order, Parse, Path, Stacks};
use crate::syntax::Count;
use crate::trace::Event;
use crate::tree::{Kind, NodeId};
use std::ops::Range;

/// A place to go back to, with the options that it has left.
#[derive(Debug)]
pub(super) struct ChoicePoint {
    node: NodeId,
    pub options: Options,
    at: usize,
    agenda: Agenda,
    goals_length: usize,
    undo_length: usize,
}

#[derive(Debug)]
pub(super) enum Options {
    /// The ends above this height of the stack of ends, the best on top.
    Ends(usize),
    Branches(Range<usize>, End),
    /// Branches with minimal repetitions: each is run to success, and the one that ends last wins.
    Rivals {
        untried: Range<usize>,
        end: End,
        ended_at: usize,
        best: Option<Box<Winner>>,
    },
    /// For a repetition that has had this many iterations.
    Iterations(std::array::IntoIter<Iteration, 3>, u32, End),
}

/// The best whole parse among an alternation's branches so far.
#[derive(Debug)]
pub(super) struct Winner {
    parse: Box<Parse>,
    /// Where it ended each branch that is being compared, this alternation's last.
    branch_ends: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Iteration {
    NonEmpty,
    EmptyAndLast,
    Stop,
}

impl Machine<'_, '_, '_> {
    pub fn choose(&mut self, node: NodeId, options: Options) -> bool {
        let (goals_length, undo_length) = (self.stacks.goals.len(), self.stacks.undo.len());
        let (at, agenda) = (self.at, self.agenda);
        let choice = ChoicePoint {
            node,
            options,
            at,
            agenda,
            goals_length,
            undo_length,
        };
        self.take_option(choice) == Path::Alive
    }

    pub fn retreat_to(&mut self, choice: ChoicePoint) -> Path {
        let Stacks {
            goals,
            captures,
            undo,
            ..
        } = &mut *self.stacks;
        goals.truncate(choice.goals_length);
        for (number, earlier) in undo.drain(choice.undo_length..).rev() {
            captures[number] = earlier;
        }
        (self.at, self.agenda) = (choice.at, choice.agenda);
        let pattern = &self.tree()[choice.node].span;
        self.tracer.step(|| Event::Retreat {
            pattern: pattern.clone(),
            at: choice.at,
        });
        self.take_option(choice)
    }

    fn take_option(&mut self, mut choice: ChoicePoint) -> Path {
        let node = &self.tree()[choice.node];
        let branches = if let Kind::Alternate(branches) = &node.kind {
            &branches[..]
        } else {
            &[]
        };
        match (&mut choice.options, &node.kind) {
            (&mut Options::Ends(height), _) => {
                let Some(end) = self.pop_end(height) else {
                    return Path::Failed;
                };
                self.tracer.step(|| Event::Try {
                    pattern: node.span.clone(),
                    text: choice.at..end,
                });
                let end = if node.has_reference {
                    End::Exactly(end)
                } else {
                    End::Proven(end)
                };
                self.then(Goal::Match(choice.node, end));
                if self.stacks.ends.len() == height {
                    return Path::Alive;
                }
            }
            (Options::Branches(untried, end), _) => {
                let Some(index) = untried.next() else {
                    return Path::Failed;
                };
                self.then(Goal::Match(branches[index], *end));
            }
            (
                Options::Rivals {
                    untried, end, best, ..
                },
                _,
            ) => {
                let Some(index) = untried.next() else {
                    let Some(winner) = best else {
                        return Path::Failed;
                    };
                    self.restore(winner);
                    return Path::Finished;
                };
                self.then(Goal::EndBranch(self.stacks.choices.len()));
                self.then(Goal::Match(branches[index], *end));
            }
            (Options::Iterations(untried, done, end), &Kind::Repeat(body, count)) => {
                let repetition = (choice.node, body, count);
                if !untried.any(|iteration| self.begin(iteration, repetition, *done, *end)) {
                    return Path::Failed;
                }
            }
            (Options::Iterations(..), _) => return Path::Failed,
        }
        self.stacks.choices.push(choice);
        Path::Alive
    }

    fn pop_end(&mut self, height: usize) -> Option<usize> {
        if self.stacks.ends.len() > height {
            self.stacks.ends.pop()
        } else {
            None
        }
    }

    fn restore(&mut self, Winner { parse, branch_ends }: &Winner) {
        parse
            .iter()
            .enumerate()
            .for_each(|(number, span)| self.capture(number, span.clone()));
        branch_ends_in(&mut self.stacks.choices)
            .zip(branch_ends)
            .for_each(|(end, won)| *end = *won);
    }

    /// Sets up one way to go on with a repetition, if that way is open.
    fn begin(
        &mut self,
        iteration: Iteration,
        (node, body, count): (NodeId, NodeId, Count),
        done: u32,
        end: End,
    ) -> bool {
        let may_iterate = count.allows_more_than(done);
        match iteration {
            Iteration::NonEmpty if may_iterate && self.at < end.limit() => {
                // With no upper bound later iterations are alike, which lets failures be recognised.
                let done = if count.max.is_some() {
                    done + 1
                } else {
                    done.max(1)
                };
                self.then(Goal::Iterate(node, done, end));
                self.then(Goal::BePast(self.at));
                self.then(Goal::Match(body, End::Within(end.limit())));
                true
            }
            Iteration::EmptyAndLast if may_iterate && end.allows(self.at) => {
                self.then(Goal::Match(body, End::Exactly(self.at)));
                true
            }
            Iteration::Stop => end.allows(self.at),
            _ => false,
        }
    }

    /// Hands a finished parse to the innermost alternation that is comparing its branches, and
    /// abandons the branch's other parses. Returns false if there is none.
    pub fn offer_to_rivals(&mut self) -> bool {
        if self.order == Order::Any {
            return false;
        }
        let Stacks {
            goals,
            choices,
            ends,
            captures,
            ..
        } = &mut *self.stacks;
        // Some of the situations seen led to this success, so they no longer mean failure.
        goals.forget();
        let is_rivalry = |choice: &ChoicePoint| matches!(choice.options, Options::Rivals { .. });
        let Some(index) = choices.iter().rposition(is_rivalry) else {
            return false;
        };
        for abandoned in choices.drain(index + 1..) {
            if let Options::Ends(height) = abandoned.options {
                ends.truncate(height);
            }
        }
        let branch_ends: Vec<_> = branch_ends_in(choices).map(|end| *end).collect();
        self.automata.cache.steps += index as u64;
        if let Options::Rivals { best, .. } = &mut choices[index].options
            && best
                .as_ref()
                .is_none_or(|best| branch_ends.last() > best.branch_ends.last())
        {
            *best = Some(Box::new(Winner {
                parse: captures[..].into(),
                branch_ends,
            }));
        }
        true
    }
}

fn branch_ends_in(choices: &mut [ChoicePoint]) -> impl Iterator<Item = &mut usize> {
    choices
        .iter_mut()
        .filter_map(|choice| match &mut choice.options {
            Options::Rivals { ended_at, .. } => Some(ended_at),
            _ => None,
        })
}
