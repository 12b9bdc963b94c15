//! Calls into the C library. This is the only place with `unsafe` code.

#![allow(unsafe_code)]

pub mod allocator;
pub mod locale;
pub mod memory;
pub mod signals;

use std::fs::File;
use std::io;
use std::os::fd::IntoRawFd;

/// Closes a file and reports the error that dropping it would hide.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: The file gave its descriptor up, so nothing else will use or close it.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

// With the unwinder linked in, each start-up is spared loading a second shared library.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle,+whole-archive")]
unsafe extern "C" {}
