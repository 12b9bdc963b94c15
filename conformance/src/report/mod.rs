//! The results in each format. Every one stays valid whatever bytes a sed or a table holds.

pub mod json;
pub mod junit;
pub mod markdown;
pub mod tap;
pub mod text;

use std::fs;
use std::path::Path;

/// Also makes the folders above it.
pub fn write_file(path: &Path, text: &str) -> Result<(), String> {
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fs::write(path, text))
        .map_err(|error| format!("{}: {error}", path.display()))
}
