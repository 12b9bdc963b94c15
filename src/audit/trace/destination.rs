//! Where a trace goes. It must neither harm a file of the run nor end the run.

use crate::diagnostics::Origin;
use crate::diagnostics::{Misuse, Operation, Result};
use crate::io::{inode_of, link_chain, path};
use crate::script::{Action, Script};
use crate::system::signals;
use crate::text::display::Palette;
use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;

/// Takes no more after a failure, and a closed pipe is a failure like any other.
pub struct Destination {
    stream: Option<Box<dyn Write>>,
    is_standard_error: bool,
}

impl Destination {
    /// Opens the file of this name, or else standard error. The run uses `files`, and the script's.
    pub fn open<'f>(
        name: Option<&[u8]>,
        script: &'f Script,
        files: impl Iterator<Item = &'f Vec<u8>>,
    ) -> Result<(Self, Palette)> {
        let Some(name) = name else {
            return Ok((Self::standard_error(), Palette::for_stream(&io::stderr())));
        };
        if is_used(name, script, files) {
            return Err(Misuse::TraceFileIsUsed(name.to_vec()).into());
        }
        let mut options = File::options();
        // A trace holds text of the input, which may be private.
        options.write(true).create(true).truncate(true).mode(0o600);
        // Opened again, the file of a standard stream would be emptied, and written over by the two.
        let file = ([io::stdout().as_fd(), io::stderr().as_fd()].into_iter())
            .find_map(|stream| if_file_of(name, stream))
            .map_or_else(|| options.open(path(name)), Ok)
            .map_err(Operation::Open.on(name))?;
        let palette = Palette::for_stream(&file);
        let identity =
            |fd: BorrowedFd<'_>| rustix::fs::fstat(fd).map(|status| (status.st_dev, status.st_ino));
        let destination = Self {
            is_standard_error: identity(file.as_fd()) == identity(io::stderr().as_fd()),
            stream: Some(Box::new(file)),
        };
        Ok((destination, palette))
    }

    fn standard_error() -> Self {
        Self {
            stream: Some(Box::new(io::stderr())),
            is_standard_error: true,
        }
    }

    /// Standard error, unless that is this destination.
    pub fn standard_error_besides(&self) -> Option<Self> {
        (!self.is_standard_error).then(Self::standard_error)
    }
}

/// Another descriptor for a stream, if that is the regular file of this name.
fn if_file_of(name: &[u8], stream: BorrowedFd<'_>) -> Option<File> {
    let (named, file) = (
        path(name).metadata().ok()?,
        File::from(stream.try_clone_to_owned().ok()?),
    );
    (named.is_file() && inode_of(&named) == inode_of(&file.metadata().ok()?)).then_some(file)
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.take_if(|stream| {
            signals::surviving_a_closed_pipe(|| stream.write_all(bytes)).is_err()
        });
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether the run reads or writes this file, which creating it would empty.
fn is_used<'f>(trace: &[u8], script: &'f Script, files: impl Iterator<Item = &'f Vec<u8>>) -> bool {
    let script_files = script
        .fragments
        .iter()
        .filter_map(|fragment| match &fragment.origin {
            Origin::File(name) => Some(name),
            _ => None,
        });
    let copied_files = script
        .commands
        .iter()
        .filter_map(|command| match &command.action {
            Action::ReadFile(name) | Action::PrependFile(name) => Some(name),
            _ => None,
        });
    let mut names = (files.chain(script_files).chain(copied_files))
        .chain(&script.line_files)
        .chain(&script.written_files);
    let Ok(metadata) = path(trace).metadata() else {
        let entry = link_chain(trace).last();
        return names.any(|name| link_chain(name).last() == entry);
    };
    let is_same = |other: Metadata| inode_of(&other) == inode_of(&metadata);
    metadata.is_file()
        && (if_file_of(trace, io::stdin().as_fd()).is_some()
            || names.any(|name| path(name).metadata().is_ok_and(is_same)))
}
