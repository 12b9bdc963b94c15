//! Anchors and word edges: conditions on the two sides of a position.

/// A condition that matches no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Look {
    /// `` \` ``, and `^` outside multi-line mode.
    SubjectStart,
    /// `\'`, and `$` outside multi-line mode.
    SubjectEnd,
    /// `^` in multi-line mode.
    LineStart,
    /// `$` in multi-line mode.
    LineEnd,
    /// `\<` or `[[:<:]]`.
    WordStart,
    /// `\>` or `[[:>:]]`.
    WordEnd,
    /// `\b`.
    WordEdge,
    /// `\B`.
    NotWordEdge,
}

/// What lies on one side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    /// An end of the subject, or a record separator.
    Edge,
    Newline,
    Word,
    Other,
}

impl Side {
    pub const COUNT: usize = 4;
}

impl Look {
    #[inline]
    pub(crate) fn holds(self, before: Side, after: Side) -> bool {
        match self {
            Self::SubjectStart => before == Side::Edge,
            Self::SubjectEnd => after == Side::Edge,
            Self::LineStart => matches!(before, Side::Edge | Side::Newline),
            Self::LineEnd => matches!(after, Side::Edge | Side::Newline),
            _ => self.holds_between(before == Side::Word, after == Side::Word),
        }
    }

    /// For a look that concerns words, given whether each side is in one.
    #[inline]
    pub(crate) fn holds_between(self, word_before: bool, word_after: bool) -> bool {
        // A bit for each of: inside a word, at its end, at its start, and outside.
        let places: u8 = match self {
            Self::WordStart => 0b0010,
            Self::WordEnd => 0b0100,
            Self::WordEdge => 0b0110,
            _ => 0b1001,
        };
        places >> (2 * u8::from(word_before) + u8::from(word_after)) & 1 == 1
    }

    pub(crate) fn concerns_words(self) -> bool {
        matches!(
            self,
            Self::WordStart | Self::WordEnd | Self::WordEdge | Self::NotWordEdge
        )
    }
}
