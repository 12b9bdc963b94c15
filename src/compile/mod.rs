//! Turns a script into a flat program, and works out what can be known of it before it runs.
//!
//! This is the only place that reasons about control flow. The plain loop, bulk handling, the
//! choice of threads and the lint all ask it.

mod bulk;
mod count;
mod effects;
mod facts;
mod flow;
mod op;
mod program;
mod replacer;
mod rules;
mod searches;
mod transliterator;

pub use bulk::BulkRole;
pub use count::{Fate, MatchCount};
pub use facts::Piece;
pub use op::{ChangeTime, Op, OpId, Operation, Rare};
pub use program::Program;
pub use replacer::Replacer;
pub use rules::RuleIndex;
pub use searches::Searches;
pub use transliterator::Transliterator;
