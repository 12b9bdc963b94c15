//! A text that a regex is applied to, and what for.

use crate::matches::MatchCount;
use crate::script::{RegexId, Substitution};
use bre::Span;

pub struct Subject<'s> {
    pub regex: RegexId,
    pub file: &'s [u8],
    pub line: u64,
    pub text: &'s [u8],
    pub usage: Usage<'s>,
}

impl Subject<'_> {
    /// What a replacement gets for a group. To it, one that is unset is empty.
    pub fn group(&self, groups: &[Option<Span>], number: usize) -> &[u8] {
        &self.text[groups.get(number).cloned().flatten().unwrap_or_default()]
    }
}

#[derive(Clone, Copy)]
pub enum Usage<'s> {
    Address,
    Substitution(&'s Substitution),
}

impl Usage<'_> {
    pub fn count(self) -> MatchCount {
        match self {
            Self::Address => MatchCount::new(None),
            Self::Substitution(substitution) => MatchCount::new(Some(substitution)),
        }
    }

    /// The groups that the replacement names.
    pub fn groups(self) -> impl Iterator<Item = usize> {
        let parts = match self {
            Self::Address => &[][..],
            Self::Substitution(substitution) => &substitution.replacement.parts,
        };
        parts
            .iter()
            .filter_map(|part| part.group)
            .filter(|&group| group > 0)
    }
}
