//! The backtracker's quick way: tries every parse from one start, greedily, and remembers nothing.
//!
//! That finds the longest match. Nearly always, all the parses that reach its end agree on the
//! groups, and then POSIX's order among them does not matter.
//!
//! - **Matches:** any pattern of moderate size, but minimal repetitions only in a flat sequence.
//! - **Costs:** a few instructions for each step, but the steps can be exponentially many.
//! - **Gives up:** when its budget is spent, or when parses tie with different groups.

mod program;
mod run;

pub(crate) use program::QuickProgram;
pub(crate) use run::{QuickRun, QuickStacks};
