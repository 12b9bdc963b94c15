//! The simplest chains, matched at a whole list of candidates in one tight loop.
//!
//! - **Matches:** a boundary, some bytes at fixed offsets, one run and another boundary, any of
//!   which may be missing.
//! - **Costs:** linear time, and a few instructions for each candidate.
//! - **Gives up:** where the answer depends on a character beyond ASCII, since it sees only bytes.

mod attempt;
mod boundary;
mod compile;
mod fill;

pub(crate) use compile::Bytewise;
