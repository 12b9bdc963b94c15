//! Opening files, and asking about them.

use super::names::path;
use crate::system::stopping::retrying;
use crate::system::terms::{Access, Kind, Status};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use std::fs::{self, DirEntry, File, Metadata};
use std::io;
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};
use std::path::PathBuf;

/// A folder can be opened to be read. Reading it then fails.
pub fn open(name: &[u8], access: Access) -> io::Result<File> {
    let (at_once, emptied) = (
        OFlags::NONBLOCK | OFlags::NOCTTY,
        OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC,
    );
    let (flags, mode) = match access {
        Access::Read => (OFlags::RDONLY, 0),
        Access::ReadAtOnce => (OFlags::RDONLY | at_once, 0),
        Access::WriteAtOnce => (OFlags::WRONLY | at_once, 0),
        Access::Create => (emptied, 0o666),
        Access::CreatePrivately => (emptied, 0o600),
        Access::AppendPrivatelyAtOnce => (
            OFlags::WRONLY | OFlags::CREATE | OFlags::APPEND | at_once,
            0o600,
        ),
    };
    // Opening a FIFO waits, and the standard library's way would wait on through a signal.
    retrying(|| rustix::fs::open(path(name), flags | OFlags::CLOEXEC, Mode::from(mode)))
        .map(File::from)
}

/// Closes a file and reports the error that dropping it would hide.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: The file gave its descriptor up, so nothing else will use or close it.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

fn described(metadata: Metadata) -> Status {
    Status {
        kind: match metadata.file_type() {
            kind if kind.is_file() => Kind::Regular,
            kind if kind.is_dir() => Kind::Folder,
            kind if kind.is_symlink() => Kind::Link,
            kind if kind.is_fifo() => Kind::Pipe,
            _ => Kind::Other,
        },
        identity: (metadata.dev(), metadata.ino().into()),
        length: metadata.len(),
        modified: metadata.modified().ok(),
        changed: (metadata.ctime(), metadata.ctime_nsec()),
        metadata,
    }
}

pub fn status(file: &File) -> io::Result<Status> {
    file.metadata().map(described)
}

/// Of the file that a name leads to.
pub fn status_of(name: &[u8]) -> io::Result<Status> {
    path(name).metadata().map(described)
}

/// Likewise, but of a symbolic link itself.
pub fn status_of_entry(name: &[u8]) -> io::Result<Status> {
    path(name).symlink_metadata().map(described)
}

/// Whether a wildcard passes it over.
pub fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_bytes().starts_with(b".")
}

/// `None` if it is no symbolic link.
pub fn link_target(name: &[u8]) -> io::Result<Option<PathBuf>> {
    match fs::read_link(path(name)) {
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(None),
        target => target.map(Some),
    }
}

// These three leave the file's own position as it is, and threads may call them at once.

pub fn read_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(room, offset)
}

pub fn read_exact_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(room, offset)
}

pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

/// Waits until a file's text is on the disk, if its file system can do that.
pub fn sync(file: &File) -> io::Result<()> {
    const REFUSALS: [Errno; 6] = [
        Errno::INVAL,
        Errno::ROFS,
        Errno::PERM,
        Errno::NOSYS,
        Errno::NOTSUP,
        Errno::OPNOTSUPP,
    ];
    file.sync_data()
        .or_else(|error| match Errno::from_io_error(&error) {
            Some(cause) if REFUSALS.contains(&cause) => Ok(()),
            _ => Err(error),
        })
}

/// Whether an error says nothing about the file: descriptors or memory have run out, or a device
/// has failed.
pub fn is_fault_of_system(error: &io::Error) -> bool {
    const CAUSES: [Errno; 5] = [
        Errno::MFILE,
        Errno::NFILE,
        Errno::NOMEM,
        Errno::NOBUFS,
        Errno::IO,
    ];
    Errno::from_io_error(error).is_some_and(|cause| CAUSES.contains(&cause))
}

pub fn too_many_links() -> io::Error {
    Errno::LOOP.into()
}
