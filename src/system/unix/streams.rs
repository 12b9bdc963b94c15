//! The standard streams, and other files that may be pipes or terminals.

use crate::system::terms::Standard;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Resource, getrlimit};
use std::fs::File;
use std::io::{self, Read, Write};
use std::mem::ManuallyDrop;
use std::os::fd::FromRawFd;

/// Without the standard library's buffer, which would take more than is used, and hide a closed stream.
pub fn standard(stream: Standard) -> ManuallyDrop<File> {
    // SAFETY: Nothing closes these three, and this file is never dropped.
    ManuallyDrop::new(unsafe { File::from_raw_fd(stream as i32) })
}

pub fn read(mut file: &File, room: &mut [u8]) -> io::Result<usize> {
    file.read(room)
}

/// If nobody reads it any more, that is a request to stop.
pub fn write(mut file: &File, bytes: &[u8]) -> io::Result<usize> {
    file.write(bytes)
}

/// Even after a request to stop.
pub fn write_all(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)
}

/// What writing to standard input fails with.
pub fn not_open_for_writing() -> io::Error {
    rustix::io::Errno::BADF.into()
}

pub fn can_seek(file: &File) -> bool {
    rustix::fs::tell(file).is_ok()
}

/// Whether a read would not have to wait.
pub fn is_ready(file: &File) -> bool {
    poll(
        &mut [PollFd::new(file, PollFlags::IN)],
        Some(&Timespec::default()),
    ) == Ok(1)
}

pub fn terminal_width(file: &File) -> Option<u64> {
    (rustix::termios::tcgetwinsize(file).ok()).map(|size| size.ws_col.into())
}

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
