//! A Bloom filter of q-grams: short strings of a few fixed widths. It misses none, and may offer
//! a position in vain.

pub(super) const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];

#[derive(Debug, Default)]
pub(super) struct GramFilter {
    /// A flag for each hash. The length is a power of two.
    flags: Vec<bool>,
    /// For each width in use, the bits of a word that it covers.
    masks: Vec<u64>,
    /// The bits of each byte that are taken as set, which makes ASCII's two cases one.
    fold: u64,
}

/// Up to eight bytes as a number.
pub(super) fn gram(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .rev()
        .fold(0, |word, &byte| word << 8 | u64::from(byte))
}

#[inline]
pub(super) fn hash(gram: u64) -> usize {
    (gram.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize
}

impl GramFilter {
    /// With room for `count` grams.
    pub fn new(count: usize, fold: u8) -> Self {
        Self {
            flags: vec![false; (128 * count).next_power_of_two().min(1 << 19)],
            masks: Vec::new(),
            fold: u64::from_ne_bytes([fold; 8]),
        }
    }

    pub fn insert(&mut self, bytes: &[u8]) {
        debug_assert!(WIDTHS.contains(&bytes.len()));
        let mask = u64::MAX >> (64 - 8 * bytes.len());
        if !self.masks.contains(&mask) {
            self.masks.push(mask);
        }
        let slot = hash((gram(bytes) | self.fold) & mask) % self.flags.len();
        self.flags[slot] = true;
    }

    #[expect(dead_code)]
    pub fn widths(&self) -> usize {
        self.masks.len()
    }

    /// Offers each of the first `count` positions at which a gram may start, with that gram.
    #[inline]
    pub fn scan(&self, text: &[u8], count: usize, mut offer: impl FnMut(usize, u64)) {
        let (flags, fold) = (&self.flags[..], self.fold);
        let Some(last_slot) = flags.len().checked_sub(1) else {
            return;
        };
        let whole = text.len().saturating_sub(7).min(count);
        // The last few positions see zeros beyond the end.
        let tail = gram(&text[whole..text.len().min(whole + 8)]);
        for &mask in &self.masks {
            let mut try_word = |at, word: u64| {
                let gram = (word | fold) & mask;
                if flags[hash(gram) & last_slot] {
                    offer(at, gram);
                }
            };
            for (at, word) in text.array_windows().take(whole).enumerate() {
                try_word(at, u64::from_le_bytes(*word));
            }
            for at in whole..count {
                try_word(at, tail >> (8 * (at - whole)));
            }
        }
    }
}
