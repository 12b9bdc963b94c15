//! The cycle: reading a line, passing over the ops, and printing.

use super::machine::{Appended, Ending, Horizon, Machine};
use super::range::RangeState;
use super::shortcut::Shortcut;
use crate::audit::debug::Debugger;
use crate::compile::OpId;
use crate::diagnostics::Result;
use crate::system::LARGE;
use bre::Span;
use std::sync::Arc;

impl Machine<'_> {
    /// Returns the status that `q` or `Q` asked for, or 0.
    pub fn run(&mut self) -> Result<u8> {
        self.debug(|debugger, _| debugger.program())?;
        self.sift_files();
        self.share_files()?;
        self.cycles()
    }

    /// Runs until the input ends. The loop is compiled twice, so that what few runs need costs the
    /// others nothing.
    pub fn cycles(&mut self) -> Result<u8> {
        let has_extras = self.debugger.is_some()
            || self.trace.is_some()
            || self.dispatcher.is_some()
            || !self.settings.takes_shortcuts
            || self.program.facts.fails_on_stray_bytes;
        self.has_extras = has_extras;
        let mut status = Ok(0);
        if !has_extras {
            status = self.cycles_with::<false>();
            self.has_extras = self.resumption.is_some();
        }
        if self.has_extras {
            status = self.cycles_with::<true>();
        }
        self.pattern.clear();
        self.release_block().and(status)
    }

    #[inline(never)]
    fn cycles_with<const EXTRAS: bool>(&mut self) -> Result<u8> {
        loop {
            (self.horizon, self.prints) = (Horizon::OPEN, 0);
            if EXTRAS && self.resumption.is_some() {
                // The loop without extras has read the line.
            } else if let Some(line) = self.streams.reader.take_line() {
                self.pattern.show_line(line);
                (self.line, self.has_replaced) = (self.line + 1, false);
            } else if !self.read_first_line()? {
                if EXTRAS {
                    self.trace_end_of_input();
                }
                return Ok(0);
            }
            if EXTRAS {
                self.keep_to_plain_way();
                if self.trace.is_some() {
                    self.trace_cycle()?;
                }
                self.debug(|debugger, machine| {
                    debugger.input(&machine.file_name, machine.line, machine.pattern_text())
                })?;
            }
            loop {
                match self.apply_ops::<EXTRAS>()? {
                    Ending::Restart => {
                        (self.allowance).spend_round(self.pattern.len() + self.hold.len())?;
                        continue;
                    }
                    Ending::Quit(status) => return Ok(status),
                    Ending::Print => self.print_unless_quiet::<EXTRAS>()?,
                    Ending::Discard => {}
                }
                break;
            }
            self.write_appended()?;
            if self.is_horizon_far() {
                self.skip_lines();
            }
        }
    }

    /// Without shortcuts, each line is copied and goes through the ops by itself.
    #[inline(always)]
    pub fn keep_to_plain_way(&mut self) {
        if !self.settings.takes_shortcuts {
            self.pattern.detach(self.streams.reader.block());
            self.horizon.close();
        }
    }

    #[inline(always)]
    pub fn pattern_text(&self) -> &[u8] {
        self.pattern.text(self.streams.reader.block())
    }

    /// To be called before anything that can read: what refers to the block is made to do without.
    #[inline(never)]
    pub fn release_block(&mut self) -> Result<()> {
        let block = self.streams.reader.block();
        self.pattern.detach(block);
        self.hold.detach(block);
        self.regexes.forget_block();
        self.horizon.close();
        self.send_views()
    }

    /// To be called before the pattern space is written anew. If a huge line has been changed already,
    /// the block would be a third copy of it.
    #[inline(always)]
    pub fn drop_spent_block(&mut self) -> Result<()> {
        if self.streams.reader.position() > LARGE && self.pattern.view().is_none() {
            self.release_block()?;
            self.streams.drop_used()?;
        }
        Ok(())
    }

    /// Whether the line last read was the last. This may have to wait for more input.
    #[inline(always)]
    pub fn is_at_end(&mut self) -> Result<bool> {
        if self.streams.reader.has_buffered() {
            return Ok(false);
        }
        self.release_block()?;
        self.streams.is_at_end()
    }

    #[cold]
    fn begin_file(&mut self, name: Arc<[u8]>) {
        self.file_name = name;
        if self.streams.settings.separate {
            self.trace_end_of_input();
            self.line = 0;
            self.hold.reset();
            self.stop_tracking();
            let behaviour = &self.program.script.settings.behaviour;
            for (state, op) in self.ranges.iter_mut().zip(&self.program.ops) {
                *state = RangeState::initial(op.selector, behaviour);
            }
            self.streams.included.rewind();
        }
        self.line_before_file = self.line;
    }

    /// Begins a cycle when no more line ends are listed. Returns false at the end of all input.
    #[inline(never)]
    fn read_first_line(&mut self) -> Result<bool> {
        self.pattern.clear();
        if !self.streams.reader.list_lines(self.delimiter) {
            self.release_block()?;
            self.share_blocks()?;
            if !self.streams.advance()? {
                return Ok(false);
            }
        }
        let ending =
            self.read_unlisted_line(None, |machine, line| machine.pattern.show_line(line))?;
        self.horizon = if ending { Horizon::OPEN } else { self.horizon };
        Ok(true)
    }

    /// Passes on the next line, which must exist. Returns whether it has a delimiter in the block.
    /// `reader` is the op that asks for it, unless it begins a cycle.
    fn read_unlisted_line(
        &mut self,
        reader: Option<OpId>,
        take: impl FnOnce(&mut Self, Span),
    ) -> Result<bool> {
        if !self.streams.reader.list_lines(self.delimiter) {
            self.release_block()?;
            self.streams.advance()?;
            self.streams.read_to_end_of_line()?;
        }
        if let Some(name) = self.streams.take_new_file()? {
            self.begin_file(name);
        }
        self.track_if_mixed();
        (self.line, self.has_replaced) = (self.line + 1, false);
        if let Some(line) = self.streams.reader.take_line() {
            take(self, line.clone());
            return self.track_line(line, reader).map(|()| true);
        }
        let rest = self.streams.reader.take_rest();
        take(self, rest.clone());
        self.pattern.notes.is_current_line = false;
        // A view must have a delimiter after it.
        if !self.streams.reader.put_after_end(self.delimiter) {
            self.pattern.detach(self.streams.reader.block());
        }
        self.pattern.has_delimiter = self.streams.completes_last_line();
        self.track_line(rest, reader).map(|()| false)
    }

    /// Passes on the next line, which must exist, for this op in the middle of a cycle.
    #[inline(always)]
    pub fn read_another_line(&mut self, id: OpId, take: impl Fn(&mut Self, Span)) -> Result<()> {
        self.write_appended()?;
        match self.streams.reader.take_line() {
            Some(line) => {
                take(self, line);
                (self.line, self.has_replaced) = (self.line + 1, false);
                Ok(())
            }
            None => self.read_unlisted_line(Some(id), take).map(drop),
        }
    }

    #[inline(always)]
    pub fn print<const EXTRAS: bool>(&mut self) -> Result<()> {
        self.prints += 1;
        self.print_part::<EXTRAS>(self.pattern.len(), self.pattern.has_delimiter)
    }

    /// Prints the first `length` bytes of the pattern space, which must end a line.
    #[inline(always)]
    pub fn print_part<const EXTRAS: bool>(
        &mut self,
        length: usize,
        has_delimiter: bool,
    ) -> Result<()> {
        if EXTRAS && self.tracker.is_some() {
            return self.write_with_own_ends(None, length, has_delimiter);
        }
        if let Some(view) = self.pattern.view().filter(|_| has_delimiter) {
            return self.print_view(view.start..view.start + length + 1);
        }
        self.send_views()?;
        let text = self.pattern.padded(self.streams.reader.block());
        (self.streams.destinations.main()).write_line(text, length, has_delimiter)
    }

    /// Lines that follow one another in the block are written as one, as late as can be.
    #[inline(always)]
    pub fn print_view(&mut self, lines: Span) -> Result<()> {
        if self.unsent.end != lines.start {
            self.send_views()?;
            self.unsent.start = lines.start;
        } else {
            Shortcut::JoinedViews.note();
        }
        self.unsent.end = lines.end;
        if self.is_prompt {
            self.send_views()
        } else {
            Ok(())
        }
    }

    /// To be called before any other output.
    #[inline(always)]
    pub fn send_views(&mut self) -> Result<()> {
        if self.unsent.is_empty() {
            return Ok(());
        }
        let lines = std::mem::take(&mut self.unsent);
        (self.streams.destinations.main()).write_lines(self.streams.reader.block(), lines)
    }

    #[inline(always)]
    pub fn print_unless_quiet<const EXTRAS: bool>(&mut self) -> Result<()> {
        if self.settings.quiet {
            Ok(())
        } else {
            self.print::<EXTRAS>()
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
        self.send_views()?;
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
    #[inline(always)]
    pub fn debug(
        &mut self,
        describe: impl FnOnce(&mut Debugger<'_>, &Self) -> Vec<u8>,
    ) -> Result<()> {
        match self.debugger {
            Some(_) => self.announce(describe),
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn announce(
        &mut self,
        describe: impl FnOnce(&mut Debugger<'_>, &Self) -> Vec<u8>,
    ) -> Result<()> {
        let Some(mut debugger) = self.debugger.take() else {
            return Ok(());
        };
        let text = describe(&mut debugger, self);
        self.debugger = Some(debugger);
        self.send_views()?;
        self.streams.destinations.announce(&text)
    }
}
