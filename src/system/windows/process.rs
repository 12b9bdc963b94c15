//! This process, and the commands that it starts.

use super::names::os_string;
use std::ffi::{OsString, c_char, c_int};
use std::fs::File;
use std::io::PipeReader;
use std::os::windows::io::OwnedHandle;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};

pub const SHELL: &[u8] = b"cmd";

/// The arguments of the process. Those of C's `main` have been through a code page, and are not read.
///
/// # Safety
///
/// This asks for nothing here. On Unix, `arguments` must point to `count` C strings.
pub unsafe fn arguments(
    _count: c_int,
    _arguments: *const *const c_char,
) -> impl Iterator<Item = OsString> {
    std::env::args_os()
}

/// The first thread has only 1 or 2 MB.
pub fn on_ample_stack(program: impl Fn() -> u8 + Sync) -> u8 {
    let builder = std::thread::Builder::new().stack_size(crate::system::terms::STACK_SIZE);
    std::thread::scope(|scope| match builder.spawn_scoped(scope, &program) {
        Ok(thread) => (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => program(),
    })
}

pub fn command_of_parent() -> Option<Vec<Vec<u8>>> {
    None
}

pub fn has_tight_limits() -> bool {
    false
}

pub fn shell_command(text: &[u8]) -> Command {
    let mut command = Command::new(std::env::var_os("COMSPEC").unwrap_or("cmd.exe".into()));
    // With `/s`, it takes all between the outer quotes as it is. `/d` leaves the user's AutoRun out.
    command.raw_arg(os_string([b"/d /s /c \"", text, b"\""].concat()));
    command
}

pub fn as_file(pipe: PipeReader) -> File {
    OwnedHandle::from(pipe).into()
}

pub fn wait_for(mut child: Child) {
    let _ = child.wait();
}
