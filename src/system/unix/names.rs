//! Names as the system takes them. All other code has them as bytes.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

pub fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

/// The reverse of `OsString::into_encoded_bytes`.
pub fn os_string(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}

/// The part of a name that says in which folder it is, with its last separator.
pub fn folder_of(name: &[u8]) -> &[u8] {
    &name[..memchr::memrchr(b'/', name).map_or(0, |slash| slash + 1)]
}

/// The same name, with `/` for each separator.
pub fn with_slashes(name: &[u8]) -> Vec<u8> {
    name.to_vec()
}

/// The name of an entry of a folder.
pub fn inside(folder: &[u8], entry: &[u8]) -> Vec<u8> {
    let separator: &[u8] = if folder.ends_with(b"/") { b"" } else { b"/" };
    [folder, separator, entry].concat()
}
