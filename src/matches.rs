//! The matches that one command finds in one subject, for those who take them one by one.

use crate::script::Substitution;
use bre::{Cursor, Search, Searcher, Span, Wanted};

/// What an `s` does with a match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Treatment {
    Replaced,
    /// It comes before the one that the number flag asks for.
    PassedOver,
    /// It is empty and touches the one before, and so does not count.
    Ignored,
}

/// Which matches its flags ask for.
pub fn wanted(substitution: &Substitution) -> Wanted {
    match (substitution.occurrence, substitution.global) {
        (None, true) => Wanted::Matches,
        (Some(number), true) => Wanted::From(number),
        (number, false) => Wanted::Only(number.unwrap_or(1)),
    }
}

/// It goes by the engine's own rule, as a batch does.
#[derive(Clone, Debug)]
pub struct MatchCount {
    wanted: Wanted,
    cursor: Cursor,
}

impl MatchCount {
    /// An address needs the first match alone.
    pub fn new(substitution: Option<&Substitution>) -> Self {
        Self {
            wanted: substitution.map_or(Wanted::Only(1), wanted),
            cursor: Cursor::default(),
        }
    }

    /// Where to search next, if another match is wanted.
    pub fn resume_at(&self, text: &[u8]) -> Option<usize> {
        self.cursor.resume_at(text)
    }

    pub fn pass(&mut self, span: &Span, text: &[u8]) -> Treatment {
        let counts = self.cursor.counts(span);
        match self.cursor.pass(span.clone(), self.wanted, text, None) {
            Some(_) => Treatment::Replaced,
            None if counts => Treatment::PassedOver,
            None => Treatment::Ignored,
        }
    }
}

/// The searches in one subject, each on the text that the command gives it.
pub enum Searches<'s> {
    Plain(Search<'s>),
    /// In some dialects a word edge in an `s` does not see the text already passed. This has a copy
    /// of the subject, in which that text is blanked out.
    WithoutContext(&'s mut Searcher, Vec<u8>),
}

impl<'s> Searches<'s> {
    #[inline]
    pub fn new(searcher: &'s mut Searcher, text: &'s [u8], forgets_word_context: bool) -> Self {
        if forgets_word_context {
            Self::WithoutContext(searcher, text.to_vec())
        } else {
            Self::Plain(searcher.search(text))
        }
    }

    /// Does `work` with the search that begins at `from`.
    #[inline]
    pub fn resume<T>(&mut self, from: usize, work: impl FnOnce(&mut Search<'_>) -> T) -> T {
        match self {
            Self::Plain(search) => work(search),
            Self::WithoutContext(searcher, text) => {
                if let [.., before @ ..0x80] = &mut text[..from] {
                    *before = b' ';
                }
                work(&mut searcher.search(text))
            }
        }
    }
}
