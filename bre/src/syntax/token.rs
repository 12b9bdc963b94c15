//! The parser's account of how it read each piece of a pattern.

use crate::{Look, Span};

/// One piece of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// Where it stands in the pattern.
    pub span: Span,
    /// How it was read.
    pub meaning: Meaning,
    /// Whether POSIX defines this spelling in this place.
    pub is_posix: bool,
}

/// What a piece of a pattern does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// One character that stands for itself.
    Literal,
    /// The period.
    AnyCharacter,
    /// A bracket expression, or one of `\w \W \s \S`.
    #[non_exhaustive]
    Set {
        /// Whether it matches what it does not list.
        negated: bool,
    },
    /// An anchor or a word edge.
    Look(Look),
    /// The start of the group with this number.
    GroupStart(usize),
    /// The end of the group with this number.
    GroupEnd(usize),
    /// The bar between two branches.
    Alternation,
    /// A repetition of the item before it.
    #[non_exhaustive]
    Repetition {
        /// The fewest iterations.
        min: u32,
        /// The most iterations, if there is a bound.
        max: Option<u32>,
        /// Whether it takes as little as it can.
        minimal: bool,
    },
    /// A back-reference to the group with this number.
    BackReference(usize),
}
