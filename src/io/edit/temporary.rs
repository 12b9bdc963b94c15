//! A private file that leaves no trace unless it is given its final name.

use crate::diagnostics::{Operation, Result};
use crate::system::names::folder_of;
use crate::system::signals::{remove_on_signal, uninterrupted};
use crate::system::{files, replacing};
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::Range;

/// At most one can have a name at a time, since a fatal signal removes only one.
pub struct Temporary {
    pub file: File,
    /// `None` while it has no name, in which case even SIGKILL leaves nothing behind.
    name: Option<Vec<u8>>,
}

impl Temporary {
    /// In the folder of `beside`, if the system can do that.
    pub fn unnamed(beside: &[u8]) -> Option<Self> {
        replacing::create_unnamed(folder_of(beside)).map(|file| Self { file, name: None })
    }

    pub fn named(beside: &[u8]) -> Result<Self> {
        uninterrupted(|| {
            let (name, created) =
                with_fresh_name(beside, |name| replacing::create_private(name, beside));
            let file = created.map_err(Operation::OpenTemporary.on(&name))?;
            remove_on_signal(Some(&name));
            Ok(Self {
                file,
                name: Some(name),
            })
        })
    }

    /// Removes its name, and keeps the text for as long as this lives.
    pub fn unlink(&mut self) {
        if let Some(name) = self.name.take() {
            discard(&name);
            remove_on_signal(None);
        }
    }

    /// Hands its name over, after making one beside a file if need be. Signals must be held back
    /// until the caller has dealt with it. `None` means that the system refuses to link it.
    pub fn take_name(&mut self, beside: &[u8]) -> Option<Vec<u8>> {
        if self.name.is_some() {
            remove_on_signal(None);
            return self.name.take();
        }
        let (name, linked) = with_fresh_name(beside, |name| replacing::give_name(&self.file, name));
        linked.ok().map(|()| name)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        self.unlink();
    }
}

/// Calls `create` with random names in the folder of `beside` until one is free.
pub fn with_fresh_name<T>(
    beside: &[u8],
    create: impl Fn(&[u8]) -> io::Result<T>,
) -> (Vec<u8>, io::Result<T>) {
    const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    let folder = Some(folder_of(beside))
        .filter(|folder| !folder.is_empty())
        .unwrap_or(b"./");
    loop {
        let random = RandomState::new().hash_one(beside).to_le_bytes();
        let letters = random[..6]
            .iter()
            .map(|&byte| LETTERS[usize::from(byte) % LETTERS.len()]);
        let name = [folder, b"sed", &letters.collect::<Vec<_>>()].concat();
        match create(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return (name, result),
        }
    }
}

/// Removes a temporary name, which may be gone already.
pub fn discard(temporary: &[u8]) {
    let _ = replacing::remove(temporary);
}

/// A name in the folder that TMPDIR names.
pub fn in_temporary_folder() -> Vec<u8> {
    std::env::temp_dir()
        .join("sed")
        .into_os_string()
        .into_encoded_bytes()
}

/// Copies a range of one file to the same place in another.
pub fn copy_range(from: &File, to: &File, range: Range<u64>) -> io::Result<()> {
    const PIECE: u64 = 256 << 10;
    let mut buffer = vec![0; PIECE.min(range.end - range.start) as usize];
    for at in range.clone().step_by(PIECE as usize) {
        let piece = &mut buffer[..PIECE.min(range.end - at) as usize];
        files::read_exact_at(from, piece, at)?;
        files::write_all_at(to, piece, at)?;
    }
    Ok(())
}
