//! Habits from Perl and `tr`, and other pieces that cannot do what they were written for.

use super::code::Code;
use super::finding::{Finding, about};
use super::pattern::{Pattern, is_repetition};
use crate::script::{Command, Script, Transliteration};
use bre::trace::Meaning;

pub fn in_pattern(pattern: &Pattern<'_>, may_hold_newline: bool) -> Vec<Finding> {
    const STOP_EARLY: &str = "exclude the character to stop at, as in [^,]*,";
    let bytes = pattern.bytes();
    // As in `<?xml.*?>`.
    let has_plain_question_mark =
        memchr::memchr_iter(b'?', bytes).any(|at| !bytes[..at].ends_with(b".*"));
    // A script that rewrites Perl has its parentheses on both sides.
    let last_close =
        memchr::memrchr(b')', bytes).filter(|_| !pattern.replacement_text().contains(&b'('));
    let mut findings = Vec::new();
    for (index, token) in pattern.tokens.iter().enumerate() {
        let mut found = |code, last, words, fix| {
            findings.push(pattern.finding(code, (index, last), words, fix));
        };
        if is_perl_class(pattern, index) {
            let words = "matches a letter, and is no class of digits";
            found(Code::PerlClass, index, words, "[0-9] or [^0-9]");
        }
        if pattern.is_bracket(index) && lists_class_escape(pattern.text(index)) {
            let words = "lists a backslash and a letter, which are no class inside brackets";
            let fix = "[:alnum:], [:space:] or [:digit:] inside the brackets";
            found(Code::PerlClass, index, words, fix);
        }
        if is_lazy_operator(pattern, index) && !stops_anyway(pattern, index) {
            let words = "after a repetition does not make it take less";
            found(Code::LazyRepetition, index, words, STOP_EARLY);
        }
        if !has_plain_question_mark && is_lazy_text(pattern, index) {
            let words = "after `.*' matches a question mark, and does not make it take less";
            found(Code::LazyRepetition, index, words, STOP_EARLY);
        }
        if last_close > Some(token.span.start) && opens_perl_group(pattern, index) {
            let words = "begins a construct of Perl's, which sed reads as plain text";
            let fix = "an ordinary group, and its number in the replacement to keep its text";
            found(Code::PerlGroup, index + 2, words, fix);
        }
        if !may_hold_newline && needs_newline(pattern, index) {
            let words =
                "never matches: each line comes without its newline, and no command adds one";
            found(
                Code::ImpossibleNewline,
                index,
                words,
                "join lines with `N' first, or use -z",
            );
        }
    }
    findings
}

/// `\d` comes this far only in a dialect where it is not one of sed's own escapes.
pub fn is_perl_class(pattern: &Pattern<'_>, index: usize) -> bool {
    matches!(pattern.text(index), br"\d" | br"\D")
        && pattern.meaning(index) == Some(Meaning::Literal)
}

/// In `[\\w]` the backslash is doubled because it is wanted for itself.
fn lists_class_escape(mut bracket: &[u8]) -> bool {
    while let Some(at) = memchr::memchr(b'\\', bracket) {
        if matches!(
            bracket.get(at + 1),
            Some(b'w' | b'W' | b's' | b'S' | b'd' | b'D')
        ) {
            return true;
        }
        bracket = bracket.get(at + 2..).unwrap_or_default();
    }
    false
}

/// `a{2}?` and `a\+\?` are fair ways to make a repetition optional.
pub fn is_lazy_operator(pattern: &Pattern<'_>, index: usize) -> bool {
    is_repetition(pattern.meaning(index))
        && is_repetition(pattern.meaning_before(index))
        && matches!(pattern.text(index), b"?" | br"\?")
        && matches!(pattern.text(index - 1), b"*" | b"+")
}

