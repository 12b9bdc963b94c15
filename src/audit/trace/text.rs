//! The trace for people.

use super::attempt::{self, Row};
use super::phrases::{MAX_QUOTED, Phrases, listed};
use super::{Renderer, Subject, reading};
use crate::display::{Palette, Style};
use crate::script::{RegexId, Script};
use bre::Span;
use bre::trace::{Event, LiveState, Rule};

pub struct Text<'a> {
    phrases: Phrases<'a>,
    with_steps: bool,
    from: usize,
    /// The reasons for the attempt's choices, which read best after its result.
    reasons: Vec<u8>,
}

impl<'a> Text<'a> {
    pub fn new(script: &'a Script, palette: Palette, with_steps: bool) -> Self {
        Self {
            phrases: Phrases { script, palette },
            with_steps,
            from: 0,
            reasons: Vec::new(),
        }
    }

    fn heading(&self, subject: &Subject<'_>, style: Style, verdict: &str) -> Vec<u8> {
        let file = if subject.file == b"-" {
            b"stdin"
        } else {
            subject.file
        };
        let place = [
            &self.phrases.show(file).bytes,
            format!(":{}: regex {}", subject.line, subject.regex + 1).as_bytes(),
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

    fn matched(&mut self, subject: &Subject<'_>, groups: Vec<Option<Span>>) -> Vec<u8> {
        let label = |number| {
            if number == 0 {
                "match".to_owned()
            } else {
                format!("group {number}")
            }
        };
        let rows = groups.into_iter().enumerate().map(|(number, span)| Row {
            label: label(number),
            span,
            style: Style::Group(number),
        });
        let heading = self.heading(
            subject,
            Style::Success,
            if self.from == 0 {
                "matches"
            } else {
                "matches again"
            },
        );
        [
            heading,
            self.draw(subject, &rows.collect::<Vec<_>>()),
            std::mem::take(&mut self.reasons),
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
        let row = Row {
            label: "best try".to_owned(),
            span: Some(attempt.clone()),
            style: Style::Failure,
        };
        let found = self.phrases.next_character(subject, attempt.end);
        let needed = listed(
            needed
                .iter()
                .map(|span| self.phrases.needed_part(subject, span))
                .collect(),
            "or",
        );
        let at = format!("  at {} it needed ", attempt.end);
        let heading = self.heading(subject, Style::Failure, "does not match");
        [
            &heading[..],
            &self.draw(subject, &[row]),
            at.as_bytes(),
            &needed,
            b", but found ",
            &found,
            b"\n",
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
    fn regex(&self, id: RegexId) -> Vec<u8> {
        let entry = &self.phrases.script.regexes[id];
        let (regex, options) = (&entry.regex, entry.regex.options());
        let place = self
            .phrases
            .show(&entry.place.locate(&self.phrases.script.fragments).heading)
            .bytes;
        let mut out = self
            .phrases
            .painted(Style::Heading, format!("regex {}", id + 1).as_bytes());
        out.extend(
            [
                b" (",
                &place[..],
                b"): ",
                &self
                    .phrases
                    .painted(Style::Note, &self.phrases.show(regex.pattern()).bytes),
            ]
            .concat(),
        );
        let case = if options.ignore_case {
            ", ignoring case"
        } else {
            ""
        };
        let lines = if options.multi_line {
            ", in multi-line mode"
        } else {
            ""
        };
        out.extend(
            format!(
                "\n  read as {}{case}{lines}:\n",
                reading::syntax_name(regex)
            )
            .bytes(),
        );
        let pieces = reading::pieces(self.phrases.script, id);
        let shown: Vec<_> = pieces
            .iter()
            .map(|piece| self.phrases.show(&regex.pattern()[piece.span.clone()]))
            .collect();
        let width = pieces
            .iter()
            .zip(&shown)
            .map(|(piece, shown)| 2 * piece.depth + shown.width)
            .max()
            .unwrap_or(0);
        for (piece, shown) in pieces.iter().zip(shown) {
            out.extend(" ".repeat(4 + 2 * piece.depth).bytes());
            self.phrases.palette.paint(
                piece.group.map_or(Style::Note, Style::Group),
                &shown.bytes,
                &mut out,
            );
            let padding = width
                .min(MAX_QUOTED)
                .saturating_sub(2 * piece.depth + shown.width);
            out.extend(format!("{:padding$}  {}\n", "", piece.meaning).bytes());
        }
        let (_, matcher, reason) = reading::matcher(regex);
        out.extend(format!("  matcher: {matcher}, because {reason}\n").bytes());
        out
    }

    fn subject(&self, _: &Subject<'_>) -> Vec<u8> {
        b"\n".to_vec()
    }

    fn attempt(&mut self, subject: &Subject<'_>, from: usize) -> Vec<u8> {
        self.from = from;
        self.reasons.clear();
        if self.with_steps {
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
            Event::Match { groups, .. } => return self.matched(subject, groups.clone()),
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
