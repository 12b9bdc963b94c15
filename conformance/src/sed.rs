//! The sed under test, and the clean surroundings that each run of it gets.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use crate::tree::{self, Tree};
use crate::{locale, process};

pub type Environment = BTreeMap<OsString, OsString>;

/// Everything that goes into one run.
#[derive(Default)]
pub struct Invocation {
    pub args: Vec<OsString>,
    pub env: Environment,
    pub stdin: Vec<u8>,
    pub files: Tree,
}

/// Everything that comes out of a run that ended by itself.
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub status: u8,
    pub files: Tree,
}

pub struct Sed {
    /// Absolute, because each run has a working folder of its own.
    program: PathBuf,
    timeout: Duration,
}

impl Sed {
    /// Finds `program` as a shell would: a name without a slash is looked up on PATH.
    pub fn locate(program: &Path, timeout: Duration) -> Result<Self, String> {
        let found = if program.parent() == Some(Path::new("")) {
            find_on_path(program)
        } else {
            Some(program.to_owned()).filter(|path| path.is_file())
        };
        let program = found
            .and_then(|path| std::path::absolute(path).ok())
            .ok_or_else(|| format!("{}: no such program", program.display()))?;
        Ok(Self { program, timeout })
    }

    /// How a `source:` line names this sed: `sed (GNU sed) 4.9` becomes `GNU sed 4.9`.
    pub fn name_and_version(&self) -> Result<String, String> {
        let outcome = self.run(&Invocation {
            args: vec!["--version".into()],
            ..Invocation::default()
        })?;
        let banner = String::from_utf8_lossy(&outcome.stdout);
        (banner.lines().next())
            .and_then(|line| line.split_once('(')?.1.split_once(')'))
            .map(|(name, version)| format!("{name} {}", version.trim()))
            .ok_or_else(|| "--version does not name this sed; use --reference".to_owned())
    }

    /// Runs sed in a fresh folder. A crash, a timeout or a flood of output is an error.
    pub fn run(&self, invocation: &Invocation) -> Result<Outcome, String> {
        let locale_variables = locale::provide(&invocation.env)?;
        self.run_in_scratch_folder(invocation, locale_variables)
            .map_err(|error| format!("{}: {error}", self.program.display()))
    }

    fn run_in_scratch_folder(
        &self,
        invocation: &Invocation,
        locale_variables: Environment,
    ) -> io::Result<Outcome> {
        let scratch = tempfile::tempdir()?;
        let (bin, work) = (scratch.path().join("bin"), scratch.path().join("work"));
        tree::write(&invocation.files, &work)?;
        // A script that runs `sed` through the `e` command must reach the sed under test.
        fs::create_dir(&bin)?;
        std::os::unix::fs::symlink(&self.program, bin.join("sed"))?;
        let search_path = env::join_paths([bin].into_iter().chain(path_folders()));

        let mut command = Command::new(&self.program);
        command
            .arg0("sed")
            .args(&invocation.args)
            .current_dir(&work)
            .env_clear()
            .env("PATH", search_path.map_err(io::Error::other)?)
            .envs(locale_variables)
            .envs(&invocation.env);
        let output = process::run(&mut command, &invocation.stdin, self.timeout)?;
        let Some(Ok(status)) = output.status.code().map(u8::try_from) else {
            let stderr = String::from_utf8_lossy(&output.stderr);
            return Err(io::Error::other(format!("{}\n{stderr}", output.status)));
        };
        Ok(Outcome {
            stdout: output.stdout,
            stderr: output.stderr,
            status,
            files: tree::read(&work)?,
        })
    }
}

pub fn find_on_path(name: &Path) -> Option<PathBuf> {
    let mut candidates = path_folders().into_iter().map(|folder| folder.join(name));
    candidates.find(|path| path.is_file())
}

fn path_folders() -> Vec<PathBuf> {
    env::var_os("PATH").map_or_else(Vec::new, |path| env::split_paths(&path).collect())
}
