//! Applies the edits of a path to many lines in one go.

use super::state::{Bulk, BulkEdit};
use crate::run::coverage::{Coverage, Site};
use crate::run::replace::{Batches, Replacing};
use crate::text::bytes;
use bre::{Batch, Search, Wanted, WorkLimitReached};

/// Edited text beyond this size is given up, and shorter stretches are taken from then on.
const MAX_EDITED_LENGTH: usize = 1 << 19;

impl Bulk<'_> {
    /// Returns `None` if the lines are better done fewer at a time.
    pub fn edit<'t>(&'t mut self, lines: &'t [u8], coverage: &mut Coverage) -> Option<&'t [u8]> {
        let settings = &self.program.script.settings;
        let (locale, delimiter) = (&settings.locale, settings.delimiter);
        let [edited, out] = &mut self.buffers;
        let mut is_edited = false;
        for &(op, edit) in &self.edits {
            let all = if is_edited { &edited[..] } else { lines };
            // The last delimiter ends a line, and must not seem to begin another.
            let Some((_, text)) = all.split_last() else {
                break;
            };
            let has_changed = match edit {
                BulkEdit::Transliterate(map) => {
                    map.apply(all, locale, out);
                    Ok(true)
                }
                BulkEdit::Filter {
                    regex,
                    keeps_matches,
                } => {
                    let search = self.regexes.get(regex)?.searcher.search(text);
                    filter(search, keeps_matches, all, &mut self.batch, out).map(|has_matched| {
                        if has_matched {
                            coverage.mark(op, Site::FirstAddress);
                        }
                        has_matched || keeps_matches
                    })
                }
                BulkEdit::Substitute(replacer, regex) => {
                    let has_replaced = if let Some(swap) =
                        replacer.byte_swap.filter(|swap| swap.0 != delimiter)
                    {
                        out.clear();
                        bytes::append_long(out, all);
                        Ok(bytes::swap(out, swap))
                    } else {
                        let search = self.regexes.get(regex)?.searcher.search(text);
                        let replacing = Replacing {
                            replacer,
                            locale,
                            text: all,
                            whole: Some(all.len()),
                            most: MAX_EDITED_LENGTH,
                        };
                        (replacing.run(&mut Batches::new(search, &mut self.batch, replacer), out))
                            .map(|span| span.is_some())
                    };
                    if has_replaced == Ok(true) {
                        coverage.mark(op, Site::Substitution);
                    }
                    has_replaced
                }
            };
            match has_changed {
                Ok(false) => {}
                Ok(true) if out.len() <= MAX_EDITED_LENGTH => {
                    std::mem::swap(edited, out);
                    is_edited = true;
                }
                Ok(true) => {
                    self.longest_stretch = lines.len() / 2;
                    return None;
                }
                // The work limit is meant for each line, so each line must have its own.
                Err(_) => {
                    self.longest_stretch = 0;
                    return None;
                }
            }
        }
        Some(if is_edited { edited } else { lines })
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
