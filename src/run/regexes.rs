//! The script's regexes at run time, and what the empty one stands for.

use crate::diagnostics::{Error, Failure, Fault, Origin, Result};
use crate::script::{RegexId, RegexRef, Script};
use bre::{Searcher, WorkLimitReached};

const LARGE_PATTERN: usize = 1024;

pub struct Regexes<'a> {
    script: &'a Script,
    pub searchers: Vec<Searcher>,
    /// What the empty regex stands for.
    pub last_used: Option<RegexId>,
    /// For each, whether it belongs to an address and no `s` has borrowed it yet.
    pub unchecked: Vec<bool>,
    /// For each, whether it takes so long to build that bulk handling should not need a second.
    pub is_large: Vec<bool>,
}

impl<'a> Regexes<'a> {
    pub fn new(script: &'a Script) -> Self {
        let searchers = script
            .regexes
            .iter()
            .map(|entry| entry.regex.searcher())
            .collect();
        Self {
            script,
            searchers,
            last_used: None,
            is_large: (script.regexes.iter())
                .map(|entry| entry.regex.pattern().len() > LARGE_PATTERN)
                .collect(),
            unchecked: script
                .regexes
                .iter()
                .map(|entry| entry.is_address)
                .collect(),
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
            && std::mem::take(&mut self.unchecked[id])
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
            fault,
            location,
            hint: None,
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
