//! The commands that can work on many lines in one go.

use super::{BatchReplacer, Bulk};
use crate::bytes;
use crate::script::{RegexId, Substitution, Transliteration};
use bre::{Batch, Search, Wanted, WorkLimitReached};

/// Edited text beyond this size is given up, and shorter stretches are taken from then on.
const MAX_EDITED_LENGTH: usize = 1 << 20;

#[derive(Clone, Copy)]
pub enum Edit<'a> {
    Substitute(&'a Substitution, RegexId),
    Transliterate(&'a Transliteration),
    /// Keeps the lines that match, or those that do not.
    Filter {
        regex: RegexId,
        keeps_matches: bool,
    },
}

impl Bulk<'_> {
    /// Applies the edits to whole lines. Returns `None` if they are better done one line at a time.
    pub(super) fn edit<'t>(&'t mut self, lines: &'t [u8]) -> Option<&'t [u8]> {
        let settings = &self.regexes.script.settings;
        let (locale, delimiter) = (&settings.locale, settings.delimiter);
        let [edited, out] = &mut self.buffers;
        let mut is_edited = false;
        for &edit in &self.edits {
            let all = if is_edited { &edited[..] } else { lines };
            // The last delimiter ends a line, and must not seem to begin another.
            let Some((_, text)) = all.split_last() else {
                break;
            };
            let has_changed = match edit {
                Edit::Transliterate(map) => {
                    map.apply(all, locale, out);
                    Ok(true)
                }
                Edit::Filter {
                    regex,
                    keeps_matches,
                } => filter(
                    self.regexes.get(regex)?.searcher.search(text),
                    keeps_matches,
                    all,
                    &mut self.batch,
                    out,
                ),
                Edit::Substitute(
                    &Substitution {
                        byte_swap: Some(swap),
                        ..
                    },
                    _,
                ) if swap.0 != delimiter => {
                    out.clear();
                    bytes::append_long(out, all);
                    Ok(bytes::swap(out, swap))
                }
                Edit::Substitute(substitution, regex) => {
                    let search = self.regexes.get(regex)?.searcher.search(text);
                    let replacer = BatchReplacer {
                        substitution,
                        locale,
                        text,
                        out,
                    };
                    let has_replaced = replacer.run(search, &mut self.batch, MAX_EDITED_LENGTH);
                    out.push(delimiter);
                    has_replaced
                }
            };
            match has_changed {
                Ok(false) => {}
                Ok(true) if out.len() <= MAX_EDITED_LENGTH => {
                    std::mem::swap(edited, out);
                    is_edited = true;
                }
                // The work limit is meant for each line, so each line must have its own.
                Ok(true) | Err(_) => {
                    self.longest_stretch = if has_changed.is_ok() {
                        lines.len() / 2
                    } else {
                        0
                    };
                    return None;
                }
            }
        }
        Some(if is_edited { edited } else { lines })
    }
}

/// Copies the lines to keep into `out`. Returns false, with nothing copied, if none is dropped.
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
    Ok(keeps_matches || done > 0)
}
