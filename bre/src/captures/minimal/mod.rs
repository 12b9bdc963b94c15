//! Patterns with minimal repetitions.
//!
//! A minimal repetition takes, from where it starts, the shortest span that lets the rest of the
//! pattern match at all. Among the parses in which every one does, POSIX's usual rule chooses.
//!
//! - **Matches:** any pattern, back-references included.
//! - **Costs:** time and memory in proportion to the states and positions that it visits, each of
//!   which is solved once for a whole subject. Back-references multiply the states.
//! - **Gives up:** only with back-references, at the work limit.

mod program;
mod search;

pub(crate) use program::MinimalProgram;
pub(crate) use search::{MinimalMemo, MinimalSearch};
