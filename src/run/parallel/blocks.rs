//! Shares the lines of a large regular file among threads, block by block.
//!
//! Block `n` is cut after the first delimiter at or past `n` block sizes, so each thread finds its
//! own lines. The last line of the file, and any that is very long, is left to the plain loop.

use super::ordered::{Queue, lock, share};
use crate::compile::Program;
use crate::diagnostics::Result;
use crate::io::{Notice, Output, StreamSettings, Streams};
use crate::run::bulk::lines;
use crate::run::coverage::Coverage;
use crate::run::machine::Machine;
use crate::run::range::RangeState;
use crate::run::settings::{Jobs, RunSettings};
use std::fs::File;
use std::ops::{ControlFlow, Range};
use std::os::unix::fs::FileExt;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Less than this is never shared, and more than that always. Between them, it depends on how long
/// the rest would take at the rate of a sample.
const SMALLEST_FILE: u64 = 128 << 10;
const LARGE_FILE: u64 = 4 << 20;
const SMALLEST_SAMPLE: u64 = 8 << 10;
const WORTHWHILE: Duration = Duration::from_millis(2);
const BLOCK_SIZES: Range<u64> = 16 << 10..256 << 10;
const BLOCKS_PER_THREAD: u64 = 8;
/// How far past its block a thread looks for the end of a line: at first, and at most.
const OVERLAPS: [usize; 2] = [1 << 10, 256 << 10];
/// With the limits above, this keeps a thread within 4 MB.
const LARGEST_OUTPUT: usize = 640 << 10;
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
    /// The next block to be numbered and the lines before it, if lines are counted.
    numbering: Option<(Mutex<(usize, u64)>, Condvar)>,
    spare_outputs: Mutex<Vec<Vec<u8>>>,
}

/// A block's edited text, and the offset and the line number at its end.
type Edited = Option<(Vec<u8>, u64, u64)>;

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
        let Some(span) = self.streams.unread_span() else {
            return Ok(());
        };
        let length = span.end - span.start;
        let is_slow = |(then, earlier): (Instant, u64)| {
            offset - earlier >= SMALLEST_SAMPLE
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
        let jobs = if self.program.lines_are_independent() {
            self.settings.jobs.count()
        } else {
            1
        };
        match self.streams.reader.duplicate() {
            Some(file) if jobs > 1 => self.share(file, span, jobs),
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
            settings: RunSettings {
                jobs: Jobs::ONE,
                ..self.settings
            },
            ranges: self.ranges.clone(),
            file_name: Arc::clone(&self.file_name),
            file,
            block_size: block_size.clamp(BLOCK_SIZES.start, BLOCK_SIZES.end),
            span,
            numbering: self
                .counts_lines
                .then(|| (Mutex::new((0, self.line)), Condvar::new())),
            spare_outputs: Mutex::default(),
        };
        let mut end = task.span.start;
        let take = |edited: Edited| {
            let Some((text, offset, line)) = edited else {
                return ControlFlow::Break(Ok(()));
            };
            (end, self.line) = (offset, line.max(self.line));
            let written = self.streams.destinations.main().write_through(&text);
            lock(&task.spare_outputs).push(text);
            if written.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(written)
            }
        };
        let work = |queue: &Queue<Edited>| task.with_machine(|edit| queue.work(edit)).1;
        let ((written, coverage), coverages) = share(jobs, work, |queue| {
            task.with_machine(|edit| queue.lead(edit, take))
        });
        coverages
            .iter()
            .chain([&coverage])
            .flatten()
            .for_each(|coverage| self.coverage.add(coverage));
        written?;
        self.streams.reader.skip(end - task.span.start)?;
        let rest = task.span.end - end;
        self.splitting.earliest =
            self.streams.reader.offset() + rest.min(RETRY_DISTANCE.max(rest / 8));
        Ok(())
    }
}

impl Task<'_> {
    /// Gives `run` a function that edits the block of any number.
    fn with_machine<T>(
        &self,
        run: impl FnOnce(&mut dyn FnMut(usize) -> Edited) -> T,
    ) -> (T, Option<Coverage>) {
        let on_notice = &mut |_: Notice<'_>| {};
        let streams = Streams::open(
            Vec::new(),
            Output::bounded(LARGEST_OUTPUT),
            self.program,
            StreamSettings::default(),
            on_notice,
        );
        let mut machine = streams.ok().map(|mut streams| {
            streams.is_part = true;
            let mut machine = Machine::new(self.program, self.settings, streams);
            (machine.ranges, machine.file_name) =
                (self.ranges.clone(), Arc::clone(&self.file_name));
            machine
        });
        let mut block = Vec::new();
        let result = run(&mut |number| self.edit(number, &mut block, machine.as_mut()));
        (result, machine.map(|machine| machine.coverage))
    }

    fn edit(
        &self,
        number: usize,
        block: &mut Vec<u8>,
        machine: Option<&mut Machine<'_>>,
    ) -> Edited {
        let start = self.span.start + number as u64 * self.block_size;
        let delimiter = self.program.script.settings.delimiter;
        let lines = self.read(number, start, block);
        // Later blocks wait for this, so it must be done even for one that is given up.
        let lines_before = self.number(number, || {
            lines
                .clone()
                .map_or(0, |lines| lines::count(&block[lines], delimiter))
        });
        let (lines, machine) = (lines?, machine?);
        let end = start + lines.end as u64;
        machine.line = lines_before;
        machine.appended.clear();
        machine.streams.reader.lend(std::mem::take(block), lines);
        let outcome = machine.cycles();
        *block = machine.streams.reader.take_back();
        let spare = lock(&self.spare_outputs).pop().unwrap_or_default();
        let text = machine.streams.destinations.take_text(spare);
        outcome.ok().map(|_| (text, end, machine.line))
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
            self.file
                .read_exact_at(&mut block[length..wanted], start + length as u64)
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
