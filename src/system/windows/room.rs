//! Making a file longer reserves the room, so there is nothing to ask beforehand.

use crate::system::terms::Status;
use std::fs::{File, FileTimes};
use std::io;
use std::ops::Range;

pub fn holes(_file: &File, _length: u64) -> Vec<Range<u64>> {
    Vec::new()
}

pub fn check(_file: &File, _holes: &[Range<u64>], _added: Range<u64>) -> io::Result<()> {
    Ok(())
}

pub fn reserve(_file: &File, _length: u64) -> io::Result<()> {
    Ok(())
}

pub struct Untouched<'u>(&'u Status);

impl<'u> Untouched<'u> {
    pub fn note(_file: &File, status: &'u Status, _holes: &'u [Range<u64>]) -> Self {
        Self(status)
    }

    pub fn restore(&self, file: &File) {
        if let Some(time) = self.0.modified
            && file.metadata().is_ok_and(|now| now.len() == self.0.length)
        {
            let _ = file.set_times(FileTimes::new().set_modified(time));
        }
    }

    pub fn restore_mode(&self, _file: &File) {}
}
