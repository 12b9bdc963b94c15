//! Where a trace goes. It must neither harm a file of the run nor end the run.

use crate::diagnostics::Origin;
use crate::diagnostics::{Misuse, Operation, Result};
use crate::io::link_chain;
use crate::script::{Action, Script};
use crate::system::{Access, Standard, Status, files, signals, streams};
use crate::text::display::Palette;
use std::fs::File;
use std::io::{self, Write};

/// Takes no more after a failure, and a closed pipe is a failure like any other.
pub struct Destination {
    stream: Option<Stream>,
    is_standard_error: bool,
}

enum Stream {
    StandardError,
    File(File),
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
        // Opened again, the file of a standard stream would be emptied, and written over by the two.
        let file = ([Standard::Output, Standard::Error].into_iter())
            .find_map(|stream| if_file_of(name, stream))
            // A trace holds text of the input, which may be private.
            .map_or_else(|| files::open(name, Access::CreatePrivately), Ok)
            .map_err(Operation::Open.on(name))?;
        let palette = Palette::for_stream(&file);
        let identity = |file: &File| files::status(file).ok().map(|status| status.identity);
        let destination = Self {
            is_standard_error: identity(&file) == identity(&streams::standard(Standard::Error)),
            stream: Some(Stream::File(file)),
        };
        Ok((destination, palette))
    }

    fn standard_error() -> Self {
        Self {
            stream: Some(Stream::StandardError),
            is_standard_error: true,
        }
    }

    /// Standard error, unless that is this destination.
    pub fn standard_error_besides(&self) -> Option<Self> {
        (!self.is_standard_error).then(Self::standard_error)
    }
}

/// Another descriptor for a stream, if that is the regular file of this name.
fn if_file_of(name: &[u8], stream: Standard) -> Option<File> {
    let (named, file) = (files::status_of(name).ok()?, streams::standard(stream));
    (named.is_of_same_regular_file(&files::status(&file).ok()?))
        .then(|| file.try_clone().ok())
        .flatten()
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = |stream: &Stream| match stream {
            Stream::StandardError => streams::write_all(&streams::standard(Standard::Error), bytes),
            Stream::File(file) => streams::write_all(file, bytes),
        };
        (self.stream).take_if(|stream| signals::surviving_a_closed_pipe(|| write(stream)).is_err());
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
    let Ok(status) = files::status_of(trace) else {
        let entry = link_chain(trace).last();
        return names.any(|name| link_chain(name).last() == entry);
    };
    let is_same = |other: Status| other.identity == status.identity;
    status.is_regular()
        && (if_file_of(trace, Standard::Input).is_some()
            || names.any(|name| files::status_of(name).is_ok_and(is_same)))
}
