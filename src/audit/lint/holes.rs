//! The parts of a script that stand in for something unknown, and what they keep from being reported.

use super::code::Code;
use super::finding::Finding;
use super::pattern::Pattern;
use super::site::joined_starts;
use crate::diagnostics::{Fragment, Place};
use crate::script::{Action, Script};
use bre::Span;

/// Spans here are of all the fragments, joined by newlines.
pub struct Holes<'h> {
    script: &'h Script,
    starts: Vec<usize>,
    spans: Vec<Span>,
    /// Whether any lies outside the regexes and replacements, and so could be any commands.
    pub may_be_commands: bool,
    /// The end of the first replacement that has one, which could be a newline.
    first_replacement: Option<usize>,
}

impl<'h> Holes<'h> {
    /// The places are in the fragments as they were given, and in order.
    pub fn new(script: &'h Script, given: &[Fragment], places: &[Place]) -> Self {
        let given = joined_starts(given);
        let joined = |place: &Place| {
            given[place.fragment] + place.span.start..given[place.fragment] + place.span.end
        };
        let mut holes = Self {
            script,
            starts: joined_starts(&script.fragments),
            spans: places.iter().map(joined).collect(),
            may_be_commands: false,
            first_replacement: None,
        };
        let regexes = script
            .regexes
            .iter()
            .map(|entry| holes.within(&entry.place));
        let mut inside: usize = regexes.sum();
        for command in &script.commands {
            if let Action::Substitute(substitution) = &command.action {
                let place = command
                    .place
                    .with_span(substitution.replacement.span.clone());
                if let count @ 1.. = holes.within(&place) {
                    holes.first_replacement =
                        holes.first_replacement.or(Some(holes.joined(&place).end));
                    inside += count;
                }
            }
        }
        holes.may_be_commands = inside < holes.spans.len();
        holes
    }

    fn joined(&self, place: &Place) -> Span {
        let start = self.starts[place.fragment];
        start + place.span.start..start + place.span.end
    }

    /// How many lie wholly in a place.
    fn within(&self, place: &Place) -> usize {
        let Span { start, end } = self.joined(place);
        let later = &self.spans[self.spans.partition_point(|hole| hole.start < start)..];
        later.partition_point(|hole| hole.end <= end)
    }

    /// Whether one lies in a span or no further from it than these distances.
    fn is_near(&self, span: &Span, before: usize, after: usize) -> bool {
        let next = self
            .spans
            .partition_point(|hole| hole.end + before <= span.start);
        (self.spans.get(next)).is_some_and(|hole| hole.start < span.end + after)
    }

    pub fn are_in(&self, pattern: &Pattern<'_>) -> bool {
        self.within(&pattern.entry.place) > 0
    }

    /// Whether the right values could do away with a finding.
    pub fn could_excuse(&self, finding: &Finding) -> bool {
        let span = self.joined(&finding.at);
        let text = &self.script.fragments[finding.at.fragment].text;
        let blanks_before = text[..finding.at.span.start]
            .iter()
            .rev()
            .take_while(|byte| b" \t".contains(byte));
        match finding.code {
            Code::MixedCaseRange | Code::PerlClass => false,
            // It could be the backslash and the newline, or the rest of the interval.
            Code::OneLineText => self.is_near(&span, 0, 2),
            Code::LiteralBrace | Code::AttachedFileName => self.is_near(&span, 0, 1),
            // It could end in a newline.
            Code::MissingSeparator | Code::CommandAfterLabel | Code::StrayBlank => {
                self.is_near(&span, 1 + blanks_before.count(), 1)
            }
            Code::ImpossibleNewline
                if self.first_replacement.is_some_and(|end| end < span.start) =>
            {
                true
            }
            Code::EndlessLoop => !self.spans.is_empty(),
            _ => self.is_near(&span, 0, 0),
        }
    }
}
