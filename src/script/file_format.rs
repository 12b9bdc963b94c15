//! Undoes what editors do to a script file: byte-order marks, UTF-16, and foreign line ends.

use crate::diagnostics::Warning;
use crate::text::Locale;
use crate::text::bytes;
use bre::Encoding;

/// The script that the bytes of a file stand for. `is_script` tells whether a text would parse.
pub fn clean(bytes: Vec<u8>, is_script: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    // Without a mark, wide text is only a guess: NUL can be the delimiter of `s` or `y`.
    let is_delimited_by_nul = |decoded: &Vec<u8>| {
        matches!(bytes[..], [b's' | b'y', 0, ..])
            && is_script(&bytes)
            && !is_script(&with_newlines(decoded.clone(), &is_script))
    };
    let decoded = decode_wide(&bytes).filter(|decoded| !is_delimited_by_nul(decoded));
    let mut text = decoded.unwrap_or(bytes);
    if text.starts_with("\u{FEFF}".as_bytes()) {
        text.drain(..3);
    }
    with_newlines(text, is_script)
}

/// The first sign, and its offset, that a cleaned file was saved in a way that cannot be undone.
pub fn warning(text: &[u8], locale: &Locale) -> Option<(Warning, usize)> {
    let line_end = memchr::memmem::find(text, b"\r\n").map(|at| (Warning::MixedLineEnds, at));
    let is_utf8_locale = locale.charset.encoding() == Encoding::Utf8;
    line_end.or_else(|| {
        legacy_letter(text)
            .filter(|_| is_utf8_locale)
            .map(|at| (Warning::LegacyEncoding, at))
    })
}

/// Finds an accented letter of a code page inside a word, in a text with no UTF-8 beyond ASCII. A
/// stray byte anywhere else is more likely there on purpose.
fn legacy_letter(text: &[u8]) -> Option<usize> {
    if text.is_ascii() || !text.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        return None;
    }
    text.windows(2).position(|pair| matches!(pair, [b'A'..=b'Z' | b'a'..=b'z', 0xC0..=0xFE] | [0xC0..=0xFE, b'a'..=b'z']))
}

/// UTF-16 or UTF-32 as UTF-8. Without a mark, they are known by the zeros around ASCII.
fn decode_wide(bytes: &[u8]) -> Option<Vec<u8>> {
    let text: String = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => units(bytes, u32::from_le_bytes)?
            .map(char::from_u32)
            .collect::<Option<_>>()?,
        [0, 0, 0xFE, 0xFF, ..] => units(bytes, u32::from_be_bytes)?
            .map(char::from_u32)
            .collect::<Option<_>>()?,
        [0xFF, 0xFE, ..]
        | [1..0x80, 0, 1..0x80, 0, _, 0, ..]
        | [1..0x80, 0, b'\n', 0]
        | [1..0x80, 0] => from_utf16(units(bytes, u16::from_le_bytes)?)?,
        [0xFE, 0xFF, ..] | [0, 1..0x80, ..] => from_utf16(units(bytes, u16::from_be_bytes)?)?,
        _ => return None,
    };
    Some(text.into_bytes())
}

fn units<const N: usize, T>(
    bytes: &[u8],
    read: fn([u8; N]) -> T,
) -> Option<impl Iterator<Item = T>> {
    let (units, rest) = bytes.as_chunks();
    rest.is_empty()
        .then(|| units.iter().map(move |&unit| read(unit)))
}

fn from_utf16(units: impl Iterator<Item = u16>) -> Option<String> {
    char::decode_utf16(units).collect::<Result<_, _>>().ok()
}

/// A carriage return is a line end only if every line has one. Otherwise the author meant it.
fn with_newlines(text: Vec<u8>, is_script: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let mut newlines = memchr::memchr_iter(b'\n', &text).peekable();
    if newlines.peek().is_none() && text.contains(&b'\r') {
        let mut lines = text.clone();
        bytes::swap(&mut lines, (b'\r', b'\n'));
        // One unfinished line could as well be a command with a carriage return inside it.
        if text.ends_with(b"\r") || text.starts_with(b"#") || is_script(&lines) {
            return lines;
        }
    } else if newlines.all(|at| text[..at].ends_with(b"\r")) {
        let lines = text.split(|&byte| byte == b'\n');
        return lines
            .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
            .collect::<Vec<_>>()
            .join(&b'\n');
    }
    text
}
