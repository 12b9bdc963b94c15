//! Decides whether a command's addresses select the current line.

use super::coverage::Site;
use super::machine::Machine;
use super::range::RangeState;
use crate::audit::trace::{Subject, Usage};
use crate::compile::{Op, OpId, Operation, Rare};
use crate::diagnostics::{Failure, Result};
use crate::script::{Address, RangeEnd, RegexId, RegexRef, Selector};

impl Machine<'_> {
    #[inline(always)]
    pub fn selects<const EXTRAS: bool>(&mut self, id: OpId, op: &Op<'_>) -> Result<bool> {
        let is_addressed = match op.selector {
            Selector::Always => true,
            Selector::One(address) => self.is_at::<EXTRAS>(address, id, Site::FirstAddress)?,
            Selector::Range(first, end) if self.program.script.settings.behaviour.bsd_ranges => {
                self.is_in_bsd_range::<EXTRAS>(id, first, end)?
            }
            Selector::Range(first, end) => self.is_in_range::<EXTRAS>(id, op, first, end)?,
        };
        if EXTRAS
            && let (Selector::Range(..), Some(dispatcher)) = (op.selector, &mut self.dispatcher)
        {
            dispatcher.note_range(id, self.ranges[id]);
        }
        Ok(is_addressed != op.negated)
    }

    #[inline(always)]
    fn is_at<const EXTRAS: bool>(
        &mut self,
        address: Address,
        id: OpId,
        site: Site,
    ) -> Result<bool> {
        match address {
            Address::Line(number) => Ok(self.line == number),
            Address::Every { first, step } => {
                Ok(self.line.checked_sub(first).is_some_and(|passed| {
                    // A division would take as long as the rest of the cycle.
                    if step.is_power_of_two() {
                        passed & (step - 1) == 0
                    } else {
                        passed.is_multiple_of(step)
                    }
                }))
            }
            Address::Last => self.streams.is_at_end(),
            Address::Regex(regex) => self.matches::<EXTRAS>(regex, id, site),
        }
    }

    #[inline(never)]
    fn matches<const EXTRAS: bool>(
        &mut self,
        regex: RegexRef,
        id: OpId,
        site: Site,
    ) -> Result<bool> {
        let regex = self.regexes.resolve(regex, None)?;
        self.require_searchable()?;
        if EXTRAS && !self.observe(regex, Usage::Address) {
            return Ok(false);
        }
        let text = self.pattern.text();
        let found = match self.regexes.is_large[regex]
            .then(|| self.bulk.searcher_for(regex, text))
            .flatten()
        {
            Some(searcher) => searcher,
            None => &mut self.regexes.searchers[regex],
        }
        .search(text)
        .is_match();
        let is_match = found.map_err(|cause| self.regexes.work_limit(regex, cause))?;
        if is_match {
            self.coverage.mark(id, site);
        }
        Ok(is_match)
    }

    /// Whether a regex can be tried on the pattern space without ending the run.
    #[inline]
    pub fn may_search(&mut self) -> bool {
        let Self {
            program, pattern, ..
        } = self;
        if program.facts.fails_on_stray_bytes && !pattern.is_known_valid {
            let locale = &program.script.settings.locale;
            pattern.is_known_valid = locale.first_stray_byte(pattern.text()).is_none();
            return pattern.is_known_valid;
        }
        true
    }

    #[inline]
    pub fn require_searchable(&mut self) -> Result<()> {
        if self.may_search() {
            return Ok(());
        }
        Err(Failure::StrayByte(self.file_name.to_vec(), self.line - self.line_before_file).into())
    }

    /// Shows the trace a search that is about to be made, and returns false if it is sure to fail.
    #[inline]
    pub fn observe(&mut self, regex: RegexId, usage: Usage<'_>) -> bool {
        let may_match = !(self.dispatcher.as_ref())
            .is_some_and(|dispatcher| dispatcher.rules_out(regex, &self.pattern));
        if let Some(trace) = &mut self.trace {
            let subject = Subject {
                regex,
                file: &self.file_name,
                line: self.line - self.line_before_file,
                text: self.pattern.text(),
                usage,
            };
            return trace.observe(&subject, may_match);
        }
        may_match
    }

    /// The state is `Closed` only on the line that ends the range, which is what `c` asks.
    fn is_in_bsd_range<const EXTRAS: bool>(
        &mut self,
        id: OpId,
        first: Address,
        end: RangeEnd,
    ) -> Result<bool> {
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
                if self.is_at::<EXTRAS>(address, id, Site::SecondAddress)? {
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
            _ if !self.is_at::<EXTRAS>(first, id, Site::FirstAddress)? => {
                (RangeState::Waiting, false)
            }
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
    #[inline]
    fn is_in_range<const EXTRAS: bool>(
        &mut self,
        id: OpId,
        op: &Op<'_>,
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
            _ if !matches!(first, Address::Line(_))
                && !self.is_at::<EXTRAS>(first, id, Site::FirstAddress)? =>
            {
                return Ok(false);
            }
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
                if self.streams.awaits_input()
                    && !matches!(op.operation, Operation::Rare(Rare::Change(..))) =>
            {
                self.ranges[id] = RangeState::OpenUnlessLast(line);
                return Ok(true);
            }
            RangeEnd::At(address) => (
                self.is_at::<EXTRAS>(address, id, Site::SecondAddress)?,
                true,
            ),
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
