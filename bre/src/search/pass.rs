//! Follows a strategy through one subject, and changes to a safer way when work is being wasted.
//!
//! 1. Try each candidate, with the direct matcher or the DFA. This is quickest, but failures add up.
//! 2. Mark the true starts in one backward scan. Now only reading past a match's end is wasted.
//! 3. Find the longest match from every start in one backward simulation.
//!
//! Each stage ends when it has wasted a fixed multiple of the subject, so the whole is linear.

use super::program::Matchers;
use super::strategy::{Starts, Strategy, Verifier};
use crate::automata::{Automata, Ending, LazyCache, Nfas, Positions};
use crate::backtrack::{Backtracker, Stacks};
use crate::captures::{MinimalMemo, MinimalSearch, Splitter};
use crate::direct::{Attempt, Chain, Outcome, Slots};
use crate::hir::Hir;
use crate::prefilter::{Prefilter, Progress};
use crate::text::utf8;
use crate::trace::{BestAttempt, Tracer};
use crate::{Span, WorkLimitReached};
use std::ops::ControlFlow;

/// Work that any subject may waste, and the multiple of the text passed that may be added.
const FREE_STEPS: usize = 512;
const STEPS_PER_BYTE: usize = 4;
/// Setting the DFA going costs as much as reading this many characters.
const STEPS_PER_FAILED_SCAN: usize = 24;
/// A chain with back-references may use this fraction of the work limit before the backtracker,
/// which has more to set up but never repeats a failure, takes over.
const CHAIN_SHARE: u64 = 16;

/// How much of a match the caller needs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Report {
    /// The end of the span found means nothing.
    Start,
    Span,
}

/// The memory that searches reuse from subject to subject.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    cache: LazyCache,
    slots: Slots,
    progress: Progress,
    stacks: Option<Box<Stacks>>,
    /// Whether the first stage is over for this subject, and the work done in it.
    has_spent_budget: bool,
    spent: usize,
    memo: Option<Box<Memo>>,
}

impl Scratch {
    pub fn new(strategy: &Strategy) -> Self {
        Self {
            slots: strategy.chain(true).map(Slots::new).unwrap_or_default(),
            ..Self::default()
        }
    }

    /// Forgets the last subject.
    #[inline]
    pub fn begin(&mut self, Matchers { hir, strategy, .. }: &Matchers, text: &[u8]) {
        if let Starts::Prefilter(prefilter) = &strategy.starts {
            prefilter.begin(hir, text, &mut self.progress);
        }
        (self.has_spent_budget, self.spent) = (false, 0);
        if self.memo.is_some() {
            self.memo = None;
        }
    }

    pub fn steps(&self) -> u64 {
        self.spent as u64 + self.cache.steps()
    }
}

pub(super) struct Pass<'a> {
    nfas: &'a Nfas,
    pub hir: &'a Hir,
    pub strategy: &'a Strategy,
    pub text: &'a [u8],
    scratch: &'a mut Scratch,
}

/// What the later stages know about the subject.
#[derive(Debug, Default)]
struct Memo {
    true_starts: Option<Positions>,
    read_past_ends: usize,
    /// The longest match from each start, last first.
    longest: Option<Vec<Span>>,
    minimal: MinimalMemo,
    has_given_up_chain: bool,
    /// The work that counts towards the limit.
    backtracker_steps: u64,
}

impl<'a> Pass<'a> {
    /// `scratch` must have begun this text.
    #[inline]
    pub fn new(
        Matchers {
            hir,
            nfas,
            strategy,
        }: &'a Matchers,
        text: &'a [u8],
        scratch: &'a mut Scratch,
    ) -> Self {
        Self {
            nfas,
            hir,
            strategy,
            text,
            scratch,
        }
    }

    #[inline]
    pub fn find(
        &mut self,
        from: usize,
        report: Report,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        match &self.strategy.starts {
            Starts::Prefilter(prefilter) if !self.scratch.has_spent_budget => {
                self.find_at_candidates(prefilter, from, report, groups)
            }
            _ => self.find_at_true_starts(from, report, groups),
        }
    }

    fn budget(&self, progress: usize) -> usize {
        (FREE_STEPS + self.text.len() + STEPS_PER_BYTE * progress)
            .saturating_mul(self.strategy.budget_factor)
    }

