//! Times one whole process on one workload, and digests what it wrote.

use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use exact_sed_conformance::process::{Ending, Job};

use crate::measurement::{Measurement, digest};
use crate::workloads::{Feed, Workload};

pub const TIME_LIMIT: Duration = Duration::from_secs(6);

const EUC_JP: &str = "ja_JP.EUC-JP";

pub struct Trial<'a> {
    pub workload: &'a Workload,
    pub input: &'a Path,
    pub folder: &'a Path,
}

impl Trial<'_> {
    /// Writes the files that the workload needs. Fails with `Unsupported` if its locale cannot be made.
    pub fn prepare(&self) -> io::Result<()> {
        let locale = self.folder.join(EUC_JP);
        if self.workload.input.is_euc_jp() && !locale.join("LC_CTYPE").exists() {
            let made = Command::new("localedef")
                .args(["-i", "ja_JP", "-f", "EUC-JP"])
                .arg(locale)
                .output();
            if !made.is_ok_and(|made| made.status.success()) {
                return Err(io::Error::new(
                    io::ErrorKind::Unsupported,
                    "localedef cannot make its locale",
                ));
            }
        }
        fs::write(self.folder.join("script"), &self.workload.script)
    }

    pub fn run_sed(&self, program: &Path) -> io::Result<Measurement> {
        self.run(|| {
            let mut command = Command::new(program);
            // BusyBox chooses its tool by this name.
            command.arg0("sed").args(&self.workload.arguments);
            command
        })
    }

    /// The floor: the same bytes through `read` and `write`. `cat` would have the kernel copy them.
    pub fn run_copy(&self) -> io::Result<Measurement> {
        self.run(|| {
            if let Feed::InPlace(_) = self.workload.feed {
                return Command::new("cat");
            }
            let mut command = Command::new("dd");
            command.arg("bs=131072");
            command
        })
    }

    fn run(&self, new_command: impl Fn() -> Command) -> io::Result<Measurement> {
        let output = self.folder.join("output");
        let mut edited = Vec::new();
        let mut repeats = 1;
        match self.workload.feed {
            Feed::InPlace(count) => edited = self.split_input(count)?,
            Feed::Repeated(count) => repeats = count,
            Feed::File | Feed::Pipe => {}
        }

        let mut best = Duration::MAX;
        for _ in 0..repeats {
            // A fresh file, because ext4 flushes one that was truncated when it is closed.
            if output.exists() {
                fs::remove_file(&output)?;
            }
            let mut command = new_command();
            command
                .env("LC_ALL", "C.UTF-8")
                .env_remove("POSIXLY_CORRECT")
                .env_remove("SED_DIALECT")
                .current_dir(self.folder);
            if self.workload.input.is_euc_jp() {
                command.env("LC_ALL", EUC_JP).env("LOCPATH", self.folder);
            }
            match self.time(command, &edited, File::create(&output)?)? {
                Ok(time) => best = best.min(time),
                Err(failure) => return Ok(failure),
            }
        }

        let mut written = fs::read(output)?;
        for path in edited {
            written.extend(fs::read(self.folder.join(path))?);
        }
        Ok(Measurement::Finished {
            time: best,
            digest: digest(&written),
        })
    }

    fn time(
        &self,
        mut command: Command,
        edited: &[PathBuf],
        output: File,
    ) -> io::Result<Result<Duration, Measurement>> {
        let mut producer = None;
        let source: Stdio = match self.workload.feed {
            Feed::Pipe => {
                let (reader, writer) = io::pipe()?;
                producer = Some(Command::new("cat").arg(self.input).stdout(writer).spawn()?);
                reader.into()
            }
            Feed::InPlace(_) => {
                command.args(edited);
                Stdio::null()
            }
            _ if command.get_program() == "dd" => File::open(self.input)?.into(),
            _ => {
                command.arg(self.input);
                Stdio::null()
            }
        };
        let finished = Job::new(command, TIME_LIMIT)
            .stdin(source)
            .stdout(output)
            .run()?;
        if let Some(mut producer) = producer {
            producer.wait()?;
        }
        Ok(match finished.ending {
            Ending::Exited(status) if status.success() => Ok(finished.wall_time),
            Ending::Exited(_) | Ending::Flooded => Err(Measurement::Failed),
            Ending::TimedOut => Err(Measurement::TimedOut),
        })
    }

    /// Deals the input's lines into `count` new files, and returns their paths within the folder.
    fn split_input(&self, count: usize) -> io::Result<Vec<PathBuf>> {
        let parent = self.folder.join("files");
        if parent.exists() {
            fs::remove_dir_all(&parent)?;
        }
        fs::create_dir(parent)?;
        let text = fs::read_to_string(self.input)?;
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        (0..count)
            .map(|index| {
                let share = index * lines.len() / count..(index + 1) * lines.len() / count;
                let path = PathBuf::from(format!("files/{index}.txt"));
                fs::write(self.folder.join(&path), lines[share].concat())?;
                Ok(path)
            })
            .collect()
    }
}
