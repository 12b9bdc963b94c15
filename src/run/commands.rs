//! What each command does.

use super::select::RangeState;
use super::{Appended, Ending, Machine, list, shell};
use crate::error::Result;
use crate::script::{Action, CommandId, Condition, FileId, Selector};

/// Where to go after a command.
enum Flow {
    Next,
    Jump(CommandId),
    End(Ending),
}

impl<'a> Machine<'a> {
    /// One pass over the script. It is compiled twice, so that `--debug` costs nothing when off.
    #[inline(always)]
    pub(super) fn apply_commands<const DEBUG: bool>(&mut self) -> Result<Ending> {
        let (commands, mut id) = (&self.script.commands[..], 0);
        let ending = loop {
            let Some(command) = commands.get(id) else {
                break Ending::Print;
            };
            if DEBUG {
                self.debug(|debugger, _| debugger.command(command))?;
            }
            if !self.selects(id, command)? {
                id = if let Action::BlockStart { end } = command.action {
                    end
                } else {
                    id + 1
                };
                continue;
            }
            if DEBUG {
                self.debug(|debugger, machine| {
                    debugger.first_match(
                        &command.action,
                        machine.regexes.last_used,
                        machine.pattern.text(),
                    )
                })?;
            }
            let flow = self.apply(id, &command.action)?;
            if DEBUG && matches!(flow, Flow::Next | Flow::End(Ending::Restart)) {
                self.debug(|debugger, machine| {
                    debugger.effect(&command.action, machine.pattern.text(), machine.hold.text())
                })?;
            }
            match flow {
                Flow::Next => id += 1,
                Flow::Jump(target) => id = target,
                // `--debug` shows no end for a cycle that `D` cuts short.
                Flow::End(ending) if DEBUG && matches!(command.action, Action::DeleteFirstLine) => {
                    return Ok(ending);
                }
                Flow::End(ending) => break ending,
            }
        };
        if DEBUG && matches!(ending, Ending::Print | Ending::Discard) {
            self.debug(|debugger, _| debugger.end_of_cycle())?;
        }
        Ok(ending)
    }

    #[inline(always)]
    fn apply(&mut self, id: CommandId, action: &'a Action) -> Result<Flow> {
        let delimiter = self.script.settings.delimiter;
        match action {
            Action::BlockStart { .. } | Action::BlockEnd | Action::Label(_) => {}
            Action::Jump {
                condition, target, ..
            } => {
                let is_taken = *condition == Condition::Always
                    || std::mem::take(&mut self.has_replaced)
                        == (*condition == Condition::Replaced);
                return Ok(if is_taken {
                    Flow::Jump(*target)
                } else {
                    Flow::Next
                });
            }
            Action::Delete => return Ok(Flow::End(Ending::Discard)),
            Action::DeleteFirstLine => {
                let has_more = self.pattern.remove_first_line(delimiter);
                return Ok(Flow::End(if has_more {
                    Ending::Restart
                } else {
                    Ending::Discard
                }));
            }
            Action::Get => {
                self.share_last_newline();
                self.pattern.copy(&self.hold)
            }
            Action::GetAppend => {
                self.share_last_newline();
                self.pattern
                    .append(delimiter, self.hold.text(), self.hold.has_delimiter)
            }
            Action::Hold => self.hold.copy(&self.pattern),
            Action::HoldAppend => {
                self.hold
                    .append(delimiter, self.pattern.text(), self.pattern.has_delimiter)
            }
            Action::Exchange => {
                self.share_last_newline();
                self.pattern.exchange(&mut self.hold)
            }
            Action::Zap => self.pattern.clear(),
            Action::Next => {
                // Printing first lets the line out while the next is waited for.
                self.print_unless_quiet()?;
                if self.streams.is_at_end()? {
                    return Ok(Flow::End(Ending::Discard));
                }
                self.pattern.clear();
                self.read_another_line()?;
            }
            Action::NextAppend if self.streams.is_at_end()? => {
                let behaviour = &self.script.settings.behaviour;
                let prints = if self.streams.is_editing() {
                    behaviour.last_line_n_prints_in_place
                } else {
                    behaviour.last_line_n_prints
                };
                return Ok(Flow::End(if prints {
                    Ending::Print
                } else {
                    Ending::Discard
                }));
            }
            Action::NextAppend => {
                if self.bulk.gathers_lines(id) {
                    self.gather_lines();
                }
                self.pattern.add_delimiter(delimiter);
                self.read_another_line()?;
            }
            Action::Print => self.print()?,
            Action::PrintFirstLine => self.write_first_line(None)?,
            Action::Substitute(substitution) => self.substitute(substitution)?,
            Action::Transliterate(map) => {
                map.apply(
                    self.pattern.text(),
                    &self.script.settings.locale,
                    &mut self.scratch,
                );
                self.pattern.swap_text(&mut self.scratch);
            }
            _ => return self.apply_output_command(id, action),
        }
        Ok(Flow::Next)
    }

