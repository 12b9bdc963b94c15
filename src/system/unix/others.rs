//! Does without what only Linux offers. `linux.rs` says what each of these is for.

use rustix::io::Errno;
use std::fs::File;
use std::io;
use std::ops::Range;

/// On macOS and FreeBSD that holds only where the encoding is UTF-8.
#[cfg(not(target_env = "musl"))]
pub const HAS_UNICODE_WIDE_CHARACTERS: bool = false;

pub fn create_unnamed(_folder: &[u8]) -> Option<File> {
    None
}

pub fn give_name(_file: &File, _name: &[u8]) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn refusal_by_flags(_name: &[u8], _writes_into_it: bool) -> Option<Errno> {
    None
}

pub fn holes(_file: &File, _length: u64) -> Vec<Range<u64>> {
    Vec::new()
}

pub fn reserve(_file: &File, _length: u64) -> io::Result<()> {
    Ok(())
}

pub fn punch(_file: &File, _hole: &Range<u64>) {}

pub fn ask_for_huge_pages(_start: *mut u8, _length: usize) {}
