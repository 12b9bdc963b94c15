//! Finds that a loop has come back to a state that it was in before, by Brent's method: one state is
//! kept, and is replaced after twice as many rounds each time.

use super::range::RangeState;
use crate::compile::OpId;
use crate::script::RegexId;
use std::cmp::Reverse;

/// Most loops end within so many rounds, and are spared any copy.
const FIRST_KEPT_ROUND: u64 = 4;

/// All that decides what a run does next, if it reads no line and runs no program.
pub struct State<'s> {
    /// The op that goes back, and where to.
    pub op: OpId,
    pub target: OpId,
    pub has_replaced: bool,
    pub last_regex: Option<RegexId>,
    pub spaces: [&'s [u8]; 2],
    pub ranges: &'s [RangeState],
}

#[derive(Default)]
pub struct Repetition {
    /// Since the last news from outside.
    rounds: u64,
    is_found: bool,
    registers: (OpId, bool, Option<RegexId>),
    spaces: [KeptText; 2],
    ranges: Vec<RangeState>,
    /// The target and the op of the outermost loop since that state. Those within it may well end.
    outermost: (OpId, Reverse<OpId>),
}

#[derive(Default)]
struct KeptText {
    text: Vec<u8>,
    /// Where another text last differed. A loop that works along a line goes on differing there, so a
    /// round need not read the line.
    difference: usize,
}

impl KeptText {
    fn equals(&mut self, other: &[u8]) -> bool {
        if self.text.len() != other.len()
            || self.text.get(self.difference) != other.get(self.difference)
        {
            return false;
        }
        if self.text == other {
            return true;
        }
        self.difference = self
            .text
            .iter()
            .zip(other)
            .take_while(|(a, b)| a == b)
            .count();
        false
    }
}

impl Repetition {
    /// To be called when a line has been read or a program has run.
    #[inline]
    pub fn forget(&mut self) {
        self.rounds = 0;
    }

    /// To be called each time that control goes back. Once, it returns the op of an endless loop.
    #[inline]
    pub fn add_round(&mut self, state: &State<'_>) -> Option<OpId> {
        self.rounds += 1;
        (self.rounds >= FIRST_KEPT_ROUND && !self.is_found).then(|| self.compare(state))?
    }

    fn compare(&mut self, state: &State<'_>) -> Option<OpId> {
        let registers = (state.op, state.has_replaced, state.last_regex);
        self.outermost = self.outermost.min((state.target, Reverse(state.op)));
        let (_, Reverse(outermost)) = self.outermost;
        self.is_found = self.rounds > FIRST_KEPT_ROUND
            && self.registers == registers
            && (self.spaces.iter_mut().zip(state.spaces)).all(|(kept, text)| kept.equals(text))
            && self.ranges == state.ranges;
        if self.rounds.is_power_of_two() {
            (self.registers, self.outermost) = (registers, (OpId::MAX, Reverse(0)));
            state.ranges.clone_into(&mut self.ranges);
            for (kept, text) in self.spaces.iter_mut().zip(state.spaces) {
                text.clone_into(&mut kept.text);
            }
        }
        self.is_found.then_some(outermost)
    }
}
