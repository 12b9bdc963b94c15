//! What a shell would have understood, and sed reads as an anchor: `$NAME` and `\'`.

use super::code::Code;
use super::finding::Finding;
use super::pattern::Pattern;
use bre::trace::Meaning;

pub fn findings(pattern: &Pattern<'_>) -> impl Iterator<Item = Finding> {
    (0..pattern.tokens.len()).filter_map(|index| {
        if is_escaped_quote(pattern, index) {
            let words = "matches at the end of the text, and is no quote";
            let fix = r"leave the backslash out; inside a shell's single quotes, write '\''";
            return Some(pattern.finding(Code::EscapedQuote, (index, index), words, fix));
        }
        let last = end_of_variable(pattern, index)?;
        let words = "never matches: `$' is the end of the line, and the shell has not filled the variable in";
        let fix = r#"--arg NAME="$NAME" and ${NAME} in the script, or \$ for a dollar sign"#;
        Some(pattern.finding(Code::UnexpandedVariable, (index, last), words, fix))
    })
}

/// The last piece of what reads as `$NAME`, `${NAME}` or `$(command)`, if the `$` at `index` is an anchor.
pub fn end_of_variable(pattern: &Pattern<'_>, index: usize) -> Option<usize> {
    if pattern.text(index) != b"$" || !matches!(pattern.meaning(index), Some(Meaning::Look(_))) {
        return None;
    }
    let is_in_name = |at| {
        matches!(
            pattern.text(at),
            [b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_']
        )
    };
    let has_braces = matches!(pattern.text(index + 1), b"{" | b"(");
    let first = index + 1 + usize::from(has_braces);
    let end = (first..).find(|&at| !is_in_name(at))?;
    let is_closed = has_braces && matches!(pattern.text(end), b"}" | b")");
    let last = end - usize::from(!is_closed);
    // As in `$a*` and `$(a|)`, which can match.
    let is_optional = (is_closed || end == index + 2)
        && matches!(
            pattern.meaning(last + 1),
            Some(Meaning::Repetition { min: 0, .. })
        )
        || has_braces && !is_closed && pattern.text(end) != b" ";
    (end > first && !is_optional).then_some(last)
}

/// At the end of a pattern it can be meant as the anchor, unless the command is about quotes.
pub fn is_escaped_quote(pattern: &Pattern<'_>, index: usize) -> bool {
    if pattern.text(index) != br"\'" || !matches!(pattern.meaning(index), Some(Meaning::Look(_))) {
        return false;
    }
    let is_last = matches!(
        pattern.meaning(index + 1),
        None | Some(Meaning::GroupEnd(_) | Meaning::Alternation)
    );
    if !is_last || pattern.entry.regex.options().multi_line {
        return !is_last;
    }
    let (replacement, before) = (
        pattern.replacement_text(),
        pattern.text(index.wrapping_sub(1)),
    );
    // Only so much is looked at, since a pattern can have many.
    const REACH: usize = 200;
    let has_quote = |text: &[u8]| text.iter().take(REACH).any(|byte| b"'\"".contains(byte));
    pattern.tokens.len() == 1
        || before == b"="
        || has_quote(replacement)
        || has_quote(&pattern.bytes()[..pattern.tokens[index].span.start])
}
