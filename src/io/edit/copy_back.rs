//! `--copy`: writes a finished text into the file's own inode.
//!
//! That cannot be done in one step. So the text has a name and is on the disk before the file is
//! touched, and stays there if the copy fails.

use super::backup;
use super::temporary::{Temporary, discard};
use crate::diagnostics::{Failure, Operation, Result};
use crate::io::names::path;
use crate::system::signals::uninterrupted;
use std::fs::{File, OpenOptions};
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;

/// `make_room` moves the new text to another disk, if the file cannot grow with it in the way.
pub fn commit(
    mut new: Temporary,
    name: &[u8],
    backup: Option<&[u8]>,
    make_room: impl FnOnce(Temporary) -> Result<Temporary>,
) -> Result<()> {
    let target = OpenOptions::new()
        .write(true)
        .open(path(name))
        .map_err(Operation::Open.on(name))?;
    let failed = Operation::Write.on(name);
    let length = |file: &File| {
        file.metadata()
            .map(|metadata| metadata.len())
            .map_err(&failed)
    };
    let (old_length, new_length) = (length(&target)?, length(&new.file)?);
    if reserve(&target, new_length).is_err() {
        new = make_room(new)?;
        reserve(&target, new_length).map_err(&failed)?;
    }
    new.file.sync_data().map_err(&failed)?;
    uninterrupted(|| {
        if let Some(backup) = backup {
            backup::before_overwriting(name, backup).map_err(Operation::Open.on(backup))?;
        }
        // Writing the part that is added first reserves its room anywhere, and can be undone.
        let kept_length = old_length.min(new_length);
        if let Err(error) = copy(&new.file, &target, kept_length..new_length) {
            let _ = target.set_len(old_length);
            return Err(failed(error));
        }
        let copied = copy(&new.file, &target, 0..kept_length)
            .and_then(|()| target.set_len(new_length))
            .and_then(|()| target.sync_data());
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

/// Copies a range of one file to the same place in another.
pub fn copy(from: &File, to: &File, range: Range<u64>) -> io::Result<()> {
    const PIECE: u64 = 256 << 10;
    let mut buffer = vec![0; PIECE.min(range.end - range.start) as usize];
    for at in range.clone().step_by(PIECE as usize) {
        let piece = &mut buffer[..PIECE.min(range.end - at) as usize];
        from.read_exact_at(piece, at)?;
        to.write_all_at(piece, at)?;
    }
    Ok(())
}

/// Also fills the holes of a sparse file. Only a lack of room is an error, not a lack of support.
#[cfg(target_os = "linux")]
fn reserve(file: &File, length: u64) -> io::Result<()> {
    use rustix::fs::{FallocateFlags, fallocate};
    use rustix::io::Errno;
    match fallocate(file, FallocateFlags::KEEP_SIZE, 0, length) {
        Err(error @ (Errno::NOSPC | Errno::DQUOT | Errno::FBIG)) => Err(error.into()),
        _ => Ok(()),
    }
}

#[cfg(not(target_os = "linux"))]
fn reserve(_file: &File, _length: u64) -> io::Result<()> {
    Ok(())
}
