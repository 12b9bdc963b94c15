//! File names, which are bytes.

use crate::system::signals::retrying;
use rustix::fs::{Mode, OFlags};
use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Linux follows this many symbolic links before it gives up.
pub const MAX_LINKS: usize = 40;

/// A device and the number of a file on it.
pub type Inode = (u64, u64);

pub fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

/// Opening a FIFO waits, and the standard library's way would wait on through a signal.
pub fn open(name: &[u8], flags: OFlags) -> io::Result<File> {
    let open = || rustix::fs::open(path(name), flags | OFlags::CLOEXEC, Mode::from(0o666));
    retrying(open).map(File::from)
}

/// The part of a name up to and including its last slash.
pub fn folder_of(name: &[u8]) -> &[u8] {
    &name[..memchr::memrchr(b'/', name).map_or(0, |slash| slash + 1)]
}

pub fn inode_of(metadata: &Metadata) -> Inode {
    (metadata.dev(), metadata.ino())
}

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
        Some(entry_of(target.as_os_str().as_bytes()))
    };
    std::iter::successors(Some(entry_of(name)), follow).take(MAX_LINKS)
}
