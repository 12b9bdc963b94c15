//! A position in one fragment. Diagnostics give the number of bytes read, so it matters which
//! bytes a parser takes and which it only looks at.

use super::hints;
use crate::diagnostics::{Error, Failure, Fault, Hint};
use crate::diagnostics::{Fragment, Location, Place};
use crate::script::ast::Settings;
use crate::text::Locale;
use bre::Span;

pub struct Scanner<'s> {
    fragment: &'s Fragment,
    pub index: usize,
    pub is_in_last_fragment: bool,
    locale: &'s Locale,
    all_white_space_is_blank: bool,
    pub at: usize,
    /// Where the command being read began.
    pub command_start: usize,
    /// Where it ended, if a `;` after it has been read too.
    pub command_end: Option<usize>,
}

impl<'s> Scanner<'s> {
    pub fn new(fragments: &'s [Fragment], index: usize, settings: &'s Settings) -> Self {
        Self {
            fragment: &fragments[index],
            index,
            is_in_last_fragment: index + 1 == fragments.len(),
            locale: &settings.locale,
            all_white_space_is_blank: settings.behaviour.all_white_space_is_blank,
            at: 0,
            command_start: 0,
            command_end: None,
        }
    }

    pub fn is_extended(&self) -> bool {
        self.fragment.extended
    }

    pub fn rest(&self) -> &'s [u8] {
        &self.fragment.text[self.at..]
    }

    pub fn text(&self, span: Span) -> &'s [u8] {
        &self.fragment.text[span]
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    pub fn next(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    /// Takes a whole character, so that its later bytes are not mistaken for ASCII.
    pub fn next_character(&mut self) -> Option<&'s [u8]> {
        let bytes = self.locale.first_character(self.rest())?.bytes;
        self.at += bytes.len();
        Some(bytes)
    }

    pub fn eat(&mut self, byte: u8) -> bool {
        self.peek() == Some(byte) && self.next().is_some()
    }

    /// Takes characters for as long as their first byte is wanted.
    pub fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'s [u8] {
        let start = self.at;
        while self.peek().is_some_and(&is_wanted) {
            self.next_character();
        }
        &self.fragment.text[start..self.at]
    }

    /// Skips spaces and tabs, and shows what follows.
    pub fn peek_nonblank(&mut self) -> Option<u8> {
        let all = self.all_white_space_is_blank;
        self.take_while(|byte| {
            matches!(byte, b' ' | b'\t') || all && is_space(byte) && byte != b'\n'
        });
        self.peek()
    }

    pub fn is_blank_before(&self, at: usize) -> bool {
        matches!(self.fragment.text[..at], [.., b' ' | b'\t'])
    }

    pub fn next_nonblank(&mut self) -> Option<u8> {
        self.peek_nonblank();
        self.next()
    }

    /// The digits here as a number, which is 0 if there are none.
    pub fn number(&mut self) -> u64 {
        let digits = self.take_while(|byte| byte.is_ascii_digit()).iter();
        digits.fold(0, |number, digit| {
            number
                .saturating_mul(10)
                .saturating_add((digit - b'0').into())
        })
    }

    pub fn place(&self, span: Span) -> Place {
        Place {
            fragment: self.index,
            span,
        }
    }

    /// The byte last taken.
    pub fn last(&self) -> Span {
        self.at.saturating_sub(1)..self.at
    }

    /// A fault at the byte last taken.
    pub fn error(&self, fault: Fault) -> Error {
        self.error_in(self.last(), fault)
    }

    pub fn error_in(&self, span: Span, fault: Fault) -> Error {
        let of_range = hints::bad_range(&fault, &self.fragment.text[span.clone()], self.locale);
        // The `\w-` of Perl is a likelier cause than the hyphen alone.
        let hint = (of_range.filter(|&hint| hint != Hint::HyphenInBracket))
            .or_else(|| hints::likely_cause(&fault, self.fragment, self.command_start..self.at))
            .or(of_range);
        Failure::Script {
            location: Location {
                command: self.place(self.command_start..self.at),
                ..self.fragment.locate(&span, self.at)
            },
            fault,
            hint,
        }
        .into()
    }
}

/// White space as C defines it, which includes the vertical tab.
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
