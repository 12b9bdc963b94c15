//! Replaces the matches of an `s` command, one by one.

use crate::bytes;
use crate::locale::Locale;
use crate::script::Substitution;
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
        let mut unwanted = self.substitution.occurrence.unwrap_or(1) - 1;
        let (mut copied, mut last) = (None, None);
        while let Some(span) = self.next_match(matches, &mut last)? {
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

    /// The next match after `last`. An empty match that touches the one before does not count.
    #[inline(always)]
    fn next_match<M: Matches>(
        &mut self,
        matches: &mut M,
        last: &mut Option<Span>,
    ) -> Result<Option<Span>, M::Error> {
        let groups = &mut self.groups[..self.substitution.replacement.groups_used];
        loop {
            let from = last
                .as_ref()
                .map_or(0, |last| last.end + usize::from(last.is_empty()));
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
        self.substitution.replacement.expand(
            self.text,
            |number| self.groups[number].clone().unwrap_or_default(),
            self.locale,
            self.out,
        );
    }

    #[inline(always)]
    fn finish(&mut self, copied: usize) -> Span {
        bytes::append_long(self.out, &self.text[copied..]);
        0..self.text.len()
    }
}
