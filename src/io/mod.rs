//! Files and streams: where lines come from and where they go.

mod destinations;
mod edit;
mod included;
mod input;
mod names;
mod output;
mod reader;
mod settings;
mod streams;

pub use edit::{Edit, backup_name, unified};
pub use included::copy_from;
pub use input::Operand;
pub use names::path;
pub use output::Output;
pub use settings::{DryRun, InPlace, Notice, StreamSettings};
pub use streams::Streams;
