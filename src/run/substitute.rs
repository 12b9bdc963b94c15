//! The `s` command on the pattern space, and what its flags do afterwards.

use super::coverage::Site;
use super::machine::Machine;
use super::replace::{Batches, Listed, Replacing};
use super::shortcut::Shortcut;
use crate::audit::trace::Usage;
use crate::compile::{OpId, Replacer};
use crate::diagnostics::Result;
use crate::script::{PrintTime, RegexId};
use crate::system::memory::{LARGE, reserve_large};
use crate::text::bytes::{self, MEDIUM};

use bre::Wanted;

/// In a shorter text, searching from the start again costs next to nothing.
const SHORTEST_RESUMED: usize = 2 * MEDIUM;
const LONGEST_CHARACTER: usize = 4;

impl Machine<'_> {
    #[inline(never)]
    pub fn substitute<const EXTRAS: bool>(
        &mut self,
        id: OpId,
        replacer: &Replacer<'_>,
    ) -> Result<()> {
        let substitution = replacer.substitution;
        let mut regex = self
            .regexes
            .resolve(replacer.regex, Some(replacer.groups()))?;
        if substitution.ignores_case_of_last {
            regex = self.program.script.regexes[regex].caseless.unwrap_or(regex);
        }
        self.require_searchable()?;
        if EXTRAS && !self.observe(regex, Usage::Substitution(substitution))
            || !self.replace_matches(replacer, regex)?
        {
            return Ok(());
        }
        self.has_replaced = true;
        self.coverage.mark(id, Site::Substitution);
        if EXTRAS && let Some(trace) = &mut self.trace {
            trace.result(self.pattern.text());
        }
        if substitution.print == Some(PrintTime::BeforeExecuting) {
            self.print()?;
        }
        if substitution.execute {
            self.execute_pattern_space()?;
        }
        if substitution.print == Some(PrintTime::AtEnd) {
            self.print()?;
        }
        substitution
            .write
            .map_or(Ok(()), |file| self.write_to(file))
    }

    /// Returns whether anything was replaced.
    #[inline(always)]
    fn replace_matches(&mut self, replacer: &Replacer<'_>, regex: RegexId) -> Result<bool> {
        let takes_shortcuts = self.settings.takes_shortcuts;
        if let Some(swap) = replacer.byte_swap.filter(|_| takes_shortcuts) {
            return Ok(bytes::swap(self.pattern.text_mut(), swap));
        }
        let (text, out) = (self.pattern.text(), &mut self.scratch);
        let is_global = replacer.substitution.global;
        if text.len() > LARGE && is_global {
            out.clear();
            reserve_large(out, text.len());
        }
        let replacing = Replacing {
            replacer,
            locale: &self.program.script.settings.locale,
            text: self.pattern.padded(),
            // In a long text, one replacement is quicker to make where it stands.
            whole: Some(text.len()).filter(|&length| is_global || length <= MEDIUM),
            most: self.allowance.longest_space,
        };
        let searcher = match self.regexes.is_large[regex]
            .then(|| self.bulk.searcher_for(regex, text))
            .flatten()
        {
            Some(searcher) => searcher,
            None => &mut self.regexes.searchers[regex],
        };
        let entry = &self.program.script.regexes[regex];
        let is_resumable = text.len() > SHORTEST_RESUMED
            && replacer.wanted == Wanted::Only(1)
            && takes_shortcuts
            && !entry.forgets_word_context;
        let replaced = if is_resumable && self.pattern.unmatched > 0 && self.resumable == regex {
            Shortcut::ResumedSearch.note();
            Listed::resumed(searcher, text, replacer, self.pattern.unmatched)
                .and_then(|mut listed| replacing.run(&mut listed, out))
        } else if entry.forgets_word_context
            || !takes_shortcuts
            || self.delimiter != b'\n' && entry.regex.options().multi_line
        {
            Listed::new(searcher, text, replacer, entry.forgets_word_context)
                .and_then(|mut listed| replacing.run(&mut listed, out))
        } else {
            replacing.run(
                &mut Batches::new(searcher.search(text), &mut self.batch, replacer),
                out,
            )
        };
        let Some(span) = replaced.map_err(|cause| self.regexes.work_limit(regex, cause))? else {
            return Ok(false);
        };
        let start = span.start;
        self.allowance.check_length(self.scratch.len())?;
        self.pattern.replace(span, &mut self.scratch);
        // A loop such as `:a;s/,/;/;ta` would read the same text again for each match. A new one must
        // reach the changed text, if only to see the character beside it.
        if is_resumable && let Some(length) = entry.regex.max_length() {
            (self.resumable, self.pattern.unmatched) = (
                regex,
                start.saturating_sub(length.saturating_add(2 * LONGEST_CHARACTER)),
            );
        }
        Ok(true)
    }
}
