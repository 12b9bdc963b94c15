//! What each op does.

use super::machine::{Appended, Ending, Flow, Machine};
use super::range::RangeState;
use super::shortcut::Shortcut;
use super::transliterate::transliterate;
use super::{list, shell};
use crate::compile::{BulkRole, ChangeTime, Op, OpId, Operation, Rare};
use crate::diagnostics::Result;
use crate::io::decode_whole;
use crate::script::{Condition, FileId};
use crate::system::process::SHELL;
use crate::text::bytes::LONG;

impl<'a> Machine<'a> {
    /// One pass over the ops. `EXTRAS` is whether there may be a debugger, a trace, a
    /// rule index or mixed line ends.
    #[inline(always)]
    pub fn apply_ops<const EXTRAS: bool>(&mut self) -> Result<Ending> {
        let (ops, mut id) = (&self.program.ops[..], self.program.entry);
        if EXTRAS {
            id = self.resumption.take().unwrap_or(id);
        }
        let is_debugging = EXTRAS && self.debugger.is_some();
        let is_observed = is_debugging || EXTRAS && self.trace.is_some();
        let ending = loop {
            if EXTRAS && self.dispatcher.is_some() {
                id = self.dispatch(id);
            }
            let Some(op) = ops.get(id) else {
                break Ending::Print;
            };
            if is_observed {
                self.debug(|debugger, _| debugger.command(id))?;
                self.trace.iter_mut().for_each(|trace| trace.reach(id));
            }
            if !op.is_unconditional() {
                if op.bulk == BulkRole::Filter
                    && self.is_horizon_far()
                    && self.hands_over::<EXTRAS>(id)?
                {
                    return Ok(Ending::Discard);
                }
                if !self.selects::<EXTRAS>(id, op)? {
                    id = op.otherwise;
                    continue;
                }
            }
            if op.bulk == BulkRole::Edit
                && self.is_horizon_far()
                && self.hands_over::<EXTRAS>(id)?
            {
                return Ok(Ending::Discard);
            }
            if !op.is_idle {
                self.horizon.close();
            }
            if is_observed {
                self.debug(|debugger, machine| {
                    debugger.first_match(id, machine.regexes.last_used, machine.pattern_text())
                })?;
                self.trace_before(id, op);
            }
            if EXTRAS && self.tracker.is_some() {
                self.track_operation(&op.operation);
            }
            let flow = self.apply::<EXTRAS>(id, op)?;
            if is_observed {
                if is_debugging && matches!(flow, Flow::Next | Flow::End(Ending::Restart)) {
                    self.debug(|debugger, machine| {
                        let hold = machine.hold.text(machine.streams.reader.block());
                        debugger.effect(id, machine.pattern_text(), hold)
                    })?;
                }
                self.trace_after(id, op, flow)?;
            }
            match flow {
                Flow::Next => id = op.next,
                Flow::Jump(target) => {
                    if target <= id {
                        self.allowance
                            .spend_round(self.pattern.len() + self.hold.len())?;
                    }
                    id = target;
                }
                // `--debug` shows no end for a cycle that `D` cuts short.
                Flow::End(ending)
                    if is_debugging && matches!(op.operation, Operation::DeleteFirstLine) =>
                {
                    return Ok(ending);
                }
                Flow::End(ending) => break ending,
            }
        };
        if is_debugging && matches!(ending, Ending::Print | Ending::Discard) {
            self.debug(|debugger, _| debugger.end_of_cycle())?;
        }
        Ok(ending)
    }

    /// The first op from `id` on that could do anything, going by the rule index.
    #[inline(always)]
    fn dispatch(&mut self, id: OpId) -> OpId {
        // The lines that a trace does not watch are left to go in bulk.
        let is_idle = self.trace.is_some() && !self.is_watched();
        if is_idle || !self.may_search() {
            return id;
        }
        // Each regex is tried on few lines, and the index knows nothing of those ahead.
        self.pattern.notes.is_current_line = false;
        self.horizon.close();
        let block = self.streams.reader.block();
        let next = (self.dispatcher.as_mut()).map_or(id, |dispatcher| {
            dispatcher.skip(id, &mut self.pattern, block, self.line)
        });
        if next == id || (self.trace.as_mut()).is_some_and(|trace| !trace.lets_pass(id..next)) {
            return id;
        }
        Shortcut::SkippedRules.note();
        next
    }

    /// Whether the rest of the cycle has been done, for this line and others.
    #[inline(always)]
    fn hands_over<const EXTRAS: bool>(&mut self, id: OpId) -> Result<bool> {
        Ok((!EXTRAS || self.may_search()) && self.edit_in_bulk(id)?)
    }

