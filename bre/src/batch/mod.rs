//! Many matches at a time, for callers that go through all of them.
//!
//! - **Matches:** whatever a single search does.
//! - **Costs:** the same order of time, with far less for each match, and memory for one batch.
//! - **Gives up:** only where a single search would.

mod bytewise;
mod cursor;

pub(crate) use bytewise::Bytewise;
pub(crate) use cursor::Cursor;
pub use cursor::{Batch, Wanted};
