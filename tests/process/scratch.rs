//! A temporary folder in which shell commands find our `sed` first.

use exact_sed_conformance::process::{self, Ending, Finished, Job};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Duration;
use tempfile::TempDir;

pub const SED: &str = env!("CARGO_BIN_EXE_sed");
/// Only a hang takes this long.
pub const HANG: Duration = Duration::from_secs(120);
/// Runs the command after it as a user with no privileges.
pub const AS_NOBODY: &str = "setpriv --reuid 65534 --regid 65534 --clear-groups";

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    pub fn with(name: &str, text: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        scratch.write(name, text);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(name), text).expect("a writable folder");
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect("the file")
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).expect("the folder");
        let mut names: Vec<_> = entries
            .map(|entry| entry.expect("an entry").file_name().display().to_string())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str) -> Command {
        let folder = Path::new(SED).parent().expect("a folder").display();
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_clear()
            .env("LC_ALL", "C.UTF-8")
            .stdin(Stdio::null());
        command.env(
            "PATH",
            format!("{folder}:{}", std::env::var("PATH").expect("a PATH")),
        );
        command
    }

    pub fn sed(&self, arguments: &[&str]) -> Output {
        let mut command = self.command(SED);
        command.args(arguments);
        finish(job(command))
    }

    /// What a shell script prints, errors included.
    pub fn shell(&self, script: &str) -> String {
        text(&self.shell_bytes(script))
    }

    pub fn shell_bytes(&self, script: &str) -> Vec<u8> {
        let mut command = self.command("sh");
        command.arg("-c").arg(format!("exec 2>&1; {script}"));
        finish(job(command)).stdout
    }
}

pub fn job<'a>(command: Command) -> Job<'a> {
    process::let_children_hang_up();
    Job::new(command, HANG).output_cap(1 << 30)
}

pub fn finish(job: Job<'_>) -> Output {
    let Finished {
        ending,
        stdout,
        stderr,
        ..
    } = job.run().expect("the program starts");
    let Ending::Exited(status) = ending else {
        panic!("{ending:?}, after saying {}", text(&stderr));
    };
    Output {
        status,
        stdout,
        stderr,
    }
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
