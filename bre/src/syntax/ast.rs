//! The syntax tree.

use crate::text::Unit;
use crate::{Class, Look, Span};

#[derive(Clone, Debug)]
pub(crate) struct Ast<'a> {
    pub kind: AstKind<'a>,
    pub span: Span,
    /// The groups and repetitions on the longest path down from here.
    pub nesting: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum AstKind<'a> {
    Set(SetSyntax<'a>),
    Look(Look),
    Reference(usize),
    Group(usize, &'a Ast<'a>),
    /// Any number of items but one. With none it matches the empty string.
    Concat(&'a [Ast<'a>]),
    Alternate(&'a [Ast<'a>]),
    Repeat(&'a Ast<'a>, Count),
}

/// How often a repetition may match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub min: u32,
    pub max: Option<u32>,
    pub minimal: bool,
}

impl Count {
    pub fn allows_more_than(self, iterations: u32) -> bool {
        self.max.is_none_or(|max| iterations < max)
    }
}

/// The ways to write a set of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SetSyntax<'a> {
    Literal(Unit),
    /// A bracket expression. The period is a negated one with no members.
    Bracket {
        members: &'a [Member],
        negated: bool,
    },
    /// `\w \W \s \S`, which multi-line mode leaves alone.
    Escape {
        members: &'a [Member],
        negated: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Member {
    Unit(Unit),
    /// The ranks of the first and the last member.
    Range(u32, u32),
    Class(Class),
    Equivalent(Unit),
}
