//! Searching: choosing among the matchers, and running the chosen ones on a subject.

mod iter;
mod pass;
mod plain;
mod program;
mod quick;
mod searcher;
mod stages;
mod strategy;
mod traced;

pub use iter::{CaptureMatches, Matches};
pub(crate) use program::Program;
pub use searcher::{Search, Searcher};
