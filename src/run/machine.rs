//! The state of a run. The files beside this one each add what it does for one job.

use super::coverage::Coverage;
use super::dispatch::Dispatcher;
use super::own_ends::Tracker;
use super::range::RangeState;
use super::regexes::Regexes;
use super::repetition::Repetition;
use super::settings::RunSettings;
use super::space::Space;
use crate::audit::debug::Debugger;
use crate::audit::trace::Trace;
use crate::compile::{Op, OpId, Program};
use crate::diagnostics::{Failure, Result};
use crate::io::Streams;
use crate::script::RegexId;
use bre::{Batch, Span};
use std::sync::Arc;
use std::time::Instant;

pub struct Machine<'a> {
    pub program: &'a Program<'a>,
    pub settings: RunSettings,
    /// The byte that ends a line.
    pub delimiter: u8,
    pub streams: Streams<'a>,
    pub regexes: Regexes<'a>,
    pub bulk: Bulk,
    pub dispatcher: Option<Dispatcher<'a>>,
    pub splitting: Splitting,
    pub allowance: Allowance,
    pub trace: Option<Trace<'a>>,
    pub debugger: Option<Debugger<'a>>,

    pub pattern: Space,
    pub hold: Space,
    /// One for each op, whether or not it has a range.
    pub ranges: Vec<RangeState>,
    pub appended: Vec<Appended<'a>>,
    /// What `t` and `T` test.
    pub has_replaced: bool,
    /// The regex that the pattern space's note `unmatched` speaks of.
    pub resumable: RegexId,
    /// Where the line last read came from. The number is right only if `counts_lines`.
    pub file_name: Arc<[u8]>,
    pub line: u64,
    pub line_before_file: u64,
    pub counts_lines: bool,
    pub coverage: Coverage,

    /// For this cycle: how far the lines ahead would take the same path, and how often it has printed.
    pub horizon: Horizon,
    pub prints: usize,
    /// Lines of the block that have been printed, and have yet to go to the output.
    pub unsent: Span,
    pub is_prompt: bool,

    pub scratch: Vec<u8>,
    pub batch: Batch,

    /// Kept only for a trace: whether this op has changed the pattern space, or else a copy to tell by.
    pub has_changed: bool,
    pub pattern_before: Vec<u8>,
    pub repetition: Repetition,

    pub tracker: Option<Box<Tracker>>,
    /// Which of the two loops runs, and where the one with extras is to take up a cycle of the other.
    pub has_extras: bool,
    pub resumption: Option<OpId>,
}

/// Output that waits for the end of the cycle, or for the next line to be read.
pub enum Appended<'a> {
    Text(&'a [u8]),
    File(&'a [u8]),
    Line(Vec<u8>),
}

/// Where to go after an op.
#[derive(Clone, Copy)]
pub enum Flow {
    Next,
    Jump(OpId),
    End(Ending),
}

/// How a pass over the ops ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Print,
    Discard,
    /// `D` left some text, which the next cycle takes instead of a new line.
    Restart,
    Quit(u8),
}

/// What the decision to share a file among threads goes by.
#[derive(Default)]
pub struct Splitting {
    /// It is not to be considered before this offset in the input.
    pub earliest: u64,
    /// When it was last considered, and at which offset.
    pub last: Option<(Instant, u64)>,
}

/// Lines that end before this offset in the block, and whose numbers are below this one, would take
/// the path that the current line has taken so far.
#[derive(Clone, Copy)]
pub struct Horizon {
    pub offset: usize,
    pub line: u64,
}

impl Horizon {
    pub const OPEN: Self = Self {
        offset: usize::MAX,
        line: u64::MAX,
    };

    #[inline(always)]
    pub fn close(&mut self) {
        self.offset = 0;
    }

    #[inline(always)]
    pub fn stop_at_offset(&mut self, offset: usize) {
        self.offset = self.offset.min(offset);
    }

    /// For a test that gives another answer on the line of this number, unless that is past.
    #[inline(always)]
    pub fn stop_at_line(&mut self, number: u64, current: u64) {
        if number >= current {
            self.line = self.line.min(number.max(current + 1));
        }
    }
}

/// What bulk handling keeps from one use to the next.
pub struct Bulk {
    pub buffers: [Vec<u8>; 2],
    /// The most bytes to edit at once. Zero turns editing in bulk off.
    pub longest: usize,
    /// The input up to this offset holds no stray byte, if that has been asked.
    pub valid_until: u64,
}

impl Bulk {
    pub fn new(edits: bool) -> Self {
        Self {
            buffers: Default::default(),
            longest: if edits { usize::MAX } else { 0 },
            valid_until: 0,
        }
    }
}

/// What a worker may still use. Only loops and growing spaces can make a cycle's cost unbounded.
pub struct Allowance {
    pub longest_space: usize,
    /// Each round of a loop costs the length of the spaces, and a little more.
    pub for_loops: Option<usize>,
}

impl Allowance {
    /// So that a loop on empty spaces is paid for too.
    pub const PER_ROUND: usize = 16;
    const UNLIMITED: Self = Self {
        longest_space: usize::MAX,
        for_loops: None,
    };

    #[inline]
    pub fn spend_round(&mut self, length: usize) -> Result<()> {
        if let Some(left) = &mut self.for_loops {
            *left = (left.checked_sub(length + Self::PER_ROUND)).ok_or(Failure::Abandoned)?;
        }
        Ok(())
    }

    #[inline]
    pub fn check_length(&self, length: usize) -> Result<()> {
        if length > self.longest_space {
            return Err(Failure::Abandoned.into());
        }
        Ok(())
    }
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program<'a>, settings: RunSettings, streams: Streams<'a>) -> Self {
        let script = program.script;
        let rules = (settings.takes_shortcuts)
            .then(|| program.rule_index(!settings.is_traced))
            .flatten();
        let initial = |op: &Op<'_>| RangeState::initial(op.selector, &script.settings.behaviour);
        Self {
            program,
            settings,
            delimiter: script.settings.delimiter,
            is_prompt: streams.destinations.is_prompt(),
            streams,
            regexes: Regexes::new(program),
            bulk: Bulk::new(rules.is_none() || settings.is_traced),
            dispatcher: rules.map(|rules| Dispatcher::new(rules, &program.ops)),
            splitting: Splitting::default(),
            allowance: Allowance::UNLIMITED,
            trace: None,
            debugger: None,
            pattern: Space::default(),
            hold: Space::default(),
            ranges: program.ops.iter().map(initial).collect(),
            appended: Vec::new(),
            has_replaced: false,
            resumable: 0,
            file_name: Arc::default(),
            line: 0,
            line_before_file: 0,
            counts_lines: program.facts.uses_line_numbers || program.facts.fails_on_stray_bytes,
            coverage: Coverage::new(program.ops.len()),
            horizon: Horizon::OPEN,
            prints: 0,
            unsent: 0..0,
            scratch: Vec::new(),
            batch: Batch::default(),
            has_changed: false,
            pattern_before: Vec::new(),
            repetition: Repetition::default(),
            tracker: None,
            has_extras: false,
            resumption: None,
        }
    }
}
