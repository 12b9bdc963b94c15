//! Making a choice point, and going back to take its next option.

use super::goals::{End, Goal};
use super::machine::Machine;
use super::stacks::{Alternatives, ChoicePoint, Iteration};
use crate::hir::{Kind, NodeId};
use crate::syntax::Count;
use crate::trace::Event;

/// Each method returns whether there is a path to follow.
impl Machine<'_, '_, '_> {
    pub fn choose(&mut self, node: NodeId, options: Alternatives) -> bool {
        self.take_option(ChoicePoint {
            node,
            options,
            at: self.at,
            agenda: self.agenda,
            goals_length: self.stacks.goals.len(),
            undo_length: self.stacks.undo.len(),
        })
    }

    /// Goes back to the latest choice point that has an option left.
    pub fn retreat(&mut self) -> bool {
        while let Some(choice) = self.stacks.choices.pop() {
            self.stacks.rewind(&choice);
            (self.at, self.agenda) = (choice.at, choice.agenda);
            let pattern = &self.hir()[choice.node].span;
            self.tracer.step(|| Event::Retreat {
                pattern: pattern.clone(),
                at: choice.at,
            });
            if self.take_option(choice) {
                return true;
            }
        }
        false
    }

    fn take_option(&mut self, mut choice: ChoicePoint) -> bool {
        let node = &self.hir()[choice.node];
        match (&mut choice.options, &node.kind) {
            (&mut Alternatives::Ends(height), _) => {
                let Some(end) = self.stacks.pop_end(height) else {
                    return false;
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
                    return true;
                }
            }
            (&mut Alternatives::SegmentEnds(height), _) => {
                let Some(end) = self.stacks.pop_end(height) else {
                    return false;
                };
                self.at = end;
            }
            (Alternatives::Branches(untried, end), Kind::Alternate(branches)) => {
                let Some(index) = untried.next() else {
                    return false;
                };
                self.then(Goal::Match(branches[index], *end));
            }
            (Alternatives::Iterations(untried, done, end), &Kind::Repeat(body, count)) => {
                let repetition = (choice.node, body, count);
                if !untried.any(|iteration| self.begin(iteration, repetition, *done, *end)) {
                    return false;
                }
            }
            (Alternatives::Branches(..) | Alternatives::Iterations(..), _) => {
                debug_assert!(false, "options are made for their own kind of node");
                return false;
            }
        }
        self.stacks.choices.push(choice);
        true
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
}
