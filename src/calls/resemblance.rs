//! Tells sed's arguments from others by their looks, where the place of a word does not say what it is.

use super::text::{HOLE, Word, count};

/// Whether a word is far more likely a script than a file name. It need not be a valid one.
pub fn looks_like_script(word: &Word) -> bool {
    let text = word.bytes().trim_ascii();
    let has = |signs: &[u8]| text.iter().any(|byte| signs.contains(byte));
    let after_numbers = &text[count(text, |byte| {
        byte.is_ascii_digit() || b"$,~!\0".contains(&byte)
    })..];
    let has_numbers = after_numbers.len() < text.len();
    match after_numbers {
        [b's' | b'y', delimiter, _, ..] if delimiter.is_ascii_punctuation() => {
            memchr::memchr_iter(*delimiter, text).count() > 2
                || !b"._-".contains(delimiter) && (word.is_quoted || *delimiter != b'/')
        }
        [b'd' | b'p' | b'q' | b'='] if has_numbers => text[0] != HOLE,
        [b'/', .., b'/', b'd' | b'p' | b'q'] | [b'/', .., b'/', b' ', b'd' | b'p' | b'q'] => true,
        [b'/' | b':' | b'\\' | b'{' | b'#', ..] => word.is_quoted && has(b"\\^$[{;!\n"),
        _ => word.is_quoted && (has(b";\n") || has_numbers && has(b"\\{")),
    }
}

/// Whether a word is some of the options that most calls begin with.
pub fn looks_like_options(word: &Word) -> bool {
    matches!(word.bytes(), [b'-', letter, ..] if b"Eefinr".contains(letter))
}
