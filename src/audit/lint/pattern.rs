//! A regex as the checks see it: how the engine read each piece, and what replaces a match.

use super::code::Code;
use super::finding::{Finding, about};
use crate::diagnostics::Place;
use crate::script::{Action, Address, Command, Replacement, Script, ScriptRegex};
use bre::Syntax;
use bre::trace::{Meaning, Token};

pub struct Pattern<'p> {
    script: &'p Script,
    pub entry: &'p ScriptRegex,
    pub tokens: Vec<Token>,
    /// `None` in an address.
    pub replacement: Option<&'p Replacement>,
}

impl<'p> Pattern<'p> {
    /// The regexes that are written in a command.
    pub fn all_of(script: &'p Script, command: &'p Command) -> impl Iterator<Item = Self> {
        let addresses = command.selector.addresses().map(|address| match address {
            Address::Regex(regex) => (regex, None),
            _ => (None, None),
        });
        let own = match &command.action {
            Action::Substitute(rule) => (rule.regex, Some(&rule.replacement)),
            _ => (None, None),
        };
        addresses
            .chain([own])
            .filter_map(move |(regex, replacement)| {
                let entry = &script.regexes[regex?];
                Some(Self {
                    script,
                    entry,
                    tokens: entry.regex.tokens(),
                    replacement,
                })
            })
    }

    pub fn is_basic(&self) -> bool {
        self.entry.regex.options().syntax == Syntax::Basic
    }

    /// The whole pattern, once sed has converted its own escapes.
    pub fn bytes(&self) -> &'p [u8] {
        self.entry.regex.pattern()
    }

    /// The piece with this index. One past the end, or wrapped round before the start, is empty.
    pub fn text(&self, index: usize) -> &'p [u8] {
        (self.tokens.get(index)).map_or(b"", |token| &self.bytes()[token.span.clone()])
    }

    pub fn meaning(&self, index: usize) -> Option<Meaning> {
        self.tokens.get(index).map(|token| token.meaning)
    }

    pub fn meaning_before(&self, index: usize) -> Option<Meaning> {
        self.meaning(index.checked_sub(1)?)
    }

    /// The pattern from this piece on.
    pub fn rest(&self, index: usize) -> &'p [u8] {
        (self.tokens.get(index)).map_or(b"", |token| &self.bytes()[token.span.start..])
    }

    /// Whether the piece is a plain character, and stands in the script as it does in the pattern.
    /// `\x2b` and an escaped delimiter are plain on purpose.
    pub fn is_plain(&self, index: usize) -> bool {
        self.meaning(index) == Some(Meaning::Literal) && self.is_as_written(index)
    }

    pub fn is_as_written(&self, index: usize) -> bool {
        self.place(index, index).text(&self.script.fragments) == self.text(index)
    }

    pub fn is_bracket(&self, index: usize) -> bool {
        matches!(self.meaning(index), Some(Meaning::Set { .. })) && self.text(index)[0] == b'['
    }

    /// The replacement as it is written, which is empty in an address.
    pub fn replacement_text(&self) -> &'p [u8] {
        let text = &self.script.fragments[self.entry.place.fragment].text;
        (self.replacement).map_or(b"", |replacement| &text[replacement.span.clone()])
    }

    fn place(&self, first: usize, last: usize) -> Place {
        (self.entry).place_of(&(self.tokens[first].span.start..self.tokens[last].span.end))
    }

    /// A finding about the pieces from `first` through `last`, which its message quotes.
    pub fn finding(
        &self,
        code: Code,
        (first, last): (usize, usize),
        words: &str,
        fix: &'static str,
    ) -> Finding {
        let place = self.place(first, last);
        let message = about(place.text(&self.script.fragments), words);
        Finding::new(code, place, message, fix)
    }
}

pub fn is_repetition(meaning: Option<Meaning>) -> bool {
    matches!(meaning, Some(Meaning::Repetition { .. }))
}
