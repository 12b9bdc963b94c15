//! Handles many lines at once, straight from the input block.
//!
//! Most lines take the same path through a program: no regex matches them and no range begins or
//! ends. `path` follows that path once and finds how many of the lines ahead take it. Those are
//! then edited as one text, and copied or dropped. The line that ends the stretch goes through the
//! ops in the ordinary way.

mod edits;
pub mod lines;
mod path;
mod state;

pub use path::PathFinder;
pub use state::Bulk;
