//! Operators of an ERE in a BRE, and of a BRE in an ERE, where they are plain text.
//!
//! Each could be meant as text, as in `g++`, `a|b` or `x^{2}`. So it is reported only where it
//! stands as an operator would, and nothing shows that the author knows better.

use super::code::Code;
use super::finding::Finding;
use super::pattern::{Pattern, is_repetition};
use bre::trace::Meaning;

/// `knows_operators` is whether any regex of the script uses those of its own syntax.
pub fn findings(pattern: &Pattern<'_>, knows_operators: bool) -> Vec<Finding> {
    if uses_own_operators(pattern) {
        return Vec::new();
    }
    let (code, words, fix) = if pattern.is_basic() {
        // With -E, its groups would be plain text.
        let fix = match pattern.entry.regex.group_count() {
            0 => "add -E, or put a backslash before each operator",
            _ => "put a backslash before each operator",
        };
        (Code::EreOperator, "is plain text in a BRE", fix)
    } else {
        let fix = "leave the backslashes out, or -E";
        (Code::BreOperator, "is plain text in an ERE", fix)
    };
    // What a replacement puts back was text in the subject too.
    let is_put_back =
        [b'+', b'?', b'{', b'|'].map(|byte| pattern.replacement_text().contains(&byte));
    let [plus, question_mark, brace, bar] = is_put_back;
    let last_piece = |index| match foreign(pattern, index)? {
        b'+' if !plus => is_plus(pattern, index, knows_operators).then_some(index),
        b'?' if !question_mark => is_option(pattern, index, knows_operators).then_some(index),
        b'{' if !brace => interval_end(pattern, index),
        b'(' if !bar => choice_end(pattern, index),
        b'|' if !bar => is_between_anchors(pattern, index).then_some(index),
        _ => None,
    };
    (0..pattern.tokens.len())
        .filter_map(|index| Some(pattern.finding(code, (index, last_piece(index)?), words, fix)))
        .collect()
}

/// `*` is alike in both syntaxes, and many know `\(` who take `+` for granted.
pub fn uses_own_operators(pattern: &Pattern<'_>) -> bool {
    (0..pattern.tokens.len()).any(|index| match pattern.tokens[index].meaning {
        Meaning::Repetition { .. } => pattern.text(index) != b"*",
        Meaning::Alternation => true,
        Meaning::GroupStart(_) => !pattern.is_basic() && !has_only_sets_inside(pattern, index),
        _ => false,
    })
}

/// Whether a group begins as in `([0-9]\+)`, where its author may have mended the parentheses alone.
fn has_only_sets_inside(pattern: &Pattern<'_>, open: usize) -> bool {
    is_class(pattern, open + 1) && matches!(pattern.meaning(open + 3), Some(Meaning::GroupEnd(_)))
}

/// The character of a plain piece that is spelled as the other syntax spells an operator.
fn foreign(pattern: &Pattern<'_>, index: usize) -> Option<u8> {
    match (pattern.text(index), pattern.is_basic()) {
        (&[byte], true) | (&[b'\\', byte], false) if b"+?{}()|".contains(&byte) => {
            pattern.is_plain(index).then_some(byte)
        }
        _ => None,
    }
}

/// Whether a piece matches many characters. `[Kk]` and `[.]` only spell one.
fn is_class(pattern: &Pattern<'_>, index: usize) -> bool {
    match (pattern.meaning(index), pattern.text(index)) {
        (Some(Meaning::Set { .. }), [b'[', _, b']']) => false,
        (Some(Meaning::Set { .. }), [b'[', a, b, b']']) => !a.eq_ignore_ascii_case(b),
        (meaning, _) => matches!(meaning, Some(Meaning::Set { .. } | Meaning::AnyCharacter)),
    }
}

/// Whether the piece before closes a group that could want repeating, unlike `\(.*\)`.
fn follows_fixed_group(pattern: &Pattern<'_>, index: usize) -> bool {
    matches!(pattern.meaning_before(index), Some(Meaning::GroupEnd(_)))
        && !is_repetition(pattern.meaning_before(index - 1))
}

