//! A Bloom filter of q-grams: strings of up to eight bytes, however many.
//!
//! A first table, by the hash of as many bytes as the narrowest gram has, says which widths are
//! worth looking up in the second.
//!
//! - **Matches:** every occurrence of a gram, and a few other positions.
//! - **Costs:** a multiplication and a lookup for each byte, and more where a gram's start fits.
//! - **Gives up:** never.

use super::candidates::CHUNK;

/// As many bytes as one multiplication hashes.
pub(super) const WIDEST: usize = 8;

/// Up to [`WIDEST`] bytes as a number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Gram {
    pub word: u64,
    pub width: usize,
}

impl Gram {
    pub fn of(bytes: &[u8]) -> Self {
        debug_assert!(bytes.len() <= WIDEST);
        Self {
            word: (bytes.iter().rev()).fold(0, |word, &byte| word << 8 | u64::from(byte)),
            width: bytes.len(),
        }
    }

    #[inline]
    fn start_of(word: u64, width: usize) -> Self {
        Self {
            word: word & u64::MAX >> (64 - 8 * width),
            width,
        }
    }

    #[inline]
    pub fn hash(self) -> usize {
        (self.word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct GramFilter {
    /// Each entry has a bit for each width. The lengths are powers of two.
    by_start: Vec<u8>,
    by_whole: Vec<u8>,
    narrowest: usize,
    /// The bits of each byte that are taken as set, which can make ASCII's two cases one.
    fold: u64,
}

impl GramFilter {
    /// No gram may be empty.
    pub fn new(grams: &[Gram], fold: u8) -> Self {
        let Some(narrowest) = grams.iter().map(|gram| gram.width).min() else {
            return Self::default();
        };
        let size = (64 * grams.len())
            .next_power_of_two()
            .clamp(1 << 11, 1 << 18);
        let mut filter = Self {
            by_start: vec![0; size],
            by_whole: vec![0; size],
            narrowest,
            fold: u64::from_ne_bytes([fold; 8]),
        };
        for &Gram { word, width } in grams {
            let slot = |width| Gram::start_of(word | filter.fold, width).hash() % size;
            filter.by_start[slot(filter.narrowest)] |= 1 << (width - 1);
            filter.by_whole[slot(width)] |= 1 << (width - 1);
        }
        filter
    }

    /// Offers in order each of the first `count` positions at which a gram may start, with that gram.
    #[inline]
    pub fn scan(&self, text: &[u8], count: usize, mut offer: impl FnMut(usize, Gram)) {
        let Some(last_slot) = self.by_start.len().checked_sub(1) else {
            return;
        };
        let (by_start, by_whole) = (&self.by_start[..=last_slot], &self.by_whole[..=last_slot]);
        for start in (0..count).step_by(CHUNK) {
            // The last few positions see zeros beyond the end.
            let mut padded;
            let window = match text[start..].first_chunk() {
                Some(window) => window,
                None => {
                    padded = [0; CHUNK + WIDEST];
                    padded[..text.len() - start].copy_from_slice(&text[start..]);
                    &padded
                }
            };
            let word_at = |at: usize| {
                window[at % CHUNK..]
                    .first_chunk()
                    .map_or(0, |&word| u64::from_le_bytes(word))
                    | self.fold
            };
            let widths_at =
                |at| by_start[Gram::start_of(word_at(at), self.narrowest).hash() & last_slot];
            // Listing first spares a branch that is hard to predict.
            let (mut places, mut listed) = ([0_u8; CHUNK], 0);
            for at in 0..CHUNK.min(count - start) {
                places[listed % CHUNK] = at as u8;
                listed += usize::from(widths_at(at) != 0);
            }
            for at in places[..listed].iter().map(|&at| usize::from(at)) {
                let mut widths = widths_at(at);
                while widths != 0 {
                    let gram = Gram::start_of(word_at(at), widths.trailing_zeros() as usize + 1);
                    if by_whole[gram.hash() & last_slot] & widths & widths.wrapping_neg() != 0 {
                        offer(start + at, gram);
                    }
                    widths &= widths - 1;
                }
            }
        }
    }
}
