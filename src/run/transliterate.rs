//! The `y` command.

use crate::compile::{Map, PAGE_SIZE, Shift, Transliterator, Utf8Map};
use crate::text::Locale;
use crate::text::bytes::{self, Room};

/// Replaces the contents of `out` with the mapped text.
pub fn transliterate(map: &Transliterator, text: &[u8], locale: &Locale, out: &mut Vec<u8>) {
    out.clear();
    match &map.map {
        Map::Shifts(shifts) => {
            bytes::append_long(out, text);
            for &Shift {
                first,
                extent,
                distance,
            } in shifts
            {
                for (mapped, byte) in out.iter_mut().zip(text) {
                    *mapped = mapped.wrapping_add(if byte.wrapping_sub(first) <= extent {
                        distance
                    } else {
                        0
                    });
                }
            }
        }
        Map::Bytes(table) => out.extend(text.iter().map(|&byte| table[usize::from(byte)])),
        Map::Utf8(map) => transliterate_utf8(map, text, out),
        Map::Characters(map) => {
            for character in locale.characters(text) {
                let mapped = map.get(&character.key());
                out.extend_from_slice(mapped.map_or(character.bytes, |(bytes, length)| {
                    &bytes[..usize::from(*length)]
                }));
            }
        }
    }
}

/// Lists the possible characters of a part of the text without a branch, and then visits only those.
fn transliterate_utf8(map: &Utf8Map, text: &[u8], out: &mut Vec<u8>) {
    const PART: usize = 256;
    let (mut places, mut copied) = ([0_u8; PART], 0);
    for (index, part) in text.chunks(PART).enumerate() {
        let mut count = 0;
        for (place, &byte) in part.iter().enumerate() {
            places[count % PART] = place as u8;
            count += usize::from(map.is_lead[usize::from(byte)]);
        }
        let (start, written) = (index * PART, out.len());
        // A character can reach past the part, and grow by three bytes.
        out.resize(
            written + (start + part.len() + 3).saturating_sub(copied) + 3 * count + bytes::SHORT,
            0,
        );
        let mut room = Room(&mut out[written..]);
        for at in places[..count]
            .iter()
            .map(|&place| start + usize::from(place))
        {
            if let Some((c, length)) = bre::decode_utf8(&text[at..])
                && let Some(&page) = map.page_of.get(c as usize / PAGE_SIZE)
                && let (bytes, mapped_length @ 1..) =
                    &map.pages[usize::from(page)][c as usize % PAGE_SIZE]
            {
                room.put::<{ bytes::SHORT }>(text, copied..at);
                room.put::<4>(bytes, 0..usize::from(*mapped_length));
                copied = at + length;
            }
        }
        let end = copied.max(start + part.len());
        room.put::<{ bytes::SHORT }>(text, copied..end);
        let unused = room.0.len();
        out.truncate(out.len() - unused);
        copied = end;
    }
}
