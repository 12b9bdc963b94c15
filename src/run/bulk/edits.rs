//! Applies the edits of a path to many lines in one go.

use super::state::{Bulk, BulkEdit, LineRegexes};
use crate::compile::{OpId, Replacer};
use crate::run::coverage::{Coverage, Site};
use crate::run::replace::{Batches, Replacing};
use crate::run::shortcut::Shortcut;
use crate::script::{RegexId, Settings};
use crate::text::bytes;
use bre::{Batch, Search, Span, Wanted, WorkLimitReached};

/// Edited text beyond this size is given up, and shorter stretches are taken from then on.
const MAX_EDITED_LENGTH: usize = 1 << 19;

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

impl Bulk<'_> {
    /// Returns `None` if the lines are better done fewer at a time.
    pub fn edit<'t>(&'t mut self, lines: &'t [u8], coverage: &mut Coverage) -> Option<&'t [u8]> {
        let settings = &self.program.script.settings;
        let mut editing = Editing {
            settings,
            regexes: &mut self.regexes,
            batch: &mut self.batch,
            coverage,
        };
        match editing.apply_all(&self.edits, lines, &mut self.buffers) {
            Ok(edited) => return Some(edited),
            Err(GivenUp::TooLong) => self.longest_stretch = lines.len() / 2,
            Err(GivenUp::ForGood) => self.longest_stretch = 0,
        }
        None
    }
}

/// Each text that it is given is whole lines, each with its delimiter. A method that returns a
/// `bool` says whether it has put a changed text in `out`.
struct Editing<'e, 'a> {
    settings: &'a Settings,
    regexes: &'e mut LineRegexes<'a>,
    batch: &'e mut Batch,
    coverage: &'e mut Coverage,
}

impl Editing<'_, '_> {
    fn apply_all<'t>(
        &mut self,
        mut edits: &[(OpId, BulkEdit<'_>)],
        lines: &'t [u8],
        buffers: &'t mut [[Vec<u8>; 2]],
    ) -> Result<&'t [u8], GivenUp> {
        let ([edited, out], inner_buffers) = buffers.split_first_mut().ok_or(GivenUp::ForGood)?;
        let mut is_edited = false;
        while let Some(&(op, edit)) = edits.split_off_first() {
            let lines = if is_edited { &edited[..] } else { lines };
            let has_changed = match edit {
                _ if lines.is_empty() => break,
                BulkEdit::Transliterate(map) => {
                    map.apply(lines, &self.settings.locale, out);
                    true
                }
                BulkEdit::Filter {
                    regex,
                    keeps_matches,
                } => {
                    let has_matched = filter(
                        search(self.regexes, regex, lines)?,
                        keeps_matches,
                        lines,
                        self.batch,
                        out,
                    )?;
                    if has_matched {
                        self.coverage.mark(op, Site::FirstAddress);
                    }
                    has_matched || keeps_matches
                }
                BulkEdit::Substitute(replacer, regex) => {
                    self.substitute(op, replacer, regex, lines, out)?
                }
                BulkEdit::Guard {
                    regex,
                    selects_matches,
                    count,
                } => {
                    let runs = self.selected_runs(op, regex, selects_matches, lines)?;
                    let guarded = edits.split_off(..count).unwrap_or_default();
                    self.apply_to_runs(guarded, &runs, lines, inner_buffers, out)?
                }
            };
            if has_changed {
                if out.len() > MAX_EDITED_LENGTH {
                    return Err(GivenUp::TooLong);
                }
                Shortcut::BulkEdit.note();
                std::mem::swap(edited, out);
                is_edited = true;
            }
        }
        Ok(if is_edited { edited } else { lines })
    }

    fn substitute(
        &mut self,
        op: OpId,
        replacer: &Replacer<'_>,
        regex: RegexId,
        lines: &[u8],
        out: &mut Vec<u8>,
    ) -> Result<bool, GivenUp> {
        let has_replaced = if let Some(swap) = replacer
            .byte_swap
            .filter(|swap| swap.0 != self.settings.delimiter)
        {
            out.clear();
            bytes::append_long(out, lines);
            bytes::swap(out, swap)
        } else {
            let replacing = Replacing {
                replacer,
                locale: &self.settings.locale,
                text: lines,
                whole: Some(lines.len()),
                most: MAX_EDITED_LENGTH,
            };
            let mut matches =
                Batches::new(search(self.regexes, regex, lines)?, self.batch, replacer);
            replacing.run(&mut matches, out)?.is_some()
        };
        if has_replaced {
            self.coverage.mark(op, Site::Substitution);
        }
        Ok(has_replaced)
    }

    /// The runs of neighbouring lines that match, or that do not.
    fn selected_runs(
        &mut self,
        op: OpId,
        regex: RegexId,
        selects_matches: bool,
        lines: &[u8],
    ) -> Result<Vec<Span>, GivenUp> {
        let (mut search, mut runs) = (search(self.regexes, regex, lines)?, Vec::<Span>::new());
        self.batch.restart(Wanted::Records, 0);
        while search.next_batch(self.batch)? {
            self.coverage.mark(op, Site::FirstAddress);
            for line in self.batch.spans() {
                let before = runs.pop_if(|run| run.end == line.start);
                runs.push(before.map_or(line.start, |run| run.start)..line.end + 1);
            }
        }
        if selects_matches {
            return Ok(runs);
        }
        let starts = std::iter::once(0).chain(runs.iter().map(|run| run.end));
        let ends = runs.iter().map(|run| run.start).chain([lines.len()]);
        Ok(starts.zip(ends).map(|(start, end)| start..end).collect())
    }

    fn apply_to_runs(
        &mut self,
        edits: &[(OpId, BulkEdit<'_>)],
        runs: &[Span],
        lines: &[u8],
        buffers: &mut [[Vec<u8>; 2]],
        out: &mut Vec<u8>,
    ) -> Result<bool, GivenUp> {
        let mut copied = 0;
        out.clear();
        for run in runs {
            let edited = self.apply_all(edits, &lines[run.clone()], buffers)?;
            if std::ptr::eq(edited, &lines[run.clone()]) {
                continue;
            }
            bytes::append_line(out, lines, copied..run.start);
            out.extend_from_slice(edited);
            copied = run.end;
            if out.len() > MAX_EDITED_LENGTH {
                return Err(GivenUp::TooLong);
            }
        }
        if copied > 0 {
            bytes::append_long(out, &lines[copied..]);
        }
        Ok(copied > 0)
    }
}

fn search<'s>(
    regexes: &'s mut LineRegexes<'_>,
    id: RegexId,
    lines: &'s [u8],
) -> Result<Search<'s>, GivenUp> {
    // The last delimiter ends a line, and must not seem to begin another.
    Ok(regexes
        .get(id)
        .ok_or(GivenUp::ForGood)?
        .searcher
        .search(&lines[..lines.len() - 1]))
}

/// Returns whether any line matches. Unless none is dropped, `out` then has the lines to keep.
#[inline(never)]
fn filter(
    mut search: Search<'_>,
    keeps_matches: bool,
    lines: &[u8],
    batch: &mut Batch,
    out: &mut Vec<u8>,
) -> Result<bool, WorkLimitReached> {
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
