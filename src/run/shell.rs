//! Runs the commands of `e`.

use crate::diagnostics::{Operation, Result};
use crate::system::signals::retrying;
use crate::text::bytes::before_nul;
use rustix::process::{Pid, WaitOptions, waitpid};
use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

pub const SHELL: &[u8] = b"/bin/sh";

/// Runs a shell command, which a NUL ends, and lets `consume` read what it prints.
pub fn run<T>(command: &[u8], consume: impl FnOnce(File) -> Result<T>) -> Result<T> {
    let (output, child_output) = std::io::pipe().map_err(Operation::RunCommand.on(SHELL))?;
    let child = Command::new(OsStr::from_bytes(SHELL))
        .arg0("sh")
        .arg("-c")
        .arg(OsStr::from_bytes(before_nul(command)))
        .stdout(child_output)
        .spawn()
        .map_err(Operation::RunCommand.on(SHELL))?;
    let consumed = consume(OwnedFd::from(output).into());
    // Its status is of no interest, and there is none to have if SIGCHLD is ignored.
    let _ = retrying(|| waitpid(Some(Pid::from_child(&child)), WaitOptions::empty()));
    consumed
}

/// All that a shell command prints.
pub fn output_of(command: &[u8]) -> Result<Vec<u8>> {
    run(command, |mut pipe| {
        let (mut output, mut piece) = (Vec::new(), [0; 16 << 10]);
        while let length @ 1.. =
            retrying(|| pipe.read(&mut piece)).map_err(Operation::Read.on(SHELL))?
        {
            output.extend_from_slice(&piece[..length]);
        }
        Ok(output)
    })
}
