//! Positions where some byte sequences may start, by testing up to four bytes of 64 positions at once.
//!
//! A probe looks up each half of a byte in a table of 16 entries, and the byte passes for the bits
//! that both entries have. For one sequence the bits spell out any set of bytes (Hyperscan's
//! "shufti"). For several, each bit stands for a bucket of them (its "Teddy").
//!
//! - **Matches:** every start of a sequence, and some other positions.
//! - **Costs:** about a tenth of a cycle for each byte and probe, with AVX2.
//! - **Gives up:** never.

use super::candidates::CHUNK;
use super::frequency::chance;
use crate::text::ByteSet;
use crate::text::vector::{best_level, with_vectors};
use fearless_simd::prelude::*;
use fearless_simd::{Level, u8x16, u8x32};

/// More would rule out more positions, but no longer fit in the registers.
const MAX_PROBES: usize = 4;
/// Only so many of a sequence's bytes are considered.
const REACH: usize = 16;
const BUCKETS: usize = u8::BITS as usize;
/// Below this chance of a candidate, another probe costs more than it saves.
const RARE_ENOUGH: f64 = 1e-4;

#[derive(Clone, Copy, Debug, Default)]
struct Probe {
    offset: usize,
    by_low_half: [u8; 16],
    by_high_half: [u8; 16],
}

impl Probe {
    /// High halves that go with the same low halves share a bit. That is exact unless there are
    /// more than eight kinds.
    fn of_set(bytes: ByteSet, offset: usize) -> Self {
        let mut probe = Self {
            offset,
            ..Self::default()
        };
        let mut kinds = Vec::new();
        for high in 0..16 {
            let row = bytes.row(high);
            if row != 0 {
                let kind = kinds
                    .iter()
                    .position(|&kind| kind == row)
                    .unwrap_or_else(|| {
                        kinds.push(row);
                        kinds.len() - 1
                    });
                probe.add_row(high, row, kind.min(BUCKETS - 1));
            }
        }
        probe
    }

    fn add_row(&mut self, high: usize, row: u16, bit: usize) {
        self.by_high_half[high] |= u8::from(row != 0) << bit;
        for (low, entry) in self.by_low_half.iter_mut().enumerate() {
            *entry |= (row >> low & 1) as u8 * (1 << bit);
        }
    }

    /// The bytes that pass for any of these bits.
    fn passed(&self, bits: u8) -> ByteSet {
        ByteSet::from_rows(self.by_high_half.map(|high| {
            match high & bits {
                0 => 0,
                bits => (self.by_low_half.iter().rev())
                    .fold(0, |row, low| row << 1 | u16::from(low & bits != 0)),
            }
        }))
    }
}

#[derive(Debug)]
pub(super) struct Probes {
    probes: Vec<Probe>,
    /// Each probe's bits are cut down to this: to 1 if they are no buckets.
    ceiling: u8,
    /// The length of the shortest sequence, as far as it is considered.
    length: usize,
    /// The chance that a position passes.
    pub chance: f64,
    level: Level,
}

impl Probes {
    /// The sequence may not be empty.
    pub fn of_one(sequence: &[ByteSet]) -> Self {
        let mut offsets: Vec<_> = (sequence.iter().take(REACH).enumerate())
            .map(|(offset, &bytes)| (chance(bytes), offset))
            .collect();
        offsets.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut all = Self::empty(1, sequence.len());
        for &(odds, offset) in offsets.iter().take(MAX_PROBES) {
            // A short sequence is tested whole, which leaves no candidate to fail.
            if sequence.len() > MAX_PROBES && all.chance < RARE_ENOUGH {
                break;
            }
            all.chance *= odds;
            all.probes.push(Probe::of_set(sequence[offset], offset));
        }
        all
    }

    /// No sequence may be empty.
    pub fn of_several(sequences: &[Vec<ByteSet>]) -> Self {
        let mut sorted: Vec<_> = sequences.iter().collect();
        // Sequences that begin alike spoil a bucket least.
        sorted.sort_by_key(|sequence| (sequence.len().min(MAX_PROBES), sequence[0].iter().next()));
        let lengths = || sequences.iter().map(|sequence| sequence.len());
        let probe_at = |offset| {
            let mut probe = Probe {
                offset,
                ..Probe::default()
            };
            for (index, sequence) in sorted.iter().enumerate() {
                let bytes = sequence.get(offset).unwrap_or(&ByteSet::ALL);
                (0..16).for_each(|high| {
                    probe.add_row(high, bytes.row(high), index * BUCKETS / sorted.len())
                });
            }
            (
                probe,
                std::array::from_fn::<_, BUCKETS, _>(|bucket| chance(probe.passed(1 << bucket))),
            )
        };
        let mut unused: Vec<_> = (0..lengths().max().unwrap_or(0).min(REACH / 2))
            .map(probe_at)
            .collect();
        let (mut all, mut odds) = (
            Self::empty(u8::MAX, lengths().min().unwrap_or(0)),
            [1.0; BUCKETS],
        );
        while all.probes.len() < MAX_PROBES && all.chance >= RARE_ENOUGH {
            let with =
                |more: &[f64; BUCKETS]| odds.iter().zip(more).map(|(a, b)| a * b).sum::<f64>();
            let Some(best) = (0..unused.len())
                .min_by(|&a, &b| with(&unused[a].1).total_cmp(&with(&unused[b].1)))
            else {
                break;
            };
            let (probe, more) = unused.swap_remove(best);
            all.chance = with(&more).min(1.0);
            odds = std::array::from_fn(|bucket| odds[bucket] * more[bucket]);
            all.probes.push(probe);
        }
        all
    }

