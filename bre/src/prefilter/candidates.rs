//! The positions that a scanner has found in one part of a subject.

use crate::Span;

/// So many positions are the bits of one mask.
pub(super) const CHUNK: usize = u64::BITS as usize;
/// The parts grow up to this length, so that a search that ends early has read little in vain.
const LONGEST_PART: usize = 2048;

#[derive(Debug, Default)]
pub(super) struct Candidates {
    /// The first `count` rise. The others are spare room.
    positions: Vec<usize>,
    count: usize,
    /// The list from index `next` on is all that lies in `known`.
    next: usize,
    known: Span,
    /// The masks that the last part had.
    mask_count: usize,
    /// How many were found in this subject.
    pub(super) total: usize,
}

impl Candidates {
    /// Prepares for a new subject.
    #[inline]
    pub fn restart(&mut self) {
        (self.known, self.total) = (0..0, 0);
        self.mask_count = 0;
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

    /// Lists what `mark` sets in a part at the start of `rest`, and returns where that ends.
    #[inline]
    pub(super) fn list_part(&mut self, rest: Span, mark: impl FnOnce(&mut [u64])) -> usize {
        let mut masks = [0; LONGEST_PART / CHUNK];
        self.mask_count = (2 * self.mask_count)
            .clamp(2, masks.len())
            .min(rest.len().div_ceil(CHUNK));
        let masks = &mut masks[..self.mask_count];
        mark(masks);
        self.gather(rest.start, masks);
        (self.next, self.known) = (
            0,
            rest.start..rest.end.min(rest.start + masks.len() * CHUNK),
        );
        debug_assert!(self.positions().iter().all(|at| self.known.contains(at)));
        self.total += self.count;
        self.known.end
    }

    fn gather(&mut self, start: usize, masks: &[u64]) {
        let mut count = 0;
        for (index, mut bits) in masks.iter().copied().enumerate().filter(|mask| mask.1 != 0) {
            if self.positions.len() < count + CHUNK {
                self.positions.resize(count + CHUNK, 0);
            }
            // Most masks have a few bits, and just how many is hard to predict.
            for some in self.positions[count..][..CHUNK].as_chunks_mut::<4>().0 {
                for position in some {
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

#[test]
fn it_lists_each_bit_and_says_where_its_knowledge_ends() {
    let mut candidates = Candidates::default();
    let end = candidates.list_part(100..1000, |masks| {
        masks.copy_from_slice(&[0b111_1101, 1 << 63])
    });
    assert_eq!(
        (candidates.positions(), end),
        (&[100, 102, 103, 104, 105, 106, 227][..], 228)
    );
    assert_eq!(
        [101, 107, 228].map(|from| candidates.next(from)),
        [Ok(102), Ok(227), Err(228)]
    );
}
