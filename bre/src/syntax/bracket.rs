//! Bracket expressions.

use super::ast::{Member, SetSyntax};
use super::cursor::Cursor;
use super::names;
use crate::{Class, Error, ErrorKind, Options};
use bumpalo::Bump;
use bumpalo::collections::Vec;

/// A longer name means that its own end is missing, and that of a later one was found.
const MAX_NAME_LENGTH: usize = 31;

/// Reads a bracket expression whose `[`, at `open`, has been consumed.
pub(super) fn read<'a>(
    cursor: &mut Cursor<'_>,
    open: usize,
    options: &Options,
    arena: &'a Bump,
) -> Result<SetSyntax<'a>, Error> {
    let negated = cursor.eat("^");
    if cursor.rest().is_empty() {
        return Err(cursor.error(ErrorKind::EmptyBracket, open));
    }
    let mut members = Vec::new_in(arena);
    // In first place a `]` is a member.
    while members.is_empty() || !cursor.eat("]") {
        let start = cursor.at;
        let is_inner_hyphen = !members.is_empty() && sees_range_hyphen(cursor);
        let first = element(cursor, open, options)?;
        if is_inner_hyphen {
            return Err(cursor.error(ErrorKind::InvalidRange, start));
        }
        if !sees_range_hyphen(cursor) {
            members.push(first);
            continue;
        }
        cursor.eat("-");
        let last = element(cursor, open, options)?;
        let rank = |unit| cursor.charset.rank(unit);
        let upper = |unit| {
            u8::try_from(unit).map_or(rank(unit), |byte| rank(byte.to_ascii_uppercase().into()))
        };
        match (first, last) {
            (Member::Unit(first), Member::Unit(last)) if rank(first) <= rank(last) => {
                members.push(Member::Range(rank(first), rank(last)));
            }
            // When case is ignored, `[a-Z]` runs forwards.
            (Member::Unit(first), Member::Unit(last))
                if options.ignore_case && upper(first) <= upper(last) =>
            {
                members.push(Member::Range(upper(first), upper(last)));
            }
            _ => return Err(cursor.error(ErrorKind::InvalidRange, start)),
        }
    }
    Ok(SetSyntax::Bracket {
        members: members.into_bump_slice(),
        negated,
    })
}

/// Whether the members read like `[:space:]`: plain characters between two colons.
pub(super) fn looks_like_class(members: &[Member]) -> bool {
    const COLON: Member = Member::Unit(b':' as u32);
    matches!(members, [COLON, inner @ .., COLON]
        if inner.iter().all(|member| matches!(member, Member::Unit(_)))
            && inner.iter().any(|&member| member != COLON))
}

fn sees_range_hyphen(cursor: &Cursor<'_>) -> bool {
    cursor.sees("-") && !cursor.sees("-]")
}

fn element(cursor: &mut Cursor<'_>, open: usize, options: &Options) -> Result<Member, Error> {
    let start = cursor.at;
    let unmatched = |cursor: &Cursor<'_>| cursor.error(ErrorKind::UnmatchedBracket, open);
    let delimiters = [("[:", ":]"), ("[=", "=]"), ("[.", ".]")];
    let Some((_, close)) = delimiters.into_iter().find(|(open, _)| cursor.eat(open)) else {
        return cursor
            .next_unit()
            .map(Member::Unit)
            .ok_or_else(|| unmatched(cursor));
    };
    let name_start = cursor.at;
    while !cursor.sees(close) {
        cursor.next_unit().ok_or_else(|| unmatched(cursor))?;
    }
    let name = cursor.since(name_start);
    cursor.eat(close);
    if name.len() > MAX_NAME_LENGTH {
        return Err(unmatched(cursor));
    }
    if close == ":]" {
        let class = Class::named(name).map(Member::Class);
        return class.ok_or_else(|| cursor.error(ErrorKind::UnknownClass, start));
    }
    let named = names::character(name).filter(|_| options.collating_names);
    let named = named.map(|byte| (byte.into(), name.len()));
    match named.or_else(|| cursor.charset.decode_native(name)) {
        Some((unit, length)) if length == name.len() && close == "=]" => {
            Ok(Member::Equivalent(unit))
        }
        Some((unit, length)) if length == name.len() => Ok(Member::Unit(unit)),
        _ => Err(cursor.error(ErrorKind::InvalidCollatingElement, start)),
    }
}
