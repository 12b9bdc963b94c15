//! The `y` command.

use crate::compile::{Map, PAGE_SIZE, Shift, Transliterator, Utf8Map};
use crate::text::Locale;
use crate::text::bytes::{self, Room};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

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

/// Visits only the characters whose first bytes say that they could be replaced.
fn transliterate_utf8(map: &Utf8Map, text: &[u8], out: &mut Vec<u8>) {
    const CHUNK: usize = 64;
    /// Room is made for so much at a time, as if every character grew by three bytes.
    const PART: usize = 64 * CHUNK;
    let mut copied = 0;
    for (part, start) in text.chunks(PART).zip((0..).step_by(PART)) {
        let written = out.len();
        out.resize(written + 4 * part.len() + bytes::MEDIUM, 0);
        let mut room = Room(&mut out[written..]);
        for (chunk, first) in part.chunks(CHUNK).zip((start..).step_by(CHUNK)) {
            let mut bits = chunk.first_chunk().map_or_else(
                || (1 << chunk.len()) - 1,
                |chunk| {
                    dispatch!(const { Level::baseline() }, simd => {
                        let chunk = u8x64::load_array_ref(simd, chunk);
                        (chunk.simd_ge(map.leads.0) & chunk.simd_le(map.leads.1)).to_bitmask()
                    })
                },
            );
            while bits != 0 {
                let at = first + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if let Some((c, length)) = bre::decode_utf8(&text[at..])
                    && let Some(&page) = map.page_of.get(c as usize / PAGE_SIZE)
                    && let (bytes, mapped_length @ 1..) =
                        &map.pages[usize::from(page)][c as usize % PAGE_SIZE]
                {
                    room.put::<{ bytes::MEDIUM }>(text, copied..at);
                    room.put::<4>(bytes, 0..usize::from(*mapped_length));
                    copied = at + length;
                }
            }
        }
        let end = copied.max(start + part.len());
        room.put::<{ bytes::MEDIUM }>(text, copied..end);
        let unused = room.0.len();
        out.truncate(out.len() - unused);
        copied = end;
    }
}
