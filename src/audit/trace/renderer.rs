//! What a format of the trace is told.

use super::dispute::Dispute;
use super::tally::{Tally, Verdict};
use crate::compile::{Fate, MatchCount};
use crate::script::{RegexId, Substitution};
use bre::Span;
use bre::trace::Event;

/// A text that a regex is applied to.
pub struct Subject<'s> {
    pub regex: RegexId,
    pub file: &'s [u8],
    pub line: u64,
    pub text: &'s [u8],
    pub usage: Usage<'s>,
}

#[derive(Clone, Copy)]
pub enum Usage<'s> {
    Address,
    Substitution(&'s Substitution),
}

impl Usage<'_> {
    pub fn count(self) -> MatchCount {
        match self {
            Self::Address => MatchCount::of_address(),
            Self::Substitution(substitution) => MatchCount::new(substitution),
        }
    }

    /// The groups that the replacement names.
    pub fn groups(self) -> impl Iterator<Item = usize> {
        let parts = match self {
            Self::Address => &[][..],
            Self::Substitution(substitution) => &substitution.replacement.parts,
        };
        parts
            .iter()
            .filter_map(|part| part.group)
            .filter(|&group| group > 0)
    }
}

pub struct Match {
    /// The whole match first.
    pub groups: Vec<Option<Span>>,
    pub fate: Fate,
    pub dispute: Dispute,
}

/// Each method returns the text to write.
pub trait Renderer {
    /// Introduces the regexes that are watched.
    fn start(&mut self, regexes: &[RegexId]) -> Vec<u8>;
    /// Whether to be told of the attempts on a subject, when not all are asked for.
    fn wants(&mut self, subject: &Subject<'_>, verdict: Verdict) -> bool;
    /// Starts on a subject, which may see several attempts.
    fn subject(&mut self, subject: &Subject<'_>) -> Vec<u8>;
    /// Starts an attempt from an offset.
    fn attempt(&mut self, subject: &Subject<'_>, from: usize) -> Vec<u8>;
    /// Any event but a match.
    fn event(&mut self, subject: &Subject<'_>, event: Event) -> Vec<u8>;
    fn matched(&mut self, subject: &Subject<'_>, found: &Match) -> Vec<u8>;
    /// What an `s` has made of the last subject.
    fn result(&mut self, text: &[u8]) -> Vec<u8>;
    /// Ends the trace, with a tally of each watched regex if they were kept.
    fn finish(&mut self, tallies: &[Tally]) -> Vec<u8>;
}
