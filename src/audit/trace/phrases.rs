//! Quotes parts of patterns and subjects safely inside the sentences of the text trace.

use super::position::Line;
use super::subject::Subject;
use super::totals::{Stop, Totals};
use crate::diagnostics::{Fragment, Origin, Place};
use crate::script::{CommandId, RegexId, Script};
use crate::text::display::{Palette, Shown, Style, surroundings};
use bre::Span;
use bre::trace::Meaning;
use std::cell::{LazyCell, OnceCell};

/// Longer lists and quotations are cut short.
const MAX_LISTED: usize = 6;
pub const MAX_QUOTED: usize = 40;

pub struct Phrases<'a> {
    pub script: &'a Script,
    pub palette: Palette,
    /// The offsets of each fragment's newlines. Counting them for each place would take quadratic time.
    newlines: OnceCell<Vec<Vec<usize>>>,
}

impl<'a> Phrases<'a> {
    pub fn new(script: &'a Script, palette: Palette) -> Self {
        Self {
            script,
            palette,
            newlines: OnceCell::new(),
        }
    }

    pub fn show(&self, text: &[u8]) -> Shown {
        Shown::new(text, &self.script.settings.locale)
    }

    pub fn painted(&self, style: Style, text: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        self.palette.paint(style, text, &mut out);
        out
    }

    pub fn file_and_line(&self, file: &[u8], line: u64) -> Vec<u8> {
        let file = if file == b"-" { b"stdin" } else { file };
        [self.show(file).bytes, format!(":{line}").into()].concat()
    }

    pub fn line(&self, line: &Line) -> Vec<u8> {
        self.file_and_line(&line.file, line.number)
    }

    fn line_in_script(&self, place: &Place) -> usize {
        let list = |fragment: &Fragment| memchr::memchr_iter(b'\n', &fragment.text).collect();
        let newlines =
            (self.newlines).get_or_init(|| self.script.fragments.iter().map(list).collect());
        1 + newlines[place.fragment].partition_point(|&newline| newline < place.span.start)
    }

    /// As a message names it, and not made harmless.
    pub fn long_place(&self, place: &Place) -> Vec<u8> {
        let origin = &self.script.fragments[place.fragment].origin;
        origin.heading(place.span.start + 1, || self.line_in_script(place))
    }

    /// `rules.sed:3`, or `-e#1:7` with the column.
    pub fn short_place(&self, place: &Place) -> Vec<u8> {
        match &self.script.fragments[place.fragment].origin {
            Origin::File(name) => self.file_and_line(name, self.line_in_script(place) as u64),
            Origin::Expression(number) => format!("-e#{number}:{}", place.span.start + 1).into(),
        }
    }

    /// The start of a text, made harmless.
    pub fn shortened(&self, text: &[u8]) -> Vec<u8> {
        self.cut_at(MAX_QUOTED, text)
    }

    pub fn cut_at(&self, length: usize, text: &[u8]) -> Vec<u8> {
        let head = surroundings(text, &(0..0), length, &self.script.settings.locale);
        let cut: &[u8] = if head.end < text.len() { b"..." } else { b"" };
        [&self.show(&text[head]).bytes, cut].concat()
    }

    /// A regex's pattern, in quotes if a blank at one end would be missed without them.
    pub fn pattern(&self, id: RegexId, length: usize) -> Vec<u8> {
        let shown = self.cut_at(length, self.script.regexes[id].regex.pattern());
        if shown.starts_with(b" ") || shown.ends_with(b" ") {
            return [b"\"", &shown[..], b"\""].concat();
        }
        shown
    }

    /// A command as it is written.
    pub fn command(&self, id: CommandId, length: usize) -> Vec<u8> {
        self.cut_at(
            length,
            self.script.commands[id]
                .extent()
                .text(&self.script.fragments),
        )
    }

    pub fn endless_loop(&self, id: CommandId, line: &Line) -> Vec<u8> {
        [
            &self.line(line)[..],
            format!(": endless loop: command {} (", id + 1).as_bytes(),
            &self.command(id, MAX_QUOTED),
            b", at ",
            &self.short_place(&self.script.commands[id].extent()),
            b") comes back to the same state, with nothing read",
        ]
        .concat()
    }

    /// `None` if the run went to its end.
    pub fn stop(&self, totals: &Totals<'_>) -> Option<Vec<u8>> {
        let cause = match totals.stop? {
            Stop::Signal(name) => name,
            Stop::Error => "an error",
        };
        let place = (totals.last_line).map_or(b"before the first line".to_vec(), |line| {
            [b"at ", &self.line(line)[..]].concat()
        });
        Some([format!("{cause} stopped the run ").into(), place].concat())
    }

    pub fn quoted(&self, text: &[u8]) -> Vec<u8> {
        [b"\"", &self.shortened(text)[..], b"\""].concat()
    }

    /// A part of the pattern, as it is written.
    pub fn part(&self, subject: &Subject<'_>, span: &Span) -> Vec<u8> {
        match &self.script.regexes[subject.regex].regex.pattern()[span.clone()] {
            [] => b"the empty pattern".to_vec(),
            part if part.trim_ascii().len() < part.len() => {
                self.painted(Style::Note, &self.quoted(part))
            }
            part => self.painted(Style::Note, &self.shortened(part)),
        }
    }

    /// `a, b or c`. A literal that looks like an operator is called what it is.
    pub fn needed_parts(&self, subject: &Subject<'_>, spans: &[Span]) -> Vec<u8> {
        let regex = &self.script.regexes[subject.regex].regex;
        let tokens = LazyCell::new(|| regex.tokens());
        let is_literal = |span: &Span| {
            let index = tokens.binary_search_by_key(&span.start, |token| token.span.start);
            index.is_ok_and(|index| {
                (&tokens[index].span, tokens[index].meaning) == (span, Meaning::Literal)
            })
        };
        let parts = spans.iter().map(|span| {
            let is_deceptive = (regex.pattern()[span.clone()].last())
                .is_some_and(u8::is_ascii_punctuation)
                && is_literal(span);
            let prefix = if is_deceptive { "a literal " } else { "" };
            [prefix.into(), self.part(subject, span)].concat()
        });
        listed(parts.collect(), "or")
    }

    pub fn located_part(&self, subject: &Subject<'_>, span: &Span) -> Vec<u8> {
        [
            self.part(subject, span),
            self.painted(Style::Faint, format!("@{}", span.start).as_bytes()),
        ]
        .concat()
    }

    /// The character at an offset of the subject.
    pub fn next_character(&self, subject: &Subject<'_>, at: usize) -> Vec<u8> {
        let next = self
            .script
            .settings
            .locale
            .first_character(&subject.text[at..]);
        next.map_or(b"the end".to_vec(), |next| self.quoted(next.bytes))
    }
}

/// `a, b or c`. A long list keeps its first few items and its last.
pub fn listed(mut items: Vec<Vec<u8>>, conjunction: &str) -> Vec<u8> {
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
