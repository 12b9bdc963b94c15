//! Reads one source in large blocks.

use super::line_ends::LineEnds;
use super::recordings::Recordings;
use crate::diagnostics::{Operation, Result};
use crate::system::memory::reserve_large;
use crate::system::stopping::retrying;
use crate::system::{LARGE, Standard, files, streams};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::sync::Arc;

/// A small input is spared the cost of a large block. Each read that is filled asks for so many times
/// as much.
const FIRST_READ_SIZE: usize = 4096;
const GROWTH: usize = 4;
/// Some processors copy five times slower to just past the start of a page, which is where the
/// allocator puts a large block. So reads go to a multiple of this.
const ALIGNMENT: usize = 64;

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
}

pub struct Reader<'a> {
    source: Source<'a>,
    name: Vec<u8>,
    /// `start..end` has been read and not yet used. It grows to hold the longest line.
    block: Vec<u8>,
    line_ends: LineEnds,
    /// How much the next read asks for.
    read_size: usize,
    /// Where `start` stood when more was last read.
    first: usize,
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
            line_ends: LineEnds::default(),
            read_size: FIRST_READ_SIZE.min(block_size),
            first: 0,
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
        (self.first, self.total_before_source) = (0, self.total);
        self.line_ends.restart(0);
        self.has_ended = matches!(self.source, Source::Ended);
        name.clone_into(&mut self.name);
        self.is_live = self.file().is_some_and(|file| !streams::can_seek(file));
    }

    pub(super) fn file(&self) -> Option<&File> {
        match &self.source {
            Source::File(file) => Some(file),
            Source::StandardInput(stdin) => Some(stdin),
            Source::Ended | Source::Stream(_) => None,
        }
    }

    /// What has been read and not yet used.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.block[self.start..self.end]
    }

    #[inline(always)]
    pub fn has_buffered(&self) -> bool {
        self.start < self.end
    }

    /// What views refer to. It stays as it is until more is read, and may end in spare room.
    #[inline(always)]
    pub fn block(&self) -> &[u8] {
        &self.block
    }

    /// The block without that room.
    #[inline(always)]
    pub fn filled(&self) -> &[u8] {
        &self.block[..self.end]
    }

    /// Where in the block the next line starts.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.start
    }

    /// How many bytes, from all sources, come before those buffered.
    pub fn offset(&self) -> u64 {
        self.total - self.buffered().len() as u64
    }

    /// How many bytes of this source have been used.
    pub(super) fn used(&self) -> u64 {
        self.offset() - self.total_before_source
    }

    /// Those that have been used since more was last read.
    pub(super) fn used_text(&self) -> &[u8] {
        &self.block[self.first..self.start]
    }

    /// Whether the end of this source has been seen.
    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    #[inline]
    pub fn consume(&mut self, length: usize) {
        self.start += length;
        self.line_ends.skip_to(self.start);
    }

    /// Whether the next read would have to wait for a writer.
    pub fn would_block(&self) -> bool {
        !self.has_ended && (self.file()).is_none_or(|file| self.is_live && !streams::is_ready(file))
    }

    /// Reads more, once no whole line is left. Returns false at the end of the source.
    pub fn refill(&mut self) -> Result<bool> {
        self.first = self.start;
        if self.has_ended {
            return Ok(false);
        }
        let wanted = if self.is_frugal && self.is_live {
            1
        } else {
            self.read_size
        };
        self.make_room(wanted);
        let length =
            retrying(|| self.read_block(wanted)).map_err(Operation::Read.on(&self.name))?;
        if length == self.read_size {
            self.read_size = self.block_size.min(GROWTH * self.read_size);
        }
        (self.end, self.has_ended) = (self.end + length, length == 0);
        self.total += length as u64;
        Ok(length > 0)
    }

    /// Moves what is left of the block to its front, unless that is a line which began there.
    fn make_room(&mut self, wanted: usize) {
        /// So much is left for the start of a line, so that the block need seldom grow.
        const SLACK: usize = 1024;
        let (kept, searched) = (
            self.end - self.start,
            self.line_ends.searched().max(self.start) - self.start,
        );
        let size = if self.start < ALIGNMENT && kept > 0 {
            self.end
        } else {
            kept + ALIGNMENT
        } + wanted;
        if size > self.block.len() {
            if size + SLACK > self.block.capacity().max(LARGE / 2) {
                reserve_large(&mut self.block, LARGE);
            }
            self.block.resize(size + SLACK, 0);
        }
        if self.start >= ALIGNMENT || kept == 0 {
            let start = self
                .block
                .as_ptr()
                .wrapping_add(kept)
                .align_offset(ALIGNMENT)
                .min(ALIGNMENT - 1);
            self.block.copy_within(self.start..self.end, start);
            (self.first, self.start, self.end) = (start, start, start + kept);
        }
        self.line_ends.restart(self.start + searched);
    }

    /// Gives back the memory of all that has been used.
    pub(super) fn drop_used(&mut self) {
        self.block = self.buffered().to_vec();
        (self.first, self.start, self.end) = (0, 0, self.block.len());
        self.line_ends.restart(0);
    }

    fn read_block(&mut self, length: usize) -> io::Result<usize> {
        let room = &mut self.block[self.end..][..length];
        match &mut self.source {
            Source::Ended => Ok(0),
            Source::File(file) => streams::read(file, room),
            Source::StandardInput(stdin) => streams::read(stdin, room),
            Source::Stream(stream) => stream.read(room),
        }
    }

    /// Where the next line lies in the block, without its delimiter, if its end has been listed.
    #[inline(always)]
    pub fn take_line(&mut self) -> Option<Range<usize>> {
        let end = self.line_ends.take()?;
        Some(std::mem::replace(&mut self.start, end + 1)..end)
    }

    /// Returns whether the block has a whole line left. If so, it is listed.
    pub fn list_lines(&mut self, delimiter: u8) -> bool {
        self.line_ends.list(&self.block[..self.end], delimiter)
    }

    /// Where all that is left lies in the block.
    pub fn take_rest(&mut self) -> Range<usize> {
        let rest = self.start..self.end;
        self.consume(rest.len());
        rest
    }

    /// Puts a byte into the block's spare room, where it is no input. Returns whether there was any.
    pub fn put_after_end(&mut self, byte: u8) -> bool {
        (self.block.get_mut(self.end).map(|spare| *spare = byte)).is_some()
    }

    /// The offsets in a regular file of what has not been used, buffered or not.
    pub(super) fn unread_span(&self) -> Option<Range<u64>> {
        let mut file = self.file().filter(|_| !self.is_live && !self.has_ended)?;
        let status = files::status(file).ok()?;
        let start = (file.stream_position().ok()?).checked_sub(self.buffered().len() as u64)?;
        Some(start..status.length).filter(|span| status.is_regular() && !span.is_empty())
    }

    /// Passes over bytes of a regular file that have been used by other means.
    pub fn skip(&mut self, length: u64) -> Result<()> {
        let Some(unbuffered) = length.checked_sub(self.buffered().len() as u64) else {
            self.consume(length as usize);
            return Ok(());
        };
        self.take_rest();
        self.total += unbuffered;
        (self.file())
            .map_or(Ok(()), |mut file| file.seek_relative(unbuffered as i64))
            .map_err(Operation::Read.on(&self.name))
    }

    /// Reads on in part of a block that was filled elsewhere, and then ends.
    pub fn lend(&mut self, block: Vec<u8>, lines: Range<usize>) {
        debug_assert!(self.has_ended);
        self.total += lines.len() as u64;
        (self.block, self.start, self.end) = (block, lines.start, lines.end);
        self.line_ends.restart(self.start);
    }

    pub fn take_back(&mut self) -> Vec<u8> {
        (self.first, self.start, self.end) = (0, 0, 0);
        self.line_ends.restart(0);
        std::mem::take(&mut self.block)
    }

    /// Starts a named file again from the beginning, if it allows that.
    pub fn rewind(&mut self) {
        if let Source::File(file) = &self.source
            && streams::can_seek(file)
            && (&**file).rewind().is_ok()
        {
            (self.start, self.end, self.has_ended) = (0, 0, false);
            self.line_ends.restart(0);
        }
    }

    /// Leaves standard input just past what was used, for the next program to read on.
    pub fn give_back(&mut self) {
        if let Source::StandardInput(stdin) = &self.source
            && self.end > self.start
            && !self.is_live
        {
            let _ = (&**stdin).seek_relative(self.start as i64 - self.end as i64);
        }
    }
}
