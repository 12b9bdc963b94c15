//! `--copy`: writes a finished text into the inode that was read.
//!
//! That cannot be done in one step. So the text has a name and is on the disk before the file is
//! touched, and stays there if the copy fails. Whatever can fail is tried before the first byte of
//! the old text is overwritten, and until then every trace of the attempt can be undone.

use super::backup::{Copied, Placed};
use super::room::{self, Untouched};
use super::temporary::{Temporary, copy_range, discard, sync};
use crate::diagnostics::{Failure, Operation, Result};
use crate::io::names::{inode_of, path};
use crate::system::signals::uninterrupted;
use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::ops::Range;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};

/// The file that was read, and what it was like when it was opened.
pub struct Original<'o> {
    pub name: &'o [u8],
    pub file: &'o File,
    pub metadata: &'o Metadata,
}

impl Original<'_> {
    /// Fails unless the name still leads to this file, and `is_same` accepts its present state.
    fn require(&self, is_same: impl Fn(&Metadata) -> bool) -> Result<()> {
        let now = self
            .file
            .metadata()
            .map_err(Operation::Read.on(self.name))?;
        let is_named =
            (path(self.name).metadata()).is_ok_and(|named| inode_of(&named) == inode_of(&now));
        if is_named && is_same(&now) {
            Ok(())
        } else {
            Err(self.has_changed())
        }
    }

    fn has_changed(&self) -> crate::Error {
        Failure::ChangedMeanwhile(self.name.to_vec()).into()
    }

    fn has_same_text(&self, now: &Metadata) -> bool {
        let state = |file: &Metadata| (file.len(), file.mtime(), file.mtime_nsec());
        state(now) == state(self.metadata)
    }

    fn open_to_write(&self) -> Result<File> {
        // A writer can set the time of a file back, but not the time of its last change.
        let changed = |file: &Metadata| (file.ctime(), file.ctime_nsec());
        self.require(|now| self.has_same_text(now) && changed(now) == changed(self.metadata))?;
        let target = OpenOptions::new()
            .write(true)
            .custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY)
            .open(path(self.name))
            .map_err(Operation::Open.on(self.name))?;
        // On overlayfs, opening it can move it to another layer, so both are asked afresh.
        if crate::system::descriptors::is_same_file(&target, self.file) {
            Ok(target)
        } else {
            Err(self.has_changed())
        }
    }
}

/// `make_room` moves the new text to another disk, if the file cannot grow with it in the way.
pub fn commit(
    mut new: Temporary,
    length: u64,
    original: &Original<'_>,
    backup: Option<&[u8]>,
    make_room: impl FnOnce(Temporary) -> Result<Temporary>,
) -> Result<()> {
    let (name, old_length) = (original.name, original.metadata.len());
    let (target, failed) = (original.open_to_write()?, Operation::Write.on(name));
    let holes = room::holes(&target, old_length.min(length));
    let check_room = || room::check(&target, &holes, old_length..length);
    if check_room().is_err() {
        new = make_room(new)?;
    }
    sync(&new.file).map_err(&failed)?;
    uninterrupted(|| {
        let backup = backup.map(|backup| {
            Copied::before_overwriting(name, original.file, backup)
                .map_err(Operation::Open.on(backup))
        });
        let backup = backup.transpose()?.flatten();
        check_room().map_err(&failed)?;
        original.require(|now| original.has_same_text(now))?;
        let backup = backup.map(Copied::put_in_place).transpose()?;
        let untouched = Untouched::note(original.file, original.metadata, &holes);
        // An older backup may have been a link to this file, so its status can have changed by now.
        let prepared = (original.require(|now| original.has_same_text(now))).and_then(|()| {
            lengthen(
                &new.file,
                original.file,
                &target,
                old_length..length,
                &untouched,
            )
            .map_err(&failed)
        });
        if prepared.is_err() {
            backup.into_iter().for_each(Placed::undo);
            return prepared;
        }
        drop(backup);
        let kept_length = old_length.min(length);
        let copied = copy_range(&new.file, &target, 0..kept_length)
            .and_then(|()| shorten(original.file, &target, old_length, length))
            .and_then(|()| sync(&target));
        untouched.restore_mode(&target);
        let whole = new.take_name(name).unwrap_or_default();
        match copied {
            Ok(()) => {
                discard(&whole);
                Ok(())
            }
            Err(error) => Err(Failure::TornCopy(failed(error), whole).into()),
        }
    })
}

/// Reserves room for the whole new text, and writes the part that is added, which reserves its room
/// on any file system. A failure is undone.
fn lengthen(
    new: &File,
    file: &File,
    target: &File,
    added: Range<u64>,
    untouched: &Untouched<'_>,
) -> io::Result<()> {
    // In one step, so that text which others append goes after the new text.
    if !added.is_empty() {
        target.set_len(added.end)?;
    }
    let filled = room::reserve(target, added.end)
        .and_then(|()| copy_range(new, target, added.start.min(added.end)..added.end));
    if filled.is_err() {
        let _ = shorten(file, target, added.end, added.start);
        untouched.restore(target);
    }
    filled
}

/// Cuts off what is left of the old text. Whatever was appended during the copy moves down.
fn shorten(file: &File, target: &File, mut old_end: u64, mut end: u64) -> io::Result<()> {
    if end >= old_end {
        return Ok(());
    }
    let mut piece = vec![0; 64 << 10];
    while let length @ 1.. = file.read_at(&mut piece, old_end)? {
        target.write_all_at(&piece[..length], end)?;
        (old_end, end) = (old_end + length as u64, end + length as u64);
    }
    target.set_len(end)
}
