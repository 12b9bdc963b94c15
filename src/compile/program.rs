//! A whole script, compiled.

use super::bulk;
use super::facts::{self, Facts, Piece};
use super::flow;
use super::op::{BulkRole, Op, OpId};
use super::rules::{FEWEST_RULES, RuleIndex};
use crate::script::{RegexId, Script};
use bre::Regex;
use std::sync::OnceLock;

/// It never changes, so threads can share it.
#[derive(Debug)]
pub struct Program<'s> {
    pub script: &'s Script,
    pub ops: Vec<Op<'s>>,
    /// Where each cycle begins.
    pub entry: OpId,
    pub facts: Facts,
    rule_index: OnceLock<Option<RuleIndex>>,
    /// Each regex as it is compiled to treat a text as many lines.
    line_regexes: OnceLock<Vec<OnceLock<Regex>>>,
}

impl<'s> Program<'s> {
    /// With `is_stepped`, control passes through labels and braces too, for `--debug` and a trace to show.
    pub fn new(script: &'s Script, is_stepped: bool) -> Self {
        let mut ops: Vec<_> = (0..script.commands.len())
            .map(|id| Op::new(script, id))
            .collect();
        let entry = if is_stepped {
            0
        } else {
            flow::skip_idle_ops(&mut ops)
        };
        let facts = Facts::of(&ops, script);
        bulk::mark(&mut ops, &script.settings, &facts);
        Self {
            script,
            line_regexes: OnceLock::new(),
            rule_index: OnceLock::new(),
            ops,
            entry,
            facts,
        }
    }

    pub fn line_regex(&self, id: RegexId) -> &Regex {
        let Script {
            regexes, settings, ..
        } = self.script;
        let all = (self.line_regexes).get_or_init(|| vec![OnceLock::new(); regexes.len()]);
        all[id].get_or_init(|| regexes[id].regex.for_records(settings.delimiter))
    }

    /// The ops from one that has a role in bulk to the end. Any without a role selects one line only.
    pub fn tail(&self, first: OpId) -> impl Iterator<Item = OpId> {
        std::iter::successors(Some(first), |&id| {
            Some(self.ops[id].otherwise).filter(|&id| id < self.ops.len())
        })
    }

    /// `None` if there are few rules, or if `may_use_bulk` and that serves them better.
    pub fn rule_index(&self, may_use_bulk: bool) -> Option<&RuleIndex> {
        /// In bulk, each rule is a pass over the text. From this many on, one scan of the index for
        /// each line is quicker.
        const MOST_IN_BULK: usize = 64;
        let others = || {
            self.ops
                .iter()
                .filter(|op| op.bulk == BulkRole::None)
                .count()
        };
        if may_use_bulk && self.ops.len() < MOST_IN_BULK && others() < FEWEST_RULES {
            return None;
        }
        let build = || RuleIndex::new(&self.ops, self.script, &self.facts);
        self.rule_index.get_or_init(build).as_ref()
    }

    /// For each op, whether any path leads to it.
    pub fn reachable(&self) -> Vec<bool> {
        flow::reached(&self.ops, [self.entry], |_, _| true)
    }

    /// Whether an `h` or a `G` may move the text that it would copy, unless the line is the last.
    pub fn spends_source(&self, id: OpId, is_quiet: bool, is_traced: bool) -> bool {
        flow::spends_source(&self.ops, &self.ops[id], is_quiet, is_traced)
    }

    /// Whether any command can put a newline into the pattern space.
    pub fn may_hold_newline(&self) -> bool {
        facts::may_hold_newline(&self.ops, self.script)
    }

    /// Whether a worker may edit such a piece of the input.
    pub fn is_independent(&self, piece: Piece) -> bool {
        self.facts.is_independent(piece, &self.ops, self.script)
    }
}
