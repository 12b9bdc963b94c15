//! The peers' latest results, kept for `--reuse` under a digest of the workload and the peer.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, io};

use crate::measurement::Measurement;

pub struct SavedResults {
    path: PathBuf,
    results: BTreeMap<u64, Measurement>,
}

impl SavedResults {
    /// A line that cannot be read is dropped, and so measured again.
    pub fn load(path: PathBuf) -> io::Result<Self> {
        let results = match fs::read_to_string(&path) {
            Ok(text) => text.lines().filter_map(parse_line).collect(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => BTreeMap::new(),
            Err(error) => return Err(error),
        };
        Ok(Self { path, results })
    }

    pub fn get(&self, key: u64) -> Option<Measurement> {
        self.results.get(&key).copied()
    }

    pub fn store(&mut self, results: impl Iterator<Item = (u64, Measurement)>) -> io::Result<()> {
        self.results.extend(results);
        let text: String = self.results.iter().map(format_line).collect();
        fs::write(&self.path, text)
    }
}

fn format_line((key, measurement): (&u64, &Measurement)) -> String {
    match measurement {
        Measurement::Finished { time, digest } => format!("{key}\t{}\t{digest}\n", time.as_nanos()),
        Measurement::Failed => format!("{key}\tfailed\n"),
        Measurement::TimedOut => format!("{key}\ttimed-out\n"),
        Measurement::WrongOutput => format!("{key}\twrong-output\n"),
    }
}

fn parse_line(line: &str) -> Option<(u64, Measurement)> {
    let (key, result) = line.split_once('\t')?;
    let measurement = match result {
        "failed" => Measurement::Failed,
        "timed-out" => Measurement::TimedOut,
        "wrong-output" => Measurement::WrongOutput,
        _ => {
            let (nanoseconds, digest) = result.split_once('\t')?;
            Measurement::Finished {
                time: Duration::from_nanos(nanoseconds.parse().ok()?),
                digest: digest.parse().ok()?,
            }
        }
    };
    Some((key.parse().ok()?, measurement))
}
