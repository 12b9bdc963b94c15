//! The plain way to the next match, for whatever a quick matcher cannot do: the automata find a
//! span, and a verifier makes that the true match and its groups.

use super::pass::{Output, Pass, Scratch, Stage};
use super::strategy::{Budget, Starts, Verifier};
use crate::automata::{Automata, Ending};
use crate::backtrack::Backtracker;
use crate::captures::{MinimalSearch, Splitter};
use crate::text::vector::{best_level, with_vectors};
use crate::trace::{BestAttempt, Tracer};
use crate::{Span, WorkLimitReached};
use std::ops::ControlFlow;

/// Setting the DFA going costs as much as reading this many characters.
const STEPS_PER_FAILED_SCAN: usize = 24;

/// How much of a match the caller needs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Report {
    /// The end of the span found means nothing.
    Start,
    Span,
}

impl Pass<'_> {
    /// Moves the cursor past one more match, or to the end.
    #[inline(never)]
    pub fn add_one_plainly(&mut self, output: &mut Output<'_>) -> Result<(), WorkLimitReached> {
        let report = if output.any_end {
            Report::Start
        } else {
            Report::Span
        };
        let mut groups = vec![None; 1 + output.groups];
        let Some(span) = self.find_plainly(output.cursor.from, report, &mut groups)? else {
            output.cursor.finish(self.text);
            return Ok(());
        };
        let end = if output.any_end { span.start } else { span.end };
        if let Some(span) =
            (output.cursor).pass(span.start..end, output.wanted, self.text, output.separator)
        {
            for (room, group) in output.push(span).iter_mut().zip(groups.drain(1..)) {
                *room = group.unwrap_or(room.clone());
            }
        }
        Ok(())
    }

    fn budget(&self, progress: usize) -> usize {
        Budget::new(self.hir, self.text.len()).at(progress)
    }

    fn find_plainly(
        &mut self,
        mut from: usize,
        report: Report,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        let (tracer, best_attempt) = (&mut Tracer::default(), &mut BestAttempt::default());
        while let (Some(prefilter), Stage::Candidates) = (self.prefilter, self.scratch.stage) {
            let (text, progress) = (self.text, &mut self.scratch.progress);
            let Some(start) =
                with_vectors!(best_level(), simd => prefilter.next(simd, text, from, progress))
            else {
                return Ok(None);
            };
            if self.scratch.wasted > self.budget(start) {
                self.scratch.enter(Stage::TrueStarts);
                break;
            }
            from = start + 1;
            if !self.hir.charset().is_boundary(text, start) {
                continue;
            }
            let (end, reached) = self.scan(start, report);
            self.scratch.wasted += reached - start
                + if end.is_none() {
                    STEPS_PER_FAILED_SCAN
                } else {
                    0
                };
            if let Some(end) = end
                && let Some(end) = self.verify(start..end, report, groups, tracer, best_attempt)?
            {
                return Ok(Some(start..end));
            }
        }
        while let Some(span) = self.next_relaxed_match(from, report) {
            if let Some(end) = self.verify(span.clone(), report, groups, tracer, best_attempt)? {
                return Ok(Some(span.start..end));
            }
            from = span.start + 1;
        }
        Ok(None)
    }

    /// The end that the DFA finds from `start`, and how far it read. It is the furthest one
    /// wherever that matters.
    #[inline]
    fn scan(&mut self, start: usize, report: Report) -> (Option<usize>, usize) {
        let first_will_do = match self.strategy.verifier {
            Verifier::Automata => report == Report::Start,
            Verifier::Backtracker => false,
            Verifier::Minimal(_) => true,
        };
        let (mut end, span, root) = (None, start..self.text.len(), self.hir.root());
        if !first_will_do {
            return self.automata().longest_end(root, span);
        }
        let reached = self.automata().ends(root, span, |at| {
            end = Some(at);
            ControlFlow::Break(())
        });
        (end, reached)
    }

    /// The next match of the automaton, for which back-references are relaxed.
    pub fn next_relaxed_match(&mut self, from: usize, report: Report) -> Option<Span> {
        let (root, whole) = (self.hir.root(), 0..self.text.len());
        if self.memo().read_past_ends > self.budget(0) {
            if self.memo().longest.is_none() {
                self.memo().longest = Some(self.automata().longest_matches(
                    root,
                    &whole,
                    Ending::Anywhere,
                ));
            }
            let longest = self.memo().longest.as_ref()?;
            return longest[..longest.partition_point(|span| span.start >= from)]
                .last()
                .cloned();
        }
        let steps_before = self.scratch.cache.steps();
        let span = if let Starts::Simulation = self.strategy.starts {
            let from = self.next_boundary(from)?;
            self.automata()
                .simulate(from, &mut Tracer::default(), &mut BestAttempt::default())?
        } else {
            let start = self.mark_true_starts().next(from)?;
            start..self.scan(start, report).0?
        };
        // If the true match can be shorter, or none, then all that was read may be wasted.
        let is_final = matches!(self.strategy.verifier, Verifier::Automata);
        let of_use = if is_final { span.end - from } else { 0 };
        let read = (self.scratch.cache.steps() - steps_before) as usize;
        self.memo().read_past_ends += read.saturating_sub(of_use);
        Some(span)
    }

    pub fn next_boundary(&self, from: usize) -> Option<usize> {
        (from..=self.text.len()).find(|&at| self.hir.charset().is_boundary(self.text, at))
    }

    /// Turns a match of the automaton into the true end and the groups of the match from its start.
    #[inline]
    pub fn verify(
        &mut self,
        span: Span,
        report: Report,
        groups: &mut [Option<Span>],
        tracer: &mut Tracer<'_>,
        best_attempt: &mut BestAttempt,
    ) -> Result<Option<usize>, WorkLimitReached> {
        let is_settled = match self.strategy.verifier {
            Verifier::Automata => report == Report::Start || groups.len() <= 1,
            Verifier::Backtracker => false,
            Verifier::Minimal(_) => report == Report::Start && !self.hir.has_references(),
        };
        if is_settled {
            return Ok(Some(span.end));
        }
        let Scratch {
            cache,
            stacks,
            memo,
            total_allowance,
            ..
        } = &mut *self.scratch;
        let automata = &mut Automata {
            hir: self.hir,
            nfas: self.nfas,
            text: self.text,
            cache: cache.get(self.hir),
        };
        if let Verifier::Automata = self.strategy.verifier {
            groups.fill(None);
            let mut splitter = Splitter {
                automata,
                tracer,
                groups,
            };
            return Ok(splitter
                .split(self.hir.root(), span.clone())
                .map(|()| span.end));
        }
        let memo = memo.get_or_insert_default();
        let allowed = self.hir.options.steps_allowed(self.text.len());
        let steps_given =
            (allowed - memo.backtracker_steps).min(total_allowance.unwrap_or(u64::MAX));
        let steps_left = &mut { steps_given };
        let end = if let Verifier::Minimal(program) = &self.strategy.verifier {
            let memo = &mut memo.minimal;
            MinimalSearch {
                program,
                automata,
                memo,
                steps_left,
            }
            .match_at(span.start, groups, tracer)?
        } else {
            let stacks = stacks.get_or_insert_default();
            let mut backtracker = Backtracker {
                automata,
                tracer,
                best_attempt,
                stacks,
                steps_left,
            };
            match report {
                Report::Start => backtracker.any_end(span)?,
                Report::Span => backtracker.match_at(span.start, span.end, groups)?,
            }
        };
        memo.backtracker_steps += steps_given - *steps_left;
        self.scratch.spend(steps_given - *steps_left).map(|()| end)
    }
}
