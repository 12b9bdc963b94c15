//! A direct matcher for patterns that are a flat chain of literals, looks and repeated sets.
//!
//! Most patterns in real scripts are. For them, plain greedy matching gives POSIX's answer: from
//! two parses, taking the later of each boundary makes a third, so one parse is longest in every
//! part at once, and greedy order finds it first. Back-references spoil that, so with them every
//! parse is tried for a longer end.
//!
//! Greedy matching can take more than linear time. It runs on a budget, and the automata take
//! over when that is spent.

mod class;
mod compile;
mod run;

pub(crate) use run::{Attempt, Outcome, Slot};

use crate::Look;
use class::RunClass;
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct Chain {
    links: Vec<Link>,
    /// The links that each group spans, from group 1 on.
    groups: Vec<Range<usize>>,
    /// Whether a parse can be beaten by one found later.
    must_try_all: bool,
    /// Whether a failure rules out every later start within the run that the chain begins with.
    skips_first_run: bool,
}

#[derive(Debug)]
struct Link {
    step: Step,
    /// The nearest earlier link that can match in another way.
    fallback: Option<usize>,
}

#[derive(Debug)]
enum Step {
    Byte(u8),
    Literal(Vec<u8>),
    Look(Look),
    One(Box<RunClass>),
    Run {
        class: Box<RunClass>,
        times: Times,
        retry: Retry,
    },
    /// A back-reference to the text that these links matched.
    Reference {
        links: Range<usize>,
        times: Times,
    },
}

/// A count as the iterations that must match and those that may follow.
#[derive(Clone, Copy, Debug)]
struct Times {
    required: usize,
    /// `usize::MAX` if there is no bound.
    optional: usize,
}

/// What a run does when the rest of the chain fails.
#[derive(Debug)]
enum Retry {
    /// Nothing: the rest cannot start on a character of the run.
    Never,
    /// Takes one more character.
    Longer,
    /// Gives characters back, up to one that starts with this byte.
    BackToByte(u8),
    /// Gives characters back, up to one that starts with any of these bytes.
    BackToAny(Box<[bool; 256]>),
    /// Gives characters back, up to one that starts like the text of these links.
    BackToReference(Range<usize>),
}

impl Chain {
    /// The string that the chain matches, if it is no more than that.
    pub fn as_literal(&self) -> Option<&[u8]> {
        match &self.links[..] {
            _ if !self.groups.is_empty() => None,
            [
                Link {
                    step: Step::Byte(byte),
                    ..
                },
            ] => Some(std::slice::from_ref(byte)),
            [
                Link {
                    step: Step::Literal(bytes),
                    ..
                },
            ] => Some(bytes),
            _ => None,
        }
    }
}
