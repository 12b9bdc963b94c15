//! Between CRLF and LF, with vectors and at a speed that does not depend on the length of the lines.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

const CHUNK: usize = 64;
/// Room is cleared for so much at a time, which is then still in the cache.
const PIECE: usize = 4096;

/// Appends `text` without the CR of each CRLF. Returns whether every LF had one.
pub fn strip(text: &[u8], out: &mut Vec<u8>) -> bool {
    out.reserve(text.len() + CHUNK);
    dispatch!(Level::new(), simd => strip_with(simd, text, out))
}

#[inline(always)]
fn strip_with<S: Simd>(simd: S, mut text: &[u8], out: &mut Vec<u8>) -> bool {
    // Each byte is looked at with the one after it, so the first is never seen as that.
    let mut bare = u64::from(text.first() == Some(&b'\n'));
    while text.len() > CHUNK {
        let (length, start) = (PIECE.min((text.len() - 1) / CHUNK * CHUNK), out.len());
        out.resize(start + length, 0);
        let (room, mut used) = (&mut out[start..], 0);
        let (chunks, next) = (text[..length].as_chunks().0, text[1..].as_chunks().0);
        for (chunk, next) in chunks.iter().zip(next) {
            let bytes = u8x64::load_array_ref(simd, chunk);
            let before_lf = u8x64::load_array_ref(simd, next).simd_eq(b'\n');
            let dropped = bytes.simd_eq(b'\r') & before_lf;
            (bytes.compress(!dropped)).store_slice(&mut room[used..used + CHUNK]);
            used += dropped.to_bitmask().count_zeros() as usize;
            bare |= dropped.to_bitmask() ^ before_lf.to_bitmask();
        }
        out.truncate(start + used);
        text = &text[length..];
    }
    for (at, &byte) in text.iter().enumerate() {
        match (byte, text.get(at + 1) == Some(&b'\n')) {
            (b'\r', true) => continue,
            (_, is_before_lf) => bare |= u64::from(is_before_lf),
        }
        out.push(byte);
    }
    bare == 0
}

/// Appends `text` with a CR before each LF.
pub fn restore(text: &[u8], out: &mut Vec<u8>) {
    out.reserve(text.len() + text.len() / 8 + 2 * PIECE);
    dispatch!(Level::new(), simd => restore_with(simd, text, out))
}

#[inline(always)]
fn restore_with<S: Simd>(simd: S, text: &[u8], out: &mut Vec<u8>) {
    let (chunks, rest) = text.as_chunks();
    let returns = u8x64::splat(simd, b'\r');
    let newlines = u8x64::splat(simd, b'\n');
    for chunks in chunks.chunks(PIECE / CHUNK) {
        let start = out.len();
        out.resize(start + 2 * CHUNK * chunks.len(), 0);
        let (room, mut used) = (&mut out[start..], 0);
        for chunk in chunks {
            // Each byte gets a CR before it, and those that stand before no LF are dropped again.
            let bytes = u8x64::load_array_ref(simd, chunk);
            let (pairs, tests) = (returns.interleave(bytes), bytes.interleave(newlines));
            for (pairs, test) in [(pairs.0, tests.0), (pairs.1, tests.1)] {
                let kept = test.simd_eq(b'\n');
                (pairs.compress(kept)).store_slice(&mut room[used..used + CHUNK]);
                used += kept.to_bitmask().count_ones() as usize;
            }
        }
        out.truncate(start + used);
    }
    for &byte in rest {
        out.extend((byte == b'\n').then_some(b'\r'));
        out.push(byte);
    }
}
