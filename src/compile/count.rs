//! Which matches an `s` replaces, for those who take them one by one.

use crate::script::Substitution;
use bre::Span;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Replaced,
    /// It comes before the one that the number flag asks for.
    PassedOver,
    /// It is empty and touches the one before, and so does not count.
    Ignored,
}

#[derive(Clone, Debug)]
pub struct MatchCount {
    wanted: RangeInclusive<u64>,
    number: u64,
    last: Option<Span>,
}

impl MatchCount {
    pub fn new(substitution: &Substitution) -> Self {
        let first = substitution.occurrence.unwrap_or(1);
        Self {
            wanted: first..=if substitution.global { u64::MAX } else { first },
            ..Self::of_address()
        }
    }

    /// An address needs the first match alone.
    pub fn of_address() -> Self {
        Self {
            wanted: 1..=1,
            number: 0,
            last: None,
        }
    }

    /// Where to search next in a text of this length, if another match is wanted.
    pub fn resume_at(&self, length: usize) -> Option<usize> {
        let from = self
            .last
            .as_ref()
            .map_or(0, |last| last.end.max(last.start + 1));
        (from <= length && self.number < *self.wanted.end()).then_some(from)
    }

    pub fn pass(&mut self, span: &Span) -> Fate {
        if self
            .last
            .replace(span.clone())
            .is_some_and(|last| last.end == span.end)
        {
            return Fate::Ignored;
        }
        self.number += 1;
        if self.wanted.contains(&self.number) {
            Fate::Replaced
        } else {
            Fate::PassedOver
        }
    }
}
