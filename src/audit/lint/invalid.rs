//! The finding for a script that cannot be read.

use super::code::{Allowed, Code};
use super::finding::Finding;
use super::site::Site;
use crate::diagnostics::{Error, Failure, Fault, Hint, Location};
use bre::ErrorKind;

/// It has the code of the slip behind the error, if that is known and is not allowed.
pub fn finding(error: &Error, allowed: Allowed) -> Option<Finding<Site>> {
    let Failure::Script {
        fault,
        location,
        hint,
    } = &*error.0
    else {
        return None;
    };
    let (before, rest) = location.line.split_at(location.marked.start);
    let is_perl_group = fault.is_regex(ErrorKind::NothingToRepeat)
        && before.ends_with(b"(")
        && rest.starts_with(b"?");
    let slip = match (hint, fault) {
        _ if is_perl_group => Some((Code::PerlGroup, "`(?' is Perl's syntax")),
        (Some(Hint::ExtendedGroups), _) => Some((Code::EreOperator, "`(' makes no group in a BRE")),
        (Some(Hint::BasicGroups), _) => Some((Code::BreOperator, r"`\(' makes no group in an ERE")),
        (_, Fault::UnequalLengths) if has_range(before) => {
            Some((Code::RangeInY, "`y' has no ranges"))
        }
        _ => None,
    };
    let (code, message) = match slip.filter(|&(code, _)| !allowed.has(code)) {
        Some((code, cause)) => (
            code,
            [&fault.message()[..], b": ", cause.as_bytes()].concat(),
        ),
        None => (Code::InvalidScript, fault.message()),
    };
    let fix = match hint {
        Some(hint) => hint.words(),
        None if starts_with_variable(location) => {
            "double quotes, in which the shell fills a variable in"
        }
        None => "",
    };
    Some(Finding::new(code, Site::of(location), message, fix))
}

/// As in `${n}p` and `$start,$end p`, where the `$` is read as the last line.
fn starts_with_variable(location: &Location) -> bool {
    let read = location
        .position
        .span
        .start
        .saturating_sub(location.command.span.start);
    let command = &location.line[location.marked.start.saturating_sub(read)..];
    matches!(
        command,
        [b'$', b'{', b'A'..=b'z', ..] | [b'$', b'A'..=b'z', b'A'..=b'z', ..]
    )
}

/// Whether the last command in this much of a line has one of the usual ranges.
fn has_range(line: &[u8]) -> bool {
    let command = line.rsplit(|&byte| byte == b';').next().unwrap_or(line);
    (command.array_windows()).any(|range| matches!(range, b"a-z" | b"A-Z" | b"0-9"))
}
