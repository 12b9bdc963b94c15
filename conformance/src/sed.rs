//! The sed under test, and the clean surroundings that each run of it gets.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::{env, fs, io};

use crate::fault::Fault;
use crate::invocation::{Environment, Invocation, Outcome};
use crate::options::Options;
use crate::process::{Ending, Job};
use crate::words::quote_start;
use crate::{locale, search_path, shell, tree};

/// A sed that has done nothing but hang in this many runs is not run again.
const TRIAL_RUNS: usize = 16;

/// Whether a loop is stopped by the clock or by its output is chance, so both fail in one manner.
const RUNAWAY: &str = "runaway";

const SHELL: &str = "/bin/sh";

pub struct Sed {
    /// As the user named it.
    pub label: String,
    /// Absolute, because each run has a working folder of its own.
    program: PathBuf,
    /// They come before those of each case.
    args: Vec<OsString>,
    timeout: Duration,
    locale_cache: PathBuf,
    runs_started: AtomicUsize,
    has_timed_out: AtomicBool,
    has_ended_in_time: AtomicBool,
}

impl Sed {
    /// Finds `program` as a shell would: a name without a slash is looked up on PATH.
    pub fn locate(program: &Path, options: &Options, locale_cache: &Path) -> Result<Self, String> {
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
            args: options.sed_args.clone(),
            timeout: options.timeout,
            locale_cache: locale_cache.to_owned(),
            runs_started: AtomicUsize::new(0),
            has_timed_out: AtomicBool::new(false),
            has_ended_in_time: AtomicBool::new(false),
        })
    }

    /// How a `source:` line names this sed.
    pub fn name_and_version(&self) -> Option<String> {
        name_and_version(self.version_text()?.lines().next()?)
    }

    pub fn is_exact_sed(&self) -> bool {
        (self.version_text()).is_some_and(|text| text.contains("exact-sed"))
    }

    fn version_text(&self) -> Option<String> {
        let outcome = self.run(&Invocation {
            args: vec!["--version".into()],
            ..Invocation::default()
        });
        Some(String::from_utf8_lossy(&outcome.ok()?.stdout).into_owned())
    }

    /// A shell command that does what `run` does, and then prints the `written` files.
    pub fn command(&self, invocation: Invocation, written: &[&Path]) -> String {
        shell::command(&self.program, &invocation.after(&self.args), written)
    }

    /// Runs sed in a fresh folder. A crash, a timeout or a flood of output is an error.
    pub fn run(&self, invocation: &Invocation) -> Result<Outcome, Fault> {
        if self.runs_started.fetch_add(1, Relaxed) >= TRIAL_RUNS
            && self.has_timed_out.load(Relaxed)
            && !self.has_ended_in_time.load(Relaxed)
        {
            let detail = format!("not run: this sed hung in its first {TRIAL_RUNS} runs");
            return Err(Fault::new(RUNAWAY, detail));
        }
        let locale_variables = locale::provide(&invocation.env, &self.locale_cache)
            .map_err(|detail| Fault::new("unrun", detail))?;
        let mut result =
            (self.run_in_scratch_folder(invocation, locale_variables)).unwrap_or_else(|error| {
                Err(match error.kind() {
                    io::ErrorKind::FileTooLarge => Fault::new(RUNAWAY, error.to_string()),
                    _ => Fault::new("unrun", error.to_string()),
                })
            });
        if let Err(fault) = &mut result {
            fault.detail = format!("{}: {}", self.program.display(), fault.detail);
        }
        result
    }

    fn run_in_scratch_folder(
        &self,
        invocation: &Invocation,
        locale_variables: Environment,
    ) -> io::Result<Result<Outcome, Fault>> {
        let scratch = tempfile::tempdir()?;
        let (bin, work) = (scratch.path().join("bin"), scratch.path().join("work"));
        tree::write(&invocation.files, &invocation.modes, &work)?;
        // A script that runs `sed` through the `e` command must reach the sed under test.
        fs::create_dir(&bin)?;
        std::os::unix::fs::symlink(&self.program, bin.join("sed"))?;

        let mut command = self.launcher(invocation, &bin)?;
        let path = env::join_paths([bin].into_iter().chain(search_path::folders()));
        command
            .args(&self.args)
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
        // Reading them also lets the folder be removed, whatever the modes.
        let files = tree::read(&work);
        let (manner, detail) = match finished.ending {
            Ending::Exited(status) if let Some(Ok(status)) = status.code().map(u8::try_from) => {
                let (files, modes) = files?;
                return Ok(Ok(Outcome {
                    status,
                    stdout: finished.stdout,
                    stderr: finished.stderr,
                    files,
                    modes,
                }));
            }
            Ending::Exited(status) => (
                "crash",
                format!("{status}\nstderr: {}", quote_start(&finished.stderr)),
            ),
            Ending::TimedOut => (
                RUNAWAY,
                format!("timed out: still running after {:?}", self.timeout),
            ),
            Ending::Flooded => (RUNAWAY, tree::flood_message()),
        };
        Ok(Err(Fault::new(manner, detail)))
    }

    /// Starts the program as `sed`, through a shell if it needs a umask or a limit.
    fn launcher(&self, invocation: &Invocation, bin: &Path) -> io::Result<Command> {
        let settings = invocation.process_settings();
        if settings.is_empty() {
            let mut command = Command::new(&self.program);
            command.arg0("sed");
            return Ok(command);
        }
        if !search_path::is_program(Path::new(SHELL)) {
            return Err(io::Error::other(format!(
                "not run: this case needs {SHELL}"
            )));
        }
        let mut shell = Command::new(SHELL);
        let script = format!(r#"{settings}PATH=$0:$PATH; exec sed "$@""#);
        shell.args(["-c", &script]).arg(bin);
        Ok(shell)
    }
}

/// Both `sed (GNU sed) 4.9` and `sed 0.3.0 (uutils)` name the maker in parentheses.
fn name_and_version(banner: &str) -> Option<String> {
    let (before, rest) = banner.split_once('(')?;
    let (name, after) = rest.split_once(')')?;
    Some(match after.trim() {
        "" => format!("{name} {}", before.trim()),
        version => format!("{name} {version}"),
    })
}
