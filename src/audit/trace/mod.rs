//! `--trace-regex`: shows the engine's events to people, to programs, or as a graph.

mod attempt;
mod destination;
mod dispute;
mod dot;
mod introduction;
mod json;
mod phrases;
mod reading;
mod renderer;
mod settings;
mod summary;
mod tally;
mod text;
mod tracer;

pub use renderer::{Subject, Usage};
pub use settings::{Format, Level, TraceSettings};
pub use tracer::Trace;
