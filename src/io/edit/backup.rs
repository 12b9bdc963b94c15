//! Gives the old text of a file a second name, without its ever leaving the first.

use super::temporary::{copy_range, discard, with_fresh_name};
use crate::diagnostics::{Operation, Result};
use crate::io::names::{entry_of, link_chain};
use crate::system::names::{folder_of, path};
use crate::system::replacing::{self, create_private};
use crate::system::{attributes, files};
use std::fs::{File, FileTimes};
use std::io;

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

/// By a hard link where that is possible. That is only for a file which is about to be replaced.
/// Returns whether it is sure that the name was free.
pub fn by_link(original: &[u8], backup: &[u8]) -> io::Result<bool> {
    let link = |name: &[u8]| replacing::link(original, name);
    if link(backup).is_ok() {
        return Ok(true);
    }
    let was_free = path(backup).symlink_metadata().is_err();
    let copied = match with_fresh_name(backup, link) {
        (temporary, Ok(())) => Copied { temporary, backup },
        _ => Copied::of(original, &File::open(path(original))?, backup, |_| Ok(()))?,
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
            None => Self::of(name, file, backup, files::sync).map(Some),
            // A file's own name asks for no backup, as it does without `--copy`.
            Some(0) => Ok(None),
            Some(_) => Err(io::Error::other("the backup would replace the file itself")),
        }
    }

    fn of(
        name: &[u8],
        file: &File,
        backup: &'c [u8],
        finish: fn(&File) -> io::Result<()>,
    ) -> io::Result<Self> {
        let (temporary, copy) = with_fresh_name(backup, |fresh| create_private(fresh, name));
        let (copy, copied) = (copy?, Self { temporary, backup });
        let status = files::status(file)?;
        copy_range(file, &copy, 0..status.length)?;
        // A backup that stays private, or has the wrong time, is still a backup.
        let _ = (status.modified).map(|time| copy.set_times(FileTimes::new().set_modified(time)));
        if let Err(lack) = attributes::copy(file, &status, &copy)
            && lack.widens_access
        {
            return Err(lack.cause);
        }
        finish(&copy)?;
        files::close(copy).map(|()| copied)
    }

    fn rename(&self) -> io::Result<()> {
        replacing::rename(&self.temporary, self.backup)
    }

    /// Gives it its name, and makes that last through a loss of power where the folder can be read.
    /// An older backup steps aside, so that this can be undone.
    pub fn put_in_place(self) -> Result<Placed<'c>> {
        let (backup, failed) = (self.backup, Operation::Open.on(self.backup));
        let older = match path(backup).symlink_metadata() {
            Ok(older) if !older.is_dir() => {
                let (temporary, created) =
                    with_fresh_name(backup, |name| create_private(name, backup));
                let older = created
                    .map(|_| Self { temporary, backup })
                    .map_err(&failed)?;
                replacing::rename(backup, &older.temporary).map_err(&failed)?;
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
