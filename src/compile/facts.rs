//! What holds for every run of a program.

use super::effects::{Effects, State};
use super::flow;
use super::op::{Op, Operation, Rare};
use crate::script::{Script, ScriptRegex};

#[derive(Debug)]
pub struct Facts {
    pub uses_line_numbers: bool,
    pub uses_last_line: bool,
    pub uses_empty_regex: bool,
    pub changes_hold: bool,
    /// Whether any command adds to the edited text what `-n` does not hold back.
    pub prints: bool,
    /// Whether it writes a file or runs a command, either of which could change what `r` reads.
    pub changes_files: bool,
    /// Whether it can put the text of another file, or of a command, into its own.
    pub includes_text: bool,
    /// Whether trying a regex on a stray byte ends the run, so that no search of one may be skipped.
    pub fails_on_stray_bytes: bool,
    all: Effects,
}

/// A piece of the input that a worker could edit with no knowledge of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    /// Some lines from the middle of a file, once no range can change.
    Lines,
    /// A file that has its own line numbers and ranges.
    File,
}

impl Facts {
    pub fn of(ops: &[Op<'_>], script: &Script) -> Self {
        let all = (ops.iter().map(Op::effects)).fold(Effects::default(), Effects::and);
        let prints = |op: &Op<'_>| {
            op.operation.effects().writes.meets(State::OUTPUT)
                && !matches!(op.operation, Operation::Next)
        };
        Self {
            uses_line_numbers: all.reads.meets(State::LINE_NUMBER),
            uses_last_line: all.reads.meets(State::LAST_LINE),
            uses_empty_regex: all.reads.meets(State::LAST_REGEX),
            changes_hold: all.writes.meets(State::HOLD),
            prints: all.writes.meets(State::OUTPUT) && ops.iter().any(prints),
            changes_files: all.writes.meets(State::OUTSIDE),
            includes_text: all.reads.meets(State::OUTSIDE),
            fails_on_stray_bytes: script.settings.rejects_stray_bytes()
                && !script.regexes.is_empty(),
            all,
        }
    }

    /// Whether editing such a piece only turns text into text, and gives the same text whatever
    /// came before it.
    pub fn is_independent(&self, piece: Piece, ops: &[Op<'_>], script: &Script) -> bool {
        /// A worker has these of its own, or is told them with each piece.
        const OF_WORKER: State = State::of(&[
            State::PATTERN,
            State::HOLD,
            State::REPLACED,
            State::LAST_REGEX,
            State::RANGE,
            State::LINE_NUMBER,
            State::LAST_LINE,
            State::FILE_NAME,
            State::OUTPUT,
            State::CONTROL,
        ]);
        let known = match piece {
            Piece::Lines => OF_WORKER,
            Piece::File => OF_WORKER | State::INPUT,
        };
        let is_carried =
            |state| self.all.keeps().meets(state) && flow::is_read_before_written(ops, state);
        // Only the first `s` to borrow the regex of an address is checked for its groups.
        let borrowers = ops
            .iter()
            .filter_map(Op::replacer)
            .filter(|replacer| replacer.regex.is_none());
        let most_groups = borrowers.map(|replacer| replacer.groups()).max();
        let lacks_groups =
            |entry: &ScriptRegex| entry.is_address && Some(entry.regex.group_count()) < most_groups;
        self.all.touches().is_within(known)
            && !is_carried(State::HOLD)
            && !is_carried(State::LAST_REGEX)
            && !script.regexes.iter().any(lacks_groups)
    }
}

/// Whether any command can put a newline into the pattern space.
pub fn may_hold_newline(ops: &[Op<'_>], script: &Script) -> bool {
    let adds_newline = |op: &Op<'_>| match &op.operation {
        Operation::NextAppend
        | Operation::GetAppend
        | Operation::HoldAppend
        | Operation::Rare(Rare::ExecutePatternSpace) => true,
        Operation::Substitute(replacer) => replacer.substitution.execute || replacer.inserts(b'\n'),
        Operation::Transliterate(map) => map.involves_delimiter,
        _ => false,
    };
    script.settings.delimiter != b'\n' || ops.iter().any(adds_newline)
}
