//! Searching: choosing among the matchers, and running the chosen ones on a subject.

mod batches;
mod iter;
mod pass;
mod program;
mod searcher;
mod strategy;
mod traced;

pub use iter::{CaptureMatches, Matches};
pub(crate) use program::Program;
pub use searcher::{Search, Searcher};
