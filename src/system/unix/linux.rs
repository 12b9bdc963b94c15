//! What Linux offers beyond POSIX: files with no name, holes, flags and huge pages.

use super::names::path;
use rustix::fs::{
    AtFlags, CWD, FallocateFlags, Mode, OFlags, SeekFrom, StatxAttributes, StatxFlags, fallocate,
    linkat, open, seek, statx,
};
use rustix::io::Errno;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::sync::OnceLock;

/// In every locale of glibc, a `wchar_t` is a code point.
#[cfg(not(target_env = "musl"))]
pub const HAS_UNICODE_WIDE_CHARACTERS: bool = true;

/// A private file of which even SIGKILL leaves nothing behind, if the system can make one.
pub fn create_unnamed(folder: &[u8]) -> Option<File> {
    // Without /proc, the file could not be given a name later.
    static CAN_LINK: OnceLock<bool> = OnceLock::new();
    if !CAN_LINK.get_or_init(|| path(b"/proc/self/fd").is_dir()) {
        return None;
    }
    let folder = if folder.is_empty() { b"." } else { folder };
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    open(path(folder), flags, Mode::from_raw_mode(0o600))
        .ok()
        .map(File::from)
}

pub fn give_name(file: &File, name: &[u8]) -> io::Result<()> {
    let through_proc = || {
        linkat(
            CWD,
            format!("/proc/self/fd/{}", file.as_raw_fd()),
            CWD,
            path(name),
            AtFlags::SYMLINK_FOLLOW,
        )
    };
    // The direct way needs a privilege on older kernels.
    Ok(linkat(file, "", CWD, path(name), AtFlags::EMPTY_PATH).or_else(|_| through_proc())?)
}

/// What the file's flags forbid: writing into it, or else replacing it.
pub fn refusal_by_flags(name: &[u8], writes_into_it: bool) -> Option<Errno> {
    let flags = if writes_into_it {
        AtFlags::empty()
    } else {
        AtFlags::SYMLINK_NOFOLLOW
    };
    let attributes = statx(CWD, path(name), flags, StatxFlags::empty())
        .ok()?
        .stx_attributes;
    if attributes.intersects(StatxAttributes::IMMUTABLE | StatxAttributes::APPEND) {
        return Some(Errno::PERM);
    }
    (!writes_into_it && attributes.contains(StatxAttributes::MOUNT_ROOT)).then_some(Errno::BUSY)
}

/// The parts of the first `length` bytes that have no room on the disk yet.
pub fn holes(file: &File, length: u64) -> Vec<Range<u64>> {
    let hole_from = |offset| {
        let start = (seek(file, SeekFrom::Hole(offset)).ok()).filter(|&start| start < length)?;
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

pub fn punch(file: &File, hole: &Range<u64>) {
    let flags = FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE;
    let _ = fallocate(file, flags, hole.start, hole.end - hole.start);
}

pub fn ask_for_huge_pages(start: *mut u8, length: usize) {
    // SAFETY: It only reads a value that the C library has had since start-up.
    let Ok(page_size @ 1..) = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }) else {
        return;
    };
    let offset = start.addr() % page_size;
    // SAFETY: This advice never changes what memory holds, and fails where none is mapped.
    unsafe {
        libc::madvise(
            start.wrapping_sub(offset).cast(),
            offset + length,
            libc::MADV_HUGEPAGE,
        )
    };
}
