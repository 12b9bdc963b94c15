//! Runs the commands of `e`.

use crate::bytes::before_nul;
use crate::error::{Operation, Result};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

const SHELL: &str = "/bin/sh";

/// What a shell command prints. Its status is of no interest, and a NUL ends it.
pub fn output_of(command: &[u8]) -> Result<Vec<u8>> {
    let mut shell = Command::new(SHELL);
    shell
        .arg0("sh")
        .arg("-c")
        .arg(OsStr::from_bytes(before_nul(command)))
        .stdin(Stdio::inherit())
        .stderr(Stdio::inherit());
    Ok(shell
        .output()
        .map_err(Operation::RunCommand.on(SHELL.as_bytes()))?
        .stdout)
}
