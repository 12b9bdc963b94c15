//! Ranges in a bracket expression that take in more than was meant.

use super::code::Code;
use super::finding::Finding;
use super::pattern::Pattern;
use memchr::memmem;

pub fn findings(pattern: &Pattern<'_>) -> impl Iterator<Item = Finding> {
    let brackets = (0..pattern.tokens.len()).filter(|&index| pattern.is_bracket(index));
    brackets.filter_map(|index| {
        let text = pattern.text(index);
        let (code, words, fix) = if memmem::find(text, b"A-z").is_some() {
            let words = r"also takes in [ \ ] ^ _ and `, which lie between Z and a".to_owned();
            (
                Code::MixedCaseRange,
                words,
                "A-Za-z or [:alpha:] inside the brackets",
            )
        } else {
            // Whoever spells a range with escapes knows the codes.
            let [first, last] = accident(text)
                .filter(|_| pattern.is_as_written(index))?
                .map(char::from);
            let words =
                format!("has a range from `{first}' to `{last}', where a hyphen seems meant");
            (
                Code::AccidentalRange,
                words,
                "put the hyphen last, with no backslash",
            )
        };
        Some(pattern.finding(code, (index, index), &words, fix))
    })
}

/// The ends of each range.
fn ranges(bracket: &[u8]) -> Vec<[u8; 2]> {
    let members = &bracket[1..bracket.len() - 1];
    let (mut rest, mut ranges) = (members.strip_prefix(b"^").unwrap_or(members), Vec::new());
    loop {
        let length = match *rest {
            [] => return ranges,
            [b'[', mark @ (b':' | b'.' | b'='), ..] => {
                memmem::find(&rest[2..], &[mark, b']']).map_or(1, |end| end + 4)
            }
            // The backslash is doubled because it is wanted for itself.
            [b'\\', b'\\', b'-', _, ..] => 4,
            [first, b'-', last, ..] => {
                ranges.push([first, last]);
                3
            }
            _ => 1,
        };
        rest = &rest[length..];
    }
}

/// A range between two signs, unless the bracket shows that its author goes by their codes.
fn accident(bracket: &[u8]) -> Option<[u8; 2]> {
    let is_sign = |byte: u8| byte == b' ' || byte.is_ascii_punctuation();
    let (of_signs, of_words): (Vec<_>, Vec<_>) =
        (ranges(bracket).into_iter()).partition(|range| range.iter().copied().any(is_sign));
    let has_words = !of_words.is_empty() || memmem::find(bracket, b"[:").is_some();
    let is_accident = |&[first, last]: &[u8; 2]| match (first, last) {
        (b'\\', _) => true,
        _ if !is_sign(first) || !is_sign(last) => false,
        // As in `[+-.]` and `[*-/]`, which take in the comma.
        (b'*' | b'+', b'.' | b'/') => true,
        // Those that end a block of ASCII, as in `[ -~]` and the `[@-_]` of terminal codes.
        (b'@', _) | (_, b'~') if of_words.is_empty() => false,
        (_, b'?' | b'@' | b'[' | b'`' | b'}') if !has_words => false,
        _ => (first..=last).any(|byte| byte.is_ascii_alphanumeric()),
    };
    let is_by_codes = of_signs.len() > 1 && of_words.is_empty();
    of_signs
        .into_iter()
        .find(is_accident)
        .filter(|_| !is_by_codes)
}
