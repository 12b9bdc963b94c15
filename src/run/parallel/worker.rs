//! A machine that only turns text into text, so that all its work can be thrown away.
//!
//! A worker runs ahead of the main thread, on text that one thread might never have reached. So it
//! has no file to read or write, and gives up before a script can take endless time or memory.

use crate::compile::{Piece, Program};
use crate::io::Streams;
use crate::run::coverage::Coverage;
use crate::run::machine::{Allowance, Machine};
use crate::run::range::RangeState;
use crate::run::settings::{Jobs, RunSettings};
use std::ops::Range;
use std::sync::Arc;

/// The most text that it is given, and the most that it returns or holds in a space. Larger limits
/// would share more inputs, and take more memory for each thread.
pub const LARGEST_INPUT: usize = 512 << 10;
const LARGEST_OUTPUT: usize = 640 << 10;
/// So many times may loops or back-references go over each byte. With more, an endless one wastes more time; with
/// fewer, a script that loops for each character is left to one thread.
const PASSES: usize = 256;

pub struct Worker<'a>(Machine<'a>);

/// Where in the input a text comes from.
pub struct Origin<'o> {
    pub file_name: &'o Arc<[u8]>,
    /// For lines from the middle of a file, how many come before them, and the state of the ranges.
    pub within: Option<(u64, &'o [RangeState])>,
}

pub struct Edited {
    pub text: Vec<u8>,
    /// The number of its last line of input, if lines are counted.
    pub last_line: u64,
    pub coverage: Coverage,
}

impl<'a> Worker<'a> {
    /// `None` unless the program is proven to need nothing but such a piece.
    pub fn new(program: &'a Program<'a>, piece: Piece, settings: RunSettings) -> Option<Self> {
        if !program.is_independent(piece) {
            return None;
        }
        let streams = Streams::in_memory(program, piece, LARGEST_OUTPUT).ok()?;
        let settings = RunSettings {
            jobs: Jobs::ONE,
            ..settings
        };
        Some(Self(Machine::new(program, settings, streams)))
    }

    /// Edits some of `text`, which it leaves as it is. The result goes into `room`.
    pub fn edit(
        &mut self,
        text: &mut Vec<u8>,
        lines: Range<usize>,
        origin: &Origin<'_>,
        room: Vec<u8>,
    ) -> Option<Edited> {
        let machine = &mut self.0;
        match origin.within {
            Some((line, ranges)) => {
                (machine.line, machine.file_name) = (line, Arc::clone(origin.file_name));
                machine.ranges.copy_from_slice(ranges);
            }
            None => machine.streams.begin_file(Arc::clone(origin.file_name)),
        }
        machine.appended.clear();
        let steps = PASSES * (lines.len() + Allowance::PER_ROUND);
        machine.regexes.limit_work(steps as u64);
        machine.allowance = Allowance {
            longest_space: LARGEST_OUTPUT,
            for_loops: Some(steps),
        };
        machine.streams.reader.lend(std::mem::take(text), lines);
        let outcome = machine.cycles();
        *text = machine.streams.reader.take_back();
        let fresh = Coverage::new(machine.program.ops.len());
        let edited = Edited {
            text: machine.streams.destinations.take_text(room),
            last_line: machine.line,
            coverage: std::mem::replace(&mut machine.coverage, fresh),
        };
        outcome.is_ok().then_some(edited)
    }
}
