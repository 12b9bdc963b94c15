//! Where a name leads.

use crate::system::files;
use crate::system::names::path;
use std::fs::{self, File};
use std::path::PathBuf;

/// Linux follows this many symbolic links before it gives up.
pub const MAX_LINKS: usize = 40;

/// The folder entry that a name stands for, which is what editing in place replaces.
pub fn entry_of(name: &[u8]) -> PathBuf {
    let name = path(b".").join(path(name));
    let resolved = name
        .parent()
        .and_then(|folder| folder.canonicalize().ok())
        .zip(name.file_name());
    resolved.map_or_else(|| name.clone(), |(folder, file)| folder.join(file))
}

/// That entry, and each that symbolic links lead on to.
pub fn link_chain(name: &[u8]) -> impl Iterator<Item = PathBuf> {
    let follow = |entry: &PathBuf| {
        let target = entry.with_file_name(fs::read_link(entry).ok()?);
        Some(entry_of(target.as_os_str().as_encoded_bytes()))
    };
    std::iter::successors(Some(entry_of(name)), follow).take(MAX_LINKS)
}

/// Whether both lead to one regular file.
pub fn is_same_file(first: &File, second: &File) -> bool {
    let statuses = files::status(first).ok().zip(files::status(second).ok());
    statuses.is_some_and(|(first, second)| first.is_of_same_regular_file(&second))
}
