//! Makes sure that a file can take a longer text, and undoes the attempt if it cannot.

use super::kernel;
use crate::system::terms::Status;
use rustix::io::Errno;
use std::fs::{File, FileTimes, Metadata};
use std::io;
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use xattr::FileExt;

pub use kernel::{holes, reserve};

const CAPABILITIES: &str = "security.capability";

/// Fails if the disk lacks room to fill the holes and to add a range. This leaves no mark on the
/// file, which matters to a user who may write it but not set its time.
#[allow(clippy::unnecessary_cast, reason = "the types vary by system")]
pub fn check(file: &File, holes: &[Range<u64>], added: Range<u64>) -> io::Result<()> {
    let Some(disk) = (rustix::fs::fstatvfs(file).ok()).filter(|disk| disk.f_blocks > 0) else {
        return Ok(());
    };
    let size = (disk.f_frsize as u64).max(1);
    let blocks =
        |range: &Range<u64>| (range.end.div_ceil(size)).saturating_sub(range.start.div_ceil(size));
    let free = if rustix::process::geteuid().is_root() {
        disk.f_bfree
    } else {
        disk.f_bavail
    };
    if holes.iter().chain([&added]).map(blocks).sum::<u64>() > free as u64 {
        return Err(Errno::NOSPC.into());
    }
    Ok(())
}

/// Fails if another program's lock would stop a write. Here locks are only advice.
pub fn require_unlocked(_file: &File) -> io::Result<()> {
    Ok(())
}

/// Cuts the old text before it is overwritten, where that could be refused afterwards. Returns how
/// much of it is left.
pub fn shorten_ahead(_file: &File, old_length: u64, _length: u64) -> io::Result<u64> {
    Ok(old_length)
}

/// All that a write changes in a file, apart from its text.
pub struct Untouched<'u> {
    metadata: &'u Metadata,
    holes: &'u [Range<u64>],
    capabilities: Option<Vec<u8>>,
}

impl<'u> Untouched<'u> {
    pub fn note(file: &File, status: &'u Status, holes: &'u [Range<u64>]) -> Self {
        Self {
            metadata: &status.metadata,
            holes,
            capabilities: file.get_xattr(CAPABILITIES).ok().flatten(),
        }
    }

    /// As far as is permitted. The failure that led here is the one to report.
    pub fn restore(&self, file: &File) {
        self.holes.iter().for_each(|hole| kernel::punch(file, hole));
        self.restore_mode(file);
        if let Some(value) = &self.capabilities {
            let _ = file.set_xattr(CAPABILITIES, value);
        }
        if let Ok(time) = self.metadata.modified()
            && file
                .metadata()
                .is_ok_and(|now| now.len() == self.metadata.len())
        {
            let _ = file.set_times(FileTimes::new().set_modified(time));
        }
    }

    /// A write clears the set-ID bits. Only the owner can set them again.
    pub fn restore_mode(&self, file: &File) {
        const SET_ID: u32 = 0o6000;
        let mode = self.metadata.mode();
        let has_lost_bits =
            |now: Metadata| now.mode() != mode && now.mode() | SET_ID == mode | SET_ID;
        if file.metadata().is_ok_and(has_lost_bits) {
            let _ = file.set_permissions(self.metadata.permissions());
        }
    }
}
