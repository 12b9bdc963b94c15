//! The unambiguous form that `l` prints.

use crate::locale::{Character, Locale};
use crate::script::Settings;
use std::io::Write;

/// Appends the listing of `text`, in lines of at most `width` columns, or unbroken if that is 0.
pub fn list(text: &[u8], width: u64, settings: &Settings, out: &mut Vec<u8>) {
    let Settings {
        locale,
        delimiter,
        behaviour,
        ..
    } = settings;
    let mut column = 0;
    let mut put = |shown: &[u8], columns: usize| {
        if shown == b"\n" {
            column = 0;
            return out.extend([b'$', *delimiter]);
        }
        if width > 0 && (column + columns) as u64 >= width {
            column = 0;
            out.extend([b'\\', *delimiter]);
        }
        column += columns;
        out.extend_from_slice(shown);
    };
    let mut escaped = Vec::new();
    for character in locale.characters(text) {
        if behaviour.lists_for_terminal
            && (character.bytes == b"\n" || is_printable_beyond_ascii(character, locale))
        {
            put(
                character.bytes,
                character
                    .value
                    .and_then(unicode_width::UnicodeWidthChar::width)
                    .unwrap_or(1),
            );
            continue;
        }
        for &byte in character.bytes {
            escaped.clear();
            match b"\\\x07\x08\x0C\n\r\t\x0B"
                .iter()
                .position(|&special| special == byte)
            {
                Some(index) => escaped.extend([b'\\', b"\\abfnrtv"[index]]),
                None if matches!(byte, b' '..=b'~') => escaped.push(byte),
                None => drop(write!(escaped, "\\{byte:03o}")),
            }
            put(&escaped, escaped.len());
        }
    }
    put(b"\n", 0);
}

fn is_printable_beyond_ascii(character: Character<'_>, locale: &Locale) -> bool {
    !character.bytes.is_ascii() && locale.is_printable(character)
}
