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
            Selector::Range(first, end) => {
                let before = self.ranges[id];
                let is_inside = if self.program.script.settings.behaviour.bsd_ranges {
                    self.is_in_bsd_range::<EXTRAS>(id, first, end)?
                } else {
                    self.is_in_range::<EXTRAS>(id, op, first, end)?
                };
                self.note_range::<EXTRAS>(id, before, first, end);
                if EXTRAS && let Some(trace) = &mut self.trace {
                    trace.try_range(id, is_inside, self.ranges[id].is_open());
                }
                is_inside
            }
        };
        Ok(is_addressed != op.negated)
    }

    /// A range answers alike until one of its addresses does not, or a number that it knows comes.
    #[inline(always)]
    fn note_range<const EXTRAS: bool>(
        &mut self,
        id: OpId,
        before: RangeState,
        first: Address,
        end: RangeEnd,
    ) {
        let state = self.ranges[id];
        match (state, first, end) {
            _ if state != before => self.horizon.close(),
            (RangeState::Open(_), _, RangeEnd::At(Address::Line(number)))
            | (RangeState::Open(number), ..)
            | (RangeState::Waiting, Address::Line(number), _) => {
                self.horizon.stop_at_line(number, self.line)
            }
            _ => {}
        }
        if EXTRAS && let Some(dispatcher) = &mut self.dispatcher {
            dispatcher.note_range(id, state);
        }
    }

    #[inline(always)]
    fn is_at<const EXTRAS: bool>(
        &mut self,
        address: Address,
        id: OpId,
        site: Site,
    ) -> Result<bool> {
        match address {
            Address::Line(number) => {
                self.horizon.stop_at_line(number, self.line);
                Ok(self.line == number)
            }
            Address::Every { first, step } => {
                // How many lines on the next one is. A division would take as long as the rest of the cycle.
                let distance = match self.line.checked_sub(first) {
                    None => first - self.line,
                    Some(passed) if step.is_power_of_two() => passed.wrapping_neg() & (step - 1),
                    Some(passed) => (step - passed % step) * u64::from(passed % step > 0),
                };
                self.horizon
                    .stop_at_line(self.line.saturating_add(distance), self.line);
                Ok(distance == 0)
            }
            Address::Last => self.is_at_end(),
            Address::Regex(regex) if !EXTRAS && self.is_known_to_fail(regex) => Ok(false),
            Address::Regex(Some(regex)) if !EXTRAS && let Some(is_match) = self.glance(regex) => {
                self.coverage.mark_if(is_match, id, site);
                Ok(is_match)
            }
            Address::Regex(regex) => self.matches::<EXTRAS>(regex, id, site),
        }
    }

    /// Whether a look ahead has shown that a regex does not match. If so, it counts as tried.
    #[inline(always)]
    pub fn is_known_to_fail(&mut self, regex: RegexRef) -> bool {
        (regex.zip(self.pattern.current_line()))
            .and_then(|(regex, line)| self.regexes.quiet_until(regex, &line))
            .map(|offset| self.horizon.stop_at_offset(offset))
            .is_some()
    }

    /// Whether a regex matches, if that takes no search. If so, it counts as tried.
    #[inline(always)]
    fn glance(&mut self, regex: RegexId) -> Option<bool> {
        let text = self.pattern.text(self.streams.reader.block());
        let is_match = self
            .regexes
            .glance(regex, text, self.pattern.notes.is_current_line)?;
        self.horizon.close();
        Some(is_match)
    }

    #[inline(never)]
    fn matches<const EXTRAS: bool>(
        &mut self,
        written: RegexRef,
        id: OpId,
        site: Site,
    ) -> Result<bool> {
        let regex = self.regexes.resolve(written, None)?;
        if EXTRAS && !self.observe(regex, Usage::Address)? {
            return Ok(false);
        }
        let block = self.streams.reader.filled();
        let is_match = if written.is_some()
            && let Some(line) = self.pattern.current_line()
            && let Some((spans, quiet_until)) =
                (self.regexes).look_ahead(regex, None, &line, block, &mut self.batch)
        {
            self.horizon.stop_at_offset(quiet_until);
            !spans.is_empty()
        } else {
            self.horizon.close();
            let text = self.pattern.text(block);
            let searcher = match EXTRAS && !self.settings.takes_shortcuts {
                true => self.regexes.for_any_text(regex),
                false => self.regexes.for_text(regex, text),
            };
            let found = searcher.search(text).is_match();
            found.map_err(|cause| self.regexes.work_limit(regex, cause))?
        };
        self.coverage.mark_if(is_match, id, site);
        Ok(is_match)
    }

    /// Whether a regex can be tried on the pattern space without ending the run.
    #[inline(always)]
    pub fn may_search(&mut self) -> bool {
        !self.program.facts.fails_on_stray_bytes
            || self.pattern.notes.is_known_valid
            || self.validate()
    }

    #[inline(never)]
    fn validate(&mut self) -> bool {
        let locale = &self.program.script.settings.locale;
        self.pattern.notes.is_known_valid = locale.first_stray_byte(self.pattern_text()).is_none();
        self.pattern.notes.is_known_valid
    }

    /// Does what few runs need before a search, and returns false if that is sure to fail.
    #[inline]
    pub fn observe(&mut self, regex: RegexId, usage: Usage<'_>) -> Result<bool> {
        let line = self.line - self.line_before_file;
        if !self.may_search() {
            let text = self.pattern_text().to_vec();
            return Err(Failure::StrayByte(self.file_name.to_vec(), line, text).into());
        }
        let mut may_match = !(self.dispatcher.as_ref())
            .is_some_and(|dispatcher| dispatcher.rules_out(regex, &self.pattern));
        if let Some(trace) = &mut self.trace {
            let subject = Subject {
                regex,
                file: &self.file_name,
                line,
                text: self.pattern.text(self.streams.reader.block()),
                usage,
            };
            may_match = trace.observe(&subject, may_match);
        }
        if !may_match {
            self.horizon.close();
        }
        Ok(may_match)
    }

    /// The state is `Closed` only on the line that ends the range, which is what `c` asks.
    #[inline(never)]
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
    #[inline(always)]
    fn is_in_range<const EXTRAS: bool>(
        &mut self,
        id: OpId,
        op: &Op<'_>,
        first: Address,
        end: RangeEnd,
    ) -> Result<bool> {
        let line = self.line;
        if let RangeState::OpenUnlessLast(seen) = self.ranges[id] {
            let was_last = seen == line && self.is_at_end()?;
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
