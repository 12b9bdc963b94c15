//! What holds for every run of a program.

use super::flow;
use super::op::{Op, Operation, Rare};
use crate::script::{Address, RangeEnd, Script, Selector, is_standard_stream};

#[derive(Debug)]
pub struct Facts {
    pub uses_line_numbers: bool,
    pub uses_last_line: bool,
    pub uses_empty_regex: bool,
    /// Whether any command adds to the edited text, apart from the printing that ends a cycle.
    pub prints: bool,
    /// Whether it writes a file or runs a command, either of which could change what `r` reads.
    pub changes_files: bool,
}

impl Facts {
    pub fn of(ops: &[Op<'_>]) -> Self {
        let is_numbered = |op: &Op<'_>| {
            matches!(op.operation, Operation::Rare(Rare::PrintLineNumber))
                || matches!(
                    op.selector,
                    Selector::Range(_, RangeEnd::LinesLater(_) | RangeEnd::NextMultiple(_))
                )
                || (op.selector.addresses())
                    .any(|address| matches!(address, Address::Line(_) | Address::Every { .. }))
        };
        let prints = |op: &Op<'_>| match &op.operation {
            Operation::Print | Operation::PrintFirstLine => true,
            Operation::Substitute(replacer) => replacer.substitution.print.is_some(),
            Operation::Rare(rare) => !matches!(
                rare,
                Rare::Quit { .. }
                    | Rare::Write(_)
                    | Rare::WriteFirstLine(_)
                    | Rare::ExecutePatternSpace
            ),
            _ => false,
        };
        let changes_files = |op: &Op<'_>| match &op.operation {
            Operation::Substitute(replacer) => {
                replacer.substitution.execute || replacer.substitution.write.is_some()
            }
            Operation::Rare(rare) => matches!(
                rare,
                Rare::Write(_)
                    | Rare::WriteFirstLine(_)
                    | Rare::Execute(_)
                    | Rare::ExecutePatternSpace
            ),
            _ => false,
        };
        Self {
            uses_line_numbers: ops.iter().any(is_numbered),
            uses_last_line: (ops.iter().flat_map(|op| op.selector.addresses()))
                .any(|address| address == Address::Last),
            uses_empty_regex: ops
                .iter()
                .flat_map(Op::regexes)
                .any(|regex| regex.is_none()),
            prints: ops.iter().any(prints),
            changes_files: ops.iter().any(changes_files),
        }
    }

    /// Whether a file that has its own line numbers is edited alike whatever came before it, and
    /// with no effect but on its own text.
    pub fn files_are_independent(&self, ops: &[Op<'_>], script: &Script) -> bool {
        let has_lasting_effect = |op: &Op<'_>| {
            matches!(
                op.operation,
                Operation::Rare(Rare::Quit { .. } | Rare::ReadLine(_))
            )
        };
        // A range does not try both of its addresses on every line.
        let sets_regex = |op: &Op<'_>, runs: bool| match op.selector {
            Selector::One(Address::Regex(regex)) => regex.is_some(),
            _ => {
                runs && op
                    .replacer()
                    .is_some_and(|replacer| replacer.regex.is_some())
            }
        };
        let uses_regex = |op: &Op<'_>| match op.selector {
            Selector::One(Address::Regex(regex)) => regex.is_none(),
            _ => op.regexes().any(|regex| regex.is_none()),
        };
        // Only the first `s` to borrow the regex of an address is checked for its groups.
        let borrowers = ops
            .iter()
            .filter_map(Op::replacer)
            .filter(|replacer| replacer.regex.is_none());
        let most_groups = borrowers
            .map(|replacer| replacer.groups())
            .max()
            .unwrap_or(0);
        let lacks_groups = |entry: &crate::script::ScriptRegex| {
            entry.is_address && entry.regex.group_count() < most_groups
        };
        !(self.changes_files
            || ops.iter().any(has_lasting_effect)
            || flow::is_used_before_set(ops, uses_regex, sets_regex)
            || script.regexes.iter().any(lacks_groups))
    }

    /// Whether, ranges aside, each line is edited alike whatever came before it.
    pub fn lines_are_independent(&self, ops: &[Op<'_>], script: &Script) -> bool {
        let reads_input = |op: &Op<'_>| match op.operation {
            Operation::Next | Operation::NextAppend => true,
            Operation::Rare(Rare::ReadFile(name)) => is_standard_stream(name),
            _ => false,
        };
        let changes_hold = |op: &Op<'_>| {
            matches!(
                op.operation,
                Operation::Hold | Operation::HoldAppend | Operation::Exchange
            )
        };
        let uses_hold = |op: &Op<'_>| {
            matches!(
                op.operation,
                Operation::Get | Operation::GetAppend | Operation::HoldAppend | Operation::Exchange
            )
        };
        let sets_hold = |op: &Op<'_>, runs: bool| runs && matches!(op.operation, Operation::Hold);
        self.files_are_independent(ops, script)
            && !ops.iter().any(reads_input)
            && !(ops.iter().any(changes_hold)
                && flow::is_used_before_set(ops, uses_hold, sets_hold))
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
