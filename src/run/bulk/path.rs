//! Follows the path that an uneventful line takes through the script, and shortens the stretch of
//! lines ahead to those that take it.

use super::lines;
use super::state::{Bulk, BulkEdit};
use crate::compile::{BulkRole, OpId, Operation, Program};
use crate::run::range::RangeState;
use crate::script::{Address, Condition, RangeEnd, RegexId, RegexRef, Selector};
use bre::Wanted;

/// How many bytes are searched ahead for the lines that a regex matches.
const SHORTEST_REACH: usize = 2 << 10;
const LONGEST_REACH: usize = 128 << 10;

/// Lines that all take one path. Its edits are left in [`Bulk::edits`].
pub struct Stretch {
    pub length: usize,
    pub is_printed: bool,
    /// Whether they are added to the hold space, before any edit.
    pub is_held: bool,
    /// Whether the last of them replaces the hold space, before any edit.
    pub is_last_held: bool,
    pub last_regex: Option<RegexId>,
}

/// A method that returns `None` has found that no lines can be handled in bulk.
pub struct PathFinder<'s, 'a> {
    pub program: &'a Program<'a>,
    pub ranges: &'s [RangeState],
    /// For each regex, whether an `s` that borrows it has yet to be checked for its groups.
    pub unchecked: &'s [bool],
    pub quiet: bool,
    pub next_line: u64,
    /// The first line from that one on that somebody wants to watch.
    pub watched_line: Option<u64>,
    pub last_regex: Option<RegexId>,
    /// The lines ahead, their offset in the input, and how many bytes of them are still in question.
    pub whole_lines: &'s [u8],
    pub offset: u64,
    pub stretch: usize,
}

