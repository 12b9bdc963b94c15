//! Files and streams: where lines come from and where they go.

mod attributes;
mod diff;
mod in_place;
mod input;
mod output;
mod outputs;
mod reader;
mod settings;
mod streams;

pub use in_place::backup_name;
pub use input::Operand;
pub use output::Output;
pub use outputs::Outputs;
pub use settings::{Editing, StreamSettings};
pub use streams::{Notice, Streams};

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// File names are bytes.
pub fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}
