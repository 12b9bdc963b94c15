//! Reads one source in large blocks.

use super::decoding::Decoding;
use super::line_ends::LineEnds;
use super::source::Source;
use crate::codec::{Decoder, LineEnd};
use crate::diagnostics::{Operation, Result};
use crate::system::memory::reserve_large;
use crate::system::stopping::retrying;
use crate::system::{LARGE, files, streams};
use std::collections::VecDeque;
use std::fs::File;
use std::io::Seek;
use std::ops::Range;

/// A small input is spared the cost of a large block. Each read that is filled asks for so many times
/// as much.
const FIRST_READ_SIZE: usize = 4096;
const GROWTH: usize = 4;
/// Some processors copy five times slower to just past the start of a page, which is where the
/// allocator puts a large block. So reads go to a multiple of this.
const ALIGNMENT: usize = 64;

/// So much is left for the start of a line, so that the block need seldom grow.
const SLACK: usize = 1024;

pub struct Reader<'a> {
    source: Source<'a>,
    name: Vec<u8>,
    /// Set if the block is to hold clean text, and not the bytes of the source.
    decoding: Option<Box<Decoding>>,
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
    pub fn new(block_size: usize, is_frugal: bool, as_text: bool) -> Self {
        let (source, name, block) = (Source::Ended, Vec::new(), Vec::new());
        Self {
            source,
            name,
            decoding: as_text.then(Box::default),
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
        self.decoding
            .iter_mut()
            .for_each(|decoding| decoding.restart());
        name.clone_into(&mut self.name);
        self.is_live = self.file().is_some_and(|file| !streams::can_seek(file));
    }

    pub(super) fn file(&self) -> Option<&File> {
        self.source.file()
    }

    pub(super) fn decoder(&self) -> Option<&Decoder> {
        self.decoding.as_ref().map(|decoding| &decoding.decoder)
    }

    /// What each newline stands for, from this place in the block to the next line. It must not be
    /// asked about an earlier place afterwards.
    pub fn line_ends_from(&mut self, place: usize) -> VecDeque<LineEnd> {
        // So the next line too is taken in the way that follows its end.
        self.line_ends.restart(self.start);
        let Some(Decoding { decoder, .. }) = self.decoding.as_deref_mut() else {
            return VecDeque::new();
        };
        let offset = decoder.given() - (self.end - place) as u64;
        memchr::memchr_iter(b'\n', &self.block[place..self.start])
            .map(|at| decoder.end_at(offset + at as u64))
            .collect()
    }

    /// For a source whose lines take the ends of another's.
    pub(super) fn forget_line_ends(&mut self) {
        (self.decoding.iter_mut()).for_each(|decoding| decoding.decoder.forget_line_ends());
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

    /// How many bytes of this source have been used. Those that are decoded count at once.
    pub(super) fn used(&self) -> u64 {
        match &self.decoding {
            Some(decoding) => decoding.total,
            None => self.offset() - self.total_before_source,
        }
    }

    /// Those that have been used since more was last read.
    pub(super) fn used_text(&self) -> &[u8] {
        match &self.decoding {
            Some(decoding) => decoding.last_read(),
            None => &self.block[self.first..self.start],
        }
    }

    /// How many bytes of the source have been read for the lines that are still to come.
    fn unused(&self) -> u64 {
        (self.decoder()).map_or(self.buffered().len() as u64, |decoder| {
            decoder.raw_length(self.buffered())
        })
    }

    fn forget_used(&mut self) {
        self.first = self.start;
        (self.decoding.iter_mut()).for_each(|decoding| decoding.forget_last_read());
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

    /// Reads more, once no whole line is left. Returns false at the end of the source. A decoder may
    /// hold all of it back.
    pub fn refill(&mut self) -> Result<bool> {
        self.forget_used();
        if self.has_ended {
            return Ok(false);
        }
        let wanted = if self.is_frugal && self.is_live {
            1
        } else {
            self.read_size
        };
        self.make_room(if self.decoding.is_some() { 0 } else { wanted });
        let (read, added);
        if let Some(decoding) = &mut self.decoding {
            self.block.truncate(self.end);
            let outcome = decoding.read(&mut self.source, &self.name, wanted, &mut self.block);
            added = self.block.len() - self.end;
            self.block.resize(self.block.len() + SLACK, 0);
            (read, self.has_ended) = outcome?;
        } else {
            let room = &mut self.block[self.end..][..wanted];
            read = retrying(|| self.source.read(room)).map_err(Operation::Read.on(&self.name))?;
            (added, self.has_ended) = (read, read == 0);
        }
        if read == self.read_size {
            self.read_size = self.block_size.min(GROWTH * self.read_size);
        }
        self.end += added;
        self.total += added as u64;
        Ok(added > 0 || !self.has_ended)
    }

    /// Moves what is left of the block to its front, unless that is a line which began there.
    fn make_room(&mut self, wanted: usize) {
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
        self.forget_used();
        self.line_ends.restart(0);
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
        let start = (file.stream_position().ok()?).checked_sub(self.unused())?;
        Some(start..status.length).filter(|span| status.is_regular() && !span.is_empty())
    }

    /// Passes over whole lines of a regular file that have been used by other means.
    pub fn skip(&mut self, length: u64) -> Result<()> {
        // What is buffered is part of one line.
        let Some(unbuffered) = length.checked_sub(self.unused()).filter(|_| length > 0) else {
            return Ok(());
        };
        self.take_rest();
        self.total += unbuffered;
        if let Some(decoding) = &mut self.decoding {
            decoding.decoder.skip_to_line();
            decoding.total += unbuffered;
        }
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
            self.decoding
                .iter_mut()
                .for_each(|decoding| decoding.restart());
            self.line_ends.restart(0);
        }
    }

    /// Leaves standard input just past what was used, for the next program to read on.
    pub fn give_back(&mut self) {
        if let Source::StandardInput(stdin) = &self.source
            && !self.is_live
            && let unused @ 1.. = self.unused()
        {
            let _ = (&**stdin).seek_relative(-(unused as i64));
        }
    }
}
