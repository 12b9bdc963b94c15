//! Tells whether a text has lines that end in CRLF beside lines that do not.

#[derive(Clone, Copy, Debug, Default)]
pub struct Census {
    has_lf: bool,
    has_crlf: bool,
    /// The last byte so far.
    last: u8,
}

impl Census {
    pub fn of(text: &[u8]) -> Self {
        let mut census = Self::default();
        census.add(text);
        census
    }

    /// Takes the next part of the text.
    pub fn add(&mut self, text: &[u8]) {
        let (Some(&first), Some(&last), false) = (text.first(), text.last(), self.is_mixed())
        else {
            return;
        };
        // With no branch in it, this loop becomes vector code.
        let pairs = text.iter().zip(&text[1..]);
        let seen =
            |(before, byte): (&u8, &u8)| u8::from(*byte == b'\n') << u8::from(*before == b'\r');
        let bits = pairs.fold(seen((&self.last, &first)), |bits, pair| bits | seen(pair));
        self.has_lf |= bits & 1 != 0;
        self.has_crlf |= bits & 2 != 0;
        self.last = last;
    }

    /// Takes that of some other lines of the text.
    pub fn merge(&mut self, other: Self) {
        self.has_lf |= other.has_lf;
        self.has_crlf |= other.has_crlf;
    }

    pub fn is_mixed(self) -> bool {
        self.has_lf && self.has_crlf
    }
}
