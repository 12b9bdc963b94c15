//! Putting one file in the place of another, and what can forbid that.

use super::kernel;
use super::names::{folder_of, path};
use rustix::fs::{Access, AtFlags, CWD, accessat};
use rustix::io::Errno;
use rustix::process::geteuid;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, symlink};

pub use kernel::{create_unnamed, give_name};

/// A new file that only its owner can open. It is to hold text of the file `_model`.
pub fn create_private(name: &[u8], _model: &[u8]) -> io::Result<File> {
    File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .mode(0o600)
        .open(path(name))
}

/// To be called before anything is done towards replacing a file. Here the rename is the only test.
pub fn await_replaceable(_name: &[u8]) -> io::Result<()> {
    Ok(())
}

/// Whether an error says that another program has the file open.
pub fn is_held_elsewhere(_error: &io::Error) -> bool {
    false
}

/// In one step, and whether or not `to` may be written.
pub fn rename(from: &[u8], to: &[u8]) -> io::Result<()> {
    fs::rename(path(from), path(to))
}

/// Whether or not it may be written.
pub fn remove(name: &[u8]) -> io::Result<()> {
    fs::remove_file(path(name))
}

/// Gives a file or a symbolic link that is about to be replaced a second name.
pub fn link(original: &[u8], name: &[u8]) -> io::Result<()> {
    // A link belongs to the file's owner, and one that could not be removed again is not made.
    let linked = if is_pinned(original, name) {
        Err(io::ErrorKind::PermissionDenied.into())
    } else {
        fs::hard_link(path(original), path(name))
    };
    match linked {
        // Another user's symbolic link may not be linked to, but can be made again.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            symlink(fs::read_link(path(original))?, path(name))
        }
        linked => linked,
    }
}

/// Whether a sticky folder would keep this user from removing or replacing `entry`, if that were a
/// name of `file`. That goes for root too, if it has given up its capabilities.
fn is_pinned(file: &[u8], entry: &[u8]) -> bool {
    const STICKY: u32 = 0o1000;
    let user = geteuid().as_raw();
    (path(b".").join(path(folder_of(entry))).metadata())
        .is_ok_and(|folder| folder.mode() & STICKY != 0 && folder.uid() != user)
        && (path(file).symlink_metadata()).is_ok_and(|file| file.uid() != user)
}

// These two tell as much as can be told without trying.

/// Why the file of this name could not be written into.
pub fn refusal_to_write(name: &[u8]) -> Option<io::Error> {
    kernel::refusal_by_flags(name, true)
        .or_else(|| accessat(CWD, path(name), Access::WRITE_OK, AtFlags::EACCESS).err())
        .map(io::Error::from)
}

/// Why no file could be renamed to this name.
pub fn refusal_to_replace(name: &[u8]) -> Option<io::Error> {
    let folder = path(b".").join(path(folder_of(name)));
    let refusal = match path(name).symlink_metadata() {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Some(error),
        Ok(file) if file.is_dir() => Some(Errno::ISDIR),
        Ok(_) if !geteuid().is_root() && is_pinned(name, name) => Some(Errno::PERM),
        _ => kernel::refusal_by_flags(name, false),
    };
    (refusal.or_else(|| accessat(CWD, &folder, Access::WRITE_OK, AtFlags::EACCESS).err()))
        .map(io::Error::from)
}
