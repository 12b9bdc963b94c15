//! Follows the path that an uneventful line takes through the script, and shortens the stretch of
//! lines ahead to those that take it.

use super::edits::Edit;
use super::{Bulk, lines};
use crate::run::select::RangeState;
use crate::script::{
    Action, Address, CommandId, Condition, RangeEnd, RegexId, RegexRef, Script, Selector,
};

/// Lines that all take one path. Its edits are left in [`Bulk::edits`].
pub struct Stretch {
    pub length: usize,
    pub is_printed: bool,
    /// Whether they are added to the hold space, before any edit.
    pub is_held: bool,
    pub last_regex: Option<RegexId>,
}

/// A method that returns `None` has found that no lines can be handled in bulk.
pub struct Survey<'s, 'a> {
    pub script: &'a Script,
    pub ranges: &'s [RangeState],
    pub unchecked: &'s [bool],
    pub quiet: bool,
    pub next_line: u64,
    pub last_regex: Option<RegexId>,
    /// The lines ahead, their offset in the input, and how many bytes of them are still in question.
    pub whole_lines: &'s [u8],
    pub offset: u64,
    pub stretch: usize,
}

impl<'a> Survey<'_, 'a> {
    pub fn follow(mut self, bulk: &mut Bulk<'a>) -> Option<Stretch> {
        self.shorten(self.stretch)?;
        bulk.edits.clear();
        let inherited_regex = self.last_regex.take();
        let (mut id, mut is_printed, mut is_deleted) = (0, false, false);
        let mut is_held = false;
        while let Some(command) = self.script.commands.get(id).filter(|_| !is_deleted) {
            if let (Selector::One(Address::Regex(Some(regex))), Action::Delete | Action::Print) =
                (command.selector, &command.action)
                && bulk.plan.edits_in_bulk[id]
            {
                let prints = matches!(command.action, Action::Print);
                if !is_printed && (self.quiet || !prints) {
                    bulk.edits.push(Edit::Filter {
                        regex,
                        keeps_matches: prints != command.negated,
                    });
                    (id, is_printed) = (id + 1, prints);
                    continue;
                }
                // The address would have to be tried on the edited lines.
                bulk.edits.is_empty().then_some(())?;
            }
            let is_selected = self.is_addressed(id, command.selector, bulk)? != command.negated;
            let is_bulk_edit = bulk.plan.edits_in_bulk[id] && !is_printed;
            match &command.action {
                Action::BlockStart { end } if !is_selected => id = *end,
                _ if !is_selected => {}
                Action::BlockStart { .. } | Action::BlockEnd | Action::Label(_) => {}
                // The plan allows no edit before a test, so nothing has been replaced.
                Action::Jump {
                    condition: Condition::Replaced,
                    ..
                } => {}
                Action::Jump { target, .. } if *target > id => id = *target - 1,
                Action::Delete => is_deleted = true,
                Action::HoldAppend if !is_held && bulk.edits.is_empty() => is_held = true,
                Action::Print if !is_printed => is_printed = true,
                Action::Substitute(substitution) if is_bulk_edit || bulk.edits.is_empty() => {
                    let regex = self.resolve(substitution.regex)?;
                    let entry = &self.script.regexes[regex];
                    if self.unchecked[regex]
                        || entry.forgets_word_context
                        || substitution.ignores_case_of_last
                    {
                        return None;
                    }
                    if is_bulk_edit {
                        bulk.edits.push(Edit::Substitute(substitution, regex));
                    } else {
                        self.stop_before_match(regex, bulk)?;
                    }
                }
                Action::Transliterate(map) if is_bulk_edit => {
                    bulk.edits.push(Edit::Transliterate(map))
                }
                _ => return None,
            }
            id += 1;
        }
        let is_printed_at_end = !is_deleted && !self.quiet;
        (!(is_printed && is_printed_at_end)).then(|| Stretch {
            length: self.stretch,
            is_printed: is_printed || is_printed_at_end,
            is_held,
            last_regex: self.last_regex.or(inherited_regex),
        })
    }

    /// An empty regex is the same for every line only if this path has set it.
    fn resolve(&mut self, regex: RegexRef) -> Option<RegexId> {
        self.last_regex = regex.or(self.last_regex);
        self.last_regex
    }

    /// Whether the addresses hold for the stretch, which ends before anything about them changes.
    fn is_addressed(
        &mut self,
        id: CommandId,
        selector: Selector,
        bulk: &mut Bulk<'a>,
    ) -> Option<bool> {
        let is_open = matches!(self.ranges[id], RangeState::Open(_));
        match (selector, self.ranges[id]) {
            (Selector::Always, _) => return Some(true),
            (_, RangeState::OpenUnlessLast(_)) => return None,
            (Selector::Range(..), _) if self.script.settings.behaviour.bsd_ranges => return None,
            (Selector::One(address), _) => self.stop_before(address, bulk)?,
            (Selector::Range(_, RangeEnd::At(Address::Line(number))), RangeState::Open(_))
            | (Selector::Range(Address::Line(number), _), RangeState::Waiting) => {
                self.stop_before_line(number)?
            }
            (Selector::Range(_, RangeEnd::At(address)), RangeState::Open(_)) => {
                self.stop_before(address, bulk)?
            }
            (Selector::Range(..), RangeState::Open(last_line)) => {
                self.stop_before_line(last_line)?
            }
            (Selector::Range(Address::Line(_), _), RangeState::Closed) => {}
            (Selector::Range(address, _), _) => self.stop_before(address, bulk)?,
        }
        Some(is_open)
    }

    fn stop_before(&mut self, address: Address, bulk: &mut Bulk<'a>) -> Option<()> {
        match address {
            Address::Line(number) if number < self.next_line => Some(()),
            Address::Line(number) => self.stop_before_line(number),
            Address::Every { first, step } => {
                let steps = self.next_line.saturating_sub(first).div_ceil(step);
                self.stop_before_line(first.saturating_add(steps.saturating_mul(step)))
            }
            // The last line is never among the lines ahead.
            Address::Last => Some(()),
            Address::Regex(regex) => self
                .resolve(regex)
                .and_then(|regex| self.stop_before_match(regex, bulk)),
        }
    }

    fn stop_before_line(&mut self, number: u64) -> Option<()> {
        let wanted = number.saturating_sub(self.next_line);
        self.shorten(lines::length_of(
            &self.whole_lines[..self.stretch],
            self.script.settings.delimiter,
            wanted,
        ))
    }

    fn stop_before_match(&mut self, id: RegexId, bulk: &mut Bulk<'a>) -> Option<()> {
        let delimiter = self.script.settings.delimiter;
        let regex = bulk.regexes.get(id)?;
        let (clear_until, is_match) = regex.clear_until;
        let mut clear = clear_until.saturating_sub(self.offset) as usize;
        // What was found is remembered, so no text is searched twice however often this is asked.
        if clear < self.stretch && !(is_match && clear_until >= self.offset) {
            let text = &self.whole_lines[clear..self.whole_lines.len() - 1];
            let Ok(found) = regex.searcher.search(text).start_at(0) else {
                bulk.longest_stretch = 0;
                return None;
            };
            let line_start = |at| memchr::memrchr(delimiter, &text[..at]).map_or(0, |end| end + 1);
            clear += found.map_or(text.len() + 1, line_start);
            regex.clear_until = (self.offset + clear as u64, found.is_some());
        }
        self.shorten(clear)
    }

    fn shorten(&mut self, length: usize) -> Option<()> {
        self.stretch = self.stretch.min(length);
        (self.stretch > 0).then_some(())
    }
}
