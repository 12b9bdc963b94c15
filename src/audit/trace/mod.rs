//! `--trace-regex` and `--trace-script`: show what the engine and the commands do, to people, to
//! programs, as a graph or as a page.

mod attempt;
mod commands;
mod destination;
mod digest;
mod dispute;
mod dot;
mod explanation;
mod html;
mod introduction;
mod json;
mod listing;
mod nearness;
mod obstacle;
mod outline;
mod passes;
mod phrases;
mod position;
mod profile;
mod reading;
mod renderer;
mod searches;
mod sentences;
mod settings;
mod step;
mod subject;
mod summary;
mod table;
mod tally;
mod text;
mod totals;
mod tracer;

pub use commands::{Deed, Direction, LineChange};
pub use settings::{Format, Level, ScriptLevel, TraceSettings};
pub use subject::{Subject, Usage};
pub use totals::Stop;
pub use tracer::Trace;
