//! For a script of many rules, an index from a line to the few ops that can apply to it.

use super::effects::State;
use super::facts::Facts;
use super::op::{Op, OpId, Operation};
use crate::script::{Address, RegexId, Script, Selector};
use bre::{Filter, Regex};

/// With fewer, trying each is as quick.
pub const FEWEST_RULES: usize = 16;

#[derive(Debug)]
pub struct RuleIndex {
    pub filter: Filter,
    /// How many regexes the filter can rule out.
    pub covered: usize,
    /// For each regex, the op that does nothing unless it matches or its range is open, if there is one.
    pub op_of_regex: Vec<Option<OpId>>,
    /// The ops that do nothing but on one line, by that line.
    pub ops_by_line: Vec<(u64, OpId)>,
    /// For each op and for the end, the first op from there on that is in neither list.
    pub next_unindexed: Vec<OpId>,
}

enum Trigger {
    Never,
    Regex(RegexId),
    Line(u64),
    Always,
}

impl RuleIndex {
    pub fn new(ops: &[Op<'_>], script: &Script, facts: &Facts) -> Option<Self> {
        if ops.len() < FEWEST_RULES {
            return None;
        }
        // An `s` with an address is seldom tried, and its literal is often a common one. In its place
        // goes the empty regex, which no filter covers.
        let mut regexes: Vec<_> = script.regexes.iter().map(|entry| &entry.regex).collect();
        let nothing = Regex::new(b"", &bre::Options::default()).ok()?;
        let addressed = ops.iter().filter(|op| op.selector != Selector::Always);
        for id in addressed.filter_map(|op| op.replacer()?.regex) {
            regexes[id] = &nothing;
        }
        let filter = Filter::new(regexes);
        let mut index = Self {
            covered: (0..script.regexes.len())
                .filter(|&id| filter.covers(id))
                .count(),
            filter,
            op_of_regex: vec![None; script.regexes.len()],
            ops_by_line: Vec::new(),
            next_unindexed: (0..=ops.len()).collect(),
        };
        for (id, op) in ops.iter().enumerate().rev() {
            match trigger(op, facts) {
                Trigger::Never => {}
                Trigger::Regex(regex) if index.filter.covers(regex) => {
                    index.op_of_regex[regex] = Some(id)
                }
                Trigger::Line(line) => index.ops_by_line.push((line, id)),
                Trigger::Regex(_) | Trigger::Always => continue,
            }
            index.next_unindexed[id] = index.next_unindexed[id + 1];
        }
        index.ops_by_line.sort_unstable();
        (index.covered + index.ops_by_line.len() >= FEWEST_RULES).then_some(index)
    }
}

/// What it takes for an op to do more than pass control to the one after it.
fn trigger(op: &Op<'_>, facts: &Facts) -> Trigger {
    // An op that is passed over writes nothing, yet even a regex that fails becomes the last one
    // used. A range that stays closed does not change.
    let unnoticed = if facts.uses_empty_regex {
        State::RANGE
    } else {
        State::RANGE | State::LAST_REGEX
    };
    let when_idle = op.address_effects().writes | op.operation.effects().overwrites;
    match (op.selector, &op.operation) {
        (_, Operation::Substitute(_)) if !when_idle.is_within(unnoticed) => Trigger::Always,
        _ if !op.address_effects().writes.is_within(unnoticed) => Trigger::Always,
        (_, Operation::Nothing) if op.is_unconditional() => Trigger::Never,
        _ if op.negated || op.next != op.otherwise => Trigger::Always,
        (Selector::Always, Operation::Substitute(replacer)) => {
            replacer.regex.map_or(Trigger::Always, Trigger::Regex)
        }
        (
            Selector::One(Address::Regex(Some(regex)))
            | Selector::Range(Address::Regex(Some(regex)), _),
            _,
        ) => Trigger::Regex(regex),
        (Selector::One(Address::Line(line)), _) => Trigger::Line(line),
        _ => Trigger::Always,
    }
}
