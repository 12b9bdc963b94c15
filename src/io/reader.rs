//! Reads one source in large blocks.

use super::recordings::Recordings;
use crate::diagnostics::{Operation, Result};
use crate::system::vector;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{FileType, SeekFrom};
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;

pub enum Source<'a> {
    /// Nothing more will be read.
    Ended,
    File(Arc<File>),
    /// Read directly, since the standard library's buffer would take more than is used.
    StandardInput(io::Stdin),
    Stream(Box<dyn Read + 'a>),
}

impl Source<'_> {
    pub fn standard_input(recordings: Option<&Recordings>) -> Self {
        match recordings.map(Recordings::standard_input) {
            Some(Ok(playback)) => Self::Stream(Box::new(playback)),
            _ => Self::StandardInput(io::stdin()),
        }
    }

    /// `None` unless this name must be read through a recording.
    pub fn recorded(name: &[u8], recordings: Option<&Recordings>) -> Option<Self> {
        Some(Self::Stream(Box::new(recordings?.open(name)?)))
    }
}

pub struct Reader<'a> {
    source: Source<'a>,
    name: Vec<u8>,
    /// `start..end` has been read and not yet used.
    block: Vec<u8>,
    /// The part of it that reads go to.
    room: Range<usize>,
    start: usize,
    end: usize,
    /// The bytes read from all sources so far.
    total: u64,
    total_before_source: u64,
    block_size: usize,
    /// Takes no byte that cannot be given back, so others can go on where this run stops.
    is_frugal: bool,
    /// Pipes and terminals can make a read wait, and cannot be rewound.
    is_live: bool,
    has_ended: bool,
}

impl<'a> Reader<'a> {
    pub fn new(block_size: usize, is_frugal: bool) -> Self {
        let (source, name, block) = (Source::Ended, Vec::new(), Vec::new());
        Self {
            source,
            name,
            block,
            room: 0..0,
            start: 0,
            end: 0,
            total: 0,
            total_before_source: 0,
            block_size,
            is_frugal,
            is_live: false,
            has_ended: true,
        }
    }

    pub fn switch_to(&mut self, source: Source<'a>, name: &[u8]) {
        (self.source, self.start, self.end) = (source, 0, 0);
        self.total_before_source = self.total;
        self.has_ended = matches!(self.source, Source::Ended);
        name.clone_into(&mut self.name);
        let cannot_seek = |fd| rustix::fs::tell(fd).is_err();
        self.is_live = self.descriptor().is_some_and(cannot_seek);
    }

