//! Fills batches, by the bytewise matcher where that can decide and else match by match.

use super::pass::{Pass, Report};
use crate::WorkLimitReached;
use crate::batch::{Batch, Wanted};

/// Enough to spread the cost of a batch, and few enough to stay in the processor's cache.
const SPANS_PER_BATCH: usize = 512;

impl Pass<'_> {
    /// Leaves the batch empty only if there is nothing more.
    pub fn fill(&mut self, batch: &mut Batch) -> Result<(), WorkLimitReached> {
        batch.spans.clear();
        if let Some(bytewise) = self.strategy.bytewise(self.hir) {
            let mut candidates = std::mem::take(&mut batch.candidates);
            let outcome = bytewise.fill(self.text, batch, &mut candidates);
            batch.candidates = candidates;
            if outcome.is_ok() {
                return Ok(());
            }
        }
        self.fill_one_by_one(batch)
    }

    fn fill_one_by_one(&mut self, batch: &mut Batch) -> Result<(), WorkLimitReached> {
        let Batch {
            wanted,
            spans,
            cursor,
            ..
        } = batch;
        let report = if *wanted == Wanted::Records {
            Report::Start
        } else {
            Report::Span
        };
        let mut groups = vec![None; 1 + batch.groups];
        let separator = self.hir.options.record_separator;
        while spans.len() < SPANS_PER_BATCH && cursor.from <= self.text.len() {
            groups[1..].fill(None);
            let Some(mut span) = self.find(cursor.from, report, &mut groups)? else {
                cursor.finish();
                break;
            };
            if report == Report::Start {
                span.end = span.start;
            }
            if let Some(span) = cursor.pass(span, *wanted, self.text, separator) {
                spans.push(span);
                spans.extend(
                    groups[1..]
                        .iter()
                        .map(|group| group.clone().unwrap_or_default()),
                );
            }
        }
        Ok(())
    }
}
