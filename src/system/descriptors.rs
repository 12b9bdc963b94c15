//! Questions about file descriptors.

use rustix::process::{Resource, getrlimit};
use std::os::fd::AsFd;

/// Whether this many more files can surely be opened. It opens none, and takes two system calls.
pub fn has_free(count: usize) -> bool {
    /// Above any number that a run comes near, and within every system's range.
    const HIGH: u64 = 1 << 16;
    let limit = getrlimit(Resource::Nofile)
        .current
        .unwrap_or(HIGH)
        .min(HIGH);
    // Numbers are given out from the lowest, so the highest are the likeliest to be free.
    let Some(first) = limit.checked_sub(count as u64) else {
        return false;
    };
    let entry = |fd| libc::pollfd {
        fd: fd as libc::c_int,
        events: libc::POLLIN,
        revents: 0,
    };
    let mut entries: Vec<_> = (first..limit).map(entry).collect();
    // SAFETY: The pointer is to this many entries, and `poll` accepts numbers that are not open.
    unsafe { libc::poll(entries.as_mut_ptr(), entries.len() as libc::nfds_t, 0) };
    (entries.iter()).all(|entry| entry.revents & libc::POLLNVAL != 0)
}

/// Whether both lead to one regular file.
pub fn is_same_file(first: impl AsFd, second: impl AsFd) -> bool {
    let (Ok(first), Ok(second)) = (rustix::fs::fstat(first), rustix::fs::fstat(second)) else {
        return false;
    };
    rustix::fs::FileType::from_raw_mode(first.st_mode).is_file()
        && (first.st_dev, first.st_ino) == (second.st_dev, second.st_ino)
}
