//! A search that explains itself. It takes no shortcut, so every decision is made in the open.

use super::pass::Pass;
use super::plain::Report;
use super::strategy::Verifier;
use crate::trace::{BestAttempt, Event, Rule, Tracer};
use crate::{Span, WorkLimitReached};

impl Pass<'_> {
    pub fn trace(
        &mut self,
        from: usize,
        with_steps: bool,
        observer: &mut dyn FnMut(Event),
    ) -> Result<(), WorkLimitReached> {
        let mut tracer = Tracer::new(observer, with_steps);
        let mut best_attempt = BestAttempt::default();
        let mut groups = vec![None; self.hir.groups.len()];
        let found = match self.next_boundary(from) {
            Some(from) => self.find_traced(from, &mut groups, &mut tracer, &mut best_attempt)?,
            None => None,
        };
        groups[0] = found;
        tracer.emit(if groups[0].is_some() {
            Event::Match { groups }
        } else {
            best_attempt.into_event()
        });
        Ok(())
    }

    fn find_traced(
        &mut self,
        from: usize,
        groups: &mut [Option<Span>],
        tracer: &mut Tracer<'_>,
        best_attempt: &mut BestAttempt,
    ) -> Result<Option<Span>, WorkLimitReached> {
        let hir = self.hir;
        let mut candidate = (hir.has_references()
            || matches!(self.strategy.verifier, Verifier::Backtracker))
        .then(|| self.next_relaxed_match(from, Report::Span))
        .flatten();
        // The NFA also explains a subject that the backtracker has no reason to look at.
        if candidate.is_none() {
            candidate = self.automata().simulate(from, tracer, best_attempt);
            if let Some(span) = candidate.clone().filter(|_| !hir[hir.root()].has_minimal) {
                let mut ends = Vec::new();
                self.automata()
                    .collect_ends(hir.root(), span.clone(), &mut ends);
                tracer.choice(hir, hir.root(), span, ends, Rule::LongestMatch);
            }
        }
        while let Some(span) = candidate {
            if let Some(end) =
                self.verify(span.clone(), Report::Span, groups, tracer, best_attempt)?
            {
                return Ok(Some(span.start..end));
            }
            candidate = self.next_relaxed_match(span.start + 1, Report::Span);
        }
        Ok(None)
    }
}
