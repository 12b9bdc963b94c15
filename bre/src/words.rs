//! Tests eight bytes at once in an ordinary register, for stretches too short for `memchr`.

pub(crate) const ONES: u64 = u64::from_ne_bytes([1; 8]);
pub(crate) const HIGH_BITS: u64 = ONES << 7;

/// Sets the high bit of the lowest zero byte, and perhaps of some above it.
#[inline(always)]
pub(crate) fn zero_bytes(word: u64) -> u64 {
    word.wrapping_sub(ONES) & !word & HIGH_BITS
}
