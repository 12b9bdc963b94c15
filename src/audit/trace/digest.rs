//! What happened on a line, when there are too many regexes to give each an entry in full.

use super::nearness::Gauge;
use super::phrases::Phrases;
use super::subject::Subject;
use crate::script::RegexId;
use crate::text::display::Style;
use std::collections::{BTreeMap, BTreeSet};

/// Gathers the failures on one line that came nowhere near, and names them together.
#[derive(Default)]
pub struct Digest<'a> {
    gauges: BTreeMap<RegexId, Gauge<'a>>,
    place: (Vec<u8>, u64),
    failures: BTreeSet<RegexId>,
}

impl<'a> Digest<'a> {
    /// Returns false for a near miss, which deserves an entry.
    pub fn takes_failure(&mut self, phrases: &Phrases<'a>, subject: &Subject<'_>) -> bool {
        let gauge = self.gauges.entry(subject.regex).or_insert_with(|| {
            let mut gauge = Gauge::new(&phrases.script.regexes[subject.regex].regex);
            gauge.raise_floor(gauge.near_reach());
            gauge
        });
        let is_far = !gauge.reaches_floor(subject.text);
        self.failures.extend(is_far.then_some(subject.regex));
        is_far
    }

    /// Ends the last line, if this subject is on another.
    pub fn turn_to(&mut self, phrases: &Phrases<'_>, subject: &Subject<'_>) -> Vec<u8> {
        if (&self.place.0[..], self.place.1) == (subject.file, subject.line) {
            return Vec::new();
        }
        let out = self.end_line(phrases);
        self.place = (subject.file.to_vec(), subject.line);
        out
    }

    pub fn end_line(&mut self, phrases: &Phrases<'_>) -> Vec<u8> {
        let failures: Vec<_> = std::mem::take(&mut self.failures).into_iter().collect();
        let runs = failures.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{}-{}", first + 1, last + 1),
            _ => (run[0] + 1).to_string(),
        });
        let numbers = runs.collect::<Vec<_>>().join(", ");
        let words = match failures.len() {
            0 => return Vec::new(),
            1 => format!(": regex {numbers} does not match"),
            _ => format!(": regexes {numbers} do not match"),
        };
        let place = phrases.file_and_line(&self.place.0, self.place.1);
        let hint = phrases.painted(Style::Faint, b" (--trace-only=K says why)");
        [
            phrases.painted(Style::Heading, &place),
            words.into(),
            hint,
            b"\n".into(),
        ]
        .concat()
    }
}