    #[inline(always)]
    fn apply<const EXTRAS: bool>(&mut self, id: OpId, op: &'a Op<'a>) -> Result<Flow> {
        let delimiter = self.delimiter;
        match &op.operation {
            Operation::Nothing => {}
            &Operation::Jump(condition, target) => {
                if condition == Condition::Always
                    || std::mem::take(&mut self.has_replaced) == (condition == Condition::Replaced)
                {
                    return Ok(Flow::Jump(target));
                }
            }
            Operation::Delete => return Ok(Flow::End(Ending::Discard)),
            Operation::DeleteFirstLine => {
                let reader = &self.streams.reader;
                let has_more =
                    (self.pattern).remove_first_line(reader.block(), delimiter, reader.position());
                return Ok(Flow::End(if has_more {
                    Ending::Restart
                } else {
                    Ending::Discard
                }));
            }
            Operation::Get => {
                self.share_last_newline();
                self.pattern.copy(self.streams.reader.block(), &self.hold);
            }
            Operation::GetAppend if self.hold.len() > LONG && self.may_move::<EXTRAS>(id) => {
                self.share_last_newline();
                (self.hold).prepend(self.streams.reader.block(), delimiter, &self.pattern);
                self.pattern.exchange(&mut self.hold);
                self.allowance.check_length(self.pattern.len())?;
            }
            Operation::GetAppend => {
                self.share_last_newline();
                (self.pattern).append(self.streams.reader.block(), delimiter, &self.hold);
                self.allowance.check_length(self.pattern.len())?;
            }
            Operation::Hold if self.pattern.len() > LONG && self.may_move::<EXTRAS>(id) => {
                self.pattern.exchange(&mut self.hold)
            }
            Operation::Hold => self.hold.copy(self.streams.reader.block(), &self.pattern),
            Operation::HoldAppend => {
                (self.hold).append(self.streams.reader.block(), delimiter, &self.pattern);
                self.allowance.check_length(self.hold.len())?;
            }
            Operation::Exchange => {
                self.share_last_newline();
                self.pattern.exchange(&mut self.hold);
            }
            Operation::Zap => self.pattern.clear(),
            Operation::Next => {
                // Printing first lets the line out while the next is waited for.
                self.print_unless_quiet::<EXTRAS>()?;
                if self.is_at_end()? {
                    return Ok(Flow::End(Ending::Discard));
                }
                self.read_another_line(
                    id,
                    #[inline(always)]
                    |machine, line| machine.pattern.show_line(line),
                )?;
            }
            Operation::NextAppend if self.is_at_end()? => {
                return Ok(Flow::End(self.ending_at_last_line()));
            }
            Operation::NextAppend => self.read_another_line(
                id,
                #[inline(always)]
                |machine, line| {
                    (machine.pattern).add_line(machine.streams.reader.block(), delimiter, line)
                },
            )?,
            Operation::Print => self.print::<EXTRAS>()?,
            Operation::PrintFirstLine => {
                let (length, has_delimiter) = self.first_line();
                self.print_part::<EXTRAS>(length, has_delimiter)?;
            }
            Operation::Substitute(replacer) => self.substitute::<EXTRAS>(id, replacer)?,
            Operation::Transliterate(map) => {
                self.drop_spent_block()?;
                let text = self.pattern.text(self.streams.reader.block());
                transliterate(
                    map,
                    text,
                    &self.program.script.settings.locale,
                    &mut self.scratch,
                );
                if EXTRAS {
                    self.track_transliteration();
                }
                self.pattern.swap_text(&mut self.scratch);
            }
            Operation::Rare(rare) => return self.apply_rare(id, rare),
        }
        if EXTRAS {
            self.keep_to_plain_way();
        }
        Ok(Flow::Next)
    }

