//! The POSIX division of a match into groups, and the rule for minimal repetitions.

mod minimal;
mod split;

pub(crate) use minimal::{MinimalMemo, MinimalProgram, MinimalSearch};
pub(crate) use split::Splitter;
