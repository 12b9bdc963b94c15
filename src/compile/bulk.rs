//! Which ops can be applied to many lines at once.

use super::effects::State;
use super::facts::Facts;
use super::op::{Op, OpId, Operation};
use crate::script::{Address, Condition, Selector, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BulkRole {
    None,
    /// An `s` or a `y` with no other effect, after which nothing asks what it did to any one line.
    Edit,
    /// Likewise `/re/d`, or `/re/p` at the end of the script.
    Filter,
    /// Likewise `/re/s/a/b/`, or `/re/{...}` around nothing but edits.
    Guard,
    /// An `N` that comes round again, with nothing else happening, until the last line.
    Gather,
}

/// All that an edit may touch, if it is to be applied to many lines as one text.
const OF_EDIT: State = State::of(&[State::PATTERN, State::REPLACED, State::LAST_REGEX]);

pub fn roles(ops: &[Op<'_>], settings: &Settings, facts: &Facts) -> Vec<BulkRole> {
    let (delimiter, uses_empty_regex) = (settings.delimiter, facts.uses_empty_regex);
    let mut roles = vec![BulkRole::None; ops.len()];
    let (mut is_last_edit, mut is_held_later) = (true, false);
    for (id, op) in ops.iter().enumerate().rev() {
        roles[id] = match &op.operation {
            // Lines that a filter drops and lines that it keeps leave different regexes behind.
            _ if !uses_empty_regex && is_filter(op, ops.len()) => BulkRole::Filter,
            Operation::Substitute(_) | Operation::Transliterate(_)
                if !op.operation.effects().touches().is_within(OF_EDIT) =>
            {
                break;
            }
            // A later edit would take a delimiter that this one inserts for a line's end.
            Operation::Substitute(replacer) if !is_last_edit && replacer.inserts(delimiter) => {
                break;
            }
            Operation::Substitute(replacer)
                if facts.fails_on_stray_bytes && replacer.inserts_stray_bytes(&settings.locale) =>
            {
                break;
            }
            Operation::Transliterate(map) if map.involves_delimiter => break,
            Operation::Substitute(_) | Operation::Transliterate(_) => BulkRole::Edit,
            Operation::Jump(Condition::Always, target) if *target > id => BulkRole::None,
            Operation::Jump(..) => break,
            _ => BulkRole::None,
        };
        is_last_edit &= roles[id] == BulkRole::None;
        is_held_later |= op.operation.effects().writes.meets(State::HOLD);
        if roles[id] == BulkRole::Filter || op.address_regexes().next().is_none() {
            continue;
        }
        // Lines are held only before any edit, so then it is better to stop at those that match.
        if uses_empty_regex || is_held_later || !guards_edits(ops, &roles, id) {
            break;
        }
        roles[id] = BulkRole::Guard;
    }
    for id in (0..ops.len()).filter(|&id| gathers_lines(ops, id)) {
        roles[id] = BulkRole::Gather;
    }
    roles
}

fn guards_edits(ops: &[Op<'_>], roles: &[BulkRole], id: OpId) -> bool {
    let is_idle = |id: OpId| matches!(ops[id].operation, Operation::Nothing);
    let is_edit = |id: OpId| is_idle(id) || roles[id] == BulkRole::Edit;
    matches!(ops[id].selector, Selector::One(Address::Regex(_)))
        && is_edit(id)
        && (id + 1..ops[id].otherwise).all(|id| is_edit(id) && ops[id].is_unconditional())
}

fn is_filter(op: &Op<'_>, end: OpId) -> bool {
    matches!(op.selector, Selector::One(Address::Regex(_)))
        && match op.operation {
            Operation::Delete => true,
            Operation::Print => op.next == end,
            _ => false,
        }
}

/// Follows the path from an op for as long as the line is not the last.
fn gathers_lines(ops: &[Op<'_>], start: OpId) -> bool {
    const LONGEST_LOOP: usize = 16;
    if !matches!(ops[start].operation, Operation::NextAppend) {
        return false;
    }
    let mut id = ops[start].next;
    for _ in 0..LONGEST_LOOP {
        let Some(op) = ops.get(id) else { return false };
        let is_selected = match op.selector {
            Selector::Always => !op.negated,
            Selector::One(Address::Last) => op.negated,
            _ => return false,
        };
        id = match op.operation {
            _ if id == start => return is_selected,
            _ if !is_selected => op.otherwise,
            Operation::Nothing => op.next,
            Operation::Jump(Condition::Always, target) => target,
            _ => return false,
        };
    }
    false
}
