//! A temporary folder in which shell commands find our `sed` first.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

pub const SED: &str = env!("CARGO_BIN_EXE_sed");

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
        self.command(SED)
            .args(arguments)
            .output()
            .expect("sed runs")
    }

    /// What a shell script prints, errors included.
    pub fn shell(&self, script: &str) -> String {
        let output = self
            .command("sh")
            .arg("-c")
            .arg(format!("exec 2>&1; {script}"))
            .output();
        text(&output.expect("sh runs").stdout)
    }
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
