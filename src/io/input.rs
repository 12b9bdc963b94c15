//! Opens the inputs named on the command line.

use super::names::MAX_LINKS;
use crate::diagnostics::{Error, Failure, Operation, Result};
use crate::script::is_standard_stream;
use crate::system::names::folder_of;
use crate::system::{Access, Status, files};
use std::fs::File;
use std::io::{self, IsTerminal, Read};

pub enum Operand<'a> {
    Named(Vec<u8>),
    /// By a walk through a folder. It is left out if it proves to be no text.
    Found(Vec<u8>),
    StandardInput,
    /// A stream, and the name that it goes by.
    Stream(Box<dyn Read + 'a>, Vec<u8>),
}

impl Operand<'_> {
    pub fn file_name(&self) -> Option<&[u8]> {
        match self {
            Self::Named(name) | Self::Found(name) => Some(name),
            Self::StandardInput | Self::Stream(..) => None,
        }
    }
}

/// The name that a chain of symbolic links ends at.
pub fn follow_links(name: &[u8]) -> Result<Vec<u8>> {
    let mut target = name.to_vec();
    for _ in 0..=MAX_LINKS {
        let Some(link) = files::link_target(&target).map_err(Operation::ReadLink.on(&target))?
        else {
            return Ok(target);
        };
        let folder_length = if link.has_root() {
            0
        } else {
            folder_of(&target).len()
        };
        target.truncate(folder_length);
        target.extend(link.into_os_string().into_encoded_bytes());
    }
    Err(Operation::FollowLink.on(name)(files::too_many_links()))
}

/// Opens a file for `r` or `R`, to which one that cannot be read is empty. That is no excuse for
/// running out of descriptors or memory, or for a failing device.
pub fn open_if_readable(name: &[u8]) -> Result<Option<File>> {
    match files::open(name, Access::Read) {
        Err(error)
            if files::is_fault_of_system(&error) || error.kind() == io::ErrorKind::Interrupted =>
        {
            Err(Operation::Open.on(name)(error))
        }
        opened => Ok(opened.ok()),
    }
}

/// Refuses a file that cannot be replaced.
pub fn require_regular(file: &File, name: &[u8]) -> Result<Status> {
    let status = files::status(file).map_err(Operation::Read.on(name))?;
    // Replacing `/dev/stdin` would replace the system's link, and not the file behind it.
    if status.is_regular() && !is_standard_stream(name) {
        return Ok(status);
    }
    let failure = if file.is_terminal() {
        Failure::EditingTerminal
    } else {
        Failure::EditingSpecialFile
    };
    Err(Error::from(failure(name.to_vec())))
}
