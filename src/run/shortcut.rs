//! The ways in which a run departs from the plain loop. A test of one must see that it ran.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shortcut {
    JoinedViews,
    LookedAhead,
    SkippedLines,
    BulkEdit,
    SkippedRules,
    ResumedSearch,
    MovedSpace,
    PrintedInPieces,
    SharedSearcher,
    SharedBlocks,
    SharedFiles,
    SiftedFiles,
}

#[cfg(test)]
thread_local! {
    /// Those that this thread has taken.
    pub static TAKEN: std::cell::RefCell<std::collections::BTreeSet<Shortcut>> = Default::default();
}

impl Shortcut {
    /// Outside the tests, this does nothing.
    #[inline(always)]
    pub fn note(self) {
        #[cfg(test)]
        TAKEN.with_borrow_mut(|taken| taken.insert(self));
    }
}
