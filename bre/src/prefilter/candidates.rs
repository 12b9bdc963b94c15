//! The positions that a scanner has found in one stretch of a subject.

use crate::Span;

/// The flags are gathered into the bits of one number.
const CHUNK: usize = u64::BITS as usize;
/// Stretches grow up to this length, so that a search that ends early has read little in vain.
const LONGEST_STRETCH: usize = 2048;

#[derive(Debug, Default)]
pub(crate) struct Candidates {
    /// The first `count` rise. The others are spare room.
    positions: Vec<usize>,
    count: usize,
    /// The list from index `next` on is all that lies in `known`.
    next: usize,
    known: Span,
    /// A byte for each position in the stretch.
    flags: Vec<u8>,
    /// How many were found in this subject.
    pub(super) total: usize,
}

impl Candidates {
    /// Prepares for a new subject.
    #[inline(always)]
    pub fn restart(&mut self) {
        (self.known, self.total) = (0..0, 0);
        self.flags.clear();
    }

    pub fn positions(&self) -> &[usize] {
        &self.positions[..self.count]
    }

    /// The first candidate at or after `from`, or else the position from which nothing is known.
    #[inline(always)]
    pub(super) fn next(&mut self, from: usize) -> Result<usize, usize> {
        if !self.known.contains(&from) {
            return Err(from);
        }
        self.known.start = from;
        while let Some(&candidate) = self.positions().get(self.next) {
            if candidate >= from {
                return Ok(candidate);
            }
            self.next += 1;
        }
        Err(self.known.end)
    }

    pub(super) fn clear(&mut self) {
        (self.count, self.known) = (0, 0..0);
    }

    pub(super) fn push(&mut self, candidate: usize) {
        self.positions.truncate(self.count);
        self.positions.push(candidate);
        self.count += 1;
        self.total += 1;
    }

    /// Lists what `mark` flags in a stretch at the start of `rest`, and returns the stretch's end.
    #[inline(always)]
    pub(super) fn list_stretch(&mut self, rest: Span, mark: impl FnOnce(&mut [u8])) -> usize {
        let length = (2 * self.flags.len())
            .clamp(2 * CHUNK, LONGEST_STRETCH)
            .min(rest.len());
        self.flags.clear();
        self.flags.resize(length.next_multiple_of(CHUNK), 0);
        mark(&mut self.flags[..length]);
        self.gather(rest.start);
        (self.next, self.known) = (0, rest.start..rest.start + length);
        self.total += self.count;
        self.known.end
    }

    #[inline(never)]
    fn gather(&mut self, start: usize) {
        let mut count = 0;
        for (index, flags) in self.flags.as_chunks::<CHUNK>().0.iter().enumerate() {
            if flags.iter().fold(0, |any, &flag| any | flag) == 0 {
                continue;
            }
            if self.positions.len() < count + CHUNK {
                self.positions.resize(count + CHUNK, 0);
            }
            let mut bits = to_bits(flags);
            // Most chunks have one or two, and which of these is hard to predict.
            for pair in self.positions[count..][..CHUNK].as_chunks_mut::<2>().0 {
                for position in pair {
                    *position = start + index * CHUNK + bits.trailing_zeros() as usize;
                    count += usize::from(bits != 0);
                    bits &= bits.wrapping_sub(1);
                }
                if bits == 0 {
                    break;
                }
            }
        }
        self.count = count;
    }
}

#[inline(always)]
fn to_bits(flags: &[u8; CHUNK]) -> u64 {
    /// Multiplying by this gathers the lowest bit of each byte in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let (words, _) = flags.as_chunks();
    (words.iter().rev()).fold(0, |bits, &word| {
        bits << 8 | u64::from_le_bytes(word).wrapping_mul(GATHER) >> 56
    })
}
