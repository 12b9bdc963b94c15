//! Positions where a byte sequence may start, by testing up to three of its bytes.
//!
//! Each test is one plain loop over a stretch of text, which the compiler turns into vector
//! instructions.

use super::frequency::chance;
use crate::text::ByteSet;

const MAX_PROBES: usize = 3;
/// Only so many of a sequence's bytes are considered.
const REACH: usize = 16;

/// Passes the bytes for which `(byte | fold) - low <= range`: a letter in both cases, a range, or
/// all but a range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    fold: u8,
    low: u8,
    range: u8,
    offset: usize,
    pub passed: ByteSet,
}

impl Probe {
    /// The tightest probe that passes all of `bytes`.
    pub fn covering(bytes: ByteSet, offset: usize) -> Self {
        let with_fold = |fold: u8| {
            let (low, range) = rarest_range(bytes.iter().map(|byte| byte | fold).collect());
            let passed = (0..=range)
                .map(|step| low.wrapping_add(step))
                .filter(|byte| byte & fold == fold)
                .flat_map(|byte| [byte, byte & !fold])
                .collect();
            Self {
                fold,
                low,
                range,
                offset,
                passed,
            }
        };
        let plain = with_fold(0);
        (plain.passed != bytes)
            .then(|| with_fold(0x20))
            .filter(|folded| chance(folded.passed) < chance(plain.passed))
            .unwrap_or(plain)
    }

    fn is_for_one_byte(&self) -> bool {
        self.fold == 0 && self.range == 0
    }
}

/// The start and extent of the least likely range that holds `bytes`. It may wrap around.
fn rarest_range(bytes: ByteSet) -> (u8, u8) {
    let starts = || bytes.ranges().map(|(start, _)| start);
    let gaps = (bytes.ranges().map(|(_, last)| last)).zip(starts().skip(1).chain(starts()));
    let weight = |(last, next): (u8, u8)| {
        let between = (1..next.wrapping_sub(last)).map(|step| last.wrapping_add(step));
        chance(between.collect())
    };
    let (last, first) = gaps
        .reduce(|a, b| if weight(a) > weight(b) { a } else { b })
        .unwrap_or_default();
    (first, last.wrapping_sub(first))
}

/// The probes for one sequence.
#[derive(Debug)]
pub(super) struct Probes {
    rarest: Vec<Probe>,
    length: usize,
    /// Whether a position passes only if the sequence is there.
    pub are_conclusive: bool,
}

impl Probes {
    /// The sequence may not be empty.
    pub fn new(sequence: &[ByteSet]) -> Self {
        let offsets = sequence.iter().take(REACH).enumerate();
        let mut rarest: Vec<_> = offsets
            .map(|(offset, &bytes)| Probe::covering(bytes, offset))
            .collect();
        let are_conclusive = sequence.len() <= MAX_PROBES
            && (rarest.iter().zip(sequence)).all(|(probe, &bytes)| probe.passed == bytes);
        rarest.sort_by_cached_key(|probe| chance(probe.passed).to_bits());
        rarest.truncate(MAX_PROBES);
        Self {
            rarest,
            length: sequence.len(),
            are_conclusive,
        }
    }

    /// The chance that a position passes.
    pub fn chance(&self) -> f64 {
        self.rarest
            .iter()
            .map(|probe| chance(probe.passed))
            .product()
    }

    /// Sets to 1 the flag of each position in `text` that passes.
    pub fn mark(&self, text: &[u8], flags: &mut [u8]) {
        let starts = (text.len() + 1)
            .saturating_sub(self.length)
            .min(flags.len());
        let flags = &mut flags[..starts];
        let is_equal = |probe: &Probe, byte: u8| byte == probe.low;
        let is_within =
            |probe: &Probe, byte: u8| (byte | probe.fold).wrapping_sub(probe.low) <= probe.range;
        match (
            &self.rarest[..],
            self.rarest.iter().all(Probe::is_for_one_byte),
        ) {
            _ if flags.is_empty() => {}
            ([a], true) => mark([a], text, flags, is_equal),
            ([a], false) => mark([a], text, flags, is_within),
            ([a, b], true) => mark([a, b], text, flags, is_equal),
            ([a, b], false) => mark([a, b], text, flags, is_within),
            ([a, b, c, ..], true) => mark([a, b, c], text, flags, is_equal),
            ([a, b, c, ..], false) => mark([a, b, c], text, flags, is_within),
            ([], _) => flags.fill(1),
        }
    }
}

#[inline(never)]
fn mark<const COUNT: usize>(
    probes: [&Probe; COUNT],
    text: &[u8],
    flags: &mut [u8],
    passes: impl Fn(&Probe, u8) -> bool,
) {
    let length = flags.len();
    let probes = probes.map(|probe| (*probe, &text[probe.offset..][..length]));
    for index in 0..length {
        let all = (probes.iter()).fold(true, |all, (probe, bytes)| {
            all & passes(probe, bytes[index])
        });
        flags[index] |= u8::from(all);
    }
}
