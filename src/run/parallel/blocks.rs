//! Shares the lines of a large regular file among threads, block by block.
//!
//! Block `n` is cut after the first delimiter at or past `n` block sizes, so each thread finds its
//! own lines. The last line of the file, and any that is very long, is left to the plain loop.

use super::ordered::{Queue, lock, share};
use super::worker::{Edited, Origin, Worker};
use crate::codec::{Census, LineEnd, crlf};
use crate::compile::{Piece, Program};
use crate::diagnostics::Result;
use crate::io::Notice;
use crate::run::machine::Machine;
use crate::run::range::RangeState;
use crate::run::settings::{Jobs, RunSettings};
use crate::run::shortcut::Shortcut;
use crate::system::{files, streams};
use crate::text::lines;
use std::fs::File;
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Less than this is never shared, and more than that always. Between them, it depends on how long
/// the rest would take at the rate of a sample.
const SMALLEST_FILE: u64 = 128 << 10;
const LARGE_FILE: u64 = 4 << 20;
const SMALLEST_SAMPLE: u64 = 8 << 10;
const WORTHWHILE: Duration = Duration::from_millis(3);
/// Smaller blocks even the threads' work out, and larger ones cost fewer calls and waits.
const BLOCK_SIZES: Range<u64> = 16 << 10..256 << 10;
const BLOCKS_PER_THREAD: u64 = 8;
/// How far past its block a thread looks for the end of a line: at first, and at most.
const OVERLAPS: [usize; 2] = [1 << 10, 256 << 10];
/// One for the threads to read from, and one for loading the locale.
const DESCRIPTORS: usize = 2;
/// After sharing has stopped early, so much is done by one thread before it is tried again.
const RETRY_DISTANCE: u64 = 4 << 20;

/// The part of a file that is shared, and the state in which each of its lines is edited.
struct Task<'t> {
    program: &'t Program<'t>,
    settings: RunSettings,
    ranges: Vec<RangeState>,
    file_name: Arc<[u8]>,
    file: File,
    span: Range<u64>,
    block_size: u64,
    /// With `--as-text`, how every line must end. One that does not is left to the plain loop.
    line_end: Option<LineEnd>,
    takes_census: bool,
    /// The next block to be numbered and the lines before it, if lines are counted.
    numbering: Option<(Mutex<(usize, u64)>, Condvar)>,
    spare_outputs: Mutex<Vec<Vec<u8>>>,
}

/// The offsets of a block's lines, how they end if that is asked, and what has become of them.
type Block = Option<(Range<u64>, Census, Edited)>;

impl Machine<'_> {
    /// Called between two cycles when the input block has run out.
    #[cold]
    pub fn share_blocks(&mut self) -> Result<()> {
        let offset = self.streams.reader.offset();
        if self.settings.jobs == Jobs::ONE
            || offset < self.splitting.earliest
            || offset < SMALLEST_SAMPLE / 4
        {
            return Ok(());
        }
        let now = Instant::now();
        let sample = self.splitting.last.replace((now, offset));
        let Some((file, span)) = self.streams.unread_part() else {
            return Ok(());
        };
        let length = span.end - span.start;
        let is_slow = |(then, earlier): (Instant, u64)| {
            // With a long word list, a sample is slow for building states, which each thread would repeat.
            offset - earlier >= SMALLEST_SAMPLE
                && !self.regexes.has_large()
                && (now - then).mul_f64(length as f64 / (offset - earlier) as f64) > WORTHWHILE
        };
        let is_settled = || {
            (self.ranges.iter().zip(&self.program.ops))
                .all(|(state, op)| state.is_settled(op.selector))
        };
        if length < SMALLEST_FILE
            || length < LARGE_FILE && !sample.is_some_and(is_slow)
            || !is_settled()
        {
            return Ok(());
        }
        let may_share = self.program.is_independent(Piece::Lines) && streams::has_free(DESCRIPTORS);
        let jobs = if may_share {
            self.settings.jobs.count()
        } else {
            1
        };
        match file.try_clone() {
            Ok(file) if jobs > 1 => self.share(file, span, jobs),
            _ => {
                self.splitting.earliest = u64::MAX;
                Ok(())
            }
        }
    }

    fn share(&mut self, file: File, span: Range<u64>, jobs: usize) -> Result<()> {
        let block_size = (span.end - span.start) / (BLOCKS_PER_THREAD * jobs as u64);
        let task = Task {
            program: self.program,
            settings: self.settings,
            ranges: self.ranges.clone(),
            file_name: Arc::clone(&self.file_name),
            file,
            block_size: block_size.clamp(BLOCK_SIZES.start, BLOCK_SIZES.end),
            span,
            line_end: (self.streams.settings.as_text).then(|| self.streams.line_end()),
            takes_census: self.streams.census().is_some(),
            numbering: self
                .counts_lines
                .then(|| (Mutex::new((0, self.line)), Condvar::new())),
            spare_outputs: Mutex::new(vec![Vec::with_capacity(BLOCK_SIZES.end as usize)]),
        };
        let mut end = task.span.start;
        let take = |block: Block| {
            // The text before a block's first line may have been overwritten by the time it was
            // read, if the output finds its way back into the file. Then the cut is elsewhere.
            let Some((lines, census, edited)) = block.filter(|(lines, ..)| lines.start == end)
            else {
                return ControlFlow::Break(Ok(()));
            };
            Shortcut::SharedBlocks.note();
            (end, self.line) = (lines.end, edited.last_line.max(self.line));
            self.coverage.add(&edited.coverage);
            self.streams
                .census()
                .into_iter()
                .for_each(|all| all.merge(census));
            (self.streams.on_notice)(Notice::Progress);
            let mut output = self.streams.destinations.main();
            let written = match task.line_end {
                Some(LineEnd::CrLf) => output.write_encoded(&edited.text),
                _ => output.write_text(&edited.text),
            };
            lock(&task.spare_outputs).push(edited.text);
            if written.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(written)
            }
        };
        let work = |queue: &Queue<Block>| queue.work(task.editor());
        share(jobs, work, |queue| queue.lead(task.editor(), take))?;
        self.streams.reader.skip(end - task.span.start)?;
        let rest = task.span.end - end;
        self.splitting.earliest =
            self.streams.reader.offset() + rest.min(RETRY_DISTANCE.max(rest / 8));
        Ok(())
    }
}

