//! The cycle: reading a line, passing over the ops, and printing.

use super::machine::{Appended, Ending, Machine};
use super::range::RangeState;
use crate::audit::debug::Debugger;
use crate::diagnostics::Result;
use std::sync::Arc;

impl Machine<'_> {
    /// Returns the status that `q` or `Q` asked for, or 0.
    pub fn run(&mut self) -> Result<u8> {
        self.debug(|debugger, _| debugger.program())?;
        self.share_files()?;
        self.cycles()
    }

    /// Runs until the input ends. The loop is compiled twice, so that what few runs need costs the
    /// others nothing.
    pub fn cycles(&mut self) -> Result<u8> {
        if self.debugger.is_some() || self.trace.is_some() || self.dispatcher.is_some() {
            self.cycles_with::<true>()
        } else {
            self.cycles_with::<false>()
        }
    }

    #[inline(never)]
    fn cycles_with<const EXTRAS: bool>(&mut self) -> Result<u8> {
        loop {
            if self.bulk.is_due() && self.handle_stretch()? {
                continue;
            }
            self.pattern.clear();
            if !self.take_buffered_line() {
                self.share_blocks()?;
                if !self.streams.advance()? {
                    return Ok(0);
                }
                self.read_any_line()?;
            }
            if EXTRAS {
                self.debug(|debugger, machine| {
                    debugger.input(&machine.file_name, machine.line, machine.pattern.text())
                })?;
            }
            loop {
                match self.apply_ops::<EXTRAS>()? {
                    Ending::Restart => {
                        self.allowance
                            .spend_round(self.pattern.len() + self.hold.len())?;
                        continue;
                    }
                    Ending::Quit(status) => return Ok(status),
                    Ending::Print => self.print_unless_quiet()?,
                    Ending::Discard => {}
                }
                break;
            }
            self.write_appended()?;
        }
    }

    #[inline]
    pub fn notice_new_file(&mut self) {
        if let Some(name) = self.streams.take_new_file() {
            self.begin_file(name);
        }
    }

    #[cold]
    fn begin_file(&mut self, name: Arc<[u8]>) {
        self.file_name = name;
        if self.streams.settings.separate {
            self.line = 0;
            self.hold.clear();
            let behaviour = &self.program.script.settings.behaviour;
            for (state, op) in self.ranges.iter_mut().zip(&self.program.ops) {
                *state = RangeState::initial(op.selector, behaviour);
            }
            self.streams.included.rewind();
        }
        self.line_before_file = self.line;
    }

    /// Appends the next line to the pattern space if all of it is buffered, and returns whether it was.
    #[inline(always)]
    fn take_buffered_line(&mut self) -> bool {
        let Some(length) = self.streams.reader.line_length(self.delimiter) else {
            return false;
        };
        self.notice_new_file();
        self.pattern
            .push_line(self.streams.reader.buffered(), length);
        self.streams.reader.consume(length + 1);
        (self.pattern.has_delimiter, self.has_replaced) = (true, false);
        self.line += 1;
        true
    }

    /// Appends the next line, which `advance` has found.
    #[cold]
    fn read_any_line(&mut self) -> Result<()> {
        self.notice_new_file();
        self.pattern.has_delimiter = self.streams.read_line(|piece| self.pattern.push(piece))?;
        self.line += 1;
        self.has_replaced = false;
        Ok(())
    }

    /// Appends the next line, which must exist, in the middle of a cycle.
    #[inline(always)]
    pub fn read_another_line(&mut self) -> Result<()> {
        self.write_appended()?;
        if !self.take_buffered_line() {
            self.streams.advance()?;
            self.read_any_line()?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn print(&mut self) -> Result<()> {
        let pattern = &self.pattern;
        (self.streams.destinations.main()).write_line(
            pattern.padded(),
            pattern.len(),
            pattern.has_delimiter,
        )
    }

    #[inline(always)]
    pub fn print_unless_quiet(&mut self) -> Result<()> {
        if self.settings.quiet {
            Ok(())
        } else {
            self.print()
        }
    }

    #[inline(always)]
    pub fn write_appended(&mut self) -> Result<()> {
        if self.appended.is_empty() {
            Ok(())
        } else {
            self.write_all_appended()
        }
    }

    #[inline(never)]
    fn write_all_appended(&mut self) -> Result<()> {
        let streams = &mut self.streams;
        self.appended
            .drain(..)
            .try_for_each(|appended| match appended {
                Appended::Text(text) => streams.destinations.main().write(text),
                Appended::Line(line) => streams.destinations.main().write(&line),
                Appended::File(name) => streams.included.copy_file(name, &mut streams.destinations),
            })
    }

    /// Prints what `describe` makes of the machine, if `--debug` is on.
    #[inline]
    pub fn debug(
        &mut self,
        describe: impl FnOnce(&mut Debugger<'_>, &Self) -> Vec<u8>,
    ) -> Result<()> {
        let Some(mut debugger) = self.debugger.take() else {
            return Ok(());
        };
        let text = describe(&mut debugger, self);
        self.debugger = Some(debugger);
        self.streams.destinations.announce(&text)
    }
}
