//! The sed under test, and the clean surroundings that each run of it gets.

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::{env, fs, io};

use crate::invocation::{Environment, Invocation, Outcome};
use crate::process::{Ending, Job};
use crate::words::quote_start;
use crate::{locale, search_path, tree};

/// A sed that has done nothing but hang in this many runs is not run again.
const TRIAL_RUNS: usize = 16;

pub struct Sed {
    /// As the user named it.
    pub label: String,
    /// Absolute, because each run has a working folder of its own.
    pub program: PathBuf,
    timeout: Duration,
    locale_cache: PathBuf,
    runs_started: AtomicUsize,
    has_timed_out: AtomicBool,
    has_ended_in_time: AtomicBool,
}

impl Sed {
    /// Finds `program` as a shell would: a name without a slash is looked up on PATH.
    pub fn locate(program: &Path, timeout: Duration, locale_cache: &Path) -> Result<Self, String> {
        let label = program.display().to_string();
        let found = if program.parent() == Some(Path::new("")) {
            search_path::find(program)
        } else {
            Some(program.to_owned()).filter(|path| search_path::is_program(path))
        };
        let program = found
            .and_then(|path| std::path::absolute(path).ok())
            .ok_or_else(|| format!("{label}: no such program"))?;
        Ok(Self {
            label,
            program,
            timeout,
            locale_cache: locale_cache.to_owned(),
            runs_started: AtomicUsize::new(0),
            has_timed_out: AtomicBool::new(false),
            has_ended_in_time: AtomicBool::new(false),
        })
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
        if self.runs_started.fetch_add(1, Relaxed) >= TRIAL_RUNS
            && self.has_timed_out.load(Relaxed)
            && !self.has_ended_in_time.load(Relaxed)
        {
            return Err(format!(
                "not run: this sed hung in its first {TRIAL_RUNS} runs"
            ));
        }
        let locale_variables = locale::provide(&invocation.env, &self.locale_cache)?;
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
        let path = env::join_paths([bin].into_iter().chain(search_path::folders()));

        let mut command = Command::new(&self.program);
        command
            .arg0("sed")
            .args(&invocation.args)
            .current_dir(&work)
            .env_clear()
            .env("PATH", path.map_err(io::Error::other)?)
            .envs(locale_variables)
            .envs(&invocation.env);
        let job = Job::new(command, self.timeout).input(&invocation.stdin);
        let finished = job.watch_folder(&work).run()?;
        if finished.ending == Ending::TimedOut {
            self.has_timed_out.store(true, Relaxed);
        } else {
            self.has_ended_in_time.store(true, Relaxed);
        }
        let status = match finished.ending {
            Ending::Exited(status) => (status.code())
                .and_then(|code| u8::try_from(code).ok())
                .ok_or_else(|| format!("{status}\nstderr: {}", quote_start(&finished.stderr))),
            Ending::TimedOut => Err(format!("timed out: still running after {:?}", self.timeout)),
            Ending::Flooded => Err(tree::flood_message()),
        };
        Ok(Outcome {
            status: status.map_err(io::Error::other)?,
            stdout: finished.stdout,
            stderr: finished.stderr,
            files: tree::read(&work)?,
        })
    }
}
