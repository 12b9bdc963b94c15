//! The literal texts in a syntax tree, which can be had without analysing it.

use super::ast::{Ast, AstKind, Member, SetSyntax};
use crate::text::Unit;

/// Whether a pattern is ASCII that stands for itself whatever the options, and so needs no parsing.
pub(crate) fn is_plain(pattern: &[u8]) -> bool {
    pattern.iter().all(|byte| {
        byte.is_ascii()
            && !matches!(byte, b'$' | b'('..=b'+' | b'.' | b'?' | b'['..=b'^' | b'{'..=b'}')
    })
}

/// The character, if that is all that a node is. `[a]` is one too.
fn character(ast: &Ast<'_>) -> Option<Unit> {
    match ast.kind {
        AstKind::Set(
            SetSyntax::Literal(unit)
            | SetSyntax::Bracket {
                members: &[Member::Unit(unit)],
                negated: false,
            },
        ) => Some(unit),
        _ => None,
    }
}

/// Passes on each character of a pattern, and returns false at anything else or if `take` does.
pub(crate) fn all_characters(ast: &Ast<'_>, take: &mut impl FnMut(Unit) -> bool) -> bool {
    match ast.kind {
        AstKind::Concat(items) => items.iter().all(|item| all_characters(item, take)),
        _ => character(ast).is_some_and(take),
    }
}

/// Passes on the characters that every match contains, in order, with `None` between two that need
/// not be neighbours.
pub(crate) fn required_characters(ast: &Ast<'_>, take: &mut impl FnMut(Option<Unit>)) {
    match ast.kind {
        AstKind::Look(_) => {}
        AstKind::Group(_, body) => required_characters(body, take),
        AstKind::Concat(items) => items
            .iter()
            .for_each(|item| required_characters(item, take)),
        AstKind::Repeat(body, count) if count.min > 0 => {
            required_characters(body, take);
            take(None);
        }
        _ => take(character(ast)),
    }
}