    #[inline(never)]
    fn apply_rare(&mut self, id: OpId, rare: &Rare<'a>) -> Result<Flow> {
        self.send_views()?;
        match *rare {
            Rare::Append(text) => self.appended.push(Appended::Text(text)),
            Rare::Insert(text) => self.print_text(text)?,
            Rare::Change(text, time) => {
                let is_due = match time {
                    ChangeTime::Always => true,
                    ChangeTime::UnlessRangeIsOpen => {
                        !matches!(self.ranges[id], RangeState::Open(_))
                    }
                    ChangeTime::AtEndOfRangeOrInput => {
                        self.ranges[id] == RangeState::Closed || self.is_at_end()?
                    }
                };
                if is_due {
                    self.print_text(text)?;
                }
                return Ok(Flow::End(Ending::Discard));
            }
            Rare::ExecutePatternSpace => {
                self.execute_pattern_space()?;
                // GNU sed completes an unfinished last line here, unless an `s` has changed it.
                self.pattern.has_delimiter |= !self.has_replaced;
            }
            Rare::Execute(command) => {
                self.streams.destinations.flush()?;
                self.repetition.forget();
                shell::run(command, |pipe| {
                    self.streams
                        .included
                        .copy_from(pipe, SHELL, &mut self.streams.destinations)
                })?;
            }
            Rare::PrintFileName => (self.streams.destinations.main()).write_line(
                &self.file_name,
                self.file_name.len(),
                true,
            )?,
            Rare::PrintLineNumber => {
                let mut digits = itoa::Buffer::new();
                let number = digits.format(self.line).as_bytes();
                (self.streams.destinations.main()).write_line(number, number.len(), true)?;
            }
            Rare::List { width } => {
                self.scratch.clear();
                let width = width.unwrap_or(self.settings.line_width);
                list::list(
                    self.pattern.text(self.streams.reader.block()),
                    width,
                    &self.program.script.settings,
                    &mut self.scratch,
                );
                self.streams.destinations.main().write(&self.scratch)?;
            }
            Rare::WriteFirstLine(file) => {
                let (length, has_delimiter) = self.first_line();
                self.write_part_to(file, length, has_delimiter)?;
            }
            Rare::Write(file) => self.write_to(file)?,
            Rare::ReadFile(name) => self.appended.push(Appended::File(name)),
            Rare::PrependFile(name) => {
                (self.streams.included).copy_file(name, &mut self.streams.destinations)?
            }
            Rare::ReadLine(file) => {
                let line =
                    (self.streams.included).next_line(file, &mut self.streams.destinations)?;
                self.appended.extend(line.map(Appended::Line));
            }
            Rare::Quit { prints, status } => {
                if prints {
                    self.print_unless_quiet::<true>()?;
                    self.send_views()?;
                    // GNU sed completes an unfinished last line here.
                    self.streams.destinations.main().write(b"")?;
                    self.write_appended()?;
                }
                return Ok(Flow::End(Ending::Quit(status)));
            }
        }
        Ok(Flow::Next)
    }

    /// Copying a text that grows with each line would take quadratic time.
    #[inline(never)]
    fn may_move<const EXTRAS: bool>(&self, id: OpId) -> bool {
        // Of the extras, only a trace that shows no space is known not to look at the source.
        let is_unseen = !EXTRAS
            || self.settings.takes_shortcuts
                && self.dispatcher.is_none()
                && (self.trace.as_ref()).is_some_and(|trace| !trace.shows_steps());
        let may_move = is_unseen
            && self.streams.reader.has_buffered()
            && self.program.spends_source(id, self.settings.quiet, EXTRAS);
        if may_move {
            Shortcut::MovedSpace.note();
        }
        may_move
    }

    /// What becomes of the pattern space when `N` finds no more input.
    #[cold]
    fn ending_at_last_line(&self) -> Ending {
        let behaviour = &self.program.script.settings.behaviour;
        let prints = if self.streams.is_editing() {
            behaviour.last_line_n_prints_in_place
        } else {
            behaviour.last_line_n_prints
        };
        if prints {
            Ending::Print
        } else {
            Ending::Discard
        }
    }

    /// Where a missing newline belongs to the input and not to a text, the hold space cannot undo it.
    #[inline]
    fn share_last_newline(&mut self) {
        if self.hold.has_delimiter != self.pattern.has_delimiter
            && self.program.script.settings.behaviour.bsd_last_newline
        {
            self.hold.has_delimiter = self.pattern.has_delimiter;
        }
    }

    /// The length of the first line of the pattern space, and whether it has a delimiter.
    #[inline(always)]
    fn first_line(&self) -> (usize, bool) {
        match (self.pattern).end_of_first_line(self.streams.reader.block(), self.delimiter) {
            Some(length) => (length, true),
            None => (self.pattern.len(), self.pattern.has_delimiter),
        }
    }

    /// The text's last newline stands for the delimiter.
    fn print_text(&mut self, text: &[u8]) -> Result<()> {
        match text.len().checked_sub(1) {
            Some(length) => self
                .streams
                .destinations
                .main()
                .write_line(text, length, true),
            None => Ok(()),
        }
    }

    pub fn write_to(&mut self, file: FileId) -> Result<()> {
        self.write_part_to(file, self.pattern.len(), self.pattern.has_delimiter)
    }

    fn write_part_to(&mut self, file: FileId, length: usize, has_delimiter: bool) -> Result<()> {
        if self.tracker.is_some() {
            return self.write_with_own_ends(Some(file), length, has_delimiter);
        }
        self.send_views()?;
        let text = self.pattern.padded(self.streams.reader.block());
        (self.streams.destinations.file(file)).write_line(text, length, has_delimiter)
    }

    pub fn execute_pattern_space(&mut self) -> Result<()> {
        self.send_views()?;
        self.streams.destinations.flush()?;
        self.repetition.forget();
        let mut output = shell::output_of(self.pattern_text())?;
        if self.streams.settings.as_text {
            output = decode_whole(&output, SHELL)?;
        }
        output.pop_if(|last| *last == self.delimiter);
        self.pattern.swap_text(&mut output);
        self.track_new_text();
        Ok(())
    }
}
