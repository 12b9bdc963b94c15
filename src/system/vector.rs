//! Finds the end of a short line with no call and no branch on its length.

use crate::text::bytes::MEDIUM;

/// Where the first delimiter is among the first `length` bytes. Any more bytes make that quicker.
#[inline(always)]
pub fn line_length(delimiter: u8, text: &[u8], length: usize) -> Option<usize> {
    let passed = match text.first_chunk().map(|window| position(delimiter, window)) {
        Some(found @ ..MEDIUM) => return Some(found).filter(|&found| found < length),
        Some(_) => MEDIUM,
        None => 0,
    };
    memchr::memchr(delimiter, text.get(passed..length)?).map(|found| passed + found)
}

/// The first place of `byte`, or `MEDIUM` or more if it has none.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn position(byte: u8, window: &[u8; MEDIUM]) -> usize {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};
    let bits = |chunk: &[u8; 16]| {
        // SAFETY: Every x86-64 processor has SSE2, and the load reads exactly the chunk.
        let bits = unsafe {
            let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte.cast_signed())))
        };
        u64::from(bits as u16)
    };
    let word = |chunks: &[[u8; 16]]| {
        chunks
            .iter()
            .rev()
            .fold(0, |word, chunk| word << 16 | bits(chunk))
    };
    let (low, high) = window.as_chunks().0.split_at(4);
    (u128::from(word(high)) << 64 | u128::from(word(low))).trailing_zeros() as usize
}

#[cfg(not(target_arch = "x86_64"))]
#[inline]
fn position(byte: u8, window: &[u8; MEDIUM]) -> usize {
    memchr::memchr(byte, window).unwrap_or(MEDIUM)
}

#[test]
fn finds_the_first_at_every_place() {
    let mut window = [b'x'; MEDIUM];
    assert!(position(b'\n', &window) >= MEDIUM);
    for at in (0..MEDIUM).rev() {
        window[at] = b'\n';
        assert_eq!(position(b'\n', &window), at);
    }
}