    /// The commands whose cost lies in their output, kept out of the inner loop.
    #[inline(never)]
    fn apply_output_command(&mut self, id: CommandId, action: &'a Action) -> Result<Flow> {
        match action {
            Action::Append(text) => self.appended.push(Appended::Text(text)),
            Action::Insert(text) => self.print_text(text)?,
            Action::Change(text) => {
                let is_due = match self.ranges[id] {
                    state if self.script.settings.behaviour.bsd_ranges => {
                        !matches!(self.script.commands[id].selector, Selector::Range(..))
                            || state == RangeState::Closed
                            || self.streams.is_at_end()?
                    }
                    state => !matches!(state, RangeState::Open(_)),
                };
                if is_due {
                    self.print_text(text)?;
                }
                return Ok(Flow::End(Ending::Discard));
            }
            Action::Execute(command) if command.is_empty() => {
                self.execute_pattern_space()?;
                // GNU sed completes an unfinished last line here, unless an `s` has changed it.
                self.pattern.has_delimiter |= !self.has_replaced;
            }
            Action::Execute(command) => {
                self.streams.outputs.flush()?;
                shell::run(&command[..command.len() - 1], |pipe| {
                    self.streams.copy_from(pipe, shell::SHELL)
                })?;
            }
            Action::PrintFileName => self
                .streams
                .outputs
                .main()
                .write_line(&self.file_name, true)?,
            Action::PrintLineNumber => {
                let mut digits = itoa::Buffer::new();
                let number = digits.format(self.line).as_bytes();
                self.streams.outputs.main().write_line(number, true)?;
            }
            Action::List { width } => {
                self.scratch.clear();
                let width = width.unwrap_or(self.settings.line_width);
                list::list(
                    self.pattern.text(),
                    width,
                    &self.script.settings,
                    &mut self.scratch,
                );
                self.streams.outputs.main().write(&self.scratch)?;
            }
            Action::WriteFirstLine(file) => self.write_first_line(Some(*file))?,
            Action::Write(file) => self.write_to(*file)?,
            Action::ReadFile(name) => self.appended.push(Appended::File(name)),
            Action::PrependFile(name) => self.streams.copy_file(name)?,
            Action::ReadLine(file) => self
                .appended
                .extend(self.streams.line_from(*file)?.map(Appended::Line)),
            Action::Quit { prints, status } => {
                if *prints {
                    self.print_unless_quiet()?;
                    // GNU sed completes an unfinished last line here.
                    self.streams.outputs.main().write(b"")?;
                    self.write_appended()?;
                }
                return Ok(Flow::End(Ending::Quit(status.unwrap_or(0) as u8)));
            }
            _ => {}
        }
        Ok(Flow::Next)
    }

    /// Where a missing newline belongs to the input and not to a text, the hold space cannot undo it.
    #[inline]
    fn share_last_newline(&mut self) {
        if self.script.settings.behaviour.bsd_last_newline {
            self.hold.has_delimiter = self.pattern.has_delimiter;
        }
    }

    #[inline(always)]
    fn read_another_line(&mut self) -> Result<()> {
        self.write_appended()?;
        self.streams.advance()?;
        self.notice_new_file();
        self.read_line()
    }

    /// To a file, or else to the edited text.
    #[inline(always)]
    fn write_first_line(&mut self, file: Option<FileId>) -> Result<()> {
        let (text, end) = (
            self.pattern.text(),
            self.pattern
                .end_of_first_line(self.script.settings.delimiter),
        );
        let mut channel = match file {
            Some(file) => self.streams.outputs.file(file),
            None => self.streams.outputs.main(),
        };
        channel.write_line(
            &text[..end.unwrap_or(text.len())],
            end.is_some() || self.pattern.has_delimiter,
        )
    }

    fn print_text(&mut self, text: &[u8]) -> Result<()> {
        text.split_last().map_or(Ok(()), |(_newline, line)| {
            self.streams.outputs.main().write_line(line, true)
        })
    }

    pub(super) fn write_to(&mut self, file: FileId) -> Result<()> {
        self.streams
            .outputs
            .file(file)
            .write_line(self.pattern.text(), self.pattern.has_delimiter)
    }

    pub(super) fn execute_pattern_space(&mut self) -> Result<()> {
        self.streams.outputs.flush()?;
        let mut output = shell::output_of(self.pattern.text())?;
        output.pop_if(|last| *last == self.script.settings.delimiter);
        self.pattern.swap_text(&mut output);
        Ok(())
    }
}
