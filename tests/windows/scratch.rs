//! A temporary folder in which to run sed.

use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Only a hang takes this long.
const HANG: Duration = Duration::from_secs(60);

pub struct Scratch(TempDir);

/// The status, the output and the messages.
pub type Outcome = (i32, String, String);

pub fn printed(output: &str) -> Outcome {
    (0, output.to_owned(), String::new())
}

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self(TempDir::new().expect("a temporary folder"));
        for (name, text) in files {
            let path = scratch.path(name);
            fs::create_dir_all(path.parent().expect("a folder")).expect("folders");
            fs::write(path, text).expect("a writable folder");
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("the file")
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).expect("the folder");
        let mut names: Vec<_> = entries
            .map(|entry| entry.expect("an entry").file_name().display().to_string())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sed"));
        command.args(arguments).current_dir(self.0.path());
        for variable in ["LC_ALL", "LC_CTYPE", "LANG"] {
            command.env_remove(variable);
        }
        (command.stdin(Stdio::piped()).stdout(Stdio::piped())).stderr(Stdio::piped());
        command
    }

    pub fn sed(&self, arguments: &[&str]) -> Outcome {
        run(&mut self.command(arguments), "")
    }
}

/// The input must fit into a pipe.
pub fn run(command: &mut Command, input: &str) -> Outcome {
    let mut child = command.spawn().expect("sed starts");
    let _ = (child.stdin.take()).map(|mut stdin| stdin.write_all(input.as_bytes()));
    finish(child)
}

pub fn finish(mut child: Child) -> Outcome {
    fn text(pipe: Option<impl Read>) -> String {
        let mut bytes = Vec::new();
        let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
        String::from_utf8_lossy(&bytes).into_owned()
    }
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let texts = [
        thread::spawn(|| text(stdout)),
        thread::spawn(|| text(stderr)),
    ];
    let start = Instant::now();
    while child.try_wait().expect("a process").is_none() && start.elapsed() < HANG {
        thread::sleep(Duration::from_millis(10));
    }
    let _ = child.kill();
    let status = child.wait().expect("sed ends").code().expect("a status");
    assert!(start.elapsed() < HANG, "sed hangs");
    let [output, messages] = texts.map(|text| text.join().expect("a text"));
    (status, output, messages)
}
