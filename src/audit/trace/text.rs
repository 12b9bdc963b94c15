//! The trace for people.

use super::attempt::{self, Row};
use super::dispute::Dispute;
use super::phrases::{Phrases, listed};
use super::reading::Obstacle;
use super::renderer::{Match, Renderer, Subject};
use super::settings::{Level, TraceSettings};
use super::tally::{Tally, Verdict};
use super::{introduction, summary};
use crate::compile::Fate;
use crate::script::{RegexId, Script};
use crate::text::display::{Palette, Style};
use bre::Span;
use bre::trace::{Event, LiveState, Rule};

/// Of a longer pattern or result, only this many bytes are shown.
const MAX_SHOWN: usize = 200;
/// With more regexes than this, what happened on one line fits a screen only in brief.
const MOST_REGEXES_IN_FULL: usize = 8;

pub struct Text<'a> {
    phrases: Phrases<'a>,
    level: Level,
    /// Whether the readings are left out, and a failure takes one line.
    is_brief: bool,
    from: usize,
    /// The reasons for the attempt's choices, which read best after its result.
    reasons: Vec<u8>,
}

impl<'a> Text<'a> {
    pub fn new(
        script: &'a Script,
        palette: Palette,
        settings: &TraceSettings,
        regexes: usize,
    ) -> Self {
        Self {
            phrases: Phrases { script, palette },
            level: settings.level,
            is_brief: settings.level == Level::Matches
                && !settings.lines.is_empty()
                && regexes > MOST_REGEXES_IN_FULL,
            from: 0,
            reasons: Vec::new(),
        }
    }

    fn heading(&self, subject: &Subject<'_>, style: Style, verdict: &str) -> Vec<u8> {
        let place = [
            self.phrases.file_and_line(subject.file, subject.line),
            format!(": regex {}", subject.regex + 1).into(),
        ]
        .concat();
        [
            &self.phrases.painted(Style::Heading, &place)[..],
            b" ",
            &self.phrases.painted(style, verdict.as_bytes()),
            b"\n",
        ]
        .concat()
    }

    fn draw(&self, subject: &Subject<'_>, rows: &[Row]) -> Vec<u8> {
        attempt::draw(
            subject.text,
            rows,
            &self.phrases.script.settings.locale,
            self.phrases.palette,
        )
    }

    /// Lines up with the rows below it.
    fn pattern(&self, subject: &Subject<'_>, rows: &[Row]) -> Vec<u8> {
        let pattern = self.phrases.cut_at(
            MAX_SHOWN,
            self.phrases.script.regexes[subject.regex].regex.pattern(),
        );
        [
            format!("  {:1$}  ", "pattern", attempt::label_width(rows)).as_bytes(),
            &self.phrases.painted(Style::Note, &pattern)[..],
            b"\n",
        ]
        .concat()
    }

    fn failed(&self, subject: &Subject<'_>, attempt: &Span, needed: &[Span]) -> Vec<u8> {
        if self.from > 0 {
            return self.heading(
                subject,
                Style::Faint,
                &format!("has no further match from {}", self.from),
            );
        }
        let heading = self.heading(subject, Style::Failure, "does not match");
        let obstacle = Obstacle::at(
            &subject.text[attempt.end..],
            &self.phrases.script.settings.locale,
        );
        let cause = obstacle.map_or(String::new(), |obstacle| {
            format!("  cause: {}\n", obstacle.words().1)
        });
        if self.is_brief {
            let pattern = self
                .phrases
                .shortened(self.phrases.script.regexes[subject.regex].regex.pattern());
            return [
                heading.trim_ascii_end(),
                b": ",
                &self.phrases.painted(Style::Note, &pattern),
                b"\n",
                cause.as_bytes(),
            ]
            .concat();
        }
        let rows = [Row {
            label: "best try".to_owned(),
            span: Some(attempt.clone()),
            style: Style::Failure,
        }];
        let found = self.phrases.next_character(subject, attempt.end);
        let needed = listed(
            needed
                .iter()
                .map(|span| self.phrases.needed_part(subject, span))
                .collect(),
            "or",
        );
        let at = format!("  at {} it needed ", attempt.end);
        [
            &heading[..],
            &self.pattern(subject, &rows),
            &self.draw(subject, &rows),
            at.as_bytes(),
            &needed,
            b", but found ",
            &found,
            b"\n",
            cause.as_bytes(),
        ]
        .concat()
    }

