//! The searches that one command makes in one subject, each on the text that the command gives it.

use bre::{Search, Searcher};

pub enum Searches<'s> {
    Plain(Search<'s>),
    /// In some dialects a word edge in an `s` does not see the text already passed.
    Blinded(&'s mut Searcher, Vec<u8>),
}

impl<'s> Searches<'s> {
    #[inline]
    pub fn new(searcher: &'s mut Searcher, text: &'s [u8], forgets_word_context: bool) -> Self {
        if forgets_word_context {
            Self::Blinded(searcher, text.to_vec())
        } else {
            Self::Plain(searcher.search(text))
        }
    }

    /// Does `work` with the search that begins at `from`.
    #[inline]
    pub fn resume<T>(&mut self, from: usize, work: impl FnOnce(&mut Search<'_>) -> T) -> T {
        match self {
            Self::Plain(search) => work(search),
            Self::Blinded(searcher, text) => {
                if let [.., before @ ..0x80] = &mut text[..from] {
                    *before = b' ';
                }
                work(&mut searcher.search(text))
            }
        }
    }
}
