//! The pieces of a regex that POSIX does not define, and what macOS makes of each.

use super::code::Code;
use super::finding::{ACCEPTS, Finding, Macos, REFUSES};
use super::pattern::{Pattern, is_repetition};
use super::{shell_habits, slips};
use bre::trace::Meaning;

/// POSIX's `_POSIX_RE_DUP_MAX`.
const PORTABLE_COUNT: u32 = 255;

pub fn findings(pattern: &Pattern<'_>) -> impl Iterator<Item = Finding> {
    (0..pattern.tokens.len()).filter_map(|index| finding(pattern, index))
}

#[rustfmt::skip]
fn finding(pattern: &Pattern<'_>, index: usize) -> Option<Finding> {
    const GNU: &str = "is a GNU extension";
    const UNDEFINED: &str = "has no defined meaning";
    const PLAIN: Macos = Macos::Differs("reads it as the plain character");
    const PLAIN_TOO: Macos = Macos::Alike("reads it as the plain character");
    const OPTIONAL: &str = "make the other branches optional with (...)?";
    const NEIGHBOUR: &str = "match the neighbour with [^[:alnum:]_]";
    let (token, text) = (&pattern.tokens[index], pattern.text(index));
    let before = pattern.meaning_before(index);
    let opens_branch = matches!(before, None | Some(Meaning::Alternation | Meaning::GroupStart(_)));
    let (code, problem, macos, fix) = match (token.meaning, text) {
        (Meaning::Alternation, b"|") if opens_branch || index + 1 == pattern.tokens.len() =>
            (Code::EmptyBranch, "has an empty branch beside it", REFUSES, OPTIONAL),
        (Meaning::GroupEnd(_), b")") if before == Some(Meaning::Alternation) =>
            (Code::EmptyBranch, "closes an empty branch", REFUSES, OPTIONAL),
        (Meaning::GroupEnd(_), b")") if opens_branch =>
            (Code::EmptyBranch, "closes an empty group", ACCEPTS, "(.{0})"),
        (Meaning::Repetition { min, max, .. }, _) if max.unwrap_or(min) > PORTABLE_COUNT =>
            (Code::LargeCount, "counts above 255", REFUSES, "repeat a group that has a smaller count"),
        _ if token.is_posix || slips::is_perl_class(pattern, index) || slips::is_lazy_operator(pattern, index) =>
            return None,
        _ if shell_habits::is_escaped_quote(pattern, index) => return None,
        (_, b"{") if shell_habits::end_of_variable(pattern, index.wrapping_sub(1)).is_some() => return None,
        (Meaning::Repetition { .. }, br"\+") => (Code::GnuOperator, GNU, PLAIN, r"\{1,\}, or -E and +"),
        (Meaning::Repetition { .. }, br"\?") => (Code::GnuOperator, GNU, PLAIN, r"\{0,1\}, or -E and ?"),
        (Meaning::Repetition { .. }, _) if is_repetition(before) =>
            (Code::StackedRepetition, "repeats a repetition", REFUSES, "put the first one in a group"),
        (Meaning::Repetition { .. }, _) => {
            let macos = if pattern.is_basic() { REFUSES } else { Macos::Differs("reads it as plain text") };
            (Code::GnuOperator, GNU, macos, "write the lower bound 0")
        }
        (Meaning::Alternation, _) => (Code::GnuOperator, GNU, PLAIN, "-E and |"),
        (Meaning::BackReference(_), _) =>
            (Code::EreBackReference, "in an ERE is a GNU extension", Macos::Differs("reads it as the digit"), "a BRE, without -E"),
        (Meaning::Set { .. }, br"\w") => (Code::GnuClass, GNU, PLAIN, "[[:alnum:]_]"),
        (Meaning::Set { .. }, br"\W") => (Code::GnuClass, GNU, PLAIN, "[^[:alnum:]_]"),
        (Meaning::Set { .. }, br"\s") => (Code::GnuClass, GNU, PLAIN, "[[:space:]]"),
        (Meaning::Set { .. }, br"\S") => (Code::GnuClass, GNU, PLAIN, "[^[:space:]]"),
        (Meaning::Set { .. }, _) =>
            (Code::GnuClass, "is an extension", Macos::Differs("accepts it with -H"), "[[:digit:]] or [^[:digit:]]"),
        (Meaning::Look(_), br"\`") => (Code::NonstandardAnchor, GNU, PLAIN, "^"),
        (Meaning::Look(_), br"\'") => (Code::NonstandardAnchor, GNU, PLAIN, "$"),
        (Meaning::Look(_), [b'[', ..]) =>
            (Code::NonstandardAnchor, "is a BSD extension, which GNU sed refuses", Macos::Differs("accepts it"), NEIGHBOUR),
        (Meaning::Look(_), _) => (Code::NonstandardAnchor, GNU, PLAIN, NEIGHBOUR),
        (_, b"{") => (Code::LiteralBrace, "starts no interval, which GNU sed refuses", PLAIN, "[{]"),
        (_, br"\+" | br"\?") => (Code::UndefinedEscape, "has nothing to repeat", PLAIN_TOO, "leave the backslash out"),
        (_, br"\}") => (Code::UndefinedEscape, "closes no interval", PLAIN_TOO, "leave the backslash out"),
        _ => (Code::UndefinedEscape, UNDEFINED, PLAIN_TOO, "leave the backslash out"),
    };
    Some(pattern.finding(code, (index, index), problem, fix).on_macos(macos))
}
