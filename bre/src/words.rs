//! Tests eight bytes at once in an ordinary register, for stretches too short for `memchr`.

pub(crate) const ONES: u64 = u64::from_ne_bytes([1; 8]);
pub(crate) const HIGH_BITS: u64 = ONES << 7;

/// Sets the high bit of the lowest zero byte, and perhaps of some above it.
#[inline(always)]
pub(crate) fn zero_bytes(word: u64) -> u64 {
    word.wrapping_sub(ONES) & !word & HIGH_BITS
}

/// The first offset of a byte at or after `from`. It looks at eight bytes before calling `memchr`.
#[inline(always)]
pub(crate) fn find_nearby(byte: u8, text: &[u8], from: usize) -> Option<usize> {
    let rest = &text[from..];
    let word = rest.first_chunk().map_or(0, |word| {
        zero_bytes(u64::from_le_bytes(*word) ^ (ONES * u64::from(byte)))
    });
    let offset = if word != 0 {
        word.trailing_zeros() as usize / 8
    } else {
        memchr::memchr(byte, rest)?
    };
    Some(from + offset)
}
