//! Finds where a run of the bytes of one set ends, 32 bytes at a time.

use super::byte_set::ByteSet;
use fearless_simd::prelude::*;
use fearless_simd::{i8x32, u8x16, u8x32};

const WIDTH: usize = 32;
/// The bit for each high half of an ASCII byte.
const HIGH_HALVES: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0];

/// Any set of ASCII bytes, with all the other bytes or with none of them.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct ByteRun {
    /// For each low half of a byte, a bit for each high half with which it is a member.
    pub by_low_half: [u8; 16],
    pub takes_non_ascii: bool,
}

impl ByteRun {
    /// As many of the bytes as it can hold, so a run may stop at a member.
    pub fn within(bytes: ByteSet) -> Self {
        let mut run = Self {
            by_low_half: [0; 16],
            takes_non_ascii: ByteSet::NON_ASCII.without(bytes).len() == 0,
        };
        for byte in bytes.without(ByteSet::NON_ASCII).iter() {
            run.by_low_half[usize::from(byte & 15)] |= 1 << (byte >> 4);
        }
        run
    }

    /// The first position from `at` on that holds no member.
    #[inline(always)]
    pub fn end<S: Simd>(&self, simd: S, text: &[u8], mut at: usize) -> usize {
        while let Some(bytes) = text[at..].first_chunk() {
            let stops = self.stops(simd, bytes);
            if stops != 0 {
                return at + stops.trailing_zeros() as usize;
            }
            at += WIDTH;
        }
        let rest = &text[at..];
        // The last vector overlaps what has been passed, and the bit beyond it is the text's end.
        if let Some(bytes) = text.last_chunk() {
            let stops = (u64::from(self.stops(simd, bytes)) | 1 << WIDTH) >> (WIDTH - rest.len());
            return at + stops.trailing_zeros() as usize;
        }
        at + rest.iter().take_while(|&&byte| self.contains(byte)).count()
    }

    #[inline(always)]
    fn contains(&self, byte: u8) -> bool {
        let bits = self.by_low_half[usize::from(byte & 15)] & HIGH_HALVES[usize::from(byte >> 4)];
        bits != 0 || self.takes_non_ascii && !byte.is_ascii()
    }

    /// As [`Self::stops`], for two vectors.
    #[inline(always)]
    pub fn stops_in_two<S: Simd>(&self, simd: S, bytes: &[u8; 2 * WIDTH]) -> u64 {
        let halves = bytes.as_chunks().0;
        u64::from(self.stops(simd, &halves[0])) | u64::from(self.stops(simd, &halves[1])) << WIDTH
    }

    /// A bit for each byte that is no member.
    #[inline(always)]
    fn stops<S: Simd>(&self, simd: S, bytes: &[u8; WIDTH]) -> u32 {
        let bytes = u8x32::load_array_ref(simd, bytes);
        let low = u8x32::block_splat(u8x16::load_array_ref(simd, &self.by_low_half));
        let high = u8x32::block_splat(u8x16::load_array_ref(simd, &HIGH_HALVES));
        let bits = low.swizzle_dyn_within_blocks(bytes & 0x0F)
            & high.swizzle_dyn_within_blocks(bytes >> 4);
        let non_ascii = bytes.bitcast::<i8x32<S>>().simd_lt(0).to_bitmask();
        (bits.simd_eq(0).to_bitmask() & !if self.takes_non_ascii { non_ascii } else { 0 }) as u32
    }
}

#[test]
fn every_kind_of_vector_stops_where_a_plain_loop_does() {
    fn property(members: Vec<u8>, takes_non_ascii: bool, lengths: (u8, u8), stop: u8) -> bool {
        let mut set: ByteSet = members
            .iter()
            .map(|byte| byte & 0x7F)
            .chain([b'a'])
            .collect();
        if takes_non_ascii {
            set = set.union(ByteSet::NON_ASCII);
        }
        let run = |length: u8| {
            set.iter()
                .collect::<Vec<_>>()
                .into_iter()
                .cycle()
                .skip(stop.into())
                .take(length.into())
        };
        let text: Vec<_> = run(lengths.0 / 3)
            .chain([stop])
            .chain(run(lengths.1 / 3))
            .collect();
        super::vector::all_levels().into_iter().all(|level| {
            (0..=text.len()).all(|at| {
                let length = text[at..].iter().take_while(|&&byte| set.contains(byte)).count();
                super::vector::with_vectors!(level, simd => ByteRun::within(set).end(simd, &text, at)) == at + length
            })
        })
    }
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(30, 1))
        .tests(500)
        .quickcheck(property as fn(_, _, _, _) -> _);
}
