//! The script's regexes at run time, watched by the trace if there is one.

use super::replace::Matches;
use crate::audit::trace::{Subject, Trace};
use crate::error::{Error, Failure, Fault, Result};
use crate::script::{RegexId, RegexRef, Script};
use crate::source::Origin;
use bre::{Search, Searcher, Span, WorkLimitReached};

pub struct Regexes<'a> {
    script: &'a Script,
    pub searchers: Vec<Searcher>,
    /// What the empty regex stands for.
    pub last_used: Option<RegexId>,
    /// For each, whether it belongs to an address and no `s` has borrowed it yet.
    pub unchecked: Vec<bool>,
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
            unchecked: script
                .regexes
                .iter()
                .map(|entry| entry.is_address)
                .collect(),
        }
    }

    /// The regex to run, which thereby becomes the last one used. An `s` needs `groups` groups,
    /// counting the whole match, and an address none.
    #[inline(always)]
    pub fn resolve(&mut self, regex: RegexRef, groups: usize) -> Result<RegexId> {
        match regex {
            Some(id) => Ok(*self.last_used.insert(id)),
            None => self.resolve_empty(groups),
        }
    }

    fn resolve_empty(&mut self, groups: usize) -> Result<RegexId> {
        let id = self
            .last_used
            .ok_or_else(|| self.fault_while_running(Fault::NoPreviousRegex))?;
        // GNU sed checks only the first `s` that borrows the regex of an address. For any other, a
        // missing group is empty.
        let entry = &self.script.regexes[id];
        let lacks_group = groups > 0
            && std::mem::take(&mut self.unchecked[id])
            && entry.regex.group_count() + 1 < groups;
        if lacks_group && self.script.settings.behaviour.rejects_likely_slips {
            return Err(self.fault_while_running(Fault::NoSuchGroup(groups - 1)));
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
    pub fn work_limit(&self, id: RegexId) -> Error {
        Failure::WorkLimit(self.script.regexes[id].place.locate(&self.script.fragments)).into()
    }
}

/// A search that shows its work, and whose answers are the ones that the edit uses.
pub struct Watched<'w, 's> {
    pub search: Search<'w>,
    pub trace: &'w mut Trace<'s>,
    pub subject: Subject<'w>,
}

impl Matches for Watched<'_, '_> {
    type Error = WorkLimitReached;

    fn next(
        &mut self,
        from: usize,
        groups: &mut [Option<Span>],
    ) -> std::result::Result<Option<Span>, Self::Error> {
        match self.trace.attempt(&mut self.search, &self.subject, from) {
            Ok(found) => {
                let mut found = found.into_iter().flatten();
                let whole = found.clone().next().flatten();
                groups.fill_with(|| found.next().flatten());
                Ok(whole)
            }
            // Tracing must not fail a run that the quicker matchers could finish.
            Err(_) => self.search.captures_at(from, groups),
        }
    }
}

/// A search that takes the character before each place where it resumes for a blank.
pub struct Forgetful<'f> {
    pub searcher: &'f mut Searcher,
    /// A copy of the subject, which is overwritten as it is passed.
    pub text: Vec<u8>,
}

impl Matches for Forgetful<'_> {
    type Error = WorkLimitReached;

    fn next(
        &mut self,
        from: usize,
        groups: &mut [Option<Span>],
    ) -> std::result::Result<Option<Span>, Self::Error> {
        // Inside a character, the search resumes after it.
        if from > 0 && self.text[from - 1].is_ascii() {
            self.text[from - 1] = b' ';
        }
        self.searcher.search(&self.text).captures_at(from, groups)
    }
}