fn is_plus(pattern: &Pattern<'_>, index: usize, knows_operators: bool) -> bool {
    let (before, after) = (index.wrapping_sub(1), index + 1);
    let ends_pattern = matches!(pattern.rest(after), b"" | b"$");
    if is_class(pattern, before) {
        let is_blank = |text: &[u8]| {
            matches!(
                text,
                br"\s" | b"[[:space:]]" | b"[[:blank:]]" | b"[ \t]" | b"[\t ]"
            )
        };
        // `[cg]++`, `[0-9]+*`, the sum `[0-9]+[0-9]`, and make's `+=`.
        return foreign(pattern, after) != Some(b'+')
            && !is_repetition(pattern.meaning(after))
            && pattern.text(before) != pattern.text(after)
            && !(is_blank(pattern.text(before)) && pattern.text(after) == b"=");
    }
    let is_only_blanks = matches!(pattern.text(before), b" " | b"\t")
        && (before == 0 || before == 1 && pattern.text(0) == b"^");
    ends_pattern && (is_only_blanks || is_meant_for_group(pattern, index, knows_operators))
}

/// Whoever spells operators right elsewhere means the sign itself, and so does `\([:,]\)+`.
fn is_meant_for_group(pattern: &Pattern<'_>, index: usize, knows_operators: bool) -> bool {
    let set = index.wrapping_sub(2);
    let is_of_signs =
        pattern.is_bracket(set) && pattern.text(set).iter().all(u8::is_ascii_punctuation);
    follows_fixed_group(pattern, index) && !knows_operators && !is_of_signs
}

fn is_option(pattern: &Pattern<'_>, index: usize, knows_operators: bool) -> bool {
    let before = index.wrapping_sub(1);
    let is_scheme = pattern.rest(index.wrapping_sub(5)).starts_with(b"https");
    let is_set = is_class(pattern, before) && pattern.text(before) != b".";
    // The query of a URL, and the end of an XML declaration.
    let is_text = pattern
        .rest(index)
        .iter()
        .take(80)
        .any(|&byte| byte == b'=')
        || pattern.text(index + 1) == b">"
        || is_repetition(pattern.meaning(index + 1));
    is_scheme || !is_text && (is_set || is_meant_for_group(pattern, index, knows_operators))
}

/// The closing brace of what reads as `{2}`, `{2,}` or `{2,5}`.
fn interval_end(pattern: &Pattern<'_>, open: usize) -> Option<usize> {
    let is_digit = |index| matches!(pattern.text(index), [b'0'..=b'9']);
    let close = (open + 1..).find(|&index| !is_digit(index) && pattern.text(index) != b",")?;
    let has_comma = (open..close).any(|index| pattern.text(index) == b",");
    let before = open.wrapping_sub(1);
    // After a word or a sign it is TeX, a shell's braces or a format string.
    let is_repeatable = match pattern.text(before) {
        b" " => has_comma,
        [byte] if byte.is_ascii_alphanumeric() => {
            matches!(
                pattern.text(before.wrapping_sub(1)),
                b"" | b"^" | b"(" | br"\("
            )
        }
        _ => is_class(pattern, before) || follows_fixed_group(pattern, open),
    };
    (is_repeatable && is_digit(open + 1) && foreign(pattern, close) == Some(b'}')).then_some(close)
}

/// The closing parenthesis of what reads as `(one|other)`. A shell's or C's bar has blanks or a twin.
fn choice_end(pattern: &Pattern<'_>, open: usize) -> Option<usize> {
    let close = (open + 1..pattern.tokens.len())
        .find(|&index| matches!(foreign(pattern, index), Some(b'(' | b')')))?;
    let is_bar = |&index: &usize| foreign(pattern, index) == Some(b'|');
    let stands_apart = |index: usize| pattern.text(index) == b" " || is_bar(&index);
    let mut bars = (open..close).filter(is_bar).peekable();
    let is_choice =
        bars.peek().is_some() && bars.all(|bar| !stands_apart(bar - 1) && !stands_apart(bar + 1));
    (is_choice && foreign(pattern, close) == Some(b')')).then_some(close)
}

/// As in `^#|^$`, where an anchor beside the bar is plain text too, or can never match.
fn is_between_anchors(pattern: &Pattern<'_>, bar: usize) -> bool {
    pattern.text(0) == b"^" && pattern.text(bar + 1) == b"^"
        || pattern.text(bar.wrapping_sub(1)) == b"$"
            && pattern.text(pattern.tokens.len() - 1) == b"$"
}
