//! File names, which are bytes.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

/// The part of a name up to and including its last slash.
pub fn folder_of(name: &[u8]) -> &[u8] {
    &name[..memchr::memrchr(b'/', name).map_or(0, |slash| slash + 1)]
}
