//! Runs the commands of `e`.

use crate::diagnostics::{Operation, Result};
use crate::system::process::{self, SHELL};
use crate::system::stopping::read_to_end;
use crate::text::bytes::before_nul;
use std::fs::File;
use std::io::Read;

/// Runs a shell command, which a NUL ends, and lets `consume` read what it prints.
pub fn run<T>(command: &[u8], consume: impl FnOnce(File) -> Result<T>) -> Result<T> {
    let (output, child_output) = std::io::pipe().map_err(Operation::RunCommand.on(SHELL))?;
    let child = process::shell_command(before_nul(command))
        .stdout(child_output)
        .spawn()
        .map_err(Operation::RunCommand.on(SHELL))?;
    let consumed = consume(process::as_file(output));
    process::wait_for(child);
    consumed
}

/// All that a shell command prints.
pub fn output_of(command: &[u8]) -> Result<Vec<u8>> {
    run(command, |mut pipe| {
        read_to_end(|room| pipe.read(room)).map_err(Operation::Read.on(SHELL))
    })
}
