//! One subject on its way through the stages of a search.
//!
//! Trying each likely start is by far the quickest way, but has two quadratic cases: attempts that
//! read far and fail, and matches that are found only by reading far past their ends, as `a|a*b` is
//! in a run of `a`. Each stage cures one of them at a higher cost for each byte, and begins at the
//! latest when the one before has wasted a fixed multiple of the subject. So the whole is linear.

use super::program::Matchers;
use super::strategy::{self, Marks, Strategy};
use crate::automata::{Automata, LazyCache, Listing, Nfas, Positions};
use crate::backtrack::{QuickStacks, Stacks};
use crate::batch::{Cursor, Wanted, record_end};
use crate::captures::MinimalMemo;
use crate::hir::Hir;
use crate::prefilter::{Prefilter, Progress};
use crate::tagged::{GroupMask, TaggedDfa};
use crate::text::vector::{best_level, with_vectors};
use crate::{Span, WorkLimitReached};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Stage {
    /// A matcher tries each start that the prefilter offers.
    #[default]
    Candidates,
    /// One backward scan has marked the true starts, so that only back-references can still fail.
    TrueStarts,
    /// The quick matcher has been given up. If the plain one too reads past the ends of matches,
    /// one backward simulation finds the longest match from every start.
    Plain,
}

/// The memory that searches reuse from subject to subject.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub cache: LazyCache,
    /// Without groups, and with some.
    pub tagged: [Option<Box<TaggedDfa>>; 2],
    pub quick_stacks: QuickStacks,
    pub stacks: Option<Box<Stacks>>,
    /// What is left for back-references in all subjects together, if that is limited.
    pub total_allowance: Option<u64>,
    /// The length of all subjects so far.
    seen: usize,
    pub last_marks: Marks,

    // These belong to one subject.
    pub progress: Progress,
    pub stage: Stage,
    /// In this stage, and in those before it.
    pub wasted: usize,
    wasted_earlier: u64,
    pub memo: Option<Box<Memo>>,
}

/// What the later stages know about the subject.
#[derive(Debug, Default)]
pub(super) struct Memo {
    pub true_starts: Option<Positions>,
    pub read_past_ends: usize,
    /// The longest match from each start, last first.
    pub longest: Option<Vec<Span>>,
    pub minimal: MinimalMemo,
    /// The work that counts towards the limit.
    pub backtracker_steps: u64,
}

impl Scratch {
    pub fn steps(&self) -> u64 {
        let tagged: u64 = self.tagged.iter().flatten().map(|dfa| dfa.steps).sum();
        self.wasted as u64 + self.wasted_earlier + self.cache.steps() + tagged
    }

    /// Counts work on back-references against the total allowance.
    #[inline(always)]
    pub fn spend(&mut self, steps: u64) -> Result<(), WorkLimitReached> {
        if let Some(left) = &mut self.total_allowance {
            *left = left.checked_sub(steps).ok_or(WorkLimitReached)?;
        }
        Ok(())
    }

    pub fn enter(&mut self, stage: Stage) {
        self.wasted_earlier += std::mem::take(&mut self.wasted) as u64;
        self.stage = stage;
    }
}

/// Which matches are wanted, and where they go.
pub(super) struct Output<'o> {
    pub wanted: Wanted,
    /// What divides the subject into the records in which matches are counted.
    pub separator: Option<u8>,
    /// Whether only the starts of matches matter.
    pub any_end: bool,
    /// How many groups follow each match, which of them need be right, and what stands for one that
    /// took no part.
    pub groups: usize,
    pub mask: GroupMask,
    pub unset: Span,
    pub cursor: &'o mut Cursor,
    pub spans: &'o mut Vec<Span>,
    pub enough: usize,
}

