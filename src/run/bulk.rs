//! Deals with many lines at once, if they would all take the path that the current line has taken.
//!
//! Nothing here interprets the script. As the real cycle runs, each address notes in the
//! [`Horizon`] how far its answer will stay the same, and any op that does more than pass the line
//! on closes it. If it is still open at the end of the cycle, the lines up to it are printed or
//! dropped as this one was. If it is open where only edits are left, those are applied to all the
//! lines as one text.

use super::machine::{Horizon, Machine};
use super::shortcut::Shortcut;
use super::substitute::{Limits, replace_all};
use super::{coverage::Site, transliterate::transliterate};
use crate::compile::{BulkRole, OpId, Operation, Route};
use crate::diagnostics::Result;
use crate::script::{Address, Selector};
use crate::text::{bytes, lines};
use bre::{Batch, Search, Span, Wanted, WorkLimitReached};

/// Edited text beyond this size is given up, and fewer lines are taken from then on.
const LONGEST_EDITED: usize = 1 << 19;
/// Short inputs are over before the regexes for many lines could pay for their compilation.
const BYTES_BEFORE_FIRST_EDIT: u64 = 512;

enum GivenUp {
    TooLong,
    /// The work limit is meant for each line, so each line must have its own.
    ForGood,
}

impl From<WorkLimitReached> for GivenUp {
    fn from(_: WorkLimitReached) -> Self {
        Self::ForGood
    }
}

