//! What a trace is told of a run's lines and commands.

use super::phrases::Phrases;
use super::position::Line;
use super::settings::ScriptLevel;
use super::step::{Contents, Step};
use super::tracer::Trace;
use crate::script::CommandId;
use crate::text::display::Palette;
use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

/// The pattern space and the hold space.
pub type Spaces<'s> = [&'s [u8]; 2];

/// What a command has done, besides what shows in the spaces.
#[derive(Clone, Copy)]
pub struct Deed {
    pub has_changed: bool,
    pub jump: Option<Direction>,
    pub lines: LineChange,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Forward,
    Back,
}

/// What has become of the lines that the pattern space holds from reading.
#[derive(Clone, Copy, PartialEq)]
pub enum LineChange {
    None,
    /// The next has taken their place.
    Next,
    NextAppended,
    /// Other text has taken their place.
    Overwritten,
    /// `D` has taken the first, and the rest begins a cycle.
    FirstDeleted,
}

impl Trace<'_> {
    /// Whether the pattern space holds a line that was asked about.
    #[inline]
    pub fn is_watching(&self) -> bool {
        self.position.is_watched()
    }

    /// Whether the commands are being counted, so that it matters if one changes the pattern space.
    #[inline]
    pub fn is_counting(&self) -> bool {
        self.is_counting
    }

    /// Whether the spaces may be shown after any command.
    #[inline]
    pub fn shows_steps(&self) -> bool {
        self.settings.script == ScriptLevel::Steps
    }

    #[inline(always)]
    fn read(&mut self, file: &Arc<[u8]>, number: u64) {
        let is_watched = self.settings.next_watched_line(number) == Some(number);
        self.position.read(file, number, is_watched);
    }

    #[inline]
    fn note_position(&mut self) {
        self.is_counting = self.is_watching() && !self.profiles.is_empty();
    }

    #[inline]
    fn count_cycle(&mut self) {
        self.cycles += 1;
        if self.cycle_start.file.as_ptr() != self.position.line.file.as_ptr() {
            self.cycle_start.file = Arc::clone(&self.position.line.file);
        }
        self.cycle_start.number = self.position.line.number;
    }

    /// A cycle begins on the line with this number within its file.
    #[inline(always)]
    pub fn begin_cycle(&mut self, file: &Arc<[u8]>, number: u64, spaces: Spaces<'_>) {
        self.read(file, number);
        self.position.hold_only_last();
        self.count_cycle();
        self.note_position();
        if self.shows_steps() && self.is_watching() {
            self.show_step(None, false, self.position.line.clone(), spaces, false);
        }
    }

    #[inline]
    pub fn reach(&mut self, id: CommandId) {
        if self.is_counting {
            self.profiles[id].reached += 1;
        }
    }

    /// Whether the run may leave out these commands, which would each do nothing on this watched line.
    #[inline]
    pub fn lets_pass(&mut self, commands: Range<CommandId>) -> bool {
        if self.counts_passes {
            self.passes.add(commands);
        }
        self.counts_passes
    }

    /// A range has been tried, and is now open or not. This is followed on all lines.
    #[inline]
    pub fn try_range(&mut self, id: CommandId, has_selected: bool, is_open: bool) {
        let Some(profile) = self.profiles.get_mut(id) else {
            return;
        };
        let history = profile.history_mut();
        if has_selected && history.open_since.is_none() {
            history.opened += u64::from(self.is_counting);
            history.open_since = is_open.then(|| self.position.line.clone());
        } else if !is_open {
            history.open_since = None;
        }
    }

    /// An input has ended, and its ranges with it.
    pub fn end_input(&mut self, is_still_open: impl Fn(CommandId) -> bool) {
        for (id, profile) in self.profiles.iter_mut().enumerate() {
            if let Some(history) = &mut profile.history {
                history.end_input(is_still_open(id));
            }
        }
    }

    /// This comes before the command's work, which may be cut short.
    #[inline]
    pub fn begin_command(&mut self, id: CommandId) {
        if self.is_counting {
            self.profiles[id].ran += 1;
        }
    }

    /// For a command that has neither jumped nor touched the lines that are held, if no steps are shown.
    #[inline]
    pub fn end_plain_command(&mut self, id: CommandId, has_changed: bool) {
        if has_changed && self.is_counting {
            self.profiles[id].changed += 1;
        }
    }

    /// `file` and `number` are those of the line that has been read last by now.
    #[inline]
    pub fn end_command(
        &mut self,
        id: CommandId,
        deed: Deed,
        (file, number): (&Arc<[u8]>, u64),
        spaces: Spaces<'_>,
    ) {
        self.end_plain_command(id, deed.has_changed);
        if self.is_counting {
            let profile = &mut self.profiles[id];
            profile.jumped += u64::from(deed.jump.is_some());
            if deed.jump == Some(Direction::Back) {
                profile
                    .history_mut()
                    .add_round(self.cycles, &self.cycle_start);
            } else if deed.lines == LineChange::FirstDeleted {
                // Each of its rounds is a cycle, so they are counted until a line is read.
                (profile.history_mut()).add_round(self.position.reads, &self.position.line);
            }
        }
        let watched_line =
            (self.shows_steps() && self.is_watching()).then(|| self.position.line.clone());
        match deed.lines {
            LineChange::None => {}
            LineChange::Next => {
                self.read(file, number);
                self.position.hold_only_last();
            }
            LineChange::NextAppended => self.read(file, number),
            LineChange::Overwritten => self.position.hold_only_last(),
            LineChange::FirstDeleted => {
                // With every line watched, it does not matter which are left.
                if !self.settings.lines.is_empty() {
                    (self.position).drop_first_line(spaces[0], self.script.settings.delimiter);
                }
                self.count_cycle();
            }
        }
        self.note_position();
        // A command that brings a watched line in is shown too, since that shows the line.
        if watched_line.is_some() || self.shows_steps() && self.is_watching() {
            let is_marked = watched_line.is_some();
            let line = watched_line.unwrap_or_else(|| self.position.line.clone());
            self.show_step(Some(id), deed.jump.is_some(), line, spaces, is_marked);
        }
    }

    /// Unless `follows_last`, the spaces have had changes that were not shown.
    #[inline(never)]
    fn show_step(
        &mut self,
        command: Option<CommandId>,
        has_jumped: bool,
        line: Line,
        [pattern, hold]: Spaces<'_>,
        follows_last: bool,
    ) {
        if self.is_endless || !self.renderer.wants_step() {
            return;
        }
        let [shown_pattern, shown_hold] = &mut self.shown_spaces;
        let as_it_is = Contents {
            text: pattern,
            change: None,
        };
        let step = Step {
            command,
            line: &line,
            has_jumped,
            pattern: Contents::if_changed(pattern, shown_pattern, follows_last)
                .or((!follows_last).then_some(as_it_is)),
            hold: Contents::if_changed(hold, shown_hold, follows_last),
        };
        let text = self.renderer.step(&step);
        self.write(&text);
    }

    /// From here on the run can only repeat itself, so no more of it is shown. It is still counted.
    pub fn note_endless_loop(&mut self, id: CommandId) {
        self.is_endless = true;
        let line = self.position.line.clone();
        let text = self.renderer.endless_loop(id, &line);
        self.write(&text);
        // Whoever waits for the run is not looking at the trace's file.
        if let Some(mut terminal) = self.out.get_ref().standard_error_besides() {
            let words = Phrases::new(self.script, Palette::default()).endless_loop(id, &line);
            let _ = terminal.write_all(&[b"sed: ", &words[..], b"\n"].concat());
        }
        if let Some(profile) = self.profiles.get_mut(id) {
            profile.history_mut().endless_at = Some(line);
        }
    }
}
