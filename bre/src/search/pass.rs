//! Chooses the matcher for each search, and changes to a safer one when work is being wasted.
//!
//! 1. Try each likely start, with the chain or the DFA. This is quickest, but failures can add up.
//! 2. Mark the true starts in one backward scan. Now only reading past a match's end is wasted.
//! 3. Find the longest match from every start in one backward simulation.
//!
//! Each stage ends when it has wasted a fixed multiple of the subject, so the whole is linear.

use super::Scratch;
use crate::automata::Automata;
use crate::backtrack::Backtracker;
use crate::chain::{Attempt, Chain, Outcome};
use crate::marks::Marks;
use crate::minimal::Remainders;
use crate::program::{Lookout, Program, Shortcuts};
use crate::simulate::Ending;
use crate::split::Splitter;
use crate::starts::Starts;
use crate::trace::{BestAttempt, Tracer};
use crate::{Matcher, Span, WorkLimitReached};
use std::ops::ControlFlow;

/// Work that any subject may waste, and the multiple of the text passed that may be added.
const FREE_STEPS: usize = 512;
const STEPS_PER_BYTE: usize = 4;
/// Setting the DFA going costs as much as reading this many characters.
const STEPS_PER_FAILED_SCAN: usize = 24;
/// A chain with back-references may use this fraction of the work limit before the backtracker,
/// which is slower but remembers its failures, takes over.
const CHAIN_SHARE: u64 = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Want {
    /// The end of the span found means nothing.
    Start,
    Span,
}

#[derive(Debug)]
pub(super) struct Pass<'a> {
    pub program: &'a Program,
    shortcuts: &'a Shortcuts,
    pub text: &'a [u8],
    scratch: &'a mut Scratch,
    tries_likely_starts: bool,
    spent: usize,
    learnt: Option<Box<Learnt>>,
}

/// What the later stages know about the subject.
#[derive(Debug, Default)]
struct Learnt {
    true_starts: Option<Marks>,
    read_past_ends: usize,
    /// The longest match from each start, last first.
    longest: Option<Vec<Span>>,
    remainders: Option<Remainders>,
    backtracker_steps: u64,
}

impl<'a> Pass<'a> {
    #[inline(always)]
    pub fn new(program: &'a Program, text: &'a [u8], scratch: &'a mut Scratch) -> Self {
        let shortcuts = program.shortcuts();
        if let Lookout::Starts(starts) = &shortcuts.lookout {
            starts.begin(text, &mut scratch.progress);
            if let Some(chain) = &shortcuts.chain {
                scratch.slots.fit(chain);
            }
        }
        let tries_likely_starts = program.options.matcher == Matcher::Auto;
        Self {
            program,
            shortcuts,
            text,
            scratch,
            tries_likely_starts,
            spent: 0,
            learnt: None,
        }
    }

    pub fn steps(&self) -> u64 {
        self.spent as u64 + self.scratch.cache.steps()
    }

    #[inline(always)]
    pub fn find(
        &mut self,
        from: usize,
        want: Want,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        match &self.shortcuts.lookout {
            _ if !self.tries_likely_starts => self.find_at_true_starts(from, want, groups),
            Lookout::Literal(literal) => Ok(literal.find(self.text, from)),
            Lookout::Starts(starts) => self.find_at_likely_starts(starts, from, want, groups),
        }
    }

    fn budget(&self, progress: usize) -> usize {
        (FREE_STEPS + self.text.len() + STEPS_PER_BYTE * progress)
            .saturating_mul(self.shortcuts.patience)
    }

