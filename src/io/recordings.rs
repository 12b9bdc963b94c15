//! Lets several runs read the same text from sources that can be read only once.

use super::names::path;
use rustix::fs::FileType;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Standard input, and each pipe or device that a run has opened, by its device and inode.
#[derive(Clone, Debug, Default)]
pub struct Recordings(Arc<Mutex<BTreeMap<(u64, u64), Playback>>>);

/// All who read a source in one run share their place in it, as the readers of a pipe do.
#[derive(Clone, Debug)]
pub struct Playback(Arc<Mutex<Recording>>);

/// No more is taken from a source than some run has asked for, since it may never end.
#[derive(Debug)]
struct Recording {
    /// `None` for standard input.
    file: Option<File>,
    text: Vec<u8>,
    has_ended: bool,
    position: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Recordings {
    /// Prepares for another run.
    pub fn rewind(&self) {
        (lock(&self.0).values()).for_each(|playback| lock(&playback.0).position = 0);
    }

    pub fn standard_input(&self) -> io::Result<Playback> {
        self.playback(&rustix::fs::fstat(io::stdin())?, || Ok(None))
    }

    /// `None` for a file that every run can open for itself.
    pub fn open(&self, name: &[u8]) -> Option<Playback> {
        let status = rustix::fs::stat(path(name)).ok()?;
        let kind = FileType::from_raw_mode(status.st_mode);
        if kind.is_file() || kind.is_dir() {
            return None;
        }
        self.playback(&status, || File::open(path(name)).map(Some))
            .ok()
    }

    #[allow(clippy::unnecessary_cast, reason = "the types vary by system")]
    fn playback(
        &self,
        status: &rustix::fs::Stat,
        open: impl FnOnce() -> io::Result<Option<File>>,
    ) -> io::Result<Playback> {
        let (mut known, key) = (lock(&self.0), (status.st_dev as u64, status.st_ino as u64));
        if let Some(playback) = known.get(&key) {
            return Ok(playback.clone());
        }
        let recording = Recording {
            file: open()?,
            text: Vec::new(),
            has_ended: false,
            position: 0,
        };
        let playback = Playback(Arc::new(Mutex::new(recording)));
        Ok(known.entry(key).or_insert(playback).clone())
    }
}

impl Read for Playback {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let recording = &mut *lock(&self.0);
        if recording.position == recording.text.len() && !recording.has_ended {
            let length = match &mut recording.file {
                Some(file) => file.read(room)?,
                None => rustix::io::read(io::stdin(), &mut *room)?,
            };
            recording.text.extend_from_slice(&room[..length]);
            recording.has_ended = length == 0 && !room.is_empty();
        }
        let length = (&recording.text[recording.position..]).read(room)?;
        recording.position += length;
        Ok(length)
    }
}
