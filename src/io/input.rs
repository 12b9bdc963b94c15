//! Opens the inputs named on the command line.

use super::names::{MAX_LINKS, folder_of, open, path};
use crate::diagnostics::{Error, Failure, Operation, Result};
use crate::script::is_standard_stream;
use rustix::fs::OFlags;
use rustix::io::Errno;
use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read};
use std::os::unix::ffi::OsStringExt;

pub enum Operand<'a> {
    Named(Vec<u8>),
    StandardInput,
    /// A stream, and the name that it goes by.
    Stream(Box<dyn Read + 'a>, Vec<u8>),
}

impl Operand<'_> {
    pub fn file_name(&self) -> Option<&[u8]> {
        match self {
            Self::Named(name) => Some(name),
            Self::StandardInput | Self::Stream(..) => None,
        }
    }
}

/// The name that a chain of symbolic links ends at.
pub fn follow_links(name: &[u8]) -> Result<Vec<u8>> {
    let mut target = name.to_vec();
    for _ in 0..=MAX_LINKS {
        match std::fs::read_link(path(&target)) {
            Ok(link) => {
                let folder_length = if link.is_absolute() {
                    0
                } else {
                    folder_of(&target).len()
                };
                target.truncate(folder_length);
                target.extend(link.into_os_string().into_vec());
            }
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => return Ok(target),
            Err(error) => return Err(Operation::ReadLink.on(&target)(error)),
        }
    }
    Err(Operation::FollowLink.on(name)(Errno::LOOP))
}

/// Opens a file for `r` or `R`, to which one that cannot be read is empty. That is no excuse for
/// running out of descriptors or memory, or for a failing device.
pub fn open_if_readable(name: &[u8]) -> Result<Option<File>> {
    let is_fault_of_system = |error: &io::Error| {
        let causes = [
            Errno::MFILE,
            Errno::NFILE,
            Errno::NOMEM,
            Errno::NOBUFS,
            Errno::IO,
            Errno::INTR,
        ];
        Errno::from_io_error(error).is_some_and(|cause| causes.contains(&cause))
    };
    match open(name, OFlags::RDONLY) {
        Err(error) if is_fault_of_system(&error) => Err(Operation::Open.on(name)(error)),
        opened => Ok(opened.ok()),
    }
}

/// Opens a file that is to be edited in place. This never waits, not even for a FIFO's writer.
pub fn open_to_edit(name: &[u8]) -> io::Result<File> {
    open(name, OFlags::RDONLY | OFlags::NONBLOCK | OFlags::NOCTTY)
}

/// Refuses a file that cannot be replaced.
pub fn require_regular(file: &File, name: &[u8]) -> Result<Metadata> {
    let metadata = file.metadata().map_err(Operation::Read.on(name))?;
    // Replacing `/dev/stdin` would replace the system's link, and not the file behind it.
    if metadata.is_file() && !is_standard_stream(name) {
        return Ok(metadata);
    }
    let failure = if file.is_terminal() {
        Failure::EditingTerminal
    } else {
        Failure::EditingSpecialFile
    };
    Err(Error::from(failure(name.to_vec())))
}
