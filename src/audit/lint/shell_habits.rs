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

/// The last piece of what reads as `$NAME` or `${NAME}`, if the `$` at `index` is an anchor.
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
    let has_braces = pattern.text(index + 1) == b"{";
    let first = index + 1 + usize::from(has_braces);
    let end = (first..).find(|&at| !is_in_name(at))?;
    let is_optional = end == index + 2
        && matches!(
            pattern.meaning(end),
            Some(Meaning::Repetition { min: 0, .. })
        );
    (end > first && !is_optional)
        .then_some(end - usize::from(pattern.text(end) != b"}" || !has_braces))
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
    let is_alone = pattern.tokens.len() == 1;
    // Only so much is looked at, since a pattern can have many.
    const REACH: usize = 200;
    let has_quote = |text: &[u8]| text.iter().take(REACH).any(|byte| b"'\"".contains(byte));
    is_alone && (replacement.is_empty() || pattern.is_global)
        || before == b"="
        || has_quote(replacement)
        || has_quote(&pattern.bytes()[..pattern.tokens[index].span.start])
}
