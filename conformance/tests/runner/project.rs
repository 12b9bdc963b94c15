//! A scratch folder of tables and stand-in seds, and runs of the binary in it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// `./cat` passes the first case and fails the second.
pub const TWO_CASES: &str = "\
format: run 1
source: test
case: copies
stdin: a
stdout: a
case: doubles
args: p
stdin: \"a\\n\"
stdout: \"a\\na\\n\"
";

pub struct Project(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    /// Holds the table `t.run`, and `cat`, a sed that ignores its script.
    pub fn new(table: &str) -> Self {
        let project = Self(TempDir::new().unwrap());
        project.write("t.run", table);
        project.write_sed("cat", "exec cat");
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn write_sed(&self, name: &str, script: &str) {
        self.write(name, &format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with `args`, which are split at spaces.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sed-conformance"));
        command.args(args.split(' ')).current_dir(self.0.path());
        command
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap());
        command
    }

    /// Runs the built-in tables.
    pub fn run_corpus(&self, args: &str) -> Run {
        let output = self.command(args).output().unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Runs the project's own tables.
    pub fn run(&self, args: &str) -> Run {
        self.run_corpus(&format!("--no-builtin-tables --tables . {args}"))
    }

    /// The name and the result of each case that the project's tables gave.
    pub fn results(&self, args: &str) -> Vec<String> {
        let run = self.run(&format!("--json results.json {args}"));
        assert_ne!(run.status, 2, "{run:?}");
        let report: serde_json::Value = serde_json::from_str(&self.read("results.json")).unwrap();
        let runs = report["runs"].as_array().unwrap().iter();
        runs.flat_map(|run| run["cases"].as_array().unwrap())
            .map(|case| {
                [&case["name"], &case["result"]]
                    .map(|v| v.as_str().unwrap())
                    .join(" ")
            })
            .collect()
    }
}
