//! A literal at the start or the end of a line, perhaps with a run of one class on its inner side:
//! `^#`, `;$`, `^[ \t]*`, `.$` and `^#.*$`. The literal may be empty, as in `^`.
//!
//! Among many lines, that is a longer literal that includes their separators. Such a pattern often
//! matches on every line, where setting a matcher going for each costs more than the match.
//!
//! - **Matches:** those patterns, if they have no group and `^` and `$` do not match at a newline.
//! - **Costs:** one comparison for a line, the search for a literal for many, and the run's length.
//! - **Gives up:** never.

use super::literal::Literal;
use crate::automata::{Alphabet, Class, Listing};
use crate::hir::{Hir, Kind, NodeId, Run, SetId};
use crate::text::vector::{best_level, with_vectors};
use crate::{Look, Span};
use fearless_simd::Simd;

#[derive(Debug)]
pub(crate) struct Anchored {
    bytes: Vec<u8>,
    /// It follows the literal if the pattern begins a line, and else comes before it.
    run: Option<(Run, Class)>,
    begins_line: bool,
    ends_line: bool,
    separator: Option<u8>,
    with_separators: Option<Literal>,
}

/// Those in one subject.
pub(crate) struct AnchoredMatches<'m> {
    pub pattern: &'m Anchored,
    pub hir: &'m Hir,
    pub alphabet: &'m mut Alphabet,
    pub text: &'m [u8],
}

impl Anchored {
    pub fn new(hir: &Hir) -> Option<Self> {
        let all = hir.items();
        let is = |node: Option<&NodeId>, look| {
            node.is_some_and(|&node| matches!(hir[node].kind, Kind::Look(other) if other == look))
        };
        let begins_line = is(all.first(), Look::SubjectStart);
        let ends_line = is(all.last(), Look::SubjectEnd);
        let items = &all[usize::from(begins_line)..all.len() - usize::from(ends_line)];
        // A stray byte could be found inside a character.
        let sole =
            |set: SetId| (hir.sets[set].sole()).filter(|&unit| !hir.charset().is_stray(unit));
        let letter = |item: &NodeId| match hir[*item].kind {
            Kind::Set(set) => sole(set),
            _ => None,
        };
        let (letters, rest) = match (begins_line, ends_line) {
            (true, _) => items.split_at(items.iter().map_while(letter).count()),
            (_, true) => {
                let count = items.iter().rev().map_while(letter).count();
                let (rest, letters) = items.split_at(items.len() - count);
                (letters, rest)
            }
            _ => return None,
        };
        let mut letters: Vec<_> = letters.iter().filter_map(letter).collect();
        let mut run = match rest {
            [] => None,
            _ => Some(hir.run_of(rest)?),
        };
        // With one blank in its literal, ` +$` passes over the lines that end otherwise.
        if let Some(run @ Run { min: 1.., .. }) = &mut run
            && let Some(unit) = sole(run.set)
        {
            letters.insert(if begins_line { letters.len() } else { 0 }, unit);
            (run.min, run.max) = (run.min - 1, run.max - 1);
        }
        let mut bytes = Vec::new();
        (letters.into_iter()).for_each(|unit| hir.charset().encode(unit, &mut bytes));
        let separator = hir.options.record_separator;
        let with_separators = |separator| {
            let edge = |is_needed: bool| Vec::from_iter(is_needed.then_some(separator));
            let is_last = ends_line && !(begins_line && run.is_some());
            Literal::new([edge(begins_line), bytes.clone(), edge(is_last)].concat())
        };
        Some(Self {
            with_separators: separator.map(with_separators),
            bytes,
            run: run.map(|run| (run, Class::new(hir, run.set))),
            begins_line,
            ends_line,
            separator,
        })
    }

    #[inline(always)]
    fn is_edge(&self, byte: Option<&u8>) -> bool {
        byte.is_none_or(|&byte| Some(byte) == self.separator)
    }
}

impl Listing for AnchoredMatches<'_> {
    #[inline(always)]
    fn each(&mut self, from: usize, take: impl FnMut(Span) -> Option<usize>) {
        with_vectors!(best_level(), simd => self.list(simd, from, take));
    }
}

impl AnchoredMatches<'_> {
    /// A line has one match at most, but for an empty one at its end, which would not count.
    #[inline(always)]
    fn list<S: Simd>(
        &mut self,
        simd: S,
        mut from: usize,
        mut take: impl FnMut(Span) -> Option<usize>,
    ) -> Option<()> {
        let (pattern, text) = (self.pattern, self.text);
        let (length, lead) = (pattern.bytes.len(), usize::from(pattern.begins_line));
        let last = text.len().checked_sub(length)?;
        // The subject's own ends have no separator.
        let is_at = |start: usize| {
            text[start..]
                .iter()
                .zip(&pattern.bytes)
                .all(|(a, b)| a == b)
        };
        if pattern.begins_line
            && from == 0
            && is_at(0)
            && let Some(span) = self.around(simd, 0, 0)
        {
            from = take(span)?;
        }
        if let Some(longer) = &pattern.with_separators {
            let mut next = Some(from);
            longer.scan(
                simd,
                text,
                from.saturating_sub(lead),
                #[inline(always)]
                |found| {
                    if let Some(span) = self.around(simd, found + lead, next?) {
                        next = take(span);
                    }
                    Some(next?.saturating_sub(lead).max(found + 1))
                },
            );
            from = next?;
        }
        let is_unseen = !pattern.begins_line
            || pattern.ends_line && pattern.run.is_none() && pattern.is_edge(text[..last].last());
        if is_unseen && from <= last && is_at(last) {
            take(self.around(simd, last, from)?);
        }
        None
    }

    /// The match that starts no earlier than `from`, if the literal is at an end of a line at `at`.
    #[inline(always)]
    fn around<S: Simd>(&mut self, simd: S, at: usize, from: usize) -> Option<Span> {
        let (pattern, hir, text) = (self.pattern, self.hir, self.text);
        let mut span = at..at + pattern.bytes.len();
        if let Some((run, class)) = &pattern.run {
            let mut count = 0;
            if !pattern.begins_line {
                while count < run.max
                    && let Some(start) = class.take_one_back(hir, self.alphabet, text, span.start)
                    && start >= from
                {
                    (span.start, count) = (start, count + 1);
                }
            } else if class.take_one(hir, self.alphabet, text, span.end).is_some() {
                // Most lines have no run, which one byte shows sooner than a vector.
                (span.end, count) =
                    class.take_many(simd, hir, self.alphabet, text, span.end, run.max);
            }
            if count < run.min {
                return None;
            }
        }
        (!pattern.ends_line || pattern.is_edge(text.get(span.end))).then_some(span)
    }
}
