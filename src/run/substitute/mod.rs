//! The `s` command: finding what it replaces by the route that it was given, and what its flags do
//! afterwards.

mod splice;

use super::coverage::Site;
use super::machine::Machine;
use super::shortcut::Shortcut;
use crate::audit::trace::Usage;
use crate::compile::{BulkRole, OpId, Program, Replacer, Route};
use crate::diagnostics::Result;
use crate::matches::{MatchCount, Searches, Treatment};
use crate::script::{PrintTime, RegexId};
use crate::system::LARGE;
use crate::system::memory::reserve_large;
use crate::text::Locale;
use crate::text::bytes::{self, MEDIUM};
use bre::{Batch, Matcher, Search, Searcher, Span, Wanted, WorkLimitReached};
use splice::{splice, splice_whole};

/// In a shorter text, searching from the start again costs next to nothing, and so does copying all.
const LONG_TEXT: usize = 2 * MEDIUM;
/// From this length on, the memory for a second copy costs more than writing the result in pieces.
/// No worker has a text so long.
const HUGE_TEXT: usize = 1 << 20;
const LONGEST_CHARACTER: usize = 4;

#[derive(Clone, Copy)]
pub struct Limits {
    /// The length of the text, if the result is to be all of it and not only what changes.
    pub whole: Option<usize>,
    /// The work stops early once the result is longer than this.
    pub most: usize,
}

/// The one loop of `s`, for a line, a long pattern space or many lines. `batch` must be ready for a
/// search of the start of `text`. If anything matches, returns the span that `out` is to replace.
#[inline(always)]
pub fn replace_all(
    replacer: &Replacer<'_>,
    locale: &Locale,
    mut search: Search<'_>,
    batch: &mut Batch,
    text: &[u8],
    limits: Limits,
    out: &mut Vec<u8>,
) -> std::result::Result<Option<Span>, WorkLimitReached> {
    batch.need_only(replacer.used_groups);
    if !search.next_batch(batch)? {
        return Ok(None);
    }
    let start = if limits.whole.is_some() {
        0
    } else {
        batch.spans()[0].start
    };
    let mut copied = start;
    out.clear();
    if let Some(length @ LARGE..) = limits.whole {
        reserve_large(out, length + length / 8);
    }
    loop {
        copied = splice(
            replacer,
            text,
            copied,
            batch.spans(),
            locale,
            limits.most,
            out,
        );
        if batch.is_last() || out.len() > limits.most || !search.next_batch(batch)? {
            break;
        }
    }
    let end = limits.whole.unwrap_or(copied);
    bytes::append_line(out, text, copied..end);
    Ok(Some(start..end))
}

/// Each match that is to be replaced, followed by its groups.
fn one_by_one(
    replacer: &Replacer<'_>,
    searcher: &mut Searcher,
    text: &[u8],
    forgets_word_context: bool,
) -> std::result::Result<Vec<Span>, WorkLimitReached> {
    let mut searches = Searches::new(searcher, text, forgets_word_context);
    let (mut spans, mut groups) = (Vec::new(), vec![None; 1 + replacer.groups()]);
    let mut count = MatchCount::new(Some(replacer.substitution));
    while let Some(from) = count.resume_at(text)
        && let Some(span) = searches.resume(from, |search| search.captures_at(from, &mut groups))?
    {
        if count.pass(&span, text) == Treatment::Replaced {
            spans.extend(groups.iter().map(|group| group.clone().unwrap_or_default()));
        }
    }
    Ok(spans)
}

