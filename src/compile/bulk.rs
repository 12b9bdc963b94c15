//! Which ops can serve many lines at once.

use super::effects::State;
use super::facts::Facts;
use super::op::{BulkRole, Op, Operation};
use super::replacer::Route;
use crate::script::{Address, Selector, Settings};

/// All that an edit may touch, if it is to be applied to many lines as one text.
const OF_EDIT: State = State::of(&[State::PATTERN, State::REPLACED, State::LAST_REGEX]);
/// All that an operation may write, if it is to leave a line as it is. Whoever then skips lines like
/// it counts what is printed, and lets the last of them set the hold space.
const OF_IDLE: State = State::of(&[State::CONTROL, State::REPLACED]);

/// Marks each op from which the rest of the script can be applied to many lines as one text, and
/// each that leaves a line as it is.
pub fn mark(ops: &mut [Op<'_>], settings: &Settings, facts: &Facts) {
    // For each op of such a tail, and for the end: whether any text is changed or searched from there on.
    let mut tails = vec![None; ops.len() + 1];
    tails[ops.len()] = Some(false);
    for id in (0..ops.len()).rev() {
        let (op, is_last) = (&ops[id], ops[id].next == ops.len());
        let effects = op.operation.effects();
        let is_edit = |is_followed: bool| {
            effects.touches().is_within(OF_EDIT)
                && match &op.operation {
                    Operation::Substitute(replacer) => {
                        replacer.route != Route::OneByOne
                            // A later edit would take a delimiter that this one inserts for a line's end.
                            && !(is_followed && replacer.inserts(settings.delimiter))
                            && !(facts.fails_on_stray_bytes && replacer.inserts_stray_bytes(&settings.locale))
                    }
                    Operation::Transliterate(map) => !map.involves_delimiter,
                    _ => false,
                }
        };
        // Lines that go different ways would leave different regexes behind.
        let (after, passed) = (
            tails[op.next].filter(|_| !facts.uses_empty_regex),
            tails[op.otherwise],
        );
        let edits = after.is_some_and(is_edit);
        let (role, tail) = match (op.selector, &op.operation) {
            (Selector::One(Address::Regex(_)), Operation::Delete) if after.is_some() => {
                (BulkRole::Filter, Some(true))
            }
            (Selector::One(Address::Regex(_)), Operation::Print) if after.is_some() && is_last => {
                (BulkRole::Filter, Some(true))
            }
            _ if edits && op.is_unconditional() => (BulkRole::Edit, Some(true)),
            // It selects one line, before which the others can stop.
            (Selector::One(Address::Line(_) | Address::Last), _) if !op.negated => {
                (BulkRole::None, passed)
            }
            _ if edits => (BulkRole::Edit, None),
            _ => (BulkRole::None, None),
        };
        let is_idle = match op.operation {
            // An `s` says for itself whether it has done anything.
            Operation::Print | Operation::Hold | Operation::Substitute(_) => true,
            _ => effects.writes.is_within(OF_IDLE),
        };
        (tails[id], ops[id].bulk, ops[id].is_idle) = (tail, role, is_idle);
    }
}
