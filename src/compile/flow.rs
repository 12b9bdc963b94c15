//! The paths through one cycle of a program.

use super::effects::State;
use super::op::{Op, OpId, Operation, Rare};
use crate::script::{Address, Condition, Selector};

/// Where control can go after an op's operation has run.
fn after_running(op: &Op<'_>) -> [Option<OpId>; 2] {
    match op.operation {
        Operation::Jump(Condition::Always, target) => [Some(target), None],
        Operation::Jump(_, target) => [Some(target), Some(op.next)],
        Operation::Delete
        | Operation::DeleteFirstLine
        | Operation::Rare(Rare::Change(..) | Rare::Quit { .. }) => [None, None],
        _ => [Some(op.next), None],
    }
}

/// The ops that control can reach from any of `starts`. A path ends at an op for which `may_pass`
/// says so, given whether the op's operation runs.
pub fn reached(
    ops: &[Op<'_>],
    starts: impl IntoIterator<Item = OpId>,
    may_pass: impl Fn(&Op<'_>, bool) -> bool,
) -> Vec<bool> {
    let mut is_reached = vec![false; ops.len()];
    let mut pending: Vec<_> = starts.into_iter().collect();
    while let Some(id) = pending.pop() {
        if id == ops.len() || std::mem::replace(&mut is_reached[id], true) {
            continue;
        }
        let op = &ops[id];
        if !op.is_unconditional() && may_pass(op, false) {
            pending.push(op.otherwise);
        }
        if may_pass(op, true) {
            pending.extend(after_running(op).into_iter().flatten());
        }
    }
    is_reached
}

/// Whether some path from the start of a cycle reads `state` before overwriting it, so that an
/// earlier cycle could have a say.
pub fn is_read_before_written(ops: &[Op<'_>], state: State) -> bool {
    let by_address = |op: &Op<'_>| op.address_effects().overwrites.meets(state);
    let reads = |op: &Op<'_>| {
        op.address_effects().reads.meets(state)
            || !by_address(op) && op.operation.effects().reads.meets(state)
    };
    let overwrites = |op: &Op<'_>, runs: bool| {
        by_address(op) || runs && op.operation.effects().overwrites.meets(state)
    };
    ops.iter().any(reads) && {
        let is_reached = reached(ops, [0], |op, runs| !overwrites(op, runs));
        (ops.iter().zip(is_reached)).any(|(op, is_reached)| is_reached && reads(op))
    }
}

/// Whether an op that copies one space to the other may leave its source in any state, on a line
/// that is not the last. Only the ops that are sure to come next are considered. A trace compares the
/// pattern space with what overwrites it.
pub fn spends_source(ops: &[Op<'_>], op: &Op<'_>, is_quiet: bool, is_traced: bool) -> bool {
    let source = match op.operation {
        Operation::GetAppend => State::HOLD,
        Operation::Hold => State::PATTERN,
        _ => return false,
    };
    let mut next = ops.get(op.next);
    while let Some(op) =
        next.filter(|op| op.selector == Selector::One(Address::Last) && !op.negated)
    {
        next = ops.get(op.otherwise);
    }
    let Some(op) = next else {
        return source == State::PATTERN && is_quiet;
    };
    let effects = op.operation.effects();
    (op.is_unconditional() || op.selector == Selector::One(Address::Last))
        && !effects.reads.meets(source)
        && (effects.overwrites.meets(source) && !(is_traced && source == State::PATTERN)
            || source == State::PATTERN && matches!(op.operation, Operation::Delete))
}

/// Points every edge past the ops that do nothing, and returns the first op that does something.
pub fn skip_idle_ops(ops: &mut [Op<'_>]) -> OpId {
    let mut landing: Vec<_> = (0..=ops.len()).collect();
    for (id, op) in ops.iter().enumerate().rev() {
        if op.is_unconditional() && matches!(op.operation, Operation::Nothing) {
            landing[id] = landing[id + 1];
        }
    }
    for op in ops {
        (op.next, op.otherwise) = (landing[op.next], landing[op.otherwise]);
        if let Operation::Jump(_, target) = &mut op.operation {
            *target = landing[*target];
        }
    }
    landing[0]
}
