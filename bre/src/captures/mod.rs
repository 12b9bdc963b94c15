//! The POSIX division of a match into groups, and the rule for minimal repetitions.

mod first_choice;
mod minimal;
mod split;

pub(crate) use first_choice::FirstChoiceProgram;
pub(crate) use minimal::{MinimalMemo, MinimalProgram, MinimalSearch};
pub(crate) use split::Splitter;
