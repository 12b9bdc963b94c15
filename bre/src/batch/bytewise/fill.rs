//! Turns a scanner's candidates into a batch of matches.

use super::attempt::Found;
use super::boundary::Undecided;
use super::compile::Bytewise;
use crate::Span;
use crate::batch::cursor::{Batch, Cursor, Wanted};
use crate::prefilter::Candidates;

const ENOUGH_MATCHES: usize = 64;

impl Bytewise {
    /// Adds matches to the batch, at least one unless there is none left.
    pub fn fill(
        &self,
        text: &[u8],
        batch: &mut Batch,
        candidates: &mut Candidates,
    ) -> Result<(), Undecided> {
        let outcome = self.add_matches(text, batch, candidates);
        if batch.groups > 0 {
            self.add_groups(&mut batch.spans, 1 + batch.groups);
        }
        outcome
    }

    /// Spreads the matches out to one in `width` places, and puts their groups between them.
    fn add_groups(&self, spans: &mut Vec<Span>, width: usize) {
        let count = spans.len();
        spans.resize(count * width, 0..0);
        for index in (0..count).rev() {
            let span = std::mem::take(&mut spans[index]);
            let at = |offset: usize| (span.start + offset).min(span.end);
            let slots = &mut spans[index * width..][..width];
            for (slot, group) in slots.iter_mut().zip(&self.groups) {
                *slot = at(group.start)..at(group.end);
            }
        }
    }

    fn add_matches(
        &self,
        text: &[u8],
        batch: &mut Batch,
        candidates: &mut Candidates,
    ) -> Result<(), Undecided> {
        let lead = usize::from(self.before.is_some());
        // The ends of the subject are edges with no byte to be found by.
        if lead > 0 && batch.cursor.from == 0 {
            self.try_end(text, 0, batch)?;
        }
        let mut scanned = batch.cursor.from.saturating_sub(lead);
        while scanned < text.len() {
            scanned = self.scanner.list(text, scanned, candidates);
            self.try_candidates(
                text,
                candidates
                    .positions()
                    .iter()
                    .map(|candidate| candidate + lead),
                batch,
            )?;
            if batch.spans.len() >= ENOUGH_MATCHES {
                return Ok(());
            }
        }
        if self.after.is_some()
            && let Some(last) = text.len().checked_sub(self.width)
        {
            self.try_end(text, last, batch)?;
        }
        batch.cursor.finish();
        Ok(())
    }

    fn try_end(&self, text: &[u8], place: usize, batch: &mut Batch) -> Result<(), Undecided> {
        let attempt = if self.is_backward {
            Self::run_up_to
        } else {
            Self::match_at
        };
        self.keep(text, std::iter::once(place), batch, |place, from| {
            attempt(self, text, place, from)
        })
    }

    /// Picks one of several copies of the loop, each compiled without the tests that it can spare.
    fn try_candidates(
        &self,
        text: &[u8],
        places: impl ExactSizeIterator<Item = usize>,
        batch: &mut Batch,
    ) -> Result<(), Undecided> {
        // Passed by name, a method would be called through a shim that is not inlined.
        macro_rules! keep_by {
            ($attempt:ident) => {
                self.keep(
                    text,
                    places,
                    batch,
                    #[inline(always)]
                    |place, from| self.$attempt(text, place, from),
                )
            };
        }
        match (&self.before, &self.run, &self.after) {
            _ if self.is_backward => keep_by!(run_up_to),
            (_, None, _) if self.trusts_candidates => keep_by!(known_head),
            _ if self.trusts_candidates => keep_by!(run_after_known_head),
            (None, None, None) => keep_by!(head_at),
            _ => keep_by!(match_at),
        }
    }

    #[inline(never)]
    fn keep(
        &self,
        text: &[u8],
        places: impl ExactSizeIterator<Item = usize>,
        batch: &mut Batch,
        attempt: impl Fn(usize, usize) -> Found,
    ) -> Result<(), Undecided> {
        let is_one_per_record =
            (self.before.iter().chain(&self.after)).any(|edge| edge.is_of_record);
        let first = batch.spans.len();
        batch.spans.resize(first + places.len(), 0..0);
        let mut writer = Writer {
            separator: self.separator,
            text,
            cursor: batch.cursor,
            room: batch.spans[first..].iter_mut(),
        };
        // With a constant here, the common case is compiled without the counting.
        let outcome = match batch.wanted {
            wanted
                if wanted == Wanted::Matches || wanted == Wanted::Only(1) && is_one_per_record =>
            {
                writer.write_matches(places, attempt, Wanted::Matches)
            }
            wanted => writer.write_matches(places, attempt, wanted),
        };
        let unused = writer.room.len();
        batch.cursor = writer.cursor;
        batch.spans.truncate(batch.spans.len() - unused);
        outcome
    }
}

/// The state of the inner loop, kept apart from the batch so that it can stay in registers.
struct Writer<'s> {
    separator: Option<u8>,
    text: &'s [u8],
    cursor: Cursor,
    room: std::slice::IterMut<'s, Span>,
}

impl Writer<'_> {
    #[inline(always)]
    fn write_matches(
        &mut self,
        places: impl Iterator<Item = usize>,
        attempt: impl Fn(usize, usize) -> Found,
        wanted: Wanted,
    ) -> Result<(), Undecided> {
        for place in places {
            if place >= self.cursor.from
                && let Some(span) = attempt(place, self.cursor.from)?
                && let Some(span) = self.cursor.pass(span, wanted, self.text, self.separator)
                && let Some(slot) = self.room.next()
            {
                *slot = span;
            }
        }
        Ok(())
    }
}
