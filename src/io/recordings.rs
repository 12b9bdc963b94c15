//! Lets several runs read the same text from sources that can be read only once.

use crate::system::{Access, Identity, Standard, Status, files, streams};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Standard input, and each pipe or device that a run has opened.
#[derive(Clone, Debug, Default)]
pub struct Recordings(Arc<Mutex<BTreeMap<Identity, Playback>>>);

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
        let status = files::status(&streams::standard(Standard::Input))?;
        self.playback(&status, || Ok(None))
    }

    /// `None` for a file that every run can open for itself.
    pub fn open(&self, name: &[u8]) -> Option<Playback> {
        let status = files::status_of(name).ok().filter(Status::is_special)?;
        self.playback(&status, || files::open(name, Access::Read).map(Some))
            .ok()
    }

    fn playback(
        &self,
        status: &Status,
        open: impl FnOnce() -> io::Result<Option<File>>,
    ) -> io::Result<Playback> {
        let (mut known, key) = (lock(&self.0), status.identity);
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
            let length = match &recording.file {
                Some(file) => streams::read(file, room)?,
                None => streams::read(&streams::standard(Standard::Input), room)?,
            };
            recording.text.extend_from_slice(&room[..length]);
            recording.has_ended = length == 0 && !room.is_empty();
        }
        let length = (&recording.text[recording.position..]).read(room)?;
        recording.position += length;
        Ok(length)
    }
}