    fn add_reason(&mut self, alternatives: &[u8], rule: &str) {
        self.reasons.extend(
            [
                b"  ",
                &self.phrases.painted(Style::Heading, b"why:")[..],
                b" ",
                alternatives,
                b"\n",
            ]
            .concat(),
        );
        self.reasons
            .extend(format!("       POSIX: {rule}\n").bytes());
    }

    fn states(&self, subject: &Subject<'_>, at: usize, live: &[LiveState]) -> Vec<u8> {
        let next = self.phrases.next_character(subject, at);
        let attempts = live.chunk_by(|a, b| a.start == b.start).map(|states| {
            let parts: Vec<_> = states
                .iter()
                .map(|state| self.phrases.located_part(subject, &state.pattern))
                .collect();
            [
                parts.join(&b' '),
                format!(" (from {})", states[0].start).into(),
            ]
            .concat()
        });
        let live = if live.is_empty() {
            b"none".to_vec()
        } else {
            attempts.collect::<Vec<_>>().join(&b"; "[..])
        };
        [
            format!("  at {at}, before ").as_bytes(),
            &next,
            b": live ",
            &live,
            b"\n",
        ]
        .concat()
    }
}

impl Renderer for Text<'_> {
    fn start(&mut self, regexes: &[RegexId]) -> Vec<u8> {
        let regexes = regexes
            .iter()
            .filter(|_| !self.is_brief && matches!(self.level, Level::Matches | Level::Steps));
        regexes
            .flat_map(|&id| introduction::regex(&self.phrases, id))
            .collect()
    }

    fn wants(&mut self, _: &Subject<'_>, verdict: Verdict) -> bool {
        self.level == Level::Disputed && verdict == Verdict::Disputed
    }

    fn matched(&mut self, subject: &Subject<'_>, found: &Match) -> Vec<u8> {
        let row = |prefix: &str, (number, span): (usize, &Option<Span>)| Row {
            label: if number == 0 {
                "match".to_owned()
            } else {
                format!("{prefix} {number}")
            },
            span: span.clone(),
            style: Style::Group(number),
        };
        let mut rows: Vec<_> = found
            .groups
            .iter()
            .enumerate()
            .map(|group| row("group", group))
            .collect();
        let dispute = match &found.dispute {
            Dispute::None => "",
            Dispute::Groups(others) => {
                rows.extend(
                    others
                        .iter()
                        .enumerate()
                        .skip(1)
                        .map(|group| row("other", group)),
                );
                "  disputed: a first-choice matcher, as in GNU sed, would give the groups marked \"other\"\n"
            }
            Dispute::Unknown => "  disputed: unknown, since the first-choice matcher gave up\n",
        };
        let unused = match found.fate {
            Fate::Replaced => "",
            Fate::PassedOver => ", unused: the number flag passes over it",
            Fate::Ignored => ", unused: it is empty and touches the match before",
        };
        let again = if self.from == 0 || self.level == Level::Disputed {
            ""
        } else {
            " again"
        };
        let heading = self.heading(subject, Style::Success, &format!("matches{again}{unused}"));
        [
            heading,
            self.pattern(subject, &rows),
            self.draw(subject, &rows),
            std::mem::take(&mut self.reasons),
            dispute.into(),
        ]
        .concat()
    }

    fn result(&mut self, text: &[u8]) -> Vec<u8> {
        if text.is_empty() {
            return b"  result is empty\n".to_vec();
        }
        [
            b"  result   ",
            &self.phrases.cut_at(MAX_SHOWN, text)[..],
            b"\n",
        ]
        .concat()
    }

    fn finish(&mut self, tallies: &[Tally]) -> Vec<u8> {
        let total = |count: fn(&Tally) -> u64| tallies.iter().map(count).sum::<u64>();
        match self.level {
            Level::Summary => summary::table(&self.phrases, tallies),
            Level::Disputed if total(|tally| tally.undecided) > 0 => format!(
                "the first-choice matcher gave up on {} matches, which may be disputed too\n",
                total(|tally| tally.undecided)
            )
            .into(),
            _ => Vec::new(),
        }
    }

    fn subject(&mut self, _: &Subject<'_>) -> Vec<u8> {
        if self.is_brief {
            Vec::new()
        } else {
            b"\n".to_vec()
        }
    }

    fn attempt(&mut self, subject: &Subject<'_>, from: usize) -> Vec<u8> {
        self.from = from;
        self.reasons.clear();
        if self.level == Level::Steps {
            self.heading(subject, Style::Faint, &format!("searches from {from}"))
        } else {
            Vec::new()
        }
    }

    fn event(&mut self, subject: &Subject<'_>, event: Event) -> Vec<u8> {
        let text = |span: &Span| self.phrases.quoted(&subject.text[span.clone()]);
        let step = |verb: &str, pattern, rest: &[u8]| {
            [
                b"  ",
                verb.as_bytes(),
                &self.phrases.located_part(subject, pattern),
                rest,
                b"\n",
            ]
            .concat()
        };
        match &event {
            Event::Reset {
                pattern,
                group,
                earlier,
                last,
                ..
            } => {
                let held = [
                    format!("group {group} held ").as_bytes(),
                    &text(earlier),
                    b" in an earlier iteration of ",
                    &self.phrases.part(subject, pattern),
                ]
                .concat();
                self.add_reason(
                    &held,
                    &format!(
                        "each iteration resets the groups inside it, and the last is {}..{}",
                        last.start, last.end
                    ),
                );
            }
            Event::NoMatch {
                attempt, needed, ..
            } => return self.failed(subject, attempt, needed),
            Event::Choice {
                pattern,
                group,
                ends,
                chosen,
                rule,
                ..
            } => {
                let name = match (group, rule) {
                    (Some(0), _) => b"the match".to_vec(),
                    (_, Rule::LongestIteration) => [
                        b"an iteration of ",
                        &self.phrases.part(subject, pattern)[..],
                    ]
                    .concat(),
                    (Some(number), _) => format!("group {number}").into(),
                    (None, _) => self.phrases.part(subject, pattern),
                };
                let ends = listed(
                    ends.iter().map(|end| end.to_string().into()).collect(),
                    "or",
                );
                self.add_reason(
                    &[&name[..], b" could end at ", &ends].concat(),
                    &format!("{}, so {chosen}", rule_in_words(*rule)),
                );
            }
            Event::Branches {
                text: span,
                branches,
                ..
            } => {
                let branches = listed(
                    branches
                        .iter()
                        .map(|branch| self.phrases.part(subject, branch))
                        .collect(),
                    "and",
                );
                self.add_reason(
                    &[
                        b"the branches ",
                        &branches[..],
                        b" each match ",
                        &text(span),
                    ]
                    .concat(),
                    "the first of them wins",
                );
            }
            Event::States { at, live, .. } => return self.states(subject, *at, live),
            Event::Try {
                pattern,
                text: span,
                ..
            } => {
                return step(
                    "try ",
                    pattern,
                    &[
                        format!(" on {}..{} ", span.start, span.end).as_bytes(),
                        &text(span),
                    ]
                    .concat(),
                );
            }
            Event::Compare {
                pattern,
                captured,
                at,
                equal,
                ..
            } => {
                let captured = captured.as_ref().map_or(b"unset".to_vec(), text);
                let verdict = format!(
                    ", with the text at {at}: {}",
                    if *equal { "equal" } else { "different" }
                );
                return step(
                    "compare ",
                    pattern,
                    &[b", which is ", &captured[..], verdict.as_bytes()].concat(),
                );
            }
            Event::Retreat { pattern, at, .. } => {
                return step("retreat to ", pattern, format!(" at {at}").as_bytes());
            }
            _ => {}
        }
        Vec::new()
    }
}

fn rule_in_words(rule: Rule) -> &'static str {
    match rule {
        Rule::LongestMatch => "of the leftmost matches the longest wins",
        Rule::LongestIteration => "each iteration in turn is the longest that lets the rest match",
        Rule::Shortest => "a minimal repetition is the shortest that lets the rest match",
        _ => "from the left, each part is the longest that lets the rest match",
    }
}
