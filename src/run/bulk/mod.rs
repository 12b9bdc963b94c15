//! Handles many lines at once, straight from the input block.
//!
//! Most lines take the same path through a script: no regex matches them and no range begins or
//! ends. `survey` follows that path once and finds how many of the lines ahead take it. Those are
//! then edited as one text, and copied or dropped. The line that stops the stretch goes through the
//! commands in the ordinary way.

mod edits;
mod lines;
mod replace;
mod survey;

pub use replace::BatchReplacer;

use super::Machine;
use crate::error::Result;
use crate::plan::Plan;
use crate::script::{CommandId, RegexId, Script};
use bre::{Batch, Regex, Searcher};
use edits::Edit;
use survey::Survey;

/// Short inputs are over before the extra regexes could pay for their compilation.
const LINES_BEFORE_FIRST_TRY: u32 = 4;
/// Each fruitless survey doubles the lines to wait before the next, up to this.
const LONGEST_PAUSE: u32 = 256;
/// A stretch of fewer bytes than this saves less than its survey costs.
const SHORTEST_GAIN: usize = 160;

pub struct Bulk<'a> {
    plan: Plan,
    regexes: LineRegexes<'a>,
    /// The edits on the path last surveyed.
    edits: Vec<Edit<'a>>,
    buffers: [Vec<u8>; 2],
    pub batch: Batch,
    /// The most bytes to take at once. Zero turns bulk handling off.
    longest_stretch: usize,
    lines_to_wait: u32,
    pause: u32,
}

/// The script's regexes, compiled to treat a text as many lines.
struct LineRegexes<'a> {
    script: &'a Script,
    entries: Vec<Option<LineRegex>>,
}

struct LineRegex {
    searcher: Searcher,
    /// No line before this offset in the input matches, and whether the line there is known to.
    clear_until: (u64, bool),
}

impl LineRegexes<'_> {
    fn get(&mut self, id: RegexId) -> Option<&mut LineRegex> {
        if self.entries[id].is_none() {
            let regex = &self.script.regexes[id].regex;
            let mut options = regex.options().clone();
            options.record_separator = Some(self.script.settings.delimiter);
            let searcher = Regex::new(regex.pattern(), &options).ok()?.searcher();
            self.entries[id] = Some(LineRegex {
                searcher,
                clear_until: (0, false),
            });
        }
        self.entries[id].as_mut()
    }
}

impl<'a> Bulk<'a> {
    pub fn new(script: &'a Script, is_on: bool) -> Self {
        Self {
            plan: Plan::new(script),
            regexes: LineRegexes {
                script,
                entries: script.regexes.iter().map(|_| None).collect(),
            },
            edits: Vec::new(),
            buffers: Default::default(),
            batch: Batch::default(),
            longest_stretch: if is_on { usize::MAX } else { 0 },
            lines_to_wait: LINES_BEFORE_FIRST_TRY,
            pause: 0,
        }
    }

    fn back_off(&mut self) {
        self.pause = (self.pause * 2 + 1).min(LONGEST_PAUSE);
        self.lines_to_wait = self.lines_to_wait.max(self.pause / 2);
    }

    /// Whether this `N` comes round again, with nothing else happening, until the last line.
    #[inline(always)]
    pub fn gathers_lines(&self, id: CommandId) -> bool {
        self.plan.gathers_lines == Some(id) && self.longest_stretch > 0
    }

    /// Whether to try at this line.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        let is_due = self.lines_to_wait == 0;
        self.lines_to_wait = self.lines_to_wait.saturating_sub(1);
        is_due
    }
}

impl Machine<'_> {
    /// Appends to the pattern space the buffered lines that something follows.
    #[inline(never)]
    pub(super) fn gather_lines(&mut self) {
        let delimiter = self.script.settings.delimiter;
        self.notice_new_file();
        let buffered = self.streams.reader.buffered();
        let Some(end) = memchr::memrchr(delimiter, &buffered[..buffered.len().saturating_sub(1)])
        else {
            return;
        };
        self.pattern.append(delimiter, &buffered[..end], true);
        if self.bulk.plan.uses_line_numbers {
            self.line += lines::count(&buffered[..=end], delimiter);
        }
        self.streams.reader.consume(end + 1);
    }

    /// Returns whether any lines were handled.
    #[inline(never)]
    pub(super) fn handle_lines_in_bulk(&mut self) -> Result<bool> {
        let delimiter = self.script.settings.delimiter;
        let Self { bulk, streams, .. } = self;
        let buffered = streams.reader.buffered();
        // A line can be known not to be the last only if something follows it.
        let usable =
            (buffered.len() - usize::from(bulk.plan.uses_last_line)).min(bulk.longest_stretch);
        let whole_lines =
            &buffered[..memchr::memrchr(delimiter, &buffered[..usable]).map_or(0, |end| end + 1)];
        let survey = Survey {
            script: self.script,
            ranges: &self.ranges,
            unchecked: &self.regexes.unchecked,
            quiet: self.settings.quiet,
            next_line: self.line + 1,
            last_regex: self.regexes.last_used,
            offset: streams.reader.offset(),
            whole_lines,
            stretch: whole_lines.len(),
        };
        let Some(stretch) = survey.follow(bulk) else {
            bulk.back_off();
            return Ok(false);
        };
        let lines = &whole_lines[..stretch.length];
        let Some(edited) = bulk.edit(lines) else {
            return Ok(false);
        };
        if stretch.is_held {
            self.hold.append(delimiter, &lines[..lines.len() - 1], true);
        }
        if stretch.is_printed && !edited.is_empty() {
            streams.outputs.main().write(edited)?;
        }
        if bulk.plan.uses_line_numbers {
            self.line += lines::count(lines, delimiter);
        }
        self.regexes.last_used = stretch.last_regex;
        // What ended the stretch has to be handled by itself, be it a match or the block's end.
        bulk.lines_to_wait = u32::from(stretch.length < buffered.len());
        if stretch.length < SHORTEST_GAIN && bulk.lines_to_wait > 0 {
            bulk.back_off();
        } else {
            bulk.pause = 0;
        }
        streams.reader.consume(stretch.length);
        Ok(true)
    }
}