impl Output<'_> {
    /// Adds a match, and returns the room for its groups.
    #[inline(always)]
    pub fn push(&mut self, span: Span) -> &mut [Span] {
        self.spans.push(span);
        let first = self.spans.len();
        for _ in 0..self.groups {
            self.spans.push(self.unset.clone());
        }
        &mut self.spans[first..]
    }

    /// Takes the matches of a scan that has no groups. Only its first can be one that does not count.
    #[inline(always)]
    pub fn take_from(&mut self, mut scan: impl Listing, text: &[u8]) {
        // Copies can stay in registers.
        let (mut cursor, enough) = (*self.cursor, self.enough);
        if self.wanted == Wanted::Matches && self.groups == 0 {
            let mut spans = std::mem::take(self.spans);
            scan.each(
                cursor.from,
                #[inline(always)]
                |span| {
                    if cursor.counts(&span) {
                        spans.push(span.clone());
                    }
                    Some(span.end.max(span.start + 1)).filter(|_| spans.len() < enough)
                },
            );
            if let Some(last) = spans.last() {
                cursor.pass(last.clone(), Wanted::Matches, text, None);
            }
            *self.spans = spans;
        } else {
            scan.each(
                cursor.from,
                #[inline(always)]
                |span| {
                    if let Some(span) = cursor.pass(span, self.wanted, text, self.separator) {
                        self.push(span);
                    }
                    Some(cursor.from).filter(|_| !self.is_full() && !cursor.is_finished(text))
                },
            );
        }
        *self.cursor = cursor;
        if !self.is_full() {
            self.cursor.finish(text);
        }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.spans.len() >= self.enough
    }
}

pub(super) struct Pass<'a> {
    pub nfas: &'a Nfas,
    pub hir: &'a Hir,
    pub strategy: &'a Strategy,
    pub prefilter: Option<&'a Prefilter>,
    pub text: &'a [u8],
    pub scratch: &'a mut Scratch,
}

impl<'a> Pass<'a> {
    /// Unless `is_new`, `scratch` must have been used for this text last.
    #[inline(always)]
    pub fn new(
        matchers: &'a Matchers,
        text: &'a [u8],
        scratch: &'a mut Scratch,
        is_new: bool,
    ) -> Self {
        let Matchers {
            hir,
            nfas,
            strategy,
        } = matchers;
        if is_new {
            scratch.seen = scratch.seen.saturating_add(text.len());
        }
        let prefilter = strategy.starts.prefilter(hir, scratch.seen, text);
        if is_new {
            if let Some(prefilter) = prefilter {
                prefilter.begin(
                    &mut scratch.progress,
                    #[inline(always)]
                    |branch| strategy::guides(branch, text),
                );
            }
            scratch.stage = if prefilter.is_some() {
                Stage::Candidates
            } else {
                Stage::TrueStarts
            };
            (scratch.wasted, scratch.wasted_earlier) = (0, 0);
            if scratch.memo.is_some() {
                scratch.memo = None;
            }
        }
        Self {
            nfas,
            hir,
            strategy,
            prefilter,
            text,
            scratch,
        }
    }

    /// For the rare paths, whose taking its address would keep it out of registers on the others.
    #[inline(always)]
    pub fn copy(&mut self) -> Pass<'_> {
        Pass {
            scratch: self.scratch,
            ..*self
        }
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

    pub fn memo(&mut self) -> &mut Memo {
        self.scratch.memo.get_or_insert_default()
    }

    pub fn mark_true_starts(&mut self) -> &Positions {
        let (root, whole) = (self.hir.root(), 0..self.text.len());
        let marks = (self.memo().true_starts.take()).unwrap_or_else(|| {
            let ends = self.possible_ends();
            self.automata().starts(root, &whole, &ends)
        });
        self.memo().true_starts.insert(marks)
    }

    /// Returns whether the starts are marked.
    pub fn mark_true_starts_if_cheap(&mut self) -> bool {
        let (root, whole, ends) = (self.hir.root(), 0..self.text.len(), self.possible_ends());
        self.memo().true_starts = self.automata().starts_if_cheap(root, &whole, &ends);
        self.memo().true_starts.is_some()
    }

    /// A match ends in the record in which it starts, so the backward scan can leave out the records
    /// that have no candidate. Otherwise one hard line would slow down all the lines around it.
    fn possible_ends(&self) -> Positions {
        let (text, whole) = (self.text, 0..self.text.len());
        let Some(prefilter) = self
            .prefilter
            .filter(|_| self.hir.options.record_separator.is_some())
        else {
            return Positions::all(&whole);
        };
        let (mut ends, mut from) = (Positions::none(&whole), 0);
        let progress = &mut Progress::default();
        prefilter.begin(progress, |branch| strategy::guides(branch, text));
        while from <= text.len()
            && let Some(start) =
                with_vectors!(best_level(), simd => prefilter.next(simd, text, from, progress))
        {
            let end = record_end(text, start, self.hir.options.record_separator);
            ends.insert_all(start..end);
            from = end + 1;
        }
        ends
    }
}
