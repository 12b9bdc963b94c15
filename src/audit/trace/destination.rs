//! Where a trace goes. It must neither harm a file of the run nor end the run.

use crate::diagnostics::Origin;
use crate::diagnostics::{Misuse, Operation, Result};
use crate::io::path;
use crate::script::{Action, Script};
use crate::system::signals;
use crate::text::display::Palette;
use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;

/// Takes no more after a failure, and a closed pipe is a failure like any other.
pub struct Destination(Option<Box<dyn Write>>);

impl Destination {
    /// Opens the file of this name, or else standard error.
    pub fn open(
        name: Option<&[u8]>,
        script: &Script,
        inputs: &[Vec<u8>],
    ) -> Result<(Self, Palette)> {
        let Some(name) = name else {
            return Ok((
                Self(Some(Box::new(io::stderr()))),
                Palette::for_stream(&io::stderr()),
            ));
        };
        if is_used(name, script, inputs) {
            return Err(Misuse::TraceFileIsUsed(name.to_vec()).into());
        }
        let file = File::create(path(name)).map_err(Operation::Open.on(name))?;
        let palette = Palette::for_stream(&file);
        Ok((Self(Some(Box::new(file))), palette))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.take_if(|stream| {
            signals::surviving_a_closed_pipe(|| stream.write_all(bytes)).is_err()
        });
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether the run reads or writes this file, which creating it would empty.
fn is_used(trace: &[u8], script: &Script, inputs: &[Vec<u8>]) -> bool {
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
    let mut names = (inputs.iter().chain(script_files).chain(copied_files))
        .chain(&script.line_files)
        .chain(&script.written_files);
    let Ok(metadata) = path(trace).metadata() else {
        return names.any(|name| name == trace);
    };
    let is_same = |other: Metadata| (other.dev(), other.ino()) == (metadata.dev(), metadata.ino());
    let standard_input = io::stdin().as_fd().try_clone_to_owned().map(File::from);
    metadata.is_file()
        && (standard_input
            .and_then(|file| file.metadata())
            .is_ok_and(is_same)
            || names.any(|name| path(name).metadata().is_ok_and(is_same)))
}
