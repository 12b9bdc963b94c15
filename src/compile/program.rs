//! A whole script, compiled.

use super::bulk::{self, BulkRole};
use super::facts::{self, Facts, Piece};
use super::flow;
use super::op::{Op, OpId};
use super::rules::RuleIndex;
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
    /// One for each op.
    pub bulk_roles: Vec<BulkRole>,
    rule_index: OnceLock<Option<RuleIndex>>,
    /// Each regex as it is compiled to treat a text as many lines.
    line_regexes: Vec<OnceLock<Option<Regex>>>,
}

impl<'s> Program<'s> {
    /// With `is_stepped`, control passes through labels and braces too, for `--debug` to show.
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
        Self {
            script,
            bulk_roles: bulk::roles(&ops, &script.settings, &facts),
            line_regexes: vec![OnceLock::new(); script.regexes.len()],
            rule_index: OnceLock::new(),
            ops,
            entry,
            facts,
        }
    }

    pub fn line_regex(&self, id: RegexId) -> Option<&Regex> {
        let compile = || {
            let regex = &self.script.regexes[id].regex;
            let mut options = regex.options().clone();
            options.record_separator = Some(self.script.settings.delimiter);
            Regex::new(regex.pattern(), &options).ok()
        };
        self.line_regexes[id].get_or_init(compile).as_ref()
    }

    /// `None` if there are few rules.
    pub fn rule_index(&self) -> Option<&RuleIndex> {
        let build = || RuleIndex::new(&self.ops, self.script, &self.facts);
        self.rule_index.get_or_init(build).as_ref()
    }

    /// For each op, whether any path leads to it.
    pub fn reachable(&self) -> Vec<bool> {
        flow::reached(&self.ops, [self.entry], |_, _| true)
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
