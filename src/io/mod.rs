//! Files and streams: where lines come from and where they go.

mod decoding;
mod destinations;
mod edit;
mod included;
mod input;
mod line_ends;
mod names;
mod output;
mod reader;
mod recordings;
mod remarks;
mod screening;
mod settings;
mod source;
mod streams;

pub use decoding::decode_whole;
pub use edit::{FileEdit, backup_name, unified};
pub use input::{Operand, follow_links};
pub use names::{entry_of, link_chain};
pub use output::Output;
pub use recordings::Recordings;
pub use remarks::{Remark, remark_on_binary, remarks_on};
pub use screening::is_off_limits;
pub use settings::{DryRun, InPlace, Notice, StreamSettings, Treatment};
pub use streams::Streams;
