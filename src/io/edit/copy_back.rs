//! `--copy`: writes a finished text into the inode that was read.
//!
//! That cannot be done in one step. So the text has a name and is on the disk before the file is
//! touched, and stays there if the copy fails. Whatever can fail is tried before the first byte of
//! the old text is overwritten, and until then every trace of the attempt can be undone.

use super::backup::{Copied, Placed};
use super::temporary::{Temporary, copy_range, discard};
use crate::diagnostics::{Failure, Operation, Result};
use crate::io::names::is_same_file;
use crate::system::files::{self, sync};
use crate::system::room::{self, Untouched};
use crate::system::signals::uninterrupted;
use crate::system::{Access, Status};
use std::fs::File;
use std::io;
use std::ops::Range;

/// The file that was read, and what it was like when it was opened.
pub struct Original<'o> {
    pub name: &'o [u8],
    pub file: &'o File,
    pub status: &'o Status,
}

impl Original<'_> {
    /// Fails unless the name still leads to this file, and `is_same` accepts its present state.
    fn require(&self, is_same: impl Fn(&Status) -> bool) -> Result<()> {
        let now = files::status(self.file).map_err(Operation::Read.on(self.name))?;
        let is_named =
            files::status_of(self.name).is_ok_and(|named| named.identity == now.identity);
        if is_named && is_same(&now) {
            Ok(())
        } else {
            Err(self.has_changed())
        }
    }

    fn has_changed(&self) -> crate::Error {
        Failure::ChangedMeanwhile(self.name.to_vec()).into()
    }

    fn has_same_text(&self, now: &Status) -> bool {
        self.status.has_same_text(now)
    }

    fn open_to_write(&self) -> Result<File> {
        self.require(|now| self.has_same_text(now) && now.changed == self.status.changed)?;
        let target =
            files::open(self.name, Access::WriteAtOnce).map_err(Operation::Open.on(self.name))?;
        // On overlayfs, opening it can move it to another layer, so both are asked afresh.
        if is_same_file(&target, self.file) {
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
    let (name, old_length) = (original.name, original.status.length);
    let (target, failed) = (original.open_to_write()?, Operation::Write.on(name));
    room::require_unlocked(&target).map_err(&failed)?;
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
        let untouched = Untouched::note(original.file, original.status, &holes);
        // An older backup may have been a link to this file, so its status can have changed by now.
        let prepared = (original.require(|now| original.has_same_text(now))).and_then(|()| {
            lengthen(
                &new.file,
                original.file,
                &target,
                old_length..length,
                &untouched,
            )
            .and_then(|()| room::shorten_ahead(&target, old_length, length))
            .map_err(&failed)
        });
        let Ok(old_length) = prepared else {
            backup.into_iter().for_each(Placed::undo);
            return prepared.map(drop);
        };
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
    while let length @ 1.. = files::read_at(file, &mut piece, old_end)? {
        files::write_all_at(target, &piece[..length], end)?;
        (old_end, end) = (old_end + length as u64, end + length as u64);
    }
    target.set_len(end)
}
