//! What one sed made of one workload: its time, and a digest of what it wrote.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Measurement {
    Finished { time: Duration, digest: u64 },
    Failed,
    TimedOut,
    WrongOutput,
}

impl Measurement {
    pub fn time(&self) -> Option<Duration> {
        match self {
            Self::Finished { time, .. } => Some(*time),
            _ => None,
        }
    }

    pub fn digest(&self) -> Option<u64> {
        match self {
            Self::Finished { digest, .. } => Some(*digest),
            _ => None,
        }
    }

    /// Runs again, unless an earlier run went wrong, and keeps the better time.
    pub fn improve(&mut self, run: impl FnOnce() -> io::Result<Self>) -> io::Result<()> {
        if let Self::Finished { time, digest } = *self {
            match run()? {
                next if next.digest().is_some_and(|new| new != digest) => *self = Self::WrongOutput,
                Self::Finished { time: new, .. } if new >= time => {}
                Self::TimedOut => {}
                next => *self = next,
            }
        }
        Ok(())
    }
}

pub fn digest(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
