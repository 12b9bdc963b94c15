//! The backtracker's working memory: its choice points, and what undoes the work since each.

use super::goals::{Agenda, End, Goals};
use crate::Span;
use crate::hir::NodeId;
use std::ops::Range;

/// The machine's stacks, kept between attempts for their capacity.
#[derive(Debug, Default)]
pub(crate) struct Stacks {
    pub(super) goals: Goals,
    pub(super) choices: Vec<ChoicePoint>,
    /// The untried ends of every choice point that picks one.
    pub(super) ends: Vec<usize>,
    pub(super) captures: Vec<Option<Span>>,
    /// Each group that was changed, with what it held before.
    pub(super) undo: Vec<(usize, Option<Span>)>,
}

/// A place to go back to, with the options that it has left.
#[derive(Debug)]
pub(super) struct ChoicePoint {
    pub node: NodeId,
    pub options: Alternatives,
    pub at: usize,
    pub agenda: Agenda,
    pub goals_length: usize,
    pub undo_length: usize,
}

#[derive(Debug)]
pub(super) enum Alternatives {
    /// The node's ends above this height of the stack of ends, the best on top.
    Ends(usize),
    /// Likewise the ends of a segment, which is known to match up to each.
    SegmentEnds(usize),
    Branches(Range<usize>, End),
    /// For a repetition that has had this many iterations.
    Iterations(std::array::IntoIter<Iteration, 3>, u32, End),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Iteration {
    NonEmpty,
    EmptyAndLast,
    Stop,
}

impl Stacks {
    pub(super) fn reset(&mut self, groups: usize) {
        self.goals.truncate(0);
        self.goals.forget();
        self.choices.clear();
        self.ends.clear();
        self.undo.clear();
        self.captures.clear();
        self.captures.resize(groups, None);
    }

    pub(super) fn capture(&mut self, number: usize, span: Option<Span>) {
        let earlier = std::mem::replace(&mut self.captures[number], span);
        self.undo.push((number, earlier));
    }

    /// Undoes all that was done since a choice point was made.
    pub(super) fn rewind(&mut self, choice: &ChoicePoint) {
        self.goals.truncate(choice.goals_length);
        for (number, earlier) in self.undo.drain(choice.undo_length..).rev() {
            self.captures[number] = earlier;
        }
    }

    pub(super) fn pop_end(&mut self, height: usize) -> Option<usize> {
        let is_left = self.ends.len() > height;
        self.ends.pop_if(|_| is_left)
    }
}
