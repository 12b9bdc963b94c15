//! Runs a script: reads a line, applies the commands, prints, and starts again.

mod bulk;
mod commands;
mod list;
mod regexes;
mod replace;
mod screen;
mod select;
mod shell;
mod space;
mod substitute;
#[cfg(test)]
mod tests;

use crate::audit::debug::Debugger;
use crate::audit::trace::Trace;
use crate::error::Result;
use crate::io::Streams;
use crate::script::Script;
use bulk::Bulk;
use regexes::Regexes;
use replace::Groups;
use screen::Screen;
use select::RangeState;
use space::Space;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub struct RunSettings {
    /// Prints nothing at the end of a cycle.
    pub quiet: bool,
    /// Where `l` wraps, or 0.
    pub line_width: u64,
    pub debug: bool,
    /// Handles lines, matches and rules in bulk where that cannot change the result.
    pub in_bulk: bool,
}

impl Default for RunSettings {
    fn default() -> Self {
        Self {
            quiet: false,
            line_width: 70,
            debug: false,
            in_bulk: true,
        }
    }
}

/// Runs a script to its end, and returns the status that `q` or `Q` asked for, or 0.
pub fn run<'a>(
    script: &'a Script,
    settings: RunSettings,
    streams: Streams<'a>,
    trace: Option<Trace<'a>>,
) -> Result<u8> {
    let settings = RunSettings {
        quiet: settings.quiet || script.quiet,
        // Whoever watches must see every line and every search.
        in_bulk: settings.in_bulk && !settings.debug && trace.is_none(),
        ..settings
    };
    let mut machine = Machine {
        script,
        settings,
        streams,
        regexes: Regexes::new(script),
        trace,
        debugger: settings.debug.then(|| Debugger::new(script)),
        bulk: Bulk::new(script, settings.in_bulk),
        screen: Screen::new(script, settings.in_bulk),
        pattern: Space::default(),
        hold: Space::default(),
        scratch: Vec::new(),
        groups: Groups::default(),
        ranges: script
            .commands
            .iter()
            .map(|command| RangeState::initial(command, &script.settings.behaviour))
            .collect(),
        appended: Vec::new(),
        has_replaced: false,
        file_name: Rc::default(),
        line: 0,
        line_before_file: 0,
    };
    let outcome = machine.cycles();
    machine.streams.close(outcome)
}

struct Machine<'a> {
    script: &'a Script,
    settings: RunSettings,
    streams: Streams<'a>,
    regexes: Regexes<'a>,
    trace: Option<Trace<'a>>,
    debugger: Option<Debugger<'a>>,
    bulk: Bulk<'a>,
    screen: Screen,

    pattern: Space,
    hold: Space,
    scratch: Vec<u8>,
    groups: Groups,
    /// One for each command, whether or not it has a range.
    ranges: Vec<RangeState>,
    appended: Vec<Appended<'a>>,
    /// What `t` and `T` test.
    has_replaced: bool,
    /// Where the line last read came from. The number is right only if the script uses it.
    file_name: Rc<[u8]>,
    line: u64,
    line_before_file: u64,
}

/// Output that waits for the end of the cycle, or for the next line to be read.
enum Appended<'a> {
    Text(&'a [u8]),
    File(&'a [u8]),
    Line(Vec<u8>),
}

/// How a pass over the commands ended.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Print,
    Discard,
    /// `D` left some text, which the next cycle takes instead of a new line.
    Restart,
    Quit(u8),
}

impl Machine<'_> {
    fn cycles(&mut self) -> Result<u8> {
        self.debug(|debugger, _| debugger.program())?;
        loop {
            if !self.streams.advance()? {
                return Ok(0);
            }
            self.notice_new_file();
            if self.bulk.is_due() && self.handle_lines_in_bulk()? {
                continue;
            }
            self.pattern.clear();
            self.read_line()?;
            self.debug(|debugger, machine| {
                debugger.input(&machine.file_name, machine.line, machine.pattern.text())
            })?;
            let ending = loop {
                let ending = if self.debugger.is_some() {
                    self.apply_commands::<true>()
                } else {
                    self.apply_commands::<false>()
                }?;
                if ending != Ending::Restart {
                    break ending;
                }
            };
            match ending {
                Ending::Quit(status) => return Ok(status),
                Ending::Print => self.print_unless_quiet()?,
                Ending::Discard | Ending::Restart => {}
            }
            self.write_appended()?;
        }
    }

    #[inline(always)]
    fn notice_new_file(&mut self) {
        if let Some(name) = self.streams.take_new_file() {
            self.begin_file(name);
        }
    }

    #[cold]
    fn begin_file(&mut self, name: Rc<[u8]>) {
        self.file_name = name;
        if self.streams.is_separate() {
            self.line = 0;
            self.hold.clear();
            self.ranges
                .iter_mut()
                .zip(&self.script.commands)
                .for_each(|(state, command)| {
                    *state = RangeState::initial(command, &self.script.settings.behaviour)
                });
            self.streams.rewind_line_files();
        }
        self.line_before_file = self.line;
    }

    /// Appends the next line, which must exist, to the pattern space.
    #[inline(always)]
    fn read_line(&mut self) -> Result<()> {
        self.pattern.has_delimiter = self.streams.read_line(self.pattern.last_line())?;
        self.line += 1;
        self.has_replaced = false;
        Ok(())
    }

    #[inline(always)]
    fn print(&mut self) -> Result<()> {
        self.streams
            .outputs
            .main()
            .write_line(self.pattern.text(), self.pattern.has_delimiter)
    }

    #[inline(always)]
    fn print_unless_quiet(&mut self) -> Result<()> {
        if self.settings.quiet {
            Ok(())
        } else {
            self.print()
        }
    }

    #[inline(always)]
    fn write_appended(&mut self) -> Result<()> {
        if self.appended.is_empty() {
            return Ok(());
        }
        self.appended
            .drain(..)
            .try_for_each(|appended| match appended {
                Appended::Text(text) => self.streams.outputs.main().write(text),
                Appended::Line(line) => self.streams.outputs.main().write(&line),
                Appended::File(name) => self.streams.copy_file(name),
            })
    }

    /// Prints what `describe` makes of the machine, if `--debug` is on.
    #[inline(always)]
    fn debug(&mut self, describe: impl FnOnce(&mut Debugger<'_>, &Self) -> Vec<u8>) -> Result<()> {
        if self.debugger.is_none() {
            return Ok(());
        }
        let mut debugger = self.debugger.take();
        let text = debugger.as_mut().map(|debugger| describe(debugger, self));
        self.debugger = debugger;
        self.streams.outputs.announce(&text.unwrap_or_default())
    }
}
