//! This process, the one that started it, and the commands that it starts.

use super::names::path;
use crate::system::stopping::retrying;
use rustix::process::{Pid, Resource, WaitOptions, getrlimit, waitpid};
use std::ffi::{CStr, OsStr, OsString, c_char, c_int};
use std::fs::File;
use std::io::PipeReader;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

pub const SHELL: &[u8] = b"/bin/sh";

/// The arguments of C's `main`.
///
/// # Safety
///
/// `arguments` must point to `count` C strings, which live as long as the process.
pub unsafe fn arguments(
    count: c_int,
    arguments: *const *const c_char,
) -> impl Iterator<Item = OsString> {
    (0..count as usize).map(move |index| {
        // SAFETY: The caller vouches for this many strings.
        let argument = unsafe { CStr::from_ptr(*arguments.add(index)) };
        OsStr::from_bytes(argument.to_bytes()).to_owned()
    })
}

/// Runs the program on a stack of `STACK_SIZE`, which is what the first thread usually has.
pub fn on_ample_stack(program: impl Fn() -> u8 + Sync) -> u8 {
    program()
}

/// The arguments of the process that started this one, if the system tells them.
pub fn command_of_parent() -> Option<Vec<Vec<u8>>> {
    let name = format!("/proc/{}/cmdline", std::os::unix::process::parent_id());
    let text = std::fs::read(name).ok().filter(|text| !text.is_empty())?;
    let arguments = text
        .strip_suffix(b"\0")
        .unwrap_or(&text)
        .split(|&byte| byte == 0);
    Some(arguments.map(<[u8]>::to_vec).collect())
}

/// Threads reserve address space and take more CPU time, which under a limit could end a run that
/// one would finish.
pub fn has_tight_limits() -> bool {
    const AMPLE_MEMORY: u64 = 32 << 30;
    let is_tight = |kind| (getrlimit(kind).current).is_some_and(|most| most < AMPLE_MEMORY);
    [Resource::As, Resource::Data].into_iter().any(is_tight)
        || getrlimit(Resource::Cpu).current.is_some()
}

pub fn shell_command(text: &[u8]) -> Command {
    let mut command = Command::new(path(SHELL));
    command.arg0("sh").arg("-c").arg(OsStr::from_bytes(text));
    command
}

pub fn as_file(pipe: PipeReader) -> File {
    OwnedFd::from(pipe).into()
}

/// A request to stop ends the wait. There is no status to have if SIGCHLD is ignored.
pub fn wait_for(child: Child) {
    let _ = retrying(|| waitpid(Some(Pid::from_child(&child)), WaitOptions::empty()));
}
