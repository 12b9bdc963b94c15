//! Decides whether a command's addresses select the current line.

use super::Machine;
use super::regexes::Watched;
use super::replace::Matches;
use crate::dialect::Behaviour;
use crate::error::Result;
use crate::script::{Action, Address, Command, CommandId, RangeEnd, RegexId, RegexRef, Selector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RangeState {
    /// It has never begun.
    Waiting,
    /// It has begun. For `+N` and `~N` this is its last line.
    Open(u64),
    /// It is open unless this line was the last, which could not be told without waiting.
    OpenUnlessLast(u64),
    /// It has ended, which is for good if it begins at a line number.
    Closed,
}

impl RangeState {
    pub fn initial(command: &Command, behaviour: &Behaviour) -> Self {
        if let Selector::Range(Address::Line(0), RangeEnd::At(Address::Regex(_))) = command.selector
            && behaviour.gnu_extensions
        {
            Self::Open(0)
        } else {
            Self::Waiting
        }
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn selects(&mut self, id: CommandId, command: &Command) -> Result<bool> {
        let is_addressed = match command.selector {
            Selector::Always => true,
            Selector::One(address) => self.is_at(address)?,
            Selector::Range(first, end) if self.script.settings.behaviour.bsd_ranges => {
                self.is_in_bsd_range(id, first, end)?
            }
            Selector::Range(first, end) => self.is_in_range(id, command, first, end)?,
        };
        Ok(is_addressed != command.negated)
    }

    #[inline(always)]
    fn is_at(&mut self, address: Address) -> Result<bool> {
        match address {
            Address::Line(number) => Ok(self.line == number),
            Address::Every { first, step } => {
                Ok(self.line >= first && (self.line - first).is_multiple_of(step))
            }
            Address::Last => self.streams.is_at_end(),
            Address::Regex(regex) => self.matches(regex),
        }
    }

    #[inline(always)]
    fn matches(&mut self, regex: RegexRef) -> Result<bool> {
        let id = self.regexes.resolve(regex, 0)?;
        Ok(!self.screen.rules_out(id, &mut self.pattern) && self.search(id)?)
    }

    fn search(&mut self, id: RegexId) -> Result<bool> {
        let text = self.pattern.text();
        let mut search = self.regexes.searchers[id].search(text);
        let found = match &mut self.trace {
            None => search.is_match(),
            Some(trace) => {
                let subject =
                    trace.begin(id, &self.file_name, self.line - self.line_before_file, text);
                Watched {
                    search,
                    trace,
                    subject,
                }
                .next(0, &mut [])
                .map(|found| found.is_some())
            }
        };
        found.map_err(|_| self.regexes.work_limit(id))
    }

    /// The state is `Closed` only on the line that ends the range, which is what `c` asks.
    fn is_in_bsd_range(&mut self, id: CommandId, first: Address, end: RangeEnd) -> Result<bool> {
        let line = self.line;
        let (state, is_selected) = match (self.ranges[id], end) {
            (RangeState::Open(_), RangeEnd::At(Address::Line(last_line))) if line > last_line => {
                (RangeState::Waiting, false)
            }
            // The end of the input ends every range, so there is no need to wait for it.
            (open @ RangeState::Open(_), RangeEnd::At(Address::Last))
                if self.streams.awaits_input() =>
            {
                (open, true)
            }
            (open @ RangeState::Open(_), RangeEnd::At(address)) => (
                if self.is_at(address)? {
                    RangeState::Closed
                } else {
                    open
                },
                true,
            ),
            (RangeState::Open(last_line), RangeEnd::LinesLater(_)) if line > last_line => {
                (RangeState::Waiting, false)
            }
            (RangeState::Open(last_line), RangeEnd::NextMultiple(_)) if line >= last_line => {
                (RangeState::Closed, true)
            }
            (open @ RangeState::Open(_), _) => (open, true),
            _ if !self.is_at(first)? => (RangeState::Waiting, false),
            _ => match end {
                RangeEnd::At(Address::Line(last_line)) if line >= last_line => {
                    (RangeState::Closed, true)
                }
                RangeEnd::At(_) => (RangeState::Open(0), true),
                RangeEnd::LinesLater(count @ 1..) => {
                    (RangeState::Open(line.saturating_add(count)), true)
                }
                RangeEnd::NextMultiple(step @ 1..) if !line.is_multiple_of(step) => (
                    RangeState::Open((line - line % step).saturating_add(step)),
                    true,
                ),
                _ => (RangeState::Closed, true),
            },
        };
        self.ranges[id] = state;
        Ok(is_selected)
    }

    /// A command can miss lines, when `n` or a jump passes it by. So a numbered line also counts
    /// once it is past.
    fn is_in_range(
        &mut self,
        id: CommandId,
        command: &Command,
        first: Address,
        end: RangeEnd,
    ) -> Result<bool> {
        let line = self.line;
        if let RangeState::OpenUnlessLast(seen) = self.ranges[id] {
            let was_last = seen == line && self.streams.is_at_end()?;
            self.ranges[id] = if was_last {
                RangeState::Closed
            } else {
                RangeState::Open(0)
            };
        }
        let last_line = match (self.ranges[id], first, end) {
            (RangeState::Open(last_line), ..) => last_line,
            (RangeState::Closed, Address::Line(_), _) => return Ok(false),
            (_, Address::Line(number), _) if line < number => return Ok(false),
            _ if !matches!(first, Address::Line(_)) && !self.is_at(first)? => return Ok(false),
            // A regex is not tried on the line that begins the range.
            (.., RangeEnd::At(Address::Regex(_))) => {
                self.ranges[id] = RangeState::Open(0);
                return Ok(true);
            }
            (.., RangeEnd::At(Address::Line(number))) if line > number => {
                self.ranges[id] = RangeState::Closed;
                return Ok(!matches!(first, Address::Line(begins) if begins != line));
            }
            (.., RangeEnd::LinesLater(count)) => line.saturating_add(count),
            (.., RangeEnd::NextMultiple(step @ 1..)) => (line - line % step).saturating_add(step),
            _ => line,
        };
        let (has_ended, is_selected) = match end {
            RangeEnd::At(Address::Line(number)) => (line >= number, line <= number),
            // Only `c` needs to know at once whether its range ends here.
            RangeEnd::At(Address::Last)
                if self.streams.awaits_input() && !matches!(command.action, Action::Change(_)) =>
            {
                self.ranges[id] = RangeState::OpenUnlessLast(line);
                return Ok(true);
            }
            RangeEnd::At(address) => (self.is_at(address)?, true),
            RangeEnd::LinesLater(_) | RangeEnd::NextMultiple(_) => (line >= last_line, true),
        };
        self.ranges[id] = if has_ended {
            RangeState::Closed
        } else {
            RangeState::Open(last_line)
        };
        Ok(is_selected)
    }
}