    #[inline(never)]
    fn find_at_candidates(
        &mut self,
        prefilter: &Prefilter,
        mut from: usize,
        report: Report,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        let chain = self.strategy.chain(groups.len() > 1);
        let word_edge = chain.and_then(|chain| chain.word_edge);
        while let Some(mut start) = prefilter.next(self.text, from, &mut self.scratch.progress) {
            debug_assert!((from..=self.text.len()).contains(&start));
            if self.strategy.checks_wide_starts
                && self
                    .text
                    .get(start)
                    .is_some_and(|&byte| utf8::LEADS.contains(&byte))
            {
                match self
                    .scratch
                    .cache
                    .get(self.hir)
                    .alphabet
                    .skip_to_start(self.hir, self.text, start)
                {
                    ControlFlow::Break(found) => start = found,
                    ControlFlow::Continue(passed) => {
                        from = passed;
                        continue;
                    }
                }
            }
            if let Some(look) = word_edge
                && self.hir.charset().is_boundary(self.text, start)
            {
                let alphabet = &mut self.scratch.cache.get(self.hir).alphabet;
                start = alphabet.next_edge(self.hir, look, self.text, start);
                if start > self.text.len() {
                    break;
                }
            }
            let budget = self.budget(start);
            let outcome = match chain {
                _ if !self.hir.charset().is_boundary(self.text, start) => {
                    Outcome::NoMatch(start + 1)
                }
                _ if self.scratch.spent > budget => Outcome::OverBudget,
                Some(chain) => self.run_chain(chain, start, budget, report, groups),
                None => self.run_automata(start, report, groups)?,
            };
            match outcome {
                Outcome::Match(end) => return Ok(Some(start..end)),
                Outcome::NoMatch(next) => {
                    debug_assert!(next > start, "each failure makes progress");
                    from = next;
                }
                Outcome::OverBudget => {
                    self.scratch.has_spent_budget = true;
                    return self.find_at_true_starts(start, report, groups);
                }
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn run_chain(
        &mut self,
        chain: &Chain,
        start: usize,
        budget: usize,
        report: Report,
        groups: &mut [Option<Span>],
    ) -> Outcome {
        let Scratch {
            cache,
            slots,
            spent,
            ..
        } = &mut *self.scratch;
        let mut attempt = Attempt {
            hir: self.hir,
            text: self.text,
            cache,
            slots,
            spent,
        };
        attempt.run(chain, start, budget, groups, report == Report::Start)
    }

    #[inline(never)]
    fn run_automata(
        &mut self,
        start: usize,
        report: Report,
        groups: &mut [Option<Span>],
    ) -> Result<Outcome, WorkLimitReached> {
        let (end, reached) = self.scan(start, report);
        self.scratch.spent += reached - start;
        let Some(end) = end else {
            self.scratch.spent += STEPS_PER_FAILED_SCAN;
            return Ok(Outcome::NoMatch(start + 1));
        };
        let end = self.verify(
            start..end,
            report,
            groups,
            &mut Tracer::default(),
            &mut BestAttempt::default(),
        )?;
        Ok(end.map_or(Outcome::NoMatch(start + 1), Outcome::Match))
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

    #[inline(never)]
    fn find_at_true_starts(
        &mut self,
        mut from: usize,
        report: Report,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        if self.hir.has_references()
            && let Some(chain) = self.strategy.chain(true)
        {
            let total = (self.hir.options.steps_allowed(self.text.len()) / CHAIN_SHARE) as usize;
            while !self.memo().has_given_up_chain {
                let Some(start) = self.next_true_start(from) else {
                    return Ok(None);
                };
                // More than linear work from one start means that its runs multiply their ends.
                let budget = total.min(self.scratch.spent + self.budget(self.text.len()));
                match self.run_chain(chain, start, budget, report, groups) {
                    Outcome::Match(end) => return Ok(Some(start..end)),
                    Outcome::NoMatch(next) => {
                        (from, self.memo().has_given_up_chain) = (next, self.scratch.spent > total)
                    }
                    Outcome::OverBudget => (from, self.memo().has_given_up_chain) = (start, true),
                }
            }
        }
        let (tracer, best_attempt) = (&mut Tracer::default(), &mut BestAttempt::default());
        while let Some(span) = self.next_relaxed_match(from, report) {
            if let Some(end) = self.verify(span.clone(), report, groups, tracer, best_attempt)? {
                return Ok(Some(span.start..end));
            }
            from = span.start + 1;
        }
        Ok(None)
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
            let start = self.next_true_start(from)?;
            start..self.scan(start, report).0?
        };
        // If the true match can be shorter, or none, then all that was read may be wasted.
        let is_final = matches!(self.strategy.verifier, Verifier::Automata);
        let of_use = if is_final { span.end - from } else { 0 };
        let read = (self.scratch.cache.steps() - steps_before) as usize;
        self.memo().read_past_ends += read.saturating_sub(of_use);
        Some(span)
    }

    fn next_true_start(&mut self, from: usize) -> Option<usize> {
        if self.memo().true_starts.is_none() {
            let (root, whole) = (self.hir.root(), 0..self.text.len());
            self.memo().true_starts = Some(self.automata().starts(
                root,
                &whole,
                &Positions::all(&whole),
            ));
        }
        self.memo().true_starts.as_ref()?.next(from)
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
        let steps_left = &mut (allowed - memo.backtracker_steps);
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
        memo.backtracker_steps = allowed - *steps_left;
        Ok(end)
    }

    #[inline]
    pub fn automata(&mut self) -> Automata<'_> {
        Automata {
            hir: self.hir,
            nfas: self.nfas,
            text: self.text,
            cache: self.scratch.cache.get(self.hir),
        }
    }

    fn memo(&mut self) -> &mut Memo {
        self.scratch.memo.get_or_insert_default()
    }
}
