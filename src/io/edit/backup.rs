//! Gives the old text of a file a second name, without its ever leaving the first.

use super::attributes;
use super::draft::identity;
use super::temporary::{create_private, discard, with_fresh_name};
use crate::io::names::path;
use crate::system;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::{io, iter};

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
pub fn by_link(original: &[u8], backup: &[u8]) -> io::Result<()> {
    // Another user's symbolic link may not be linked to, but can be made again.
    let link = |name: &[u8]| match fs::hard_link(path(original), path(name)) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            symlink(fs::read_link(path(original))?, path(name))
        }
        linked => linked,
    };
    if link(backup).is_ok() {
        return Ok(());
    }
    match with_fresh_name(backup, link) {
        (temporary, Ok(())) => put_in_place(&temporary, Ok(()), backup),
        _ => by_copy(original, backup),
    }
}

/// For a file whose own inode is about to be written. The copy must not take a name by which the
/// file is reached, or the new text would go to an inode that has lost that name.
pub fn before_overwriting(original: &[u8], backup: &[u8]) -> io::Result<()> {
    const MOST_LINKS: usize = 40;
    let follow = |entry: &PathBuf| {
        let target = entry.with_file_name(fs::read_link(entry).ok()?);
        Some(identity(target.as_os_str().as_bytes()))
    };
    let taken = identity(backup);
    match iter::successors(Some(identity(original)), follow)
        .take(MOST_LINKS)
        .position(|entry| entry == taken)
    {
        None => by_copy(original, backup),
        // A file's own name asks for no backup, as it does without `--copy`.
        Some(0) => Ok(()),
        Some(_) => Err(io::Error::other("the backup would replace the file itself")),
    }
}

fn by_copy(original: &[u8], backup: &[u8]) -> io::Result<()> {
    let (temporary, copy) = with_fresh_name(backup, create_private);
    let mut copy = copy?;
    let copied = File::open(path(original)).and_then(|mut text| {
        io::copy(&mut text, &mut copy)?;
        // A backup that stays private is still a backup.
        let _ = attributes::copy(&text, &text.metadata()?, &copy);
        system::close(copy)
    });
    put_in_place(&temporary, copied, backup)
}

fn put_in_place(temporary: &[u8], filled: io::Result<()>, backup: &[u8]) -> io::Result<()> {
    let renamed = filled.and_then(|()| fs::rename(path(temporary), path(backup)));
    // Renaming one link onto another of the same file succeeds, but leaves both.
    discard(temporary);
    renamed
}
