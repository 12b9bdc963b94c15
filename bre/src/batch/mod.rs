//! Many matches at a time, for callers that go through all of them.

mod bytewise;
mod cursor;

pub(crate) use bytewise::Bytewise;
pub(crate) use cursor::Cursor;
pub use cursor::{Batch, Wanted};
