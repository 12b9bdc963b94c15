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
    #[inline(always)]
    pub(crate) fn holds(self, before: Side, after: Side) -> bool {
        let (word_before, word_after) = (before == Side::Word, after == Side::Word);
        match self {
            Self::SubjectStart => before == Side::Edge,
            Self::SubjectEnd => after == Side::Edge,
            Self::LineStart => matches!(before, Side::Edge | Side::Newline),
            Self::LineEnd => matches!(after, Side::Edge | Side::Newline),
            Self::WordStart => !word_before && word_after,
            Self::WordEnd => word_before && !word_after,
            Self::WordEdge => word_before != word_after,
            Self::NotWordEdge => word_before == word_after,
        }
    }

    pub(crate) fn concerns_words(self) -> bool {
        matches!(
            self,
            Self::WordStart | Self::WordEnd | Self::WordEdge | Self::NotWordEdge
        )
    }
}