impl<'a> PathFinder<'_, 'a> {
    pub fn follow(mut self, bulk: &mut Bulk<'a>) -> Option<Stretch> {
        self.shorten(self.stretch)?;
        if let Some(line) = self.watched_line {
            self.stop_before_line(line)?;
        }
        bulk.edits.clear();
        let inherited_regex = self.last_regex.take();
        let (mut id, mut is_printed, mut is_deleted) = (self.program.entry, false, false);
        let (mut is_held, mut is_last_held) = (false, false);
        while let Some(op) = self.program.ops.get(id).filter(|_| !is_deleted) {
            let role = self.program.bulk_roles[id];
            if let (BulkRole::Filter, Selector::One(Address::Regex(Some(regex)))) =
                (role, op.selector)
            {
                let prints = matches!(op.operation, Operation::Print);
                if !is_printed && (self.quiet || !prints) {
                    bulk.edits.push((
                        id,
                        BulkEdit::Filter {
                            regex,
                            keeps_matches: prints != op.negated,
                        },
                    ));
                    (id, is_printed) = (op.next, prints);
                    continue;
                }
                // The address would have to be tried on the edited lines.
                if !bulk.edits.is_empty() {
                    return None;
                }
            }
            if let (BulkRole::Guard, Selector::One(Address::Regex(Some(regex)))) =
                (role, op.selector)
            {
                if !is_printed && let Some(edits) = self.edits_under(id) {
                    let (selects_matches, count) = (!op.negated, edits.len());
                    bulk.edits.push((
                        id,
                        BulkEdit::Guard {
                            regex,
                            selects_matches,
                            count,
                        },
                    ));
                    bulk.edits.extend(edits);
                    id = op.otherwise;
                    continue;
                }
                if !bulk.edits.is_empty() {
                    return None;
                }
            }
            if self.is_addressed(id, op.selector, bulk)? == op.negated {
                id = op.otherwise;
                continue;
            }
            let is_edit = role == BulkRole::Edit && !is_printed;
            let may_hold = !is_held && !is_last_held && bulk.edits.is_empty();
            let mut next = op.next;
            match &op.operation {
                // No edit comes before a test, so nothing has been replaced.
                Operation::Nothing | Operation::Jump(Condition::Replaced, _) => {}
                &Operation::Jump(_, target) if target > id => next = target,
                Operation::Delete => is_deleted = true,
                Operation::HoldAppend if may_hold => is_held = true,
                Operation::Hold if may_hold => is_last_held = true,
                Operation::Print if !is_printed => is_printed = true,
                Operation::Substitute(replacer) if is_edit || bulk.edits.is_empty() => {
                    let regex = self.resolve(replacer.regex)?;
                    if self.unchecked[regex] || replacer.substitution.ignores_case_of_last {
                        return None;
                    }
                    if is_edit && !self.program.script.regexes[regex].forgets_word_context {
                        bulk.edits.push((id, BulkEdit::Substitute(replacer, regex)));
                    } else if bulk.edits.is_empty() {
                        self.stop_before_match(regex, bulk)?;
                    } else {
                        return None;
                    }
                }
                Operation::Transliterate(map) if is_edit => {
                    bulk.edits.push((id, BulkEdit::Transliterate(map)))
                }
                _ => return None,
            }
            id = next;
        }
        let is_printed_at_end = !is_deleted && !self.quiet;
        (!(is_printed && is_printed_at_end)).then(|| Stretch {
            length: self.stretch,
            is_printed: is_printed || is_printed_at_end,
            is_held,
            is_last_held,
            last_regex: self.last_regex.or(inherited_regex),
        })
    }

    fn edits_under(&self, guard: OpId) -> Option<Vec<(OpId, BulkEdit<'a>)>> {
        let (program, mut edits) = (self.program, Vec::new());
        for id in guard..program.ops[guard].otherwise {
            match &program.ops[id].operation {
                Operation::Substitute(replacer) => {
                    let regex = replacer
                        .regex
                        .filter(|&regex| !program.script.regexes[regex].forgets_word_context)?;
                    edits.push((id, BulkEdit::Substitute(replacer, regex)));
                }
                Operation::Transliterate(map) => edits.push((id, BulkEdit::Transliterate(map))),
                other => debug_assert!(matches!(other, Operation::Nothing)),
            }
        }
        Some(edits)
    }

    /// An empty regex is the same for every line only if this path has set it.
    fn resolve(&mut self, regex: RegexRef) -> Option<RegexId> {
        self.last_regex = regex.or(self.last_regex);
        self.last_regex
    }

    /// Whether the addresses hold for the stretch, which ends before anything about them changes.
    fn is_addressed(&mut self, id: OpId, selector: Selector, bulk: &mut Bulk<'a>) -> Option<bool> {
        let is_open = matches!(self.ranges[id], RangeState::Open(_));
        match (selector, self.ranges[id]) {
            (Selector::Always, _) => return Some(true),
            (_, RangeState::OpenUnlessLast(_)) => return None,
            (Selector::Range(..), _) if self.program.script.settings.behaviour.bsd_ranges => {
                return None;
            }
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
            self.program.script.settings.delimiter,
            wanted,
        ))
    }

    /// The matching lines are listed once, however often this is asked.
    fn stop_before_match(&mut self, id: RegexId, bulk: &mut Bulk<'a>) -> Option<()> {
        let regex = bulk.regexes.get(id)?;
        if !regex.searched.contains(&self.offset) {
            // Searching far ahead is wasted if the lines then go one by one, so the reach grows
            // only while they do not.
            let is_steady = self.offset.wrapping_sub(regex.searched.end) < regex.reach as u64 / 4;
            regex.reach = if is_steady {
                (4 * regex.reach).min(LONGEST_REACH)
            } else {
                SHORTEST_REACH
            };
            let reach = regex.reach;
            let (delimiter, last) = (
                self.program.script.settings.delimiter,
                self.whole_lines.len() - 1,
            );
            let length = memchr::memchr(delimiter, &self.whole_lines[reach.min(last)..])
                .map_or(last, |end| reach.min(last) + end);
            let mut search = regex.searcher.search(&self.whole_lines[..length]);
            regex.matching_lines.clear();
            bulk.batch.restart(Wanted::Records, 0);
            while search
                .next_batch(&mut bulk.batch)
                .inspect_err(|_| bulk.longest_stretch = 0)
                .ok()?
            {
                (regex.matching_lines).extend(
                    bulk.batch
                        .spans()
                        .iter()
                        .map(|line| self.offset + line.start as u64),
                );
            }
            regex.matching_lines.reverse();
            regex.searched = self.offset..self.offset + length as u64 + 1;
        }
        while regex
            .matching_lines
            .pop_if(|start| *start < self.offset)
            .is_some()
        {}
        let next = regex.matching_lines.last().unwrap_or(&regex.searched.end);
        self.shorten((next - self.offset) as usize)
    }

    fn shorten(&mut self, length: usize) -> Option<()> {
        self.stretch = self.stretch.min(length);
        if self.stretch == 0 { None } else { Some(()) }
    }
}
