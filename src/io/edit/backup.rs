//! Gives the old text of a file a second name, without its ever leaving the first.

use super::attributes;
use super::temporary::{copy_range, create_private, discard, sync, with_fresh_name};
use crate::diagnostics::{Operation, Result};
use crate::io::names::{entry_of, folder_of, link_chain, path};
use crate::system;
use std::fs::{self, File, FileTimes};
use std::io;
use std::os::unix::fs::{MetadataExt, symlink};

/// The pieces of a backup's name, between which the file's own name goes. With `has_stars` it goes
/// in the place of each `*`, and else in front. `None` if that is the file's own name.
pub fn backup_name(suffix: &[u8], has_stars: bool) -> Option<Vec<Vec<u8>>> {
    let pieces = if has_stars && suffix.contains(&b'*') {
        suffix
            .split(|&byte| byte == b'*')
            .map(<[u8]>::to_vec)
            .collect()
    } else {
        vec![Vec::new(), suffix.to_vec()]
    };
    Some(pieces).filter(|pieces| *pieces != [b"", b""])
}

/// Whether a sticky folder would keep this user from removing or replacing `entry`, if that were a
/// name of `file`. That goes for root too, if it has given up its capabilities.
pub fn is_pinned(file: &[u8], entry: &[u8]) -> bool {
    const STICKY: u32 = 0o1000;
    let user = rustix::process::geteuid();
    (path(b".").join(path(folder_of(entry))).metadata())
        .is_ok_and(|folder| folder.mode() & STICKY != 0 && folder.uid() != user.as_raw())
        && (path(file).symlink_metadata()).is_ok_and(|file| file.uid() != user.as_raw())
}

/// By a hard link where that is possible. That is only for a file which is about to be replaced.
/// Returns whether it is sure that the name was free.
pub fn by_link(original: &[u8], backup: &[u8]) -> io::Result<bool> {
    // A link belongs to the file's owner, and one that could not be removed again is not made.
    let may_link = !is_pinned(original, backup);
    let link = |name: &[u8]| {
        let linked = if may_link {
            fs::hard_link(path(original), path(name))
        } else {
            Err(io::ErrorKind::PermissionDenied.into())
        };
        match linked {
            // Another user's symbolic link may not be linked to, but can be made again.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                symlink(fs::read_link(path(original))?, path(name))
            }
            linked => linked,
        }
    };
    if link(backup).is_ok() {
        return Ok(true);
    }
    let was_free = path(backup).symlink_metadata().is_err();
    let copied = match with_fresh_name(backup, link) {
        (temporary, Ok(())) => Copied { temporary, backup },
        _ => Copied::of(&File::open(path(original))?, backup, |_| Ok(()))?,
    };
    copied.rename().map(|()| was_free)
}

/// A backup under a temporary name, which dropping it removes. Signals must be held back meanwhile.
pub struct Copied<'c> {
    temporary: Vec<u8>,
    backup: &'c [u8],
}

impl<'c> Copied<'c> {
    /// For a file whose own inode is about to be written. The copy must not take a name by which the
    /// file is reached, or the new text would go to an inode that has lost that name.
    pub fn before_overwriting(
        name: &[u8],
        file: &File,
        backup: &'c [u8],
    ) -> io::Result<Option<Self>> {
        let taken = entry_of(backup);
        match link_chain(name).position(|entry| entry == taken) {
            None => Self::of(file, backup, sync).map(Some),
            // A file's own name asks for no backup, as it does without `--copy`.
            Some(0) => Ok(None),
            Some(_) => Err(io::Error::other("the backup would replace the file itself")),
        }
    }

    fn of(file: &File, backup: &'c [u8], finish: fn(&File) -> io::Result<()>) -> io::Result<Self> {
        let (temporary, copy) = with_fresh_name(backup, create_private);
        let (copy, copied) = (copy?, Self { temporary, backup });
        let metadata = file.metadata()?;
        copy_range(file, &copy, 0..metadata.len())?;
        // A backup that stays private, or has the wrong time, is still a backup.
        let _ = copy.set_times(FileTimes::new().set_modified(metadata.modified()?));
        let _ = attributes::copy(file, &metadata, &copy);
        finish(&copy)?;
        system::close(copy).map(|()| copied)
    }

    fn rename(&self) -> io::Result<()> {
        fs::rename(path(&self.temporary), path(self.backup))
    }

    /// Gives it its name, and makes that last through a loss of power where the folder can be read.
    /// An older backup steps aside, so that this can be undone.
    pub fn put_in_place(self) -> Result<Placed<'c>> {
        let (backup, failed) = (self.backup, Operation::Open.on(self.backup));
        let older = match path(backup).symlink_metadata() {
            Ok(older) if !older.is_dir() => {
                let (temporary, created) = with_fresh_name(backup, create_private);
                let older = created
                    .map(|_| Self { temporary, backup })
                    .map_err(&failed)?;
                fs::rename(path(backup), path(&older.temporary)).map_err(&failed)?;
                Some(older)
            }
            _ => None,
        };
        if let Err(error) = self.rename() {
            let _ = older.as_ref().map(Self::rename);
            return Err(failed(error));
        }
        let _ = File::open(path(b".").join(path(folder_of(backup))))
            .and_then(|folder| folder.sync_all());
        Ok(Placed { backup, older })
    }
}

/// A backup that has its name. Dropping this removes the older one.
pub struct Placed<'p> {
    backup: &'p [u8],
    older: Option<Copied<'p>>,
}

impl Placed<'_> {
    pub fn undo(self) {
        match &self.older {
            Some(older) => drop(older.rename()),
            None => discard(self.backup),
        }
    }
}

impl Drop for Copied<'_> {
    /// Renaming one link onto another of the same file succeeds, but leaves both.
    fn drop(&mut self) {
        discard(&self.temporary);
    }
}
