//! A literal at the start or the end of a line, as in `^#` and `;$`. It may be empty, as in `^`.
//!
//! Among many lines, that is a longer literal that includes their separators.
//!
//! - **Matches:** those patterns, if they have no group and `^` and `$` do not match at a newline.
//! - **Costs:** one comparison for a line, and the search for a literal for many.
//! - **Gives up:** never.

use super::literal::Literal;
use crate::automata::Listing;
use crate::hir::{Hir, Kind};
use crate::{Look, Span};

#[derive(Debug)]
pub(crate) struct AnchoredLiteral {
    bytes: Vec<u8>,
    begins_line: bool,
    ends_line: bool,
    separator: Option<u8>,
    with_separators: Option<Literal>,
}

/// Those in one subject.
pub(crate) struct AnchoredMatches<'m>(pub &'m AnchoredLiteral, pub &'m [u8]);

impl AnchoredLiteral {
    pub fn new(hir: &Hir) -> Option<Self> {
        let root = [hir.root()];
        let mut items = match &hir[hir.root()].kind {
            Kind::Concat(items) => &items[..],
            _ => &root,
        };
        let is = |node: Option<&usize>, look| {
            node.is_some_and(|&node| matches!(hir[node].kind, Kind::Look(other) if other == look))
        };
        let begins_line = is(items.first(), Look::SubjectStart);
        let ends_line = is(items.last(), Look::SubjectEnd);
        items = &items[usize::from(begins_line)..items.len() - usize::from(ends_line)];
        let mut bytes = Vec::new();
        for &item in items {
            let Kind::Set(set) = hir[item].kind else {
                return None;
            };
            // A stray byte could be found inside a character.
            let unit = (hir.sets[set].sole()).filter(|&unit| !hir.charset().is_stray(unit))?;
            hir.charset().encode(unit, &mut bytes);
        }
        let separator = hir.options.record_separator;
        let with_separators = |separator| {
            let edge = |is_needed: bool| Vec::from_iter(is_needed.then_some(separator));
            Literal::new([edge(begins_line), bytes.clone(), edge(ends_line)].concat())
        };
        (begins_line || ends_line).then(|| Self {
            with_separators: separator.map(with_separators),
            bytes: bytes.clone(),
            begins_line,
            ends_line,
            separator,
        })
    }

    #[inline(always)]
    fn is_at(&self, text: &[u8], start: usize) -> bool {
        let is_edge = |byte: Option<&u8>| byte.is_none_or(|&byte| Some(byte) == self.separator);
        (!self.begins_line || is_edge(text[..start].last()))
            && (!self.ends_line || is_edge(text.get(start + self.bytes.len())))
            && text[start..].iter().zip(&self.bytes).all(|(a, b)| a == b)
    }
}

impl Listing for AnchoredMatches<'_> {
    #[inline(always)]
    fn each(&mut self, from: usize, mut take: impl FnMut(Span) -> Option<usize>) {
        let Self(literal, text) = *self;
        let (length, lead) = (literal.bytes.len(), usize::from(literal.begins_line));
        let Some(last) = text.len().checked_sub(length) else {
            return;
        };
        // The subject's own ends have no separator.
        let mut next = Some(from);
        if from == 0 && literal.is_at(text, 0) {
            next = take(0..length);
        }
        if let (Some(longer), Some(from)) = (&literal.with_separators, next) {
            longer.each_start(text, from.saturating_sub(lead), |start| {
                next = take(start + lead..start + lead + length);
                Some(next? - lead)
            });
        }
        if next.is_some_and(|from| from <= last) && literal.is_at(text, last) {
            take(last..text.len());
        }
    }
}