    fn empty(ceiling: u8, length: usize) -> Self {
        debug_assert!(length > 0);
        Self {
            probes: Vec::new(),
            ceiling,
            length: length.min(REACH),
            chance: 1.0,
            level: best_level(),
        }
    }

    /// An estimate in processor cycles.
    pub fn cost_per_byte(&self) -> f64 {
        0.05 + 0.07 * self.probes.len() as f64
    }

    /// Sets the bit of each position in `text` that passes, for as many as `masks` has room.
    pub fn mark(&self, text: &[u8], masks: &mut [u64]) {
        with_vectors!(self.level, simd => self.mark_with(simd, text, masks));
    }

    /// With their number known, the probes stay in registers.
    #[inline(always)]
    fn mark_with<S: Simd>(&self, simd: S, text: &[u8], masks: &mut [u64]) {
        match self.probes[..] {
            [] => self.mark_by(simd, [], text, masks),
            [a] => self.mark_by(simd, [a], text, masks),
            [a, b] => self.mark_by(simd, [a, b], text, masks),
            [a, b, c] => self.mark_by(simd, [a, b, c], text, masks),
            [a, b, c, d, ..] => self.mark_by(simd, [a, b, c, d], text, masks),
        }
    }

    #[inline(always)]
    fn mark_by<S: Simd, const N: usize>(
        &self,
        simd: S,
        probes: [Probe; N],
        text: &[u8],
        masks: &mut [u64],
    ) {
        let starts = (text.len() + 1).saturating_sub(self.length);
        let ceiling = u8x32::splat(simd, self.ceiling);
        let (mut masks, mut rest) = (masks.iter_mut(), text);
        while let Some(window) = rest.first_chunk()
            && let Some(mask) = masks.next()
        {
            *mask |= test(simd, &probes, ceiling, window);
            rest = &rest[CHUNK..];
        }
        for (mask, at) in masks.zip((text.len() - rest.len()..starts).step_by(CHUNK)) {
            let mut padded = [0; CHUNK + REACH];
            let length = padded.len().min(text.len() - at);
            padded[..length].copy_from_slice(&text[at..][..length]);
            *mask |= test(simd, &probes, ceiling, &padded)
                & u64::MAX >> CHUNK.saturating_sub(starts - at);
        }
    }
}

#[inline(always)]
fn test<S: Simd>(
    simd: S,
    probes: &[Probe],
    ceiling: u8x32<S>,
    window: &[u8; CHUNK + REACH],
) -> u64 {
    const WIDTH: usize = CHUNK / 2;
    let mut halves = [ceiling; 2];
    for probe in probes {
        let low = u8x32::block_splat(u8x16::load_array_ref(simd, &probe.by_low_half));
        let high = u8x32::block_splat(u8x16::load_array_ref(simd, &probe.by_high_half));
        for (half, passed) in halves.iter_mut().enumerate() {
            let bytes = u8x32::from_slice(
                simd,
                &window[half * WIDTH + probe.offset % REACH..][..WIDTH],
            );
            let bits = low.swizzle_dyn_within_blocks(bytes & 0x0F)
                & high.swizzle_dyn_within_blocks(bytes >> 4);
            *passed &= bits.min(ceiling);
        }
    }
    !(halves[0].simd_eq(0).to_bitmask() | halves[1].simd_eq(0).to_bitmask() << WIDTH)
}

#[test]
fn every_kind_of_vector_finds_what_a_plain_loop_finds() {
    fn property(seeds: Vec<Vec<Vec<u8>>>, text: Vec<u8>) -> bool {
        let set = |members: &Vec<u8>| {
            members
                .iter()
                .chain(&text)
                .take(5)
                .copied()
                .collect::<ByteSet>()
        };
        let sequences: Vec<Vec<_>> = (seeds.iter().filter(|seed| !seed.is_empty()))
            .map(|seed| seed.iter().take(1 + seed.len() % 6).map(set).collect())
            .collect();
        let firsts = sequences
            .iter()
            .flat_map(|sequence| sequence.iter().filter_map(|bytes| bytes.iter().next()));
        let text = [text.clone(), firsts.collect(), text].concat();
        let agrees = |mut probes: Probes, sequences: &[Vec<ByteSet>]| {
            // Five members are few enough to be told from all other bytes.
            let is_exact = probes.ceiling == 1 && sequences[0].len() <= MAX_PROBES;
            crate::text::vector::all_levels().into_iter().all(|level| {
                let mut masks = vec![0; text.len() / CHUNK + 1];
                probes.level = level;
                probes.mark(&text, &mut masks);
                (0..masks.len() * CHUNK).all(|at| {
                    let is_there = |sequence: &Vec<ByteSet>| {
                        (sequence.iter().zip(at..)).all(|(bytes, at)| {
                            text.get(at).is_some_and(|&byte| bytes.contains(byte))
                        })
                    };
                    match masks[at / CHUNK] >> (at % CHUNK) & 1 == 1 {
                        true => at < text.len() && (!is_exact || sequences.iter().any(is_there)),
                        false => !sequences.iter().any(is_there),
                    }
                })
            })
        };
        sequences.is_empty()
            || agrees(Probes::of_one(&sequences[0]), &sequences[..1])
                && agrees(Probes::of_several(&sequences), &sequences)
    }
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(30, 1))
        .tests(500)
        .quickcheck(property as fn(_, _) -> _);
}
