//! Turns a script into a flat program, and works out what can be known of it before it runs.
//!
//! This is the only place that reasons about control flow, and nothing here runs for each line. The
//! plain loop, bulk handling, the choice of threads and the lint all ask it.

mod bulk;
mod effects;
mod facts;
mod flow;
mod op;
mod program;
mod replacer;
mod rules;
mod transliterator;

pub use facts::Piece;
pub use op::{BulkRole, ChangeTime, Op, OpId, Operation, Rare};
pub use program::Program;
pub use replacer::{Form, Replacer, Route};
pub use rules::RuleIndex;
pub use transliterator::{Map, PAGE_SIZE, Shift, Transliterator, Utf8Map};
