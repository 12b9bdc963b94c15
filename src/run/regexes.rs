//! The script's regexes at run time, and what the empty one stands for.

use super::lookahead::{Lookahead, Request};
use super::shortcut::Shortcut;
use crate::compile::{Program, Replacer};
use crate::diagnostics::{Error, Failure, Fault, Hint, Origin, Result};
use crate::script::{RegexId, RegexRef, Script};
use bre::{Batch, Searcher, Span, Wanted, WorkLimitReached};

/// A longer pattern takes so long to build that one line should not need a second searcher.
const LARGE_PATTERN: usize = 1024;
/// Short inputs are over before a searcher for many lines could pay for its compilation.
const LINES_BEFORE_FIRST_LOOK: u32 = 16;
/// An address that matches once in fewer bytes leaves few lines to skip, and is as quick to try on
/// each line. Looking ahead always pays for an `s`, whose matches it finds with their groups.
const LEAST_GAP_OF_ADDRESS: usize = 256;

pub struct Regexes<'a> {
    program: &'a Program<'a>,
    script: &'a Script,
    states: Vec<State>,
    /// What the empty regex stands for.
    pub last_used: Option<RegexId>,
    /// Those that have looked ahead in this block.
    looking: Vec<RegexId>,
    work_limit: Option<u64>,
}

struct State {
    searcher: Searcher,
    ahead: Option<Box<Lookahead>>,
    /// No line of the block from the current one on has a match if it ends before this.
    quiet_until: usize,
    /// The bytes of the lines that a look ahead has answered for, and the end of the last.
    asked: usize,
    asked_until: usize,
    /// So many more lines are searched singly.
    pause: u32,
    /// Whether it belongs to an address and no `s` has borrowed it yet.
    is_unchecked: bool,
    is_large: bool,
}

impl State {
    #[inline(always)]
    fn note_asked(&mut self, line: &Span) {
        self.asked = self.asked.wrapping_add(line.end + 1 - line.start);
        self.asked_until = line.end;
    }
}

