//! Lists where the lines of a block end, many at a time, so that taking one is reading a number.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

const CHUNK: usize = 64;
/// The parts that are listed grow from the first size to the second, so that little is listed in
/// vain where most lines are skipped.
const FEWEST_CHUNKS: usize = 2;
const MOST_CHUNKS: usize = 32;

#[derive(Default)]
pub(super) struct LineEnds {
    /// Those from `next` up to `count` are still to come. The rest is spare room.
    ends: Vec<usize>,
    next: usize,
    count: usize,
    /// Up to here, there is no other.
    searched: usize,
    chunks: usize,
}

impl LineEnds {
    #[inline(always)]
    pub fn take(&mut self) -> Option<usize> {
        let end = *self.ends[..self.count].get(self.next)?;
        self.next += 1;
        Some(end)
    }

    /// Forgets those before an offset.
    #[inline]
    pub fn skip_to(&mut self, offset: usize) {
        if offset >= self.searched {
            return self.restart(offset);
        }
        while self.ends[..self.count]
            .get(self.next)
            .is_some_and(|&end| end < offset)
        {
            self.next += 1;
        }
    }

    /// The text has moved or changed, and has no delimiter that matters before `searched`.
    pub fn restart(&mut self, searched: usize) {
        (self.next, self.count, self.searched, self.chunks) = (0, 0, searched, 0);
    }

    pub fn searched(&self) -> usize {
        self.searched
    }

    /// Lists some more unless some are left, and returns whether there is any.
    pub fn list(&mut self, text: &[u8], delimiter: u8) -> bool {
        if self.next < self.count {
            return true;
        }
        // `memchr` is quicker through a long line, and takes the bytes that fill no chunk.
        let Some(offset) = memchr::memchr(delimiter, &text[self.searched..]) else {
            self.searched = text.len();
            return false;
        };
        let start = self.searched + offset + 1;
        self.chunks = (2 * self.chunks).clamp(FEWEST_CHUNKS, MOST_CHUNKS);
        let chunks = text[start..].as_chunks().0;
        let chunks = &chunks[..chunks.len().min(self.chunks)];
        self.ends
            .resize(self.ends.len().max(1 + chunks.len() * CHUNK), 0);
        self.ends[0] = start - 1;
        let room = &mut self.ends[1..];
        let count = match chunks {
            [] => 0,
            _ => dispatch!(Level::new(), simd => gather(simd, chunks, start, delimiter, room)),
        };
        (self.next, self.count, self.searched) = (0, 1 + count, start + chunks.len() * CHUNK);
        true
    }
}

#[inline(always)]
fn gather<S: Simd>(
    simd: S,
    chunks: &[[u8; CHUNK]],
    start: usize,
    delimiter: u8,
    room: &mut [usize],
) -> usize {
    let mut count = 0;
    for (chunk, at) in chunks.iter().zip((start..).step_by(CHUNK)) {
        let mut bits = u8x64::load_array_ref(simd, chunk)
            .simd_eq(delimiter)
            .to_bitmask();
        let found = bits.count_ones() as usize;
        // Just how many a chunk has is hard to predict, so they are written four at a time.
        for some in room[count..][..CHUNK].as_chunks_mut::<4>().0 {
            for end in some {
                *end = at + bits.trailing_zeros() as usize;
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
        }
        count += found;
    }
    count
}
