//! The backtracker, for back-references.
//!
//! It finds the longest end in any order, then the first parse in POSIX's order that reaches it.
//! The automata supply the ends that each part could have, so only those are tried.
//!
//! - **Matches:** any pattern without a minimal repetition.
//! - **Costs:** about one pass over the text for each way to fill the referenced groups.
//! - **Gives up:** at the work limit, which is an error and never a failure to match.

mod choices;
mod goals;
mod machine;
mod quick;
mod recurrence;
mod search;
mod segment;
mod stacks;

pub(crate) use quick::{QuickProgram, QuickRun, QuickStacks};
pub(crate) use search::Backtracker;
pub(crate) use stacks::Stacks;