impl<'a> Regexes<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let states = program.script.regexes.iter().map(|entry| State {
            searcher: entry.regex.searcher(),
            ahead: None,
            quiet_until: 0,
            asked: 0,
            asked_until: 0,
            pause: LINES_BEFORE_FIRST_LOOK,
            is_unchecked: entry.is_address,
            is_large: entry.regex.pattern().len() > LARGE_PATTERN,
        });
        Self {
            program,
            script: program.script,
            states: states.collect(),
            last_used: None,
            looking: Vec::new(),
            work_limit: None,
        }
    }

    pub fn has_large(&self) -> bool {
        self.states.iter().any(|state| state.is_large)
    }

    #[inline(always)]
    pub fn for_any_text(&mut self, id: RegexId) -> &mut Searcher {
        &mut self.states[id].searcher
    }

    /// A searcher that takes each line of a text for a subject of its own.
    pub fn for_lines(&mut self, id: RegexId) -> &mut Searcher {
        let new = || {
            let mut searcher = self.program.line_regex(id).searcher();
            self.work_limit
                .into_iter()
                .for_each(|steps| searcher.limit_total_work(steps));
            Box::new(Lookahead::new(searcher))
        };
        &mut self.states[id].ahead.get_or_insert_with(new).searcher
    }

    #[inline(always)]
    pub fn for_text(&mut self, id: RegexId, text: &[u8]) -> &mut Searcher {
        if self.states[id].is_large
            && memchr::memchr(self.script.settings.delimiter, text).is_none()
        {
            Shortcut::SharedSearcher.note();
            return self.for_lines(id);
        }
        self.for_any_text(id)
    }

    /// If a look ahead has shown that the current line has no match, up to where that holds.
    #[inline(always)]
    pub fn quiet_until(&mut self, id: RegexId, line: &Span) -> Option<usize> {
        let state = &mut self.states[id];
        (line.end < state.quiet_until).then(|| {
            state.note_asked(line);
            self.last_used = Some(id);
            state.quiet_until
        })
    }

    /// Whether it matches, if the ends of the text settle that and no look ahead is due.
    #[inline(always)]
    pub fn glance(&mut self, id: RegexId, text: &[u8], is_current_line: bool) -> Option<bool> {
        let state = &mut self.states[id];
        let pause = state.pause.checked_sub(is_current_line.into())?;
        let is_match = state.searcher.search(text).verdict()?;
        (state.pause, self.last_used) = (pause, Some(id));
        Some(is_match)
    }

    /// The matches in the current line, and the offset of the first from that line on, unless the
    /// line is better searched singly. The regex must be that of `replacer`, or else of an address.
    #[inline(always)]
    pub fn look_ahead(
        &mut self,
        id: RegexId,
        replacer: Option<&Replacer<'_>>,
        line: &Span,
        block: &[u8],
        batch: &mut Batch,
    ) -> Option<(&[Span], usize)> {
        let state = &mut self.states[id];
        if state.pause > 0 {
            state.pause -= 1;
            return None;
        }
        if !(state.ahead.as_ref()).is_some_and(|ahead| ahead.covers(line)) {
            self.look(id, replacer, line, block, batch)?;
        }
        let state = &mut self.states[id];
        state.note_asked(line);
        let found =
            (state.ahead.as_mut()?).matches_in(line, 1 + replacer.map_or(0, Replacer::groups));
        state.quiet_until = found.1;
        Some(found)
    }

    #[inline(never)]
    fn look(
        &mut self,
        id: RegexId,
        replacer: Option<&Replacer<'_>>,
        line: &Span,
        block: &[u8],
        batch: &mut Batch,
    ) -> Option<()> {
        let groups = replacer.map_or(0, Replacer::groups);
        batch.restart(replacer.map_or(Wanted::Records, Replacer::wanted), groups);
        batch.need_only(replacer.map_or(0, |replacer| replacer.used_groups));
        self.for_lines(id);
        let state = &mut self.states[id];
        let request = Request {
            block,
            delimiter: self.script.settings.delimiter,
            batch,
            width: 1 + groups,
            used: state.asked,
            least_gap: if replacer.is_some() {
                0
            } else {
                LEAST_GAP_OF_ADDRESS
            },
        };
        state.quiet_until = 0;
        (state.ahead.as_mut()?.look(line, request))
            .map_err(|pause| state.pause = pause)
            .ok()?;
        Shortcut::LookedAhead.note();
        if !self.looking.contains(&id) {
            self.looking.push(id);
        }
        Some(())
    }

    /// Lets each searcher take only so many more steps on back-references.
    pub fn limit_work(&mut self, steps: u64) {
        self.work_limit = Some(steps);
        for state in &mut self.states {
            state.searcher.limit_total_work(steps);
            state
                .ahead
                .iter_mut()
                .for_each(|ahead| ahead.searcher.limit_total_work(steps));
        }
    }

    /// Lines that are skipped for being like the last count for the regexes that were tried on that.
    pub fn note_skipped(&mut self, lines: &Span) {
        for &id in &self.looking {
            let state = &mut self.states[id];
            if state.asked_until + 1 == lines.start {
                state.asked = state.asked.wrapping_add(lines.len());
            }
        }
    }

    pub fn forget_block(&mut self) {
        for id in self.looking.drain(..) {
            let state = &mut self.states[id];
            state.quiet_until = 0;
            state.ahead.iter_mut().for_each(|ahead| ahead.forget());
        }
    }

    /// The regex to run, which thereby becomes the last one used. An `s` gives the highest group
    /// that it needs.
    #[inline]
    pub fn resolve(&mut self, regex: RegexRef, group: Option<usize>) -> Result<RegexId> {
        match regex {
            Some(id) => Ok(*self.last_used.insert(id)),
            None => self.resolve_empty(group),
        }
    }

    fn resolve_empty(&mut self, group: Option<usize>) -> Result<RegexId> {
        let id = self
            .last_used
            .ok_or_else(|| self.fault_while_running(Fault::NoPreviousRegex))?;
        // GNU sed checks only the first `s` that borrows the regex of an address. For any other, a
        // missing group is empty.
        if let Some(group) = group
            && std::mem::take(&mut self.states[id].is_unchecked)
            && self.script.regexes[id].regex.group_count() < group
            && self.script.settings.behaviour.rejects_likely_slips
        {
            return Err(self.fault_while_running(Fault::NoSuchGroup(group)));
        }
        Ok(id)
    }

    /// GNU sed gives such a fault the position at which its parser stopped.
    #[cold]
    fn fault_while_running(&self, fault: Fault) -> Error {
        let fragment = &self.script.fragments[self.script.fragments.len() - 1];
        let bytes_read = if let Origin::File(_) = fragment.origin {
            fragment.text.len()
        } else {
            0
        };
        let mut location = fragment.locate(&(0..0), bytes_read);
        location.line.clear();
        Failure::Script {
            hint: matches!(fault, Fault::NoPreviousRegex).then_some(Hint::EmptyVariable),
            fault,
            location,
        }
        .into()
    }

    #[cold]
    pub fn work_limit(&self, id: RegexId, cause: WorkLimitReached) -> Error {
        Failure::WorkLimit(
            self.script.regexes[id].place.locate(&self.script.fragments),
            cause,
        )
        .into()
    }
}
