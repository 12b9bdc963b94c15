//! Fills batches, by the pattern's stencil where that can decide and else match by match.

use super::pass::{Pass, Want};
use crate::batch::{Batch, Wanted};
use crate::{Matcher, WorkLimitReached};

/// Enough to spread the cost of a batch, and few enough to stay in the processor's cache.
const SPANS_PER_BATCH: usize = 512;

impl Pass<'_> {
    /// Leaves the batch empty only if there is nothing more.
    pub fn fill(&mut self, batch: &mut Batch) -> Result<(), WorkLimitReached> {
        batch.spans.clear();
        let program = self.program;
        if program.options.matcher == Matcher::Auto
            && let Some(stencil) = program.stencil()
        {
            let mut hits = std::mem::take(&mut batch.hits);
            let outcome = stencil.fill(self.text, batch, &mut hits);
            batch.hits = hits;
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
            frontier,
            ..
        } = batch;
        let want = if *wanted == Wanted::Records {
            Want::Start
        } else {
            Want::Span
        };
        let mut groups = vec![None; 1 + batch.groups];
        let separator = self.program.options.record_separator;
        while spans.len() < SPANS_PER_BATCH && frontier.from <= self.text.len() {
            groups[1..].fill(None);
            let Some(mut span) = self.find(frontier.from, want, &mut groups)? else {
                frontier.finish();
                break;
            };
            if want == Want::Start {
                span.end = span.start;
            }
            if let Some(span) = frontier.pass(span, *wanted, self.text, separator) {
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
