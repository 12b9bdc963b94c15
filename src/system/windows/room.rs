//! Making a file longer reserves the room. What can stop a write halfway is another program's hold.

use super::calls::error;
use crate::system::terms::Status;
use std::fs::{File, FileTimes, TryLockError};
use std::io;
use std::ops::Range;
use windows_sys::Win32::Foundation::ERROR_LOCK_VIOLATION;

pub fn holes(_file: &File, _length: u64) -> Vec<Range<u64>> {
    Vec::new()
}

pub fn check(_file: &File, _holes: &[Range<u64>], _added: Range<u64>) -> io::Result<()> {
    Ok(())
}

/// A locked range cannot be written.
pub fn require_unlocked(file: &File) -> io::Result<()> {
    match file.try_lock() {
        Ok(()) => {
            // The standard library unlocks twice, and Wine's answer to the second is an error.
            let _ = file.unlock();
            Ok(())
        }
        Err(TryLockError::WouldBlock) => Err(error(ERROR_LOCK_VIOLATION)),
        // Then nobody else has a lock either.
        Err(TryLockError::Error(_)) => Ok(()),
    }
}

/// A file that is mapped can be written, but not shortened.
pub fn shorten_ahead(file: &File, old_length: u64, length: u64) -> io::Result<u64> {
    if length < old_length {
        file.set_len(length)?;
    }
    Ok(old_length.min(length))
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
