//! Rough odds of meeting each byte in typical input. They steer the search, never its answer.

use crate::text::ByteSet;

/// Per thousand bytes, for `a` to `z`.
const LETTERS: [u8; 26] = [
    55, 11, 21, 28, 85, 15, 14, 32, 48, 1, 6, 28, 17, 48, 52, 15, 1, 42, 45, 62, 20, 7, 13, 2, 13,
    1,
];

const PER_THOUSAND: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        table[byte] = estimate(byte as u8);
        byte += 1;
    }
    table
};

fn per_thousand(byte: u8) -> u32 {
    PER_THOUSAND[usize::from(byte)].into()
}

const fn estimate(byte: u8) -> u8 {
    match byte {
        b'a'..=b'z' => LETTERS[(byte - b'a') as usize],
        b'A'..=b'Z' => 1 + LETTERS[(byte - b'A') as usize] / 16,
        b' ' => 130,
        b'0'..=b'9' => 10,
        b'\n' | b',' | b'.' | b'/' | b'"' => 15,
        b'-' | b':' | b'_' | b'\t' | b'\r' => 6,
        b'!'..=b'~' => 2,
        // Whoever searches for a non-Latin letter has text that is full of its first byte.
        0xC2..=0xF4 => 200,
        0x80..=0xBF => 12,
        _ => 1,
    }
}

/// The chance that a byte of input is in the set.
pub(crate) fn chance(bytes: ByteSet) -> f64 {
    f64::from(bytes.iter().map(per_thousand).sum::<u32>().min(1000)) / 1000.0
}

/// Where in a text its least likely byte stands.
pub(super) fn rarest_offset(text: &[u8]) -> usize {
    (0..text.len())
        .min_by_key(|&at| per_thousand(text[at]))
        .unwrap_or(0)
}
