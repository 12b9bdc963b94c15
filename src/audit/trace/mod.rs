//! `--trace-regex`: shows the engine's events to people, to programs, as a graph or as a page.

mod attempt;
mod destination;
mod digest;
mod dispute;
mod dot;
mod explanation;
mod html;
mod introduction;
mod json;
mod nearness;
mod obstacle;
mod outline;
mod phrases;
mod reading;
mod renderer;
mod sentences;
mod settings;
mod subject;
mod summary;
mod tally;
mod text;
mod tracer;

pub use settings::{Format, Level, TraceSettings};
pub use subject::{Subject, Usage};
pub use tracer::Trace;
