//! Where a reader's bytes come from.

use super::recordings::Recordings;
use crate::system::{Standard, streams};
use std::fs::File;
use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::sync::Arc;

pub enum Source<'a> {
    /// Nothing more will be read.
    Ended,
    File(Arc<File>),
    StandardInput(ManuallyDrop<File>),
    Stream(Box<dyn Read + 'a>),
}

impl Source<'_> {
    pub fn standard_input(recordings: Option<&Recordings>) -> Self {
        match recordings.map(Recordings::standard_input) {
            Some(Ok(playback)) => Self::Stream(Box::new(playback)),
            _ => Self::StandardInput(streams::standard(Standard::Input)),
        }
    }

    /// `None` unless this name must be read through a recording.
    pub fn recorded(name: &[u8], recordings: Option<&Recordings>) -> Option<Self> {
        Some(Self::Stream(Box::new(recordings?.open(name)?)))
    }

    pub fn file(&self) -> Option<&File> {
        match self {
            Self::File(file) => Some(file),
            Self::StandardInput(stdin) => Some(stdin),
            Self::Ended | Self::Stream(_) => None,
        }
    }

    pub fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Ended => Ok(0),
            Self::File(file) => streams::read(file, room),
            Self::StandardInput(stdin) => streams::read(stdin, room),
            Self::Stream(stream) => stream.read(room),
        }
    }
}
