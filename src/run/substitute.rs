//! The `s` command: choosing how to replace, and what its flags do afterwards.

use super::Machine;
use super::bulk::BatchReplacer;
use super::regexes::{Forgetful, Watched};
use super::replace::Replacer;
use crate::bytes;
use crate::error::Result;
use crate::script::{PrintTime, RegexId, Substitution};
use crate::system::memory::{LARGE, reserve_large};

/// In less text than this, `s` is quicker when it takes the matches one by one.
const SHORTEST_FOR_BATCHES: usize = 160;

impl Machine<'_> {
    /// Returns whether anything was replaced.
    #[inline(always)]
    fn replace_matches(&mut self, substitution: &Substitution, id: RegexId) -> Result<bool> {
        let is_forgetful = self.script.regexes[id].forgets_word_context;
        if substitution.global && self.settings.in_bulk && !is_forgetful {
            if let Some(swap) = substitution.byte_swap {
                return Ok(bytes::swap(self.pattern.text_mut(), swap));
            }
            // A batch counts record by record, and a number flag counts through the pattern space.
            if substitution.occurrence.is_none()
                && self.pattern.text().len() >= SHORTEST_FOR_BATCHES
            {
                return self.replace_in_batches(substitution, id);
            }
        }
        let (text, locale) = (self.pattern.text(), &self.script.settings.locale);
        let searcher = &mut self.regexes.searchers[id];
        let replacer = Replacer {
            substitution,
            locale,
            text,
            groups: &mut self.groups,
            out: &mut self.scratch,
        };
        let replaced = match &mut self.trace {
            _ if is_forgetful => replacer.in_pattern_space(&mut Forgetful {
                searcher,
                text: text.to_vec(),
            }),
            None => replacer.in_pattern_space(&mut searcher.search(text)),
            Some(trace) => {
                let subject =
                    trace.begin(id, &self.file_name, self.line - self.line_before_file, text);
                replacer.in_pattern_space(&mut Watched {
                    search: searcher.search(text),
                    trace,
                    subject,
                })
            }
        };
        let Some(span) = replaced.map_err(|_| self.regexes.work_limit(id))? else {
            return Ok(false);
        };
        self.pattern.replace(span, &mut self.scratch);
        Ok(true)
    }

    fn replace_in_batches(&mut self, substitution: &Substitution, id: RegexId) -> Result<bool> {
        let (text, out) = (self.pattern.text(), &mut self.scratch);
        out.clear();
        if text.len() > LARGE {
            reserve_large(out, text.len());
        }
        let locale = &self.script.settings.locale;
        let replacer = BatchReplacer {
            substitution,
            locale,
            text,
            out,
        };
        let search = self.regexes.searchers[id].search(text);
        let has_replaced = (replacer.run(search, &mut self.bulk.batch, usize::MAX))
            .map_err(|_| self.regexes.work_limit(id))?;
        if has_replaced {
            self.pattern.swap_text(&mut self.scratch);
        }
        Ok(has_replaced)
    }

    #[inline(always)]
    pub(super) fn substitute(&mut self, substitution: &Substitution) -> Result<()> {
        let id =
            (self.regexes).resolve(substitution.regex, substitution.replacement.groups_used)?;
        let id = match self.script.regexes[id].caseless {
            Some(twin) if substitution.ignores_case_of_last => twin,
            _ => id,
        };
        if self.screen.rules_out(id, &mut self.pattern) {
            return Ok(());
        }
        self.substitute_with(substitution, id)
    }

    #[inline(never)]
    fn substitute_with(&mut self, substitution: &Substitution, id: RegexId) -> Result<()> {
        if !self.replace_matches(substitution, id)? {
            return Ok(());
        }
        self.has_replaced = true;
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
}
