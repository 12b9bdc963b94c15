//! Runs one sed on one case in a scratch folder, within limits of time and output.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::case::Case;

const OUTPUT_CAP: u64 = 1 << 20;
/// How often a silent sed is checked against the limits.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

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

/// A working folder that is empty between runs, with standard input and error kept beside it.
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
        for (name, content) in case.files() {
            fs::write(self.folder.join(name), content)?;
        }
        let stdin_path = self.root.path().join("stdin");
        let stderr_path = self.root.path().join("stderr");
        fs::write(&stdin_path, &case.stdin)?;
        // Unlike a pipe, a socket pair can be read with a timeout, which saves a thread per run.
        let (reader, writer) = UnixStream::pair()?;
        reader.set_read_timeout(Some(WATCH_INTERVAL))?;

        let mut child = Command::new(sed)
            .arg0("sed")
            .args(case.arguments().into_iter().map(OsString::from_vec))
            .env_clear()
            .envs(case.environment())
            .current_dir(&self.folder)
            .stdin(File::open(&stdin_path)?)
            .stdout(OwnedFd::from(writer))
            .stderr(File::create(&stderr_path)?)
            .spawn()?;
        let mut stdout = Vec::new();
        let watched = self.watch(&mut child, reader, &mut stdout, time_limit);
        if !matches!(watched, Ok(Some(_))) {
            child.kill()?;
            child.wait()?;
        }
        let ending = match watched? {
            Some(status) => status.code().map_or(Ending::Crashed, Ending::Status),
            None => Ending::RanAway,
        };
        Ok(Outcome {
            ending,
            stdout,
            stderr: read_capped(&stderr_path)?,
            files: self.take_files()?,
        })
    }

    /// Collects the output until the child exits, or returns `None` once it is over a limit.
    fn watch(
        &self,
        child: &mut Child,
        reader: UnixStream,
        stdout: &mut Vec<u8>,
        time_limit: Duration,
    ) -> io::Result<Option<ExitStatus>> {
        let deadline = Instant::now() + time_limit;
        let mut reader = reader.take(OUTPUT_CAP);
        let mut buffer = [0; 4096];
        while reader.limit() > 0 && Instant::now() < deadline {
            match reader.read(&mut buffer) {
                Ok(0) => match child.try_wait()? {
                    Some(status) => return Ok(Some(status)),
                    None => thread::sleep(Duration::from_micros(50)),
                },
                Ok(length) => stdout.extend(&buffer[..length]),
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    if self.has_oversized_file()? {
                        break;
                    }
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    fn has_oversized_file(&self) -> io::Result<bool> {
        // An entry may vanish under us, as the temporary file of `-i` does.
        Ok(fs::read_dir(&self.folder)?
            .filter_map(|entry| entry.ok()?.metadata().ok())
            .any(|metadata| metadata.len() > OUTPUT_CAP))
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
        .take(OUTPUT_CAP)
        .read_to_end(&mut content)?;
    Ok(content)
}