impl Task<'_> {
    /// A function that edits the block of any number.
    fn editor(&self) -> impl FnMut(usize) -> Block {
        let mut worker = Worker::new(self.program, Piece::Lines, self.settings);
        let (mut block, delimiter) = (Vec::new(), self.program.script.settings.delimiter);
        let mut clean = Default::default();
        move |number| {
            let start = self.span.start + number as u64 * self.block_size;
            let lines = self.read(number, start, &mut block);
            // Later blocks wait for this, so it must be done even for one that is given up.
            let lines_before = self.number(number, || {
                (lines.clone()).map_or(0, |lines| lines::count(&block[lines], delimiter))
            });
            let origin = Origin {
                file_name: &self.file_name,
                within: Some((lines_before, &self.ranges)),
            };
            let (lines, room) = (lines?, lock(&self.spare_outputs).pop().unwrap_or_default());
            let offsets = start + lines.start as u64..start + lines.end as u64;
            let census = Census::of(if self.takes_census {
                &block[lines.clone()]
            } else {
                b""
            });
            let worker = worker.as_mut()?;
            let edited = match self.line_end {
                Some(LineEnd::CrLf) => edit_as_lf(worker, &block[lines], &origin, &mut clean, room),
                Some(_) if memchr::memmem::find(&block[lines.clone()], b"\r\n").is_some() => None,
                _ => worker.edit(&mut block, lines, &origin, room),
            };
            Some((offsets, census, edited?))
        }
    }

    /// Reads a block, and returns where its lines lie in it.
    fn read(&self, number: usize, start: u64, block: &mut Vec<u8>) -> Option<Range<usize>> {
        let (delimiter, size) = (
            self.program.script.settings.delimiter,
            self.block_size as usize,
        );
        // Stopping a byte short of the end leaves the last line out.
        let available = (self.span.end - 1).checked_sub(start)?;
        let mut length = 0;
        for overlap in OVERLAPS {
            let wanted = available.min((size + overlap) as u64) as usize;
            block.resize(block.len().max(wanted), 0);
            files::read_exact_at(
                &self.file,
                &mut block[length..wanted],
                start + length as u64,
            )
            .ok()?;
            length = wanted;
            let cut = |at: usize| {
                memchr::memchr(delimiter, block.get(at..length)?).map(|end| at + end + 1)
            };
            if let Some(end) = cut(size) {
                return Some(if number == 0 { 0 } else { cut(0)? }..end);
            }
        }
        None
    }

    /// The number of lines before a block, which waits for those before it to be counted.
    fn number(&self, block: usize, count: impl FnOnce() -> u64) -> u64 {
        let Some((state, is_next)) = &self.numbering else {
            return 0;
        };
        let count = count();
        let mut state = is_next
            .wait_while(lock(state), |state| state.0 != block)
            .unwrap_or_else(PoisonError::into_inner);
        let before = state.1;
        *state = (block + 1, before + count);
        is_next.notify_all();
        before
    }
}

/// Edits lines that all end in CRLF, and gives the result such ends. `clean` is room for both with LF.
fn edit_as_lf(
    worker: &mut Worker<'_>,
    lines: &[u8],
    origin: &Origin<'_>,
    [text, result]: &mut [Vec<u8>; 2],
    mut room: Vec<u8>,
) -> Option<Edited> {
    text.clear();
    crlf::strip(lines, text).then_some(())?;
    let mut edited = worker.edit(text, 0..text.len(), origin, std::mem::take(result))?;
    room.clear();
    crlf::restore(&edited.text, &mut room);
    *result = std::mem::replace(&mut edited.text, room);
    Some(edited)
}
