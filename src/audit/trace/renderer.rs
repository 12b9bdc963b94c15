//! What a format of the trace is told.

use super::dispute::Dispute;
use super::obstacle::Obstacle;
use super::position::Line;
use super::step::Step;
use super::subject::Subject;
use super::tally::Verdict;
use super::totals::Totals;
use crate::matches::Treatment;
use crate::script::{CommandId, RegexId};
use bre::Span;
use bre::trace::Event;

#[derive(Clone)]
pub struct Match {
    /// The whole match first.
    pub groups: Vec<Option<Span>>,
    pub treatment: Treatment,
    pub dispute: Dispute,
}

/// An attempt that failed.
pub struct Miss {
    /// The text of the try that got furthest.
    pub best: Span,
    /// The parts of the pattern, one of which it needed next.
    pub needed: Vec<Span>,
    pub obstacle: Option<Obstacle>,
    /// Whether the subject would match but for the obstacle.
    pub is_proven: bool,
}

/// How much a format wants to be told of one subject.
#[derive(Clone, Copy)]
pub struct Interest {
    pub only_disputed: bool,
    pub most_matches: usize,
    /// Without reasons the quick matchers do the work, and there is no event and no miss.
    pub reasons: bool,
}

impl Interest {
    pub const ALL: Self = Self {
        only_disputed: false,
        most_matches: usize::MAX,
        reasons: true,
    };
    pub const DISPUTED: Self = Self {
        only_disputed: true,
        ..Self::ALL
    };
}

/// Each method returns the text to write.
pub trait Renderer {
    /// Introduces the regexes that are watched.
    fn start(&mut self, regexes: &[RegexId]) -> Vec<u8>;
    /// What to be told of a subject that has just been counted, if tallies are kept.
    fn wants(&mut self, subject: &Subject<'_>, verdict: Verdict) -> Option<Interest>;
    /// Starts on a subject, which may see several attempts.
    fn subject(&mut self, subject: &Subject<'_>) -> Vec<u8>;
    /// Starts an attempt from an offset.
    fn attempt(&mut self, subject: &Subject<'_>, from: usize) -> Vec<u8>;
    /// Any event but the one that ends an attempt.
    fn event(&mut self, subject: &Subject<'_>, event: Event) -> Vec<u8>;
    fn matched(&mut self, subject: &Subject<'_>, found: &Match) -> Vec<u8>;
    fn missed(&mut self, subject: &Subject<'_>, miss: &Miss) -> Vec<u8>;
    /// Follows the last attempt on a subject.
    fn end_subject(&mut self, _subject: &Subject<'_>) -> Vec<u8> {
        Vec::new()
    }
    /// What an `s` has made of the last subject.
    fn result(&mut self, text: &[u8]) -> Vec<u8>;
    /// Whether to be told of the next step, which takes time in proportion to the spaces.
    fn wants_step(&mut self) -> bool {
        true
    }
    fn step(&mut self, step: &Step<'_>) -> Vec<u8>;
    /// This command has gone back to a state that the run was in before.
    fn endless_loop(&mut self, command: CommandId, line: &Line) -> Vec<u8>;
    fn finish(&mut self, totals: &Totals<'_>) -> Vec<u8>;
}
