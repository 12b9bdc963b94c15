//! Finds any of a few byte sequences by testing three of each one's bytes at many places at once.
//!
//! The loops are written so that the compiler turns them into vector instructions.

use super::frequency::chance;
use crate::byte_set::ByteSet;
use crate::words::zero_bytes;

const LANES: usize = 16;
const CHUNK: usize = 4 * LANES;
const PROBES: usize = 3;

/// Passes the bytes for which `(byte | fold) - low <= range`: a letter in both cases, or a range.
/// Each number is repeated for every lane.
#[derive(Clone, Debug)]
#[repr(align(16))]
struct Probe {
    fold: [u8; LANES],
    low: [u8; LANES],
    range: [u8; LANES],
    offset: usize,
}

impl Probe {
    /// The tightest probe that passes all of `bytes`, and the chance that it passes a byte.
    fn covering(bytes: ByteSet, offset: usize) -> (Self, f64) {
        let [plain, folded] = [0, 0x20].map(|fold| {
            let low = bytes.iter().map(|byte| byte | fold).min().unwrap_or(0);
            let high = bytes.iter().map(|byte| byte | fold).max().unwrap_or(0);
            let passed = (low..=high)
                .filter(|byte| byte & fold == fold)
                .flat_map(|byte| [byte, byte & !fold]);
            let probe = Self {
                fold: [fold; LANES],
                low: [low; LANES],
                range: [high - low; LANES],
                offset,
            };
            (probe, chance(passed.collect()))
        });
        if folded.1 < plain.1 { folded } else { plain }
    }

    /// As `miss`, for a probe that passes one byte only.
    #[inline(always)]
    fn exact_miss(&self, byte: u8, lane: usize) -> u8 {
        byte ^ self.low[lane]
    }

    /// Zero if the byte passes.
    #[inline(always)]
    fn miss(&self, byte: u8, lane: usize) -> u8 {
        (byte | self.fold[lane])
            .wrapping_sub(self.low[lane])
            .saturating_sub(self.range[lane])
    }
}

#[derive(Debug)]
pub(super) struct Probes {
    sequences: Vec<[Probe; PROBES]>,
    are_exact: bool,
    /// The chance that a position passes.
    pub chance: f64,
}

impl Probes {
    /// No sequence may be empty.
    pub fn new<'s>(sequences: impl Iterator<Item = &'s [ByteSet]>) -> Self {
        let mut probes = Self {
            sequences: Vec::new(),
            are_exact: true,
            chance: 0.0,
        };
        for sequence in sequences {
            let offsets = sequence.iter().take(LANES).enumerate();
            let mut rarest: Vec<_> = offsets
                .map(|(offset, &bytes)| Probe::covering(bytes, offset))
                .collect();
            rarest.sort_by(|a, b| a.1.total_cmp(&b.1));
            rarest.truncate(PROBES);
            probes.are_exact &= rarest
                .iter()
                .all(|(probe, _)| probe.fold[0] == 0 && probe.range[0] == 0);
            probes.chance += rarest.iter().map(|(_, chance)| chance).product::<f64>();
            probes.sequences.push(std::array::from_fn(|index| {
                rarest[index % rarest.len()].0.clone()
            }));
        }
        probes
    }

    pub fn sequence_count(&self) -> usize {
        self.sequences.len()
    }

    /// The first position at or after `at` where one of the sequences may start.
    #[inline(never)]
    pub fn find(&self, text: &[u8], mut at: usize) -> Option<usize> {
        while let Some(window) = text.get(at..).and_then(<[u8]>::first_chunk) {
            let mut misses = [u8::MAX; CHUNK];
            for probes in &self.sequences {
                if self.are_exact {
                    note_misses(probes, window, &mut misses, Probe::exact_miss);
                } else {
                    note_misses(probes, window, &mut misses, Probe::miss);
                }
            }
            if let Some(offset) = first_zero(&misses) {
                return Some(at + offset);
            }
            at += CHUNK;
        }
        let passes = |at: usize, probe: &Probe| {
            text.get(at + probe.offset)
                .is_some_and(|&byte| probe.miss(byte, 0) == 0)
        };
        (at..text.len()).find(|&at| {
            self.sequences
                .iter()
                .any(|probes| probes.iter().all(|probe| passes(at, probe)))
        })
    }
}

/// Lowers `misses` to zero wherever all the probes pass. Kept apart, so that the compiler sees one
/// plain loop over arrays.
#[inline(never)]
fn note_misses(
    probes: &[Probe; PROBES],
    window: &[u8; CHUNK + LANES],
    misses: &mut [u8; CHUNK],
    miss: impl Fn(&Probe, u8, usize) -> u8,
) {
    let [a, b, c] = probes;
    let bytes_for = |probe: &Probe| &window[probe.offset % LANES..][..CHUNK];
    let (at_a, at_b, at_c) = (bytes_for(a), bytes_for(b), bytes_for(c));
    for base in (0..CHUNK).step_by(LANES) {
        for lane in 0..LANES {
            let index = base + lane;
            let miss = miss(a, at_a[index], lane)
                | miss(b, at_b[index], lane)
                | miss(c, at_c[index], lane);
            misses[index] = misses[index].min(miss);
        }
    }
}

#[inline(always)]
fn first_zero(bytes: &[u8; CHUNK]) -> Option<usize> {
    if !bytes.iter().fold(false, |any, &byte| any | (byte == 0)) {
        return None;
    }
    let (words, _) = bytes.as_chunks();
    words.iter().enumerate().find_map(|(index, &word)| {
        let zeros = zero_bytes(u64::from_le_bytes(word));
        (zeros != 0).then(|| 8 * index + zeros.trailing_zeros() as usize / 8)
    })
}
