//! The unambiguous form that `l` prints.

use crate::script::Settings;
use crate::text::{Character, Locale};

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
            if behaviour.lists_for_terminal && column as u64 + 1 == width {
                out.extend([b'\\', *delimiter]);
            }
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
    for character in locale.characters(text) {
        let is_latin1 = matches!((character.bytes, character.value), ([0xA0..=0xFF], None));
        if behaviour.lists_for_terminal && matches!(character.bytes, b"\n" | b"\\")
            || behaviour.lists_stray_bytes_as_latin1 && locale.is_multibyte() && is_latin1
            || behaviour.lists_printable_characters && is_printable_beyond_ascii(character, locale)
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
            let octal = |shift: u8| b'0' + (byte >> shift & 7);
            match byte {
                b'\\' => put(br"\\", 2),
                b' '..=b'~' => put(&[byte], 1),
                b'\x07'..=b'\r' => put(&[b'\\', b"abtnvfr"[usize::from(byte - 7)]], 2),
                _ => put(&[b'\\', octal(6), octal(3), octal(0)], 4),
            }
        }
    }
    put(b"\n", 0);
}

fn is_printable_beyond_ascii(character: Character<'_>, locale: &Locale) -> bool {
    !character.bytes.is_ascii() && locale.is_printable(character)
}