/// As in `[^,]*?,`, which can end in one place only.
fn stops_anyway(pattern: &Pattern<'_>, lazy: usize) -> bool {
    let is_group_end = |&at: &usize| matches!(pattern.meaning(at), Some(Meaning::GroupEnd(_)));
    let next = (lazy + 1..).find(|at| !is_group_end(at)).unwrap_or(lazy);
    match (pattern.text(lazy.wrapping_sub(2)), pattern.text(next)) {
        ([b'[', b'^', excluded @ .., b']'], [sign] | [b'\\', sign]) => {
            pattern.meaning(next) == Some(Meaning::Literal) && excluded.contains(sign)
        }
        _ => false,
    }
}

/// Whether a BRE's `.*?` runs up to a closing text. `s/.*?//` and `s/.*?id=//` take a URL apart.
fn is_lazy_text(pattern: &Pattern<'_>, index: usize) -> bool {
    if index < 2
        || !pattern.is_basic()
        || [index - 2, index - 1, index].map(|at| pattern.text(at)) != [b".", b"*", b"?"]
    {
        return false;
    }
    let is_group_edge = |at: &usize| {
        matches!(
            pattern.meaning(*at),
            Some(Meaning::GroupStart(_) | Meaning::GroupEnd(_))
        )
    };
    let is_literal = |at: usize| pattern.meaning(at) == Some(Meaning::Literal);
    let before = (0..index - 2).rfind(|at| !is_group_edge(at));
    let after = (index + 1..).find(|at| !is_group_edge(at)).unwrap_or(index);
    let is_query = pattern
        .rest(after)
        .iter()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"_=".contains(byte))
        .any(|&byte| byte == b'=');
    matches!(pattern.text(after), b"," | b":" | b";")
        || before.is_some_and(is_literal) && is_literal(after) && !is_query
}

/// In an ERE these are errors, and never come this far.
fn opens_perl_group(pattern: &Pattern<'_>, index: usize) -> bool {
    const KINDS: [&[u8]; 7] = [b"?:", b"?=", b"?!", b"?<=", b"?<!", b"?P<", b"?i)"];
    pattern.is_basic()
        && matches!(pattern.text(index), b"(" | br"\(")
        && KINDS
            .iter()
            .any(|kind| pattern.rest(index + 1).starts_with(kind))
}

/// A newline that is optional, or one of several characters, does no harm.
fn needs_newline(pattern: &Pattern<'_>, index: usize) -> bool {
    matches!(pattern.text(index), b"\n" | b"[\n]")
        && !matches!(
            pattern.meaning(index + 1),
            Some(Meaning::Repetition { min: 0, .. })
        )
}

/// `$1` where the regex has that group and nothing else uses a group. Otherwise it is a price, or
/// text for a shell or awk.
pub fn dollar_groups(pattern: &Pattern<'_>) -> Vec<Finding> {
    let (Some(replacement), text) = (pattern.replacement, pattern.replacement_text()) else {
        return Vec::new();
    };
    let is_sign_of_text = |index| {
        matches!(pattern.text(index), br"\$" | b"[$]")
            || pattern.text(index) == b"$" && pattern.is_plain(index)
            || matches!(pattern.meaning(index), Some(Meaning::BackReference(_)))
    };
    let uses_groups = replacement.parts.iter().any(|part| part.group.is_some());
    if !text.contains(&b'$') || uses_groups || (0..pattern.tokens.len()).any(is_sign_of_text) {
        return Vec::new();
    }
    // The parentheses of `s/(.*)/$1/` were meant as a group too.
    let opens_plain_group =
        |&index: &usize| pattern.text(index) == b"(" && pattern.text(index + 1) != b")";
    let groups = match pattern.entry.regex.group_count() {
        0 if !text.contains(&b'(') => (0..pattern.tokens.len()).filter(opens_plain_group).count(),
        count => count,
    };
    let reference = |at: usize| {
        let (digit, length) = match text[at + 1..] {
            [_, b'0'..=b'9', ..] | [_, b'.' | b',', b'0'..=b'9', ..] if text[at + 1] != b'{' => {
                return None;
            }
            [digit @ b'1'..=b'9', ..] => (digit, 2),
            [b'{', digit @ b'1'..=b'9', b'}', ..] => (digit, 4),
            _ => return None,
        };
        let start = replacement.span.start + at;
        (usize::from(digit - b'0') <= groups && !text[..at].ends_with(br"\")).then(|| {
            Finding::new(
                Code::DollarGroup,
                pattern.entry.place.with_span(start..start + length),
                about(
                    &text[at..at + length],
                    "is plain text, not what a group matched",
                ),
                r"\1 to \9",
            )
        })
    };
    memchr::memchr_iter(b'$', text)
        .filter_map(reference)
        .collect()
}