impl Machine<'_> {
    #[inline(always)]
    pub fn substitute<const EXTRAS: bool>(
        &mut self,
        id: OpId,
        replacer: &Replacer<'_>,
    ) -> Result<()> {
        if !EXTRAS && self.is_known_to_fail(replacer.regex) {
            return Ok(());
        }
        self.try_substitution::<EXTRAS>(id, replacer)
    }

    #[inline(never)]
    fn try_substitution<const EXTRAS: bool>(
        &mut self,
        id: OpId,
        replacer: &Replacer<'_>,
    ) -> Result<()> {
        let substitution = replacer.substitution;
        let mut regex = (self.regexes).resolve(replacer.regex, Some(replacer.groups()))?;
        if substitution.ignores_case_of_last {
            regex = self.program.script.regexes[regex].caseless.unwrap_or(regex);
        }
        if EXTRAS && !self.observe(regex, Usage::Substitution(substitution))? {
            return Ok(());
        }
        let has_replaced = match replacer.route {
            Route::Batches | Route::Swap(..)
                if let Some(has_replaced) = self.replace_matches_ahead::<EXTRAS>(replacer) =>
            {
                has_replaced
            }
            _ if EXTRAS && !self.settings.takes_shortcuts => {
                self.replace_one_by_one::<EXTRAS>(replacer, regex)?
            }
            Route::Batches | Route::Swap(..)
                if !EXTRAS && self.pattern.len() > HUGE_TEXT && self.is_only_printed(id, regex) =>
            {
                self.print_replaced(replacer, regex)?
            }
            Route::Batches => self.replace_in_batches::<EXTRAS>(replacer, regex)?,
            Route::OneByOne => self.replace_one_by_one::<EXTRAS>(replacer, regex)?,
            Route::Swap(from, to) => {
                let has_byte = memchr::memchr(from, self.pattern_text()).is_some();
                if EXTRAS {
                    self.has_changed = has_byte && from != to;
                }
                has_byte
                    && bytes::swap(
                        self.pattern.text_mut(self.streams.reader.block()),
                        (from, to),
                    )
            }
        };
        if !has_replaced {
            return Ok(());
        }
        self.allowance.check_length(self.pattern.len())?;
        self.horizon.close();
        self.has_replaced = true;
        self.coverage.mark_if(true, id, Site::Substitution);
        if EXTRAS && let Some(trace) = &mut self.trace {
            trace.result(self.pattern.text(self.streams.reader.block()));
        }
        if substitution.print == Some(PrintTime::BeforeExecuting) {
            self.print::<EXTRAS>()?;
        }
        if substitution.execute {
            self.execute_pattern_space()?;
        }
        if substitution.print == Some(PrintTime::AtEnd) {
            self.print::<EXTRAS>()?;
        }
        substitution
            .write
            .map_or(Ok(()), |file| self.write_to(file))
    }

    // Each of these returns whether anything was replaced.

    /// `None` unless a look ahead has found the matches of the current line.
    #[inline(always)]
    fn replace_matches_ahead<const EXTRAS: bool>(
        &mut self,
        replacer: &Replacer<'_>,
    ) -> Option<bool> {
        let (block, settings) = (self.streams.reader.filled(), &self.program.script.settings);
        let found = (replacer.regex.zip(self.pattern.current_line())).and_then(|(regex, line)| {
            let ahead =
                (self.regexes).look_ahead(regex, Some(replacer), &line, block, &mut self.batch)?;
            Some((line, ahead))
        });
        let Some((line, (spans, quiet_until))) = found else {
            self.horizon.close();
            return None;
        };
        self.horizon.stop_at_offset(quiet_until);
        if spans.is_empty() {
            return Some(false);
        }
        let (most, out) = (self.allowance.longest_space, &mut self.scratch);
        splice_whole(replacer, block, line, spans, &settings.locale, most, out);
        self.trace_replacement::<EXTRAS>(None);
        self.pattern.swap_text(&mut self.scratch);
        Some(true)
    }

    #[inline(always)]
    fn replace_in_batches<const EXTRAS: bool>(
        &mut self,
        replacer: &Replacer<'_>,
        regex: RegexId,
    ) -> Result<bool> {
        self.drop_spent_block()?;
        let (block, wanted) = (self.streams.reader.block(), replacer.wanted());
        let (text, script) = (self.pattern.text(block), self.program.script);
        let is_long_and_single = text.len() > LONG_TEXT && matches!(wanted, Wanted::Only(_));
        let limits = Limits {
            // In a long text, one replacement is quicker to make where it stands.
            whole: Some(text.len()).filter(|_| !is_long_and_single),
            most: self.allowance.longest_space,
        };
        self.batch.restart(wanted, replacer.groups());
        self.batch.count_across_records();
        if self.pattern.notes.unmatched > 0 && self.resumable == regex && wanted == Wanted::Only(1)
        {
            Shortcut::ResumedSearch.note();
            self.batch.skip_to(self.pattern.notes.unmatched);
        }
        let search = self.regexes.for_text(regex, text).search(text);
        let (locale, padded) = (&script.settings.locale, self.pattern.padded(block));
        let replaced = replace_all(
            replacer,
            locale,
            search,
            &mut self.batch,
            padded,
            limits,
            &mut self.scratch,
        );
        let Some(span) = replaced.map_err(|cause| self.regexes.work_limit(regex, cause))? else {
            return Ok(false);
        };
        self.trace_replacement::<EXTRAS>(Some(span.clone()));
        if !is_long_and_single {
            self.pattern.swap_text(&mut self.scratch);
            return Ok(true);
        }
        self.pattern
            .splice(self.streams.reader.block(), span.clone(), &self.scratch);
        // A loop such as `:a;s/,/;/;ta` would read the same text again for each match. A new one must
        // reach the changed text, if only to see the character beside it.
        if let (Wanted::Only(1), Some(length)) = (wanted, script.regexes[regex].regex.max_length())
        {
            self.resumable = regex;
            self.pattern.notes.unmatched =
                (span.start).saturating_sub(length.saturating_add(2 * LONGEST_CHARACTER));
        }
        Ok(true)
    }

    /// Whether all that is left of the cycle is to print what this op makes, which cannot fail.
    fn is_only_printed(&self, id: OpId, regex: RegexId) -> bool {
        let Program { ops, script, .. } = self.program;
        // Only back-references are traced by the backtracker, and only they have a work limit.
        let is_linear = || script.regexes[regex].regex.traced_matcher() == Matcher::Nfa;
        !self.settings.quiet
            && ops[id].bulk == BulkRole::Edit
            && ops[id].next == ops.len()
            && is_linear()
    }

    /// Prints the result up to the end of the last match, and leaves the rest as the pattern space.
    #[inline(never)]
    fn print_replaced(&mut self, replacer: &Replacer<'_>, regex: RegexId) -> Result<bool> {
        /// Matches that lie within so many bytes are spliced together, which stays in the cache.
        const PIECE: usize = 64 << 10;
        Shortcut::PrintedInPieces.note();
        self.send_views()?;
        let (text, out) = (
            self.pattern.text(self.streams.reader.block()),
            &mut self.scratch,
        );
        let (locale, width) = (&self.program.script.settings.locale, 1 + replacer.groups());
        if let Route::Swap(from, to) = replacer.route {
            let Some(last) = memchr::memrchr(from, text) else {
                return Ok(false);
            };
            for piece in text[..=last].chunks(PIECE) {
                out.clear();
                bytes::append_long(out, piece);
                bytes::swap(out, (from, to));
                self.streams.destinations.main().write_text(out)?;
            }
            self.pattern.remove_start(last + 1);
            return Ok(true);
        }
        self.batch.restart(replacer.wanted(), replacer.groups());
        self.batch.count_across_records();
        self.batch.need_only(replacer.used_groups);
        let (mut search, mut copied) = (self.regexes.for_any_text(regex).search(text), None);
        while search.next_batch(&mut self.batch) == Ok(true) {
            let spans = self.batch.spans();
            let is_dense = spans[spans.len() - width].end - spans[0].start <= PIECE;
            for spans in spans.chunks(if is_dense { spans.len() } else { width }) {
                out.clear();
                let end = splice(
                    replacer,
                    text,
                    spans[0].start,
                    spans,
                    locale,
                    usize::MAX,
                    out,
                );
                let mut output = self.streams.destinations.main();
                output.write_text(&text[copied.unwrap_or(0)..spans[0].start])?;
                output.write_text(out)?;
                copied = Some(end);
            }
        }
        Ok(copied
            .map(|length| self.pattern.remove_start(length))
            .is_some())
    }

    #[inline(never)]
    fn replace_one_by_one<const EXTRAS: bool>(
        &mut self,
        replacer: &Replacer<'_>,
        regex: RegexId,
    ) -> Result<bool> {
        self.horizon.close();
        let (text, script) = (
            self.pattern.text(self.streams.reader.block()),
            self.program.script,
        );
        let forgets = script.regexes[regex].forgets_word_context;
        let spans = one_by_one(replacer, self.regexes.for_any_text(regex), text, forgets);
        let spans = spans.map_err(|cause| self.regexes.work_limit(regex, cause))?;
        if spans.is_empty() {
            return Ok(false);
        }
        let (most, out) = (self.allowance.longest_space, &mut self.scratch);
        let locale = &script.settings.locale;
        splice_whole(replacer, text, 0..text.len(), &spans, locale, most, out);
        self.trace_replacement::<EXTRAS>(None);
        if EXTRAS {
            self.track_substitution(replacer, &spans);
        }
        self.pattern.swap_text(&mut self.scratch);
        Ok(true)
    }
}
