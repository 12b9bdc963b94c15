//! Executes a program: reads a line, applies the ops, prints, and starts again.

mod bulk;
mod commands;
mod coverage;
mod cycle;
mod dispatch;
mod line_ends;
mod list;
mod lookahead;
mod machine;
mod own_ends;
mod parallel;
mod range;
mod regexes;
mod repetition;
mod select;
mod settings;
mod shell;
mod shortcut;
mod space;
mod start;
mod substitute;
#[cfg(test)]
mod tests;
mod tracing;
mod transliterate;

pub use coverage::{Coverage, Site};
pub use settings::{Jobs, RunSettings};
pub use start::{Observers, run};
