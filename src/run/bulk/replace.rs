//! Replaces the matches of an `s` command batch by batch, in many lines or in one long one.

use crate::bytes::{self, MEDIUM, Room, SHORT};
use crate::locale::Locale;
use crate::script::{Part, Replacement, Substitution};
use bre::{Batch, Search, Span, Wanted, WorkLimitReached};

/// Where matches lie further apart than this on average, making room first costs more than it saves.
const DENSE_GAP: usize = 256;

pub struct BatchReplacer<'r> {
    pub substitution: &'r Substitution,
    pub locale: &'r Locale,
    pub text: &'r [u8],
    pub out: &'r mut Vec<u8>,
}

impl BatchReplacer<'_> {
    /// Returns whether anything matched, in which case `out` has the new text. Stops early, leaving
    /// `out` longer than `most`, if the result would be.
    pub fn run(
        mut self,
        mut search: Search<'_>,
        batch: &mut Batch,
        most: usize,
    ) -> Result<bool, WorkLimitReached> {
        let Substitution {
            occurrence, global, ..
        } = *self.substitution;
        let wanted = match (occurrence, global) {
            (None, true) => Wanted::Matches,
            (Some(number), true) => Wanted::From(number),
            (number, false) => Wanted::Only(number.unwrap_or(1)),
        };
        batch.restart(wanted, self.substitution.replacement.groups_used - 1);
        self.out.clear();
        let (mut copied, mut has_replaced) = (0, false);
        while self.out.len() <= most && search.next_batch(batch)? {
            (copied, has_replaced) = (self.replace(batch.spans(), copied, most), true);
        }
        if has_replaced {
            bytes::append_long(self.out, &self.text[copied..]);
        }
        Ok(has_replaced)
    }

    /// Writes the text from `copied` on with these matches replaced, and returns how far that got.
    #[inline(never)]
    fn replace(&mut self, spans: &[Span], mut copied: usize, most: usize) -> usize {
        let (text, replacement) = (self.text, &self.substitution.replacement);
        let stretch = spans[spans.len() - replacement.groups_used].end - copied;
        let matches = spans.len() / replacement.groups_used;
        if replacement.is_brief() && stretch <= matches * DENSE_GAP {
            let parts = &replacement.parts;
            // No part can add more than its literal for each match and the whole stretch.
            let copies = parts
                .iter()
                .filter(|part| part.group.is_some())
                .count()
                .max(1);
            let literals: usize = parts.iter().map(|part| part.literal.len()).sum();
            let start = self.out.len();
            self.out
                .resize(start + stretch * copies + matches * literals + MEDIUM, 0);
            let room = Room(&mut self.out[start..]);
            let unused = if stretch < matches * SHORT / 2 {
                splice::<SHORT>(room, text, copied, spans, replacement)
            } else {
                splice::<MEDIUM>(room, text, copied, spans, replacement)
            };
            self.out.truncate(self.out.len() - unused);
            return copied + stretch;
        }
        for groups in spans.chunks_exact(replacement.groups_used) {
            if self.out.len() > most {
                break;
            }
            bytes::append_line(self.out, text, copied..groups[0].start);
            replacement.expand(text, |number| groups[number].clone(), self.locale, self.out);
            copied = groups[0].end;
        }
        copied
    }
}

/// As `replace`, where room has been made, so that the loop is little more than its moves. `GAP`
/// is the size of the move for the text between matches. Returns how much room is left.
#[inline(never)]
fn splice<const GAP: usize>(
    mut room: Room<'_>,
    text: &[u8],
    mut copied: usize,
    spans: &[Span],
    replacement: &Replacement,
) -> usize {
    if let [
        Part {
            literal,
            group: None,
            ..
        },
    ] = &replacement.parts[..]
    {
        let literal = (*literal.head(), literal.len());
        for span in spans {
            room.put::<GAP>(text, copied..span.start);
            room.put::<SHORT>(&literal.0, 0..literal.1);
            copied = span.end;
        }
        return room.0.len();
    }
    for groups in spans.chunks_exact(replacement.groups_used) {
        room.put::<GAP>(text, copied..groups[0].start);
        for Part { literal, group, .. } in &replacement.parts {
            room.put::<SHORT>(literal.head(), 0..literal.len());
            if let Some(number) = group {
                room.put::<SHORT>(text, groups[*number].clone());
            }
        }
        copied = groups[0].end;
    }
    room.0.len()
}
