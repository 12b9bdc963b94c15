//! Reads one source in large blocks.

use crate::bytes;
use crate::error::{Operation, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::SeekFrom;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd};

pub enum Source<'a> {
    /// Nothing more will be read.
    Ended,
    File(File),
    /// Read directly, since the standard library's buffer would take more than is used.
    StandardInput(io::Stdin),
    Stream(Box<dyn Read + 'a>),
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
            block_size,
            is_frugal,
            is_live: false,
            has_ended: true,
        }
    }

    pub fn switch_to(&mut self, source: Source<'a>, name: &[u8]) {
        (self.source, self.start, self.end) = (source, 0, 0);
        self.has_ended = matches!(self.source, Source::Ended);
        name.clone_into(&mut self.name);
        let cannot_seek = |fd| rustix::fs::tell(fd).is_err();
        self.is_live = self.descriptor().is_some_and(cannot_seek);
    }

    /// Gives up the source, which is read no further.
    pub fn take_source(&mut self) -> Source<'a> {
        self.has_ended = true;
        std::mem::replace(&mut self.source, Source::Ended)
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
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
        if self.has_ended {
            return Ok(false);
        }
        // A small input is spared the cost of a large block.
        if self.room.is_empty() {
            self.allocate(FIRST_BLOCK_SIZE.min(self.block_size));
        } else if self.end == self.room.end && self.room.len() < self.block_size {
            self.allocate(self.block_size);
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
            Source::File(file) => file.read(room),
            Source::StandardInput(stdin) => Ok(rustix::io::read(&*stdin, room)?),
            Source::Stream(stream) => stream.read(room),
        }
    }

    /// Appends the buffered part of a line without its delimiter. Returns whether that was found.
    #[inline(always)]
    pub fn take_line(&mut self, delimiter: u8, line: &mut Vec<u8>) -> bool {
        let buffered = self.buffered();
        let end = memchr::memchr(delimiter, buffered);
        bytes::append_line(line, buffered, 0..end.unwrap_or(buffered.len()));
        self.start = end.map_or(self.end, |end| self.start + end + 1);
        end.is_some()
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
