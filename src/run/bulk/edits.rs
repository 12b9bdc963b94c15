//! The commands that can work on many lines in one go.

use super::Bulk;
use crate::bytes;
use crate::run::replace::{Groups, Replacer};
use crate::script::{RegexId, Substitution, Transliteration};
use bre::{Search, WorkLimitReached};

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
    pub(super) fn edit<'t>(&'t mut self, lines: &'t [u8], groups: &mut Groups) -> Option<&'t [u8]> {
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
                    delimiter,
                    out,
                ),
                Edit::Substitute(
                    &Substitution {
                        byte_swap: Some(swap),
                        ..
                    },
                    _,
                ) if swap.0 != delimiter => {
                    all.clone_into(out);
                    Ok(bytes::swap(out, swap))
                }
                Edit::Substitute(substitution, regex) => {
                    let mut search = self.regexes.get(regex)?.searcher.search(text);
                    let replacer = Replacer {
                        substitution,
                        locale,
                        text,
                        groups,
                        out,
                    };
                    let replaced = replacer.in_lines(&mut search, delimiter, MAX_EDITED_LENGTH);
                    out.push(delimiter);
                    replaced.map(|span| span.is_some())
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
    delimiter: u8,
    out: &mut Vec<u8>,
) -> Result<bool, WorkLimitReached> {
    out.clear();
    let mut done = 0;
    while done < lines.len()
        && let Some(at) = search.start_at(done)?
    {
        let start = match &lines[done..at] {
            [.., last] if *last != delimiter => {
                memchr::memrchr(delimiter, &lines[done..at]).map_or(done, |end| done + end + 1)
            }
            _ => at,
        };
        let end = memchr::memchr(delimiter, &lines[at..]).map_or(lines.len(), |end| at + end + 1);
        bytes::append(
            out,
            lines,
            if keeps_matches {
                start..end
            } else {
                done..start
            },
        );
        done = end;
    }
    if !keeps_matches && done > 0 {
        out.extend_from_slice(&lines[done..]);
    }
    Ok(keeps_matches || done > 0)
}