    #[inline(never)]
    fn find_at_likely_starts(
        &mut self,
        starts: &Starts,
        mut from: usize,
        want: Want,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        let chain = self.shortcuts.chain.as_ref();
        let chain = chain.filter(|chain| groups.len() > 1 || !chain.is_only_for_groups);
        let word_edge = chain.and_then(|chain| chain.word_edge);
        while let Some(mut start) = starts.next(self.text, from, &mut self.scratch.progress) {
            if let Some(look) = word_edge
                && self.program.charset().is_boundary(self.text, start)
            {
                let alphabet = &mut self.scratch.cache.get(self.program).alphabet;
                start = alphabet.next_edge(self.program, look, self.text, start);
                if start > self.text.len() {
                    break;
                }
            }
            let budget = self.budget(start);
            let outcome = match chain {
                _ if !self.program.charset().is_boundary(self.text, start) => {
                    Outcome::NoMatch(start + 1)
                }
                _ if self.spent > budget => Outcome::OverBudget,
                Some(chain) => self.run_chain(chain, start, budget, want, groups),
                None => self.run_automata(start, want, groups)?,
            };
            match outcome {
                Outcome::Match(end) => return Ok(Some(start..end)),
                Outcome::NoMatch(next) => from = next,
                Outcome::OverBudget => {
                    self.tries_likely_starts = false;
                    return self.find_at_true_starts(start, want, groups);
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
        want: Want,
        groups: &mut [Option<Span>],
    ) -> Outcome {
        let Scratch { cache, slots, .. } = &mut *self.scratch;
        let mut attempt = Attempt {
            program: self.program,
            text: self.text,
            cache,
            slots,
            spent: &mut self.spent,
        };
        attempt.run(chain, start, budget, groups, want == Want::Start)
    }

    #[inline(never)]
    fn run_automata(
        &mut self,
        start: usize,
        want: Want,
        groups: &mut [Option<Span>],
    ) -> Result<Outcome, WorkLimitReached> {
        let (end, reached) = self.scan(start, want);
        self.spent += reached - start
            + if end.is_none() {
                STEPS_PER_FAILED_SCAN
            } else {
                0
            };
        let Some(end) = end else {
            return Ok(Outcome::NoMatch(start + 1));
        };
        let end = self.complete(
            start..end,
            want,
            groups,
            &mut Tracer::default(),
            &mut BestAttempt::default(),
        )?;
        Ok(end.map_or(Outcome::NoMatch(start + 1), Outcome::Match))
    }

    /// The furthest end that the DFA finds from `start`, and how far it read.
    #[inline]
    pub fn scan(&mut self, start: usize, want: Want) -> (Option<usize>, usize) {
        let tree = &self.program.tree;
        let first_will_do =
            !self.program.backtracks() && (want == Want::Start || tree[tree.root()].has_minimal);
        let (mut end, span) = (None, start..self.text.len());
        let reached = self.automata().ends(tree.root(), span, |at| {
            end = Some(at);
            if first_will_do {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        (end, reached)
    }

    #[inline(never)]
    fn find_at_true_starts(
        &mut self,
        mut from: usize,
        want: Want,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        let chain = self.shortcuts.chain.as_ref();
        let chain = chain.filter(|_| {
            self.program.has_references() && self.program.options.matcher == Matcher::Auto
        });
        let chain_budget =
            (self.program.options.steps_allowed(self.text.len()) / CHAIN_SHARE) as usize;
        let (tracer, best_attempt) = (&mut Tracer::default(), &mut BestAttempt::default());
        loop {
            if let Some(chain) = chain.filter(|_| self.spent < chain_budget) {
                let Some(start) = self.next_true_start(from) else {
                    return Ok(None);
                };
                match self.run_chain(chain, start, chain_budget, want, groups) {
                    Outcome::Match(end) => return Ok(Some(start..end)),
                    Outcome::NoMatch(next) => from = next,
                    Outcome::OverBudget => from = start,
                }
                continue;
            }
            let Some(span) = self.next_relaxed_match(from, want) else {
                return Ok(None);
            };
            if let Some(end) = self.complete(span.clone(), want, groups, tracer, best_attempt)? {
                return Ok(Some(span.start..end));
            }
            from = span.start + 1;
        }
    }

    /// The next match of the automaton, for which back-references are relaxed.
    pub fn next_relaxed_match(&mut self, from: usize, want: Want) -> Option<Span> {
        let (root, whole) = (self.program.tree.root(), 0..self.text.len());
        if self.learnt().read_past_ends > self.budget(0) {
            if self.learnt().longest.is_none() {
                self.learnt().longest = Some(self.automata().longest_matches(
                    root,
                    &whole,
                    Ending::Anywhere,
                ));
            }
            let longest = self.learnt().longest.as_ref()?;
            return longest[..longest.partition_point(|span| span.start >= from)]
                .last()
                .cloned();
        }
        let steps_before = self.scratch.cache.steps();
        let span = if self.program.options.matcher == Matcher::Nfa {
            let from = self.next_boundary(from)?;
            self.automata()
                .simulate(from, &mut Tracer::default(), &mut BestAttempt::default())?
        } else {
            let start = self.next_true_start(from)?;
            start..self.scan(start, want).0?
        };
        // If the true match can be shorter, or none, then all that was read may be wasted.
        let is_final = !self.program.backtracks() && !self.program.tree[root].has_minimal;
        let of_use = if is_final { span.end - from } else { 0 };
        let read = (self.scratch.cache.steps() - steps_before) as usize;
        self.learnt().read_past_ends += read.saturating_sub(of_use);
        Some(span)
    }

    fn next_true_start(&mut self, from: usize) -> Option<usize> {
        if self.learnt().true_starts.is_none() {
            let (root, whole) = (self.program.tree.root(), 0..self.text.len());
            self.learnt().true_starts =
                Some(self.automata().starts(root, &whole, &Marks::all(&whole)));
        }
        self.learnt().true_starts.as_ref()?.next(from)
    }

    pub fn next_boundary(&self, from: usize) -> Option<usize> {
        (from..=self.text.len()).find(|&at| self.program.charset().is_boundary(self.text, at))
    }

    /// Turns a match of the automaton into the true end and the groups of the match from its start.
    #[inline]
    pub fn complete(
        &mut self,
        span: Span,
        want: Want,
        groups: &mut [Option<Span>],
        tracer: &mut Tracer<'_>,
        best_attempt: &mut BestAttempt,
    ) -> Result<Option<usize>, WorkLimitReached> {
        let (program, text) = (self.program, self.text);
        let root = program.tree.root();
        let has_minimal = program.tree[root].has_minimal;
        if self.program.backtracks() {
            return self.backtrack(span, want, groups, tracer, best_attempt);
        }
        if want == Want::Start || groups.len() <= 1 && !has_minimal {
            return Ok(Some(span.end));
        }
        groups.fill(None);
        let automata = &mut Automata {
            program,
            text,
            cache: self.scratch.cache.get(program),
        };
        let mut splitter = Splitter {
            automata,
            tracer,
            groups,
        };
        if !has_minimal {
            return Ok(splitter.split(root, span.clone()).map(|()| span.end));
        }
        let whole = 0..text.len();
        let remainders = &mut self.learnt.get_or_insert_default().remainders;
        let remainders =
            remainders.get_or_insert_with(|| Remainders::new(whole.clone(), Marks::all(&whole)));
        Ok(splitter.match_with_minimal(span.start, remainders))
    }

    fn backtrack(
        &mut self,
        span: Span,
        want: Want,
        groups: &mut [Option<Span>],
        tracer: &mut Tracer<'_>,
        best_attempt: &mut BestAttempt,
    ) -> Result<Option<usize>, WorkLimitReached> {
        let (program, text) = (self.program, self.text);
        let allowed = program.options.steps_allowed(text.len());
        let mut steps_left = allowed - self.learnt().backtracker_steps;
        let mut backtracker = Backtracker {
            automata: &mut Automata {
                program,
                text,
                cache: self.scratch.cache.get(program),
            },
            tracer,
            best_attempt,
            stacks: self.scratch.stacks.get_or_insert_default(),
            steps_left: &mut steps_left,
        };
        let end = match want {
            Want::Start => backtracker.any_end(span)?,
            Want::Span => backtracker.match_at(span.start, span.end, groups)?,
        };
        self.learnt().backtracker_steps = allowed - steps_left;
        Ok(end)
    }

    #[inline]
    pub fn automata(&mut self) -> Automata<'_> {
        Automata {
            program: self.program,
            text: self.text,
            cache: self.scratch.cache.get(self.program),
        }
    }

    fn learnt(&mut self) -> &mut Learnt {
        self.learnt.get_or_insert_default()
    }
}