/// `&lt;` in a replacement, where the `&` is the match. That is sound if the match ends in one.
pub fn entities(pattern: &Pattern<'_>) -> Vec<Finding> {
    const NAMES: [&str; 28] = [
        "amp", "apos", "bull", "copy", "deg", "euro", "gt", "hellip", "laquo", "larr", "ldquo",
        "lsquo", "lt", "mdash", "middot", "nbsp", "ndash", "para", "pound", "quot", "raquo",
        "rarr", "rdquo", "reg", "rsquo", "sect", "times", "trade",
    ];
    const ACCENTS: [&str; 6] = ["acute", "cedil", "circ", "grave", "tilde", "uml"];
    let text = pattern.replacement_text();
    let last = (0..pattern.tokens.len())
        .rfind(|&index| !matches!(pattern.meaning(index), Some(Meaning::GroupEnd(_))));
    let Some(replacement) = pattern
        .replacement
        .filter(|_| !last.is_some_and(|last| matches!(pattern.text(last), b"&" | br"\&" | b"[&]")))
    else {
        return Vec::new();
    };
    let entity = |at: usize| {
        let rest = &text[at + 1..text.len().min(at + 10)];
        let name = str::from_utf8(&rest[..memchr::memchr(b';', rest)?]).ok()?;
        let is_entity = match name.as_bytes() {
            [b'#', b'x' | b'X', digits @ ..] => {
                !digits.is_empty() && digits.iter().all(u8::is_ascii_hexdigit)
            }
            [b'#', digits @ ..] => !digits.is_empty() && digits.iter().all(u8::is_ascii_digit),
            _ => {
                NAMES.contains(&name)
                    || name
                        .get(1..)
                        .is_some_and(|accent| ACCENTS.contains(&accent))
            }
        };
        let backslashes = text[..at].iter().rev().take_while(|&&byte| byte == b'\\');
        let (start, length) = (replacement.span.start + at, name.len() + 2);
        (is_entity && backslashes.count() % 2 == 0).then(|| {
            Finding::new(
                Code::EntityInReplacement,
                pattern.entry.place.with_span(start..start + length),
                about(
                    &text[at..at + length],
                    "begins with `&', which inserts the match",
                ),
                r"\& for a plain ampersand",
            )
        })
    };
    memchr::memchr_iter(b'&', text).filter_map(entity).collect()
}

/// A hyphen that maps to itself has no purpose but to make a range.
pub fn range_in_y(
    script: &Script,
    command: &Command,
    strings: &Transliteration,
) -> Option<Finding> {
    let pairs: Vec<_> = (strings.pairs(&script.settings.locale))
        .map(|(from, to)| (from.value, to.value))
        .collect();
    let is_range = |window: &[_; 3]| match *window {
        [(Some(first), _), (Some('-'), Some('-')), (Some(last), _)] => {
            let kinds = [char::is_lowercase, char::is_uppercase, char::is_numeric];
            first < last && kinds.iter().any(|is_kind| is_kind(first) && is_kind(last))
        }
        _ => false,
    };
    pairs.array_windows().any(is_range).then(|| {
        Finding::new(
            Code::RangeInY,
            command.place.with_span(strings.span.clone()),
            "`y' has no ranges: this changes only the characters that are written",
            "list every character, as in y/abc/ABC/",
        )
    })
}
