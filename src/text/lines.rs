//! Counting lines without visiting each.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

pub fn count(text: &[u8], delimiter: u8) -> u64 {
    memchr::memchr_iter(delimiter, text).count() as u64
}

/// The length of the first `wanted` lines, or of the whole text if it has fewer.
pub fn length_of(text: &[u8], delimiter: u8, mut wanted: u64) -> usize {
    const FEW: u64 = 64;
    let mut at = 0;
    // `wanted - 1` bytes cannot hold all the lines, so they can be counted without overshooting.
    while wanted > FEW && at < text.len() {
        let end = at + (wanted - 1).min((text.len() - at) as u64) as usize;
        wanted -= count(&text[at..end], delimiter);
        at = end;
    }
    let Some(index) = wanted.checked_sub(1) else {
        return 0;
    };
    memchr::memchr_iter(delimiter, &text[at..])
        .nth(index as usize)
        .map_or(text.len(), |end| at + end + 1)
}

/// Where the first line ends in the first `length` bytes of `text`. Any more make that quicker.
#[inline(always)]
pub fn end_of_first(text: &[u8], length: usize, delimiter: u8) -> Option<usize> {
    let bits = text.first_chunk().map_or(0, |chunk| {
        dispatch!(const { Level::baseline() }, simd => u8x64::load_array_ref(simd, chunk).simd_eq(delimiter).to_bitmask())
    });
    match bits {
        0 => memchr::memchr(delimiter, &text[..length]),
        _ => Some(bits.trailing_zeros() as usize).filter(|&end| end < length),
    }
}
