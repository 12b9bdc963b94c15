//! Files and streams: where lines come from and where they go.

mod destinations;
mod edit;
mod included;
mod input;
mod line_ends;
mod names;
mod output;
mod reader;
mod recordings;
mod settings;
mod streams;

pub use edit::{FileEdit, backup_name, unified};
pub use included::copy_from;
pub use input::{Operand, follow_links};
pub use names::link_chain;
pub use output::Output;
pub use recordings::Recordings;
pub use settings::{DryRun, InPlace, Notice, StreamSettings};
pub use streams::{Streams, remark_on};
