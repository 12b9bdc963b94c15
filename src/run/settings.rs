//! How a program is run.

use crate::system::process::has_tight_limits;
use std::num::NonZero;

#[derive(Clone, Copy, Debug)]
pub struct RunSettings {
    /// Prints nothing at the end of a cycle.
    pub quiet: bool,
    /// Where `l` wraps, or 0.
    pub line_width: u64,
    /// Handles lines and rules many at a time where that cannot change the result.
    pub takes_shortcuts: bool,
    pub is_traced: bool,
    pub jobs: Jobs,
}

impl Default for RunSettings {
    fn default() -> Self {
        Self {
            quiet: false,
            line_width: 70,
            takes_shortcuts: true,
            is_traced: false,
            jobs: Jobs::ONE,
        }
    }
}

/// How many threads may work at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Jobs {
    /// As many as the machine and the CPU quota allow, up to a few.
    Automatic,
    AtMost(NonZero<usize>),
}

impl Jobs {
    pub const ONE: Self = Self::AtMost(NonZero::<usize>::MIN);

    /// This reads several files of the kernel's, so it is asked only once there is work enough.
    pub(super) fn count(self) -> usize {
        /// One thread does all the writing, which more could only wait for.
        const MOST_AUTOMATIC: usize = 4;
        const MOST: usize = 64;
        if has_tight_limits() {
            return 1;
        }
        match self {
            Self::Automatic => std::thread::available_parallelism()
                .map_or(1, NonZero::get)
                .min(MOST_AUTOMATIC),
            Self::AtMost(count) => count.get().min(MOST),
        }
    }
}
