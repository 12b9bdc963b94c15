//! Sets of byte values.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: Self = Self([u64::MAX; 4]);
    pub const NON_ASCII: Self = Self([0, 0, u64::MAX, u64::MAX]);

    pub fn of(byte: u8) -> Self {
        Self::from_iter([byte])
    }

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    /// A bit for each of the 16 bytes that have this high half.
    pub fn row(self, high: usize) -> u16 {
        (self.0[high / 4] >> (16 * (high % 4))) as u16
    }

    pub fn from_rows(rows: [u16; 16]) -> Self {
        let word = |rows: &[u16]| {
            rows.iter()
                .rev()
                .fold(0, |word, &row| word << 16 | u64::from(row))
        };
        Self(std::array::from_fn(|index| word(&rows[4 * index..][..4])))
    }

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }

    pub fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & !other.0[index]))
    }

    pub fn within(self, other: Self) -> Self {
        self.without(self.without(other))
    }

    pub fn is_disjoint(self, other: Self) -> bool {
        self.without(other) == self
    }

    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The member, if there is exactly one.
    pub fn sole(self) -> Option<u8> {
        self.iter().next().filter(|_| self.len() == 1)
    }

    /// The members in rising order.
    pub fn iter(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let index = self.0.iter().position(|&word| word != 0)?;
            let bit = self.0[index].trailing_zeros();
            self.0[index] &= self.0[index] - 1;
            Some(index as u8 * 64 + bit as u8)
        })
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}
