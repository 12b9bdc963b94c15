//! The unambiguous form that `l` prints.

use crate::script::Settings;
use crate::text::listing::FORMS;
use crate::text::{Character, Locale};

/// Appends the listing of `text`, in lines of at most `width` columns, or unbroken if that is 0.
pub fn list(text: &[u8], width: u64, settings: &Settings, out: &mut Vec<u8>) {
    let Settings {
        locale,
        delimiter,
        behaviour,
        ..
    } = settings;
    let mut listing = Listing {
        out,
        column: 0,
        width,
        delimiter: *delimiter,
    };
    let shows_characters = behaviour.lists_for_terminal
        || behaviour.lists_stray_bytes_as_latin1
        || behaviour.lists_printable_characters;
    if !shows_characters {
        listing.escape(text);
        return listing.end_line(false);
    }
    for character in locale.characters(text) {
        let is_latin1 = matches!((character.bytes, character.value), ([0xA0..=0xFF], None));
        if behaviour.lists_for_terminal && character.bytes == b"\n" {
            listing.end_line(true);
        } else if behaviour.lists_for_terminal && character.bytes == b"\\"
            || behaviour.lists_stray_bytes_as_latin1 && locale.is_multibyte() && is_latin1
            || behaviour.lists_printable_characters && is_printable_beyond_ascii(character, locale)
        {
            let columns = character
                .value
                .and_then(unicode_width::UnicodeWidthChar::width);
            listing.make_room(columns.unwrap_or(1));
            listing.out.extend_from_slice(character.bytes);
        } else {
            listing.escape(character.bytes);
        }
    }
    listing.end_line(behaviour.lists_for_terminal);
}

struct Listing<'o> {
    out: &'o mut Vec<u8>,
    column: usize,
    width: u64,
    delimiter: u8,
}

impl Listing<'_> {
    #[inline(always)]
    fn make_room(&mut self, columns: usize) {
        if self.width > 0 && (self.column + columns) as u64 >= self.width {
            self.column = 0;
            self.out.extend([b'\\', self.delimiter]);
        }
        self.column += columns;
    }

    #[inline(always)]
    fn escape(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let (form, length) = FORMS[usize::from(byte)];
            self.make_room(length);
            let end = self.out.len() + length;
            self.out.extend_from_slice(&form);
            self.out.truncate(end);
        }
    }

    /// With `keeps_last_column`, even the `$` does not go there.
    fn end_line(&mut self, keeps_last_column: bool) {
        if keeps_last_column && self.column as u64 + 1 == self.width {
            self.out.extend([b'\\', self.delimiter]);
        }
        self.column = 0;
        self.out.extend([b'$', self.delimiter]);
    }
}

fn is_printable_beyond_ascii(character: Character<'_>, locale: &Locale) -> bool {
    !character.bytes.is_ascii() && locale.is_printable(character)
}
