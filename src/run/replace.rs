//! Replaces the matches of an `s` command, in one pattern space or in many lines at once.

use crate::bytes;
use crate::locale::Locale;
use crate::script::Substitution;
use crate::system::memory::{LARGE, reserve_large};
use bre::Span;

/// The whole match and the groups 1 to 9.
pub type Groups = [Option<Span>; 10];

/// Finds the next match at or after an offset, and as many of its groups as there is room for.
pub trait Matches {
    type Error;
    fn next(
        &mut self,
        from: usize,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, Self::Error>;
}

impl Matches for bre::Search<'_> {
    type Error = bre::WorkLimitReached;

    #[inline(always)]
    fn next(
        &mut self,
        from: usize,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, Self::Error> {
        self.captures_at(from, groups)
    }
}

pub struct Replacer<'r> {
    pub substitution: &'r Substitution,
    pub locale: &'r Locale,
    pub text: &'r [u8],
    pub groups: &'r mut Groups,
    pub out: &'r mut Vec<u8>,
}

impl Replacer<'_> {
    /// If anything is replaced, returns the span of the text that `out` is to take the place of.
    #[inline(always)]
    pub fn in_pattern_space<M: Matches>(
        mut self,
        matches: &mut M,
    ) -> Result<Option<Span>, M::Error> {
        self.out.clear();
        if self.text.len() > LARGE && self.substitution.global {
            reserve_large(self.out, self.text.len());
        }
        let mut unwanted = self.substitution.occurrence.unwrap_or(1) - 1;
        let (mut copied, mut last) = (None, None);
        while let Some(span) = self.next_match(matches, 0, &mut last)? {
            if unwanted > 0 {
                unwanted -= 1;
            } else if self.substitution.global {
                self.emit(copied.unwrap_or(0)..span.start);
                copied = Some(span.end);
            } else {
                self.emit(0..0);
                return Ok(Some(span));
            }
        }
        Ok(copied.map(|copied| self.finish(copied)))
    }

    /// As `in_pattern_space` for each of the lines in the text, which `matches` keeps apart. Stops
    /// early, leaving `out` longer than `most`, if the result would be.
    #[inline(never)]
    pub fn in_lines<M: Matches>(
        mut self,
        matches: &mut M,
        delimiter: u8,
        most: usize,
    ) -> Result<Option<Span>, M::Error> {
        self.out.clear();
        let Substitution {
            occurrence, global, ..
        } = *self.substitution;
        let counts_by_line = occurrence.is_some() || !global;
        let (mut copied, mut last) = (None, None);
        let (mut from, mut next_line, mut unwanted) = (0, 0, 0);
        while self.out.len() <= most
            && let Some(span) = self.next_match(matches, from, &mut last)?
        {
            if counts_by_line && span.start >= next_line {
                let rest = &self.text[span.end..];
                let is_at_end = rest.first() == Some(&delimiter);
                let rest_of_line = if is_at_end {
                    0
                } else {
                    memchr::memchr(delimiter, rest).unwrap_or(rest.len())
                };
                next_line = span.end + rest_of_line + 1;
                unwanted = occurrence.unwrap_or(1) - 1;
            }
            if unwanted > 0 {
                unwanted -= 1;
                continue;
            }
            // Replacing nothing by nothing, as trimming does on most lines, changes nothing.
            if !span.is_empty() || !self.substitution.replacement.parts.is_empty() {
                self.emit(copied.unwrap_or(0)..span.start);
                copied = Some(span.end);
            }
            from = if global { 0 } else { next_line };
        }
        Ok(copied.map(|copied| self.finish(copied)))
    }

    /// The next match after `last`, and not before `earliest`. An empty match that touches the one
    /// before does not count.
    #[inline(always)]
    fn next_match<M: Matches>(
        &mut self,
        matches: &mut M,
        earliest: usize,
        last: &mut Option<Span>,
    ) -> Result<Option<Span>, M::Error> {
        let groups = &mut self.groups[..self.substitution.replacement.groups_used];
        loop {
            let from = last
                .as_ref()
                .map_or(0, |last| last.end + usize::from(last.is_empty()))
                .max(earliest);
            if from > self.text.len() {
                return Ok(None);
            }
            let Some(span) = matches.next(from, groups)? else {
                return Ok(None);
            };
            if last
                .replace(span.clone())
                .is_none_or(|last| last.end < span.end)
            {
                return Ok(Some(span));
            }
        }
    }

    /// Writes the untouched text before a match, and then its replacement.
    #[inline(always)]
    fn emit(&mut self, untouched: Span) {
        if !untouched.is_empty() {
            bytes::append(self.out, self.text, untouched);
        }
        self.substitution
            .replacement
            .expand(self.text, &self.groups[..], self.locale, self.out);
    }

    #[inline(always)]
    fn finish(&mut self, copied: usize) -> Span {
        self.out.extend_from_slice(&self.text[copied..]);
        0..self.text.len()
    }
}
