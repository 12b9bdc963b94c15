//! `--keep-unchanged`: holds the new text back for as long as it is the old.
//!
//! The file itself stands in for that text, which keeps the memory flat. But others can rewrite a
//! file at any time, so digests of what was read and of what was written have the last word.

use crate::system::files;
use std::fs::File;
use std::io;
use xxhash_rust::xxh3::Xxh3Default;

#[derive(Default)]
pub struct Digests {
    read: Xxh3Default,
    written: Xxh3Default,
    /// The file no longer has the text that was held back.
    pub has_lost_text: bool,
}

impl Digests {
    pub fn note_read(&mut self, text: &[u8]) {
        self.read.update(text);
    }

    pub fn note_written(&mut self, text: &[u8]) {
        self.written.update(text);
    }

    pub fn are_equal(&self) -> bool {
        self.read.digest128() == self.written.digest128()
    }

    /// Copies the first `length` bytes of the file, and notes if they are not what has been written.
    pub fn recover(&mut self, file: &File, length: u64, to: &File) -> io::Result<()> {
        let (mut piece, mut copied, mut at) = (
            vec![0; length.min(256 << 10) as usize],
            Xxh3Default::new(),
            0,
        );
        while at < length {
            let wanted = (length - at).min(piece.len() as u64) as usize;
            let Ok(read @ 1..) = files::read_at(file, &mut piece[..wanted], at) else {
                break;
            };
            copied.update(&piece[..read]);
            files::write_all_at(to, &piece[..read], at)?;
            at += read as u64;
        }
        self.has_lost_text = copied.digest128() != self.written.digest128();
        Ok(())
    }
}

/// Whether the file has these bytes at an offset.
pub fn holds(file: &File, bytes: &[u8], offset: u64) -> bool {
    let mut old = vec![0; bytes.len().min(256 << 10)];
    (bytes
        .chunks(old.len().max(1))
        .zip((offset..).step_by(old.len().max(1))))
    .all(|(piece, at)| {
        files::read_exact_at(file, &mut old[..piece.len()], at).is_ok()
            && old[..piece.len()] == *piece
    })
}