impl Machine<'_> {
    /// Whether enough lines lie before the horizon to repay handling them at once.
    #[inline(always)]
    pub fn is_horizon_far(&self) -> bool {
        /// Fewer are through the cycle before their end has been found.
        const FEWEST_BYTES: usize = 192;
        const FEWEST_LINES: u64 = 8;
        self.horizon.offset > self.streams.reader.position() + FEWEST_BYTES
            && self.horizon.line > self.line + FEWEST_LINES
    }

    /// The unread lines before the horizon, up to `most` bytes of them.
    fn lines_before(&mut self, mut horizon: Horizon, most: usize) -> Span {
        let (facts, reader) = (&self.program.facts, &self.streams.reader);
        let (block, start) = (reader.filled(), reader.position());
        let next_in_file = self.line + 1 - self.line_before_file;
        if let Some(watched) =
            (self.trace.as_ref()).and_then(|trace| trace.next_watched_line(next_in_file))
        {
            horizon.line = horizon
                .line
                .min(watched.saturating_add(self.line_before_file));
        }
        // A line can be known not to be the last only if something follows it.
        let end = (block.len() - usize::from(facts.uses_last_line))
            .min(horizon.offset)
            .min(start.saturating_add(most));
        let mut text = &block[start..end.max(start)];
        if horizon.line < u64::MAX {
            text = &text[..lines::length_of(text, self.delimiter, horizon.line - self.line - 1)];
        }
        if facts.fails_on_stray_bytes {
            let known =
                (self.bulk.valid_until.saturating_sub(reader.offset()) as usize).min(text.len());
            let stray = self
                .program
                .script
                .settings
                .locale
                .first_stray_byte(&text[known..]);
            text = &text[..stray.map_or(text.len(), |more| known + more)];
            self.bulk.valid_until = self
                .bulk
                .valid_until
                .max(reader.offset() + text.len() as u64);
        }
        // An `h` on the path must run for the last of them.
        let last = memchr::memrchr_iter(self.delimiter, text).nth(usize::from(facts.changes_hold));
        start..last.map_or(start, |end| start + end + 1)
    }

    fn pass_over(&mut self, span: Span) {
        if self.counts_lines {
            self.line += lines::count(&self.streams.reader.block()[span.clone()], self.delimiter);
        }
        self.regexes.note_skipped(&span);
        self.streams.reader.consume(span.len());
    }

    /// To be called after a cycle whose horizon is far.
    #[inline(never)]
    pub fn skip_lines(&mut self) {
        if self.prints > 1 {
            return;
        }
        let lines = self.lines_before(self.horizon, usize::MAX);
        if self.prints == 1 {
            if self.unsent.end != lines.start {
                return;
            }
            self.unsent.end = lines.end;
        }
        Shortcut::SkippedLines.note();
        self.pass_over(lines);
    }

    /// Runs the rest of the script from op `first` on, for the current line and those before the
    /// horizon, which must be far. Returns false if it has done nothing.
    #[inline(never)]
    pub fn edit_in_bulk(&mut self, first: OpId) -> Result<bool> {
        let is_due = self.prints == 0
            && self.bulk.longest > 0
            && self.streams.reader.offset() > BYTES_BEFORE_FIRST_EDIT;
        let Some(line) = self.pattern.current_line().filter(|_| is_due) else {
            return Ok(false);
        };
        let (ops, mut horizon) = (&self.program.ops, self.horizon);
        let mut is_printed = !self.settings.quiet;
        for op in self.program.tail(first).map(|id| &ops[id]) {
            match (op.bulk, op.selector, &op.operation) {
                (BulkRole::None, Selector::One(Address::Line(number)), _) => {
                    horizon.stop_at_line(number, self.line)
                }
                // Some lines would be printed twice.
                (BulkRole::Filter, _, Operation::Print) if is_printed => self.bulk.longest = 0,
                (BulkRole::Filter, _, Operation::Print) => is_printed = true,
                _ => {}
            }
        }
        // With no line after it, the current one may be the last, or be one that an address names.
        let later = self.lines_before(horizon, self.bulk.longest.min(LONGEST_EDITED / 2));
        if later.is_empty() {
            return Ok(false);
        }
        self.send_views()?;
        let mut buffers = std::mem::take(&mut self.bulk.buffers);
        if later.len() > LONGEST_EDITED / 16 {
            // Growing by steps would leave as much again behind.
            for buffer in &mut buffers {
                buffer.clear();
                buffer.reserve_exact(LONGEST_EDITED + LONGEST_EDITED / 8);
            }
        }
        let is_edited = self.apply_tail(first, line.start..later.end, &mut buffers);
        match is_edited {
            Ok(true) if is_printed => self.streams.destinations.main().write_text(&buffers[0])?,
            Ok(false) if is_printed => self.print_view(line.start..later.end)?,
            Ok(_) => {}
            Err(GivenUp::TooLong) => self.bulk.longest = later.len() / 2,
            Err(GivenUp::ForGood) => self.bulk.longest = 0,
        }
        self.bulk.buffers = buffers;
        if is_edited.is_ok() {
            Shortcut::BulkEdit.note();
            self.pass_over(later);
            self.horizon.close();
        }
        Ok(is_edited.is_ok())
    }

    /// Each text here is whole lines, each with its delimiter. Returns whether the first buffer has
    /// the result, which is else the text as it was.
    fn apply_tail(
        &mut self,
        first: OpId,
        span: Span,
        [edited, out]: &mut [Vec<u8>; 2],
    ) -> std::result::Result<bool, GivenUp> {
        let (program, mut is_edited) = (self.program, false);
        let locale = &program.script.settings.locale;
        for id in program.tail(first) {
            let (op, text) = (
                &program.ops[id],
                if is_edited {
                    &edited[..]
                } else {
                    &self.streams.reader.block()[span.clone()]
                },
            );
            // The last delimiter ends a line, and must not seem to begin another.
            let Some(length) = text.len().checked_sub(1) else {
                break;
            };
            let has_changed = match (op.bulk, op.selector, &op.operation) {
                (BulkRole::Filter, Selector::One(Address::Regex(Some(regex))), operation) => {
                    let keeps_matches = matches!(operation, Operation::Print) != op.negated;
                    let search = self.regexes.for_lines(regex).search(&text[..length]);
                    let has_matched = filter(search, keeps_matches, text, &mut self.batch, out)?;
                    self.coverage.mark_if(has_matched, id, Site::FirstAddress);
                    has_matched || keeps_matches
                }
                (BulkRole::Edit, _, Operation::Transliterate(map)) => {
                    transliterate(map, text, locale, out);
                    true
                }
                (BulkRole::Edit, _, Operation::Substitute(replacer)) => {
                    let has_replaced = match (replacer.route, replacer.regex) {
                        (Route::Swap(from, to), _) if from != self.delimiter => {
                            out.clear();
                            memchr::memchr(from, text).is_some() && {
                                bytes::append_long(out, text);
                                bytes::swap(out, (from, to))
                            }
                        }
                        (_, Some(regex)) => {
                            let search = self.regexes.for_lines(regex).search(&text[..length]);
                            let limits = Limits {
                                whole: Some(text.len()),
                                most: LONGEST_EDITED,
                            };
                            self.batch.restart(replacer.wanted(), replacer.groups());
                            replace_all(
                                replacer,
                                locale,
                                search,
                                &mut self.batch,
                                text,
                                limits,
                                out,
                            )?
                            .is_some()
                        }
                        (_, None) => return Err(GivenUp::ForGood),
                    };
                    self.coverage.mark_if(has_replaced, id, Site::Substitution);
                    has_replaced
                }
                _ => false,
            };
            if has_changed {
                if out.len() > LONGEST_EDITED {
                    return Err(GivenUp::TooLong);
                }
                std::mem::swap(edited, out);
                is_edited = true;
            }
        }
        Ok(is_edited)
    }
}

/// Returns whether any line matches. Unless none is dropped, `out` then has the lines to keep.
#[inline(never)]
fn filter(
    mut search: Search<'_>,
    keeps_matches: bool,
    lines: &[u8],
    batch: &mut Batch,
    out: &mut Vec<u8>,
) -> std::result::Result<bool, WorkLimitReached> {
    out.clear();
    batch.restart(Wanted::Records, 0);
    let mut done = 0;
    while search.next_batch(batch)? {
        for line in batch.spans() {
            let kept = if keeps_matches {
                line.start..line.end + 1
            } else {
                done..line.start
            };
            bytes::append_line(out, lines, kept);
            done = line.end + 1;
        }
    }
    if !keeps_matches && done > 0 {
        bytes::append_long(out, &lines[done..]);
    }
    Ok(done > 0)
}
