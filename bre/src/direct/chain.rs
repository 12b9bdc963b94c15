//! A pattern as a flat list of steps.

use super::run_class::RunClass;
use crate::Look;
use std::ops::Range;

#[derive(Debug)]
pub(crate) struct Chain {
    pub links: Vec<Link>,
    /// Where each group lies, from group 1 on.
    pub groups: Vec<GroupLinks>,
    pub preference: Preference,
    /// Whether no link can match in another way.
    pub is_straight: bool,
    /// Whether, after a failure, no start within the run that it begins with can do better.
    pub skips_first_run: bool,
    /// The word edge that it begins with. That is quicker to look for than to try everywhere, so
    /// it is left to the caller.
    pub word_edge: Option<Look>,
}

impl Chain {
    /// Whether a match can be divided in only one way, or greedy order finds POSIX's way first.
    pub fn is_greedy(&self) -> bool {
        self.is_straight || !self.links.iter().any(|link| link.step.is_irregular())
    }

    /// Whether a repeated group can give iterations back, and more than one.
    pub fn retries_loop(&self) -> bool {
        (self.links.iter()).any(|link| {
            matches!(
                link.step,
                Step::Loop {
                    gives_back: true,
                    times: Times { optional: 2.., .. },
                    ..
                }
            )
        })
    }

    /// Whether it has alternatives other than plain strings.
    pub fn has_choice(&self) -> bool {
        self.links.iter().any(|link| link.step.has_choice())
    }
}

#[derive(Debug)]
pub(crate) struct Link {
    pub step: Step,
    /// The nearest earlier link that can match in another way.
    pub fallback: Option<usize>,
    /// For a greedy run that ends a group which must occur again, the group's first link.
    pub recurs_from: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum GroupLinks {
    Links(Range<usize>),
    /// The last iteration of the loop at this link, if it had any.
    LastIteration(usize),
}

/// Which parse wins.
#[derive(Debug, PartialEq)]
pub(crate) enum Preference {
    First,
    /// The first of the longest.
    Longest,
    /// The one whose links start latest, comparing these in turn. The first is the chain's end.
    Ranked(Vec<usize>),
}

#[derive(Debug)]
#[repr(u8)]
pub(crate) enum Step {
    Byte(u8),
    Literal(Vec<u8>),
    SubjectStart,
    SubjectEnd,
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
    /// Alternative strings, the longest first.
    Words(Vec<Vec<u8>>),
    /// Other alternatives, each of which can match in one way at most.
    Choice {
        branches: Vec<Vec<Step>>,
        /// Whether more than one can be of use at the same place.
        overlaps: bool,
    },
    /// A repetition of steps that consume some text, in one way at most.
    Loop {
        body: Vec<Step>,
        times: Times,
        gives_back: bool,
    },
}

/// A count as the iterations that must match and those that may follow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Times {
    pub required: usize,
    /// `usize::MAX` if there is no bound.
    pub optional: usize,
}

impl Times {
    pub const ONCE: Self = Self {
        required: 1,
        optional: 0,
    };

    #[inline]
    pub fn most(self) -> usize {
        self.required.saturating_add(self.optional)
    }
}

/// What a run does when the rest of the chain fails.
#[derive(Debug)]
pub(crate) enum Retry {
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

impl Step {
    pub fn can_retry(&self) -> bool {
        match self {
            Self::Run { retry, .. } => !matches!(retry, Retry::Never),
            Self::Reference { times, .. } => times.optional > 0,
            Self::Words(words) => words.iter().any(|word| {
                words
                    .iter()
                    .any(|other| word.len() < other.len() && other.starts_with(word))
            }),
            Self::Choice { overlaps, .. } => *overlaps,
            Self::Loop { gives_back, .. } => *gives_back,
            _ => false,
        }
    }

    /// Whether starting later can make it end earlier, or fail where a later start succeeds.
    pub fn is_irregular(&self) -> bool {
        matches!(
            self,
            Self::Reference { .. } | Self::Words(_) | Self::Choice { .. } | Self::Loop { .. }
        )
    }

    pub fn has_choice(&self) -> bool {
        match self {
            Self::Loop { body, .. } => body.iter().any(Self::has_choice),
            _ => matches!(self, Self::Choice { .. }),
        }
    }

    pub fn varies(&self) -> bool {
        self.is_irregular()
            || matches!(
                self,
                Self::Run {
                    times: Times { optional: 1.., .. },
                    ..
                }
            )
    }
}
