//! What would keep a file from being edited in place, as far as that can be told without trying.

use super::backup;
use crate::diagnostics::{Error, Operation};
use crate::io::names::{folder_of, path};
use crate::io::settings::InPlace;
use rustix::fs::{Access, AtFlags, CWD, accessat};
use rustix::io::Errno;
use std::io;

pub fn obstacle(name: &[u8], settings: &InPlace) -> Option<Error> {
    let refusal = if settings.copies {
        guard(name, true)
            .or_else(|| accessat(CWD, path(name), Access::WRITE_OK, AtFlags::EACCESS).err())
            .map(io::Error::from)
    } else {
        of_replacing(name)
    };
    let backup = settings.backup_of(name);
    let of_backup = || of_replacing(backup.as_ref()?).map(Operation::Open.on(backup.as_ref()?));
    refusal.map(Operation::Write.on(name)).or_else(of_backup)
}

/// Why no file could be renamed to this name.
fn of_replacing(name: &[u8]) -> Option<io::Error> {
    let folder = path(b".").join(path(folder_of(name)));
    let refusal = match path(name).symlink_metadata() {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Some(error),
        Ok(file) if file.is_dir() => Some(Errno::ISDIR),
        Ok(_) if !rustix::process::geteuid().is_root() && backup::is_pinned(name, name) => {
            Some(Errno::PERM)
        }
        _ => guard(name, false),
    };
    (refusal.or_else(|| accessat(CWD, &folder, Access::WRITE_OK, AtFlags::EACCESS).err()))
        .map(io::Error::from)
}

/// What the file's flags forbid: writing into it, or else replacing it.
#[cfg(target_os = "linux")]
fn guard(name: &[u8], writes_into_it: bool) -> Option<Errno> {
    use rustix::fs::{StatxAttributes, StatxFlags, statx};
    let flags = if writes_into_it {
        AtFlags::empty()
    } else {
        AtFlags::SYMLINK_NOFOLLOW
    };
    let attributes = statx(CWD, path(name), flags, StatxFlags::empty())
        .ok()?
        .stx_attributes;
    if attributes.intersects(StatxAttributes::IMMUTABLE | StatxAttributes::APPEND) {
        return Some(Errno::PERM);
    }
    (!writes_into_it && attributes.contains(StatxAttributes::MOUNT_ROOT)).then_some(Errno::BUSY)
}

#[cfg(not(target_os = "linux"))]
fn guard(_name: &[u8], _writes_into_it: bool) -> Option<Errno> {
    None
}