    pub(super) fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        match &self.source {
            Source::File(file) => Some(file.as_fd()),
            Source::StandardInput(stdin) => Some(stdin.as_fd()),
            Source::Ended | Source::Stream(_) => None,
        }
    }

    /// What has been read and not yet used.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.block[self.start..self.end]
    }

    /// How many bytes, from all sources, come before those buffered.
    pub fn offset(&self) -> u64 {
        self.total - self.buffered().len() as u64
    }

    /// How many bytes of this source have been used.
    pub(super) fn used(&self) -> u64 {
        self.offset() - self.total_before_source
    }

    /// Whether the end of this source has been seen.
    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    #[inline]
    pub fn consume(&mut self, length: usize) {
        self.start += length;
    }

    /// Whether the next read would have to wait for a writer.
    pub fn would_block(&self) -> bool {
        let is_ready = |fd| {
            poll(
                &mut [PollFd::from_borrowed_fd(fd, PollFlags::IN)],
                Some(&Timespec::default()),
            ) == Ok(1)
        };
        !self.has_ended
            && self
                .descriptor()
                .is_none_or(|fd| self.is_live && !is_ready(fd))
    }

    /// Reads the next block, once the last is used up. Returns false at the end of the source.
    pub fn refill(&mut self) -> Result<bool> {
        const FIRST_BLOCK_SIZE: usize = 4096;
        const GROWTH: usize = 6;
        if self.has_ended {
            return Ok(false);
        }
        // A small input is spared the cost of a large block.
        if self.room.is_empty() {
            self.allocate(FIRST_BLOCK_SIZE.min(self.block_size));
        } else if self.end == self.room.end && self.room.len() < self.block_size {
            self.allocate(self.block_size.min(GROWTH * self.room.len()));
        }
        let length = loop {
            match self.read_block() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result.map_err(Operation::Read.on(&self.name))?,
            }
        };
        (self.start, self.end, self.has_ended) =
            (self.room.start, self.room.start + length, length == 0);
        self.total += length as u64;
        Ok(length > 0)
    }

    /// Some processors copy five times slower to just past the start of a page, which is where the
    /// allocator puts a large block.
    fn allocate(&mut self, size: usize) {
        const ALIGNMENT: usize = 64;
        self.block = vec![0; size + ALIGNMENT];
        let start = self.block.as_ptr().align_offset(ALIGNMENT).min(ALIGNMENT);
        self.room = start..start + size;
    }

    fn read_block(&mut self) -> io::Result<usize> {
        let length = if self.is_frugal && self.is_live {
            1
        } else {
            self.room.len()
        };
        let room = &mut self.block[self.room.start..][..length];
        match &mut self.source {
            Source::Ended => Ok(0),
            Source::File(file) => (&**file).read(room),
            Source::StandardInput(stdin) => Ok(rustix::io::read(&*stdin, room)?),
            Source::Stream(stream) => stream.read(room),
        }
    }

    /// The length of the next line without its delimiter, if all of it is buffered.
    #[inline(always)]
    pub fn line_length(&self, delimiter: u8) -> Option<usize> {
        vector::line_length(delimiter, self.buffered(), self.end - self.start)
    }

    /// Takes the buffered part of a line, and says whether its delimiter, which it leaves out, was there.
    pub fn take_piece(&mut self, delimiter: u8) -> (&[u8], bool) {
        let (start, length) = (self.start, self.line_length(delimiter));
        let end = length.map_or(self.end, |length| start + length);
        self.start = end + usize::from(length.is_some());
        (&self.block[start..end], length.is_some())
    }

    /// The offsets in a regular file of what has not been used, buffered or not.
    pub(super) fn unread_span(&self) -> Option<Range<u64>> {
        let file = self
            .descriptor()
            .filter(|_| !self.is_live && !self.has_ended)?;
        let status = rustix::fs::fstat(file).ok()?;
        let start = rustix::fs::tell(file)
            .ok()?
            .checked_sub(self.buffered().len() as u64)?;
        let is_regular = FileType::from_raw_mode(status.st_mode).is_file();
        Some(start..status.st_size as u64).filter(|span| is_regular && !span.is_empty())
    }

    /// Passes over bytes of a regular file that have been used by other means.
    pub fn skip(&mut self, length: u64) -> Result<()> {
        let Some(unbuffered) = length.checked_sub(self.buffered().len() as u64) else {
            self.start += length as usize;
            return Ok(());
        };
        (self.start, self.total) = (self.end, self.total + unbuffered);
        let seek = |file| rustix::fs::seek(file, SeekFrom::Current(unbuffered as i64));
        self.descriptor()
            .map_or(Ok(0), seek)
            .map(drop)
            .map_err(Operation::Read.on(&self.name))
    }

    /// Reads on in part of a block that was filled elsewhere, and then ends.
    pub fn lend(&mut self, block: Vec<u8>, lines: Range<usize>) {
        debug_assert!(self.has_ended);
        self.total += lines.len() as u64;
        (self.block, self.start, self.end) = (block, lines.start, lines.end);
    }

    pub fn take_back(&mut self) -> Vec<u8> {
        (self.start, self.end) = (0, 0);
        std::mem::take(&mut self.block)
    }

    /// Starts a named file again from the beginning, if it allows that.
    pub fn rewind(&mut self) {
        if let Source::File(file) = &self.source
            && rustix::fs::seek(file, SeekFrom::Start(0)).is_ok()
        {
            (self.start, self.end, self.has_ended) = (0, 0, false);
        }
    }

    /// Leaves standard input just past what was used, for the next program to read on.
    pub fn give_back(&mut self) {
        if let Source::StandardInput(stdin) = &self.source
            && self.end > self.start
        {
            // A pipe cannot take anything back, and that is no error.
            let _ = rustix::fs::seek(
                stdin,
                SeekFrom::Current(self.start as i64 - self.end as i64),
            );
        }
    }
}
