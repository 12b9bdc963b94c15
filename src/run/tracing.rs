//! Tells a trace what the cycle does. An untraced run calls none of this.

use super::machine::{Ending, Flow, Machine};
use super::repetition::State;
use crate::audit::trace::{Deed, Direction, LineChange};
use crate::compile::{Op, OpId, Operation, Rare};
use crate::diagnostics::Result;
use crate::system::stopping;

/// Whether it takes a copy of the pattern space to tell if this op changes it. These ops cost as much
/// as the copy, and the others must not.
#[inline(always)]
fn needs_copy(operation: &Operation<'_>) -> bool {
    match operation {
        Operation::Substitute(replacer) => replacer.substitution.execute,
        Operation::Next
        | Operation::Transliterate(_)
        | Operation::Rare(Rare::ExecutePatternSpace) => true,
        _ => false,
    }
}

impl Machine<'_> {
    #[inline(never)]
    pub fn trace_cycle(&mut self) -> Result<()> {
        let Some(trace) = &mut self.trace else {
            return Ok(());
        };
        stopping::check()?;
        let block = self.streams.reader.block();
        let spaces = [self.pattern.text(block), self.hold.text(block)];
        trace.begin_cycle(&self.file_name, self.line - self.line_before_file, spaces);
        self.repetition.forget();
        if trace.is_watching() {
            self.horizon.close();
        }
        Ok(())
    }

    /// Whether a trace must see this line's searches and commands.
    #[inline]
    pub fn is_watched(&self) -> bool {
        (self.trace.as_ref()).is_some_and(|trace| trace.is_watching())
    }

    /// To be called before the scratch text takes the place of a span of the pattern space, or of all.
    #[inline(always)]
    pub fn trace_replacement<const EXTRAS: bool>(&mut self, span: Option<bre::Span>) {
        if EXTRAS && self.trace.is_some() {
            let text = self.pattern_text();
            self.has_changed = span.map_or(text, |span| &text[span]) != self.scratch;
        }
    }

    #[inline(never)]
    pub fn trace_before(&mut self, id: OpId, op: &Op<'_>) {
        let Some(trace) = self.trace.as_mut().filter(|trace| trace.is_counting()) else {
            return;
        };
        trace.begin_command(id);
        let block = self.streams.reader.block();
        self.has_changed = match &op.operation {
            Operation::Delete
            | Operation::DeleteFirstLine
            | Operation::GetAppend
            | Operation::Rare(Rare::Change(..)) => true,
            Operation::Get | Operation::Exchange => {
                self.pattern.text(block) != self.hold.text(block)
            }
            Operation::Zap => self.pattern.len() > 0,
            operation => {
                if needs_copy(operation) {
                    self.pattern
                        .text(block)
                        .clone_into(&mut self.pattern_before);
                }
                false
            }
        };
    }

    #[inline(never)]
    pub fn trace_after(&mut self, id: OpId, op: &Op<'_>, flow: Flow) -> Result<()> {
        let lines = match (&op.operation, flow) {
            (Operation::Next, Flow::Next) => LineChange::Next,
            (Operation::NextAppend, Flow::Next) => LineChange::NextAppended,
            (Operation::Get | Operation::Exchange | Operation::Zap, _) => LineChange::Overwritten,
            (_, Flow::End(Ending::Restart)) => LineChange::FirstDeleted,
            _ => LineChange::None,
        };
        let has_changed = match needs_copy(&op.operation) {
            true => self.pattern_text() != self.pattern_before,
            false => self.has_changed || lines == LineChange::NextAppended,
        };
        let jump = match flow {
            Flow::Jump(target) if target <= id => Some(Direction::Back),
            Flow::Jump(_) => Some(Direction::Forward),
            _ => None,
        };
        match &mut self.trace {
            Some(trace) if lines == LineChange::None && jump.is_none() && !trace.shows_steps() => {
                trace.end_plain_command(id, has_changed);
                Ok(())
            }
            _ => self.trace_deed(
                id,
                Deed {
                    has_changed,
                    jump,
                    lines,
                },
            ),
        }
    }

    #[inline(never)]
    fn trace_deed(&mut self, id: OpId, deed: Deed) -> Result<()> {
        let Some(trace) = &mut self.trace else {
            return Ok(());
        };
        let block = self.streams.reader.block();
        let spaces = [self.pattern.text(block), self.hold.text(block)];
        trace.end_command(
            id,
            deed,
            (&self.file_name, self.line - self.line_before_file),
            spaces,
        );
        if matches!(deed.lines, LineChange::Next | LineChange::NextAppended) {
            self.repetition.forget();
        } else if deed.jump == Some(Direction::Back) || deed.lines == LineChange::FirstDeleted {
            stopping::check()?;
            let state = State {
                op: id,
                target: match self.program.ops[id].operation {
                    Operation::Jump(_, target) => target,
                    _ => self.program.entry,
                },
                has_replaced: self.has_replaced,
                last_regex: (self.regexes.last_used)
                    .filter(|_| self.program.facts.uses_empty_regex),
                spaces,
                ranges: &self.ranges,
            };
            if let Some(id) = self.repetition.add_round(&state) {
                trace.note_endless_loop(id);
            }
        }
        Ok(())
    }

    /// To be called before the ranges start afresh, and at the end of the input.
    pub fn trace_end_of_input(&mut self) {
        if let Some(trace) = &mut self.trace {
            trace.end_input(|id| {
                self.ranges[id].is_unfinished(self.program.ops[id].selector, self.line)
            });
        }
    }
}
