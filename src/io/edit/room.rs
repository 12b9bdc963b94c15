//! Makes sure that a file can take a longer text, and undoes the attempt if it cannot.

use rustix::io::Errno;
use std::fs::{File, FileTimes, Metadata};
use std::io;
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use xattr::FileExt;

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

/// All that a write changes in a file, apart from its text.
pub struct Untouched<'u> {
    metadata: &'u Metadata,
    holes: &'u [Range<u64>],
    capabilities: Option<Vec<u8>>,
}

impl<'u> Untouched<'u> {
    pub fn note(file: &File, metadata: &'u Metadata, holes: &'u [Range<u64>]) -> Self {
        Self {
            metadata,
            holes,
            capabilities: file.get_xattr(CAPABILITIES).ok().flatten(),
        }
    }

    /// As far as is permitted. The failure that led here is the one to report.
    pub fn restore(&self, file: &File) {
        self.holes.iter().for_each(|hole| blocks::free(file, hole));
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

pub use blocks::{holes, reserve};

#[cfg(target_os = "linux")]
mod blocks {
    use super::{Errno, File, Range, io};
    use rustix::fs::{FallocateFlags, SeekFrom, fallocate, seek};

    /// The parts of the first `length` bytes that have no room on the disk yet.
    pub fn holes(file: &File, length: u64) -> Vec<Range<u64>> {
        let hole_from = |offset| {
            let start =
                (seek(file, SeekFrom::Hole(offset)).ok()).filter(|&start| start < length)?;
            let end = seek(file, SeekFrom::Data(start)).map_or(length, |end| end.min(length));
            Some(start..end).filter(|hole| !hole.is_empty())
        };
        std::iter::successors(hole_from(0), |hole| hole_from(hole.end)).collect()
    }

    /// Only a lack of room is an error, not a lack of support.
    pub fn reserve(file: &File, length: u64) -> io::Result<()> {
        match fallocate(file, FallocateFlags::KEEP_SIZE, 0, length) {
            Err(error @ (Errno::NOSPC | Errno::DQUOT | Errno::FBIG)) => Err(error.into()),
            _ => Ok(()),
        }
    }

    pub fn free(file: &File, hole: &Range<u64>) {
        let flags = FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE;
        let _ = fallocate(file, flags, hole.start, hole.end - hole.start);
    }
}

#[cfg(not(target_os = "linux"))]
mod blocks {
    use super::{File, Range, io};

    pub fn holes(_file: &File, _length: u64) -> Vec<Range<u64>> {
        Vec::new()
    }

    pub fn reserve(_file: &File, _length: u64) -> io::Result<()> {
        Ok(())
    }

    pub fn free(_file: &File, _hole: &Range<u64>) {}
}
