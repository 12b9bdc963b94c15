//! Fills batches, by the bytewise matcher where that can decide and else match by match.

use super::pass::{Pass, Report};
use crate::batch::{Batch, Wanted};
use crate::direct::Literal;
use crate::{Options, WorkLimitReached};

/// Enough to spread the cost of a batch, and few enough to stay in the processor's cache.
const SPANS_PER_BATCH: usize = 512;
const LITERALS_PER_BATCH: usize = 32;
/// In less text than this, listing candidates costs more than it saves.
const SHORTEST_FOR_BYTEWISE: usize = 160;

/// Leaves the batch empty only if there is nothing more.
#[inline]
pub(super) fn fill_with_literal(
    literal: &Literal,
    text: &[u8],
    options: &Options,
    boundary: &mut usize,
    batch: &mut Batch,
) {
    let Batch {
        wanted,
        spans,
        cursor,
        groups,
        ..
    } = batch;
    while spans.len() < LITERALS_PER_BATCH {
        let Some(span) = literal.find(text, cursor.from, &options.charset, boundary) else {
            return cursor.finish();
        };
        if let Some(span) = cursor.pass(span, *wanted, text, options.record_separator) {
            spans.push(span);
            spans.resize(spans.len() + *groups, 0..0);
        }
    }
}

impl Pass<'_> {
    /// Leaves the batch empty only if there is nothing more.
    #[inline]
    pub fn fill(&mut self, batch: &mut Batch) -> Result<(), WorkLimitReached> {
        let wants_many =
            self.hir.options.record_separator.is_some() || batch.wanted != Wanted::Only(1);
        if self.text.len() >= SHORTEST_FOR_BYTEWISE
            && wants_many
            && let Some(bytewise) = self.strategy.bytewise(self.hir)
        {
            let mut candidates = std::mem::take(&mut batch.candidates);
            let outcome = bytewise.fill(self.text, batch, &mut candidates);
            batch.candidates = candidates;
            if outcome.is_ok() {
                return Ok(());
            }
        }
        self.fill_one_by_one(batch)
    }

    #[inline]
    fn fill_one_by_one(&mut self, batch: &mut Batch) -> Result<(), WorkLimitReached> {
        let Batch {
            wanted,
            spans,
            cursor,
            captures,
            ..
        } = batch;
        let report = if *wanted == Wanted::Records {
            Report::Start
        } else {
            Report::Span
        };
        let separator = self.hir.options.record_separator;
        captures.resize(1 + batch.groups, None);
        while spans.len() < SPANS_PER_BATCH {
            captures[1..].fill(None);
            let found = if cursor.from <= self.text.len() {
                self.find(cursor.from, report, captures)?
            } else {
                None
            };
            let Some(mut span) = found else {
                cursor.finish();
                break;
            };
            if report == Report::Start {
                span.end = span.start;
            }
            if let Some(span) = cursor.pass(span, *wanted, self.text, separator) {
                spans.push(span);
                spans.extend(
                    captures[1..]
                        .iter()
                        .map(|group| group.clone().unwrap_or_default()),
                );
            }
        }
        Ok(())
    }
}
