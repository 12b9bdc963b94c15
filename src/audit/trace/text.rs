//! The trace for people.

use super::attempt::{self, Row};
use super::{Renderer, Subject, reading};
use crate::display::{Palette, Shown, Style, surroundings};
use crate::script::{RegexId, Script};
use bre::Span;
use bre::trace::{Event, LiveState, Meaning, Rule, Token};

/// Longer lists and quotations are cut short.
const MAX_LISTED: usize = 6;
const MAX_QUOTED: usize = 40;

pub struct Text<'a> {
    script: &'a Script,
    palette: Palette,
    with_steps: bool,
    from: usize,
    /// The reasons for the attempt's choices, which read best after its result.
    reasons: Vec<u8>,
}

impl<'a> Text<'a> {
    pub fn new(script: &'a Script, palette: Palette, with_steps: bool) -> Self {
        Self {
            script,
            palette,
            with_steps,
            from: 0,
            reasons: Vec::new(),
        }
    }

    fn show(&self, text: &[u8]) -> Shown {
        Shown::new(text, &self.script.settings.locale)
    }

    fn painted(&self, style: Style, text: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        self.palette.paint(style, text, &mut out);
        out
    }

    fn shortened(&self, text: &[u8]) -> Vec<u8> {
        let head = surroundings(text, &(0..0), MAX_QUOTED, &self.script.settings.locale);
        let cut: &[u8] = if head.end < text.len() { b"..." } else { b"" };
        [&self.show(&text[head]).bytes, cut].concat()
    }

    fn quoted(&self, text: &[u8]) -> Vec<u8> {
        [b"\"", &self.shortened(text)[..], b"\""].concat()
    }

    /// A part of the pattern, as it is written.
    fn part(&self, subject: &Subject<'_>, span: &Span) -> Vec<u8> {
        match &self.script.regexes[subject.regex].regex.pattern()[span.clone()] {
            [] => b"the empty pattern".to_vec(),
            part if part.trim_ascii().len() < part.len() => {
                self.painted(Style::Note, &self.quoted(part))
            }
            part => self.painted(Style::Note, &self.shortened(part)),
        }
    }

    /// A literal that looks like an operator is called what it is.
    fn needed_part(&self, subject: &Subject<'_>, span: &Span) -> Vec<u8> {
        let regex = &self.script.regexes[subject.regex].regex;
        let is_literal = |token: &Token| token.span == *span && token.meaning == Meaning::Literal;
        let is_deceptive = regex.pattern()[span.clone()]
            .last()
            .is_some_and(u8::is_ascii_punctuation)
            && regex.tokens().iter().any(is_literal);
        [
            if is_deceptive {
                &b"a literal "[..]
            } else {
                b""
            },
            &self.part(subject, span),
        ]
        .concat()
    }

    fn located_part(&self, subject: &Subject<'_>, span: &Span) -> Vec<u8> {
        [
            self.part(subject, span),
            self.painted(Style::Faint, format!("@{}", span.start).as_bytes()),
        ]
        .concat()
    }

    fn heading(&self, subject: &Subject<'_>, style: Style, verdict: &str) -> Vec<u8> {
        let file = if subject.file == b"-" {
            b"stdin"
        } else {
            subject.file
        };
        let place = [
            &self.show(file).bytes,
            format!(":{}: regex {}", subject.line, subject.regex + 1).as_bytes(),
        ]
        .concat();
        [
            &self.painted(Style::Heading, &place)[..],
            b" ",
            &self.painted(style, verdict.as_bytes()),
            b"\n",
        ]
        .concat()
    }

    fn draw(&self, subject: &Subject<'_>, rows: &[Row]) -> Vec<u8> {
        attempt::draw(
            subject.text,
            rows,
            &self.script.settings.locale,
            self.palette,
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
        let next = self
            .script
            .settings
            .locale
            .first_character(&subject.text[attempt.end..]);
        let found = next.map_or(b"the end".to_vec(), |next| self.quoted(next.bytes));
        let needed = listed(
            needed
                .iter()
                .map(|span| self.needed_part(subject, span))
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
                &self.painted(Style::Heading, b"why:")[..],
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
        let next = self
            .script
            .settings
            .locale
            .first_character(&subject.text[at..]);
        let next = next.map_or(b"the end".to_vec(), |next| self.quoted(next.bytes));
        let attempts = live.chunk_by(|a, b| a.start == b.start).map(|states| {
            let parts: Vec<_> = states
                .iter()
                .map(|state| self.located_part(subject, &state.pattern))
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
        let entry = &self.script.regexes[id];
        let (regex, options) = (&entry.regex, entry.regex.options());
        let place = self
            .show(&entry.place.locate(&self.script.fragments).heading)
            .bytes;
        let mut out = self.painted(Style::Heading, format!("regex {}", id + 1).as_bytes());
        out.extend(
            [
                b" (",
                &place[..],
                b"): ",
                &self.painted(Style::Note, &self.show(regex.pattern()).bytes),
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
        let pieces = reading::pieces(regex);
        let shown: Vec<_> = pieces
            .iter()
            .map(|piece| self.show(&regex.pattern()[piece.span.clone()]))
            .collect();
        let width = pieces
            .iter()
            .zip(&shown)
            .map(|(piece, shown)| 2 * piece.depth + shown.width)
            .max()
            .unwrap_or(0);
        for (piece, shown) in pieces.iter().zip(shown) {
            out.extend(" ".repeat(4 + 2 * piece.depth).bytes());
            self.palette.paint(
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
        let text = |span: &Span| self.quoted(&subject.text[span.clone()]);
        let step = |verb: &str, pattern, rest: &[u8]| {
            [
                b"  ",
                verb.as_bytes(),
                &self.located_part(subject, pattern),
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
                    (_, Rule::LongestIteration) => {
                        [b"an iteration of ", &self.part(subject, pattern)[..]].concat()
                    }
                    (Some(number), _) => format!("group {number}").into(),
                    (None, _) => self.part(subject, pattern),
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
                        .map(|branch| self.part(subject, branch))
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

/// `a, b or c`. A long list keeps its first few items and its last.
fn listed(mut items: Vec<Vec<u8>>, conjunction: &str) -> Vec<u8> {
    let Some(last) = items.pop() else {
        return b"more".to_vec();
    };
    if items.is_empty() {
        return last;
    }
    if items.len() >= MAX_LISTED {
        items.truncate(MAX_LISTED - 2);
        items.push(b"...".to_vec());
    }
    [
        items.join(&b", "[..]),
        format!(" {conjunction} ").into(),
        last,
    ]
    .concat()
}
