//! Finds any of a few byte sequences by testing three of each one's bytes at many places at once.
//!
//! The loops are written so that the compiler turns them into vector instructions.

use super::frequency::chance;
use crate::byte_set::ByteSet;

const LANES: usize = 16;
const CHUNK: usize = 2 * LANES;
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
    largest_offset: usize,
    /// The chance that a position passes.
    pub chance: f64,
}

impl Probes {
    /// No sequence may be empty.
    pub fn new<'s>(sequences: impl Iterator<Item = &'s [ByteSet]>) -> Self {
        let mut probes = Self {
            sequences: Vec::new(),
            largest_offset: 0,
            chance: 0.0,
        };
        for sequence in sequences {
            let offsets = sequence.iter().enumerate();
            let mut rarest: Vec<_> = offsets
                .map(|(offset, &bytes)| Probe::covering(bytes, offset))
                .collect();
            rarest.sort_by(|a, b| a.1.total_cmp(&b.1));
            rarest.truncate(PROBES);
            probes.chance += rarest.iter().map(|(_, chance)| chance).product::<f64>();
            probes.largest_offset = probes.largest_offset.max(sequence.len() - 1);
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
    #[inline]
    pub fn find(&self, text: &[u8], mut at: usize) -> Option<usize> {
        while let Some(window) = text.get(at..at + CHUNK + self.largest_offset) {
            let misses = self.misses(window);
            if misses.iter().fold(false, |any, &miss| any | (miss == 0)) {
                return Some(at + first_zero(&misses));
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

    #[inline(always)]
    fn misses(&self, window: &[u8]) -> [u8; CHUNK] {
        let mut misses = [u8::MAX; CHUNK];
        for probes in &self.sequences {
            let [a, b, c] = probes;
            let bytes_for = |probe: &Probe| window[probe.offset..].first_chunk::<CHUNK>();
            let (Some(at_a), Some(at_b), Some(at_c)) = (bytes_for(a), bytes_for(b), bytes_for(c))
            else {
                continue;
            };
            for index in 0..CHUNK {
                let lane = index % LANES;
                let miss = a.miss(at_a[index], lane)
                    | b.miss(at_b[index], lane)
                    | c.miss(at_c[index], lane);
                misses[index] = misses[index].min(miss);
            }
        }
        misses
    }
}

#[inline(always)]
fn first_zero(bytes: &[u8; CHUNK]) -> usize {
    let flags = bytes.map(|byte| if byte == 0 { u8::MAX } else { 0 });
    let (halves, _) = flags.as_chunks::<LANES>();
    let [low, high] = [halves[0], halves[1]].map(u128::from_le_bytes);
    let bit = if low != 0 {
        low.trailing_zeros()
    } else {
        u128::BITS + high.trailing_zeros()
    };
    bit as usize / 8
}
