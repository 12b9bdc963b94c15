//! Runs one sed on one case in a scratch folder, within limits of time and output.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use exact_sed_conformance::process::{self, Job};
use tempfile::TempDir;

use crate::case::Case;

const OUTPUT_CAP: usize = 1 << 20;

pub struct Outcomes {
    pub gnu: Outcome,
    pub ours: Outcome,
}

/// Everything that a run leaves behind.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub files: BTreeMap<OsString, Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Status(i32),
    Crashed,
    /// Killed for taking too long or writing too much.
    RanAway,
}

/// A working folder that is empty between runs, with standard input kept beside it.
pub struct Scratch {
    root: TempDir,
    folder: PathBuf,
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        // Creating files on a disk costs more than running sed, so use memory where there is some.
        let root = TempDir::new_in("/dev/shm").or_else(|_| TempDir::new())?;
        let folder = root.path().join("work");
        fs::create_dir(&folder)?;
        Ok(Self { root, folder })
    }

    pub fn run(&self, sed: &Path, case: &Case, time_limit: Duration) -> io::Result<Outcome> {
        self.run_with(sed, case, case.arguments(), time_limit)
    }

    /// With other arguments than the case's own.
    pub fn run_with(
        &self,
        sed: &Path,
        case: &Case,
        arguments: Vec<Vec<u8>>,
        time_limit: Duration,
    ) -> io::Result<Outcome> {
        for (name, content) in case.files() {
            fs::write(self.folder.join(name), content)?;
        }
        let stdin_path = self.root.path().join("stdin");
        fs::write(&stdin_path, &case.stdin)?;
        let mut command = Command::new(sed);
        command
            .arg0("sed")
            .args(arguments.into_iter().map(OsString::from_vec))
            .env_clear()
            .envs(case.environment())
            .current_dir(&self.folder);
        let finished = Job::new(command, time_limit)
            .stdin(File::open(&stdin_path)?)
            .output_cap(OUTPUT_CAP)
            .watch_folder(&self.folder)
            .run()?;
        let ending = match finished.ending {
            process::Ending::Exited(status) => {
                status.code().map_or(Ending::Crashed, Ending::Status)
            }
            process::Ending::TimedOut | process::Ending::Flooded => Ending::RanAway,
        };
        Ok(Outcome {
            ending,
            stdout: finished.stdout,
            stderr: finished.stderr,
            files: self.take_files()?,
        })
    }

    fn take_files(&self) -> io::Result<BTreeMap<OsString, Vec<u8>>> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(&self.folder)? {
            let entry = entry?;
            files.insert(entry.file_name(), read_capped(&entry.path())?);
            fs::remove_file(entry.path())?;
        }
        Ok(files)
    }
}

fn read_capped(path: &Path) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    File::open(path)?
        .take(OUTPUT_CAP as u64)
        .read_to_end(&mut content)?;
    Ok(content)
}
