//! The loop in which nearly all searching is done: the next start, an attempt, the match.

use super::pass::{Output, Pass, Scratch, Stage};
use super::strategy::{Budget, CandidateBudget, Quick};
use crate::Wanted;
use crate::automata::{Attempt, Outcome, Positions};
use crate::backtrack::QuickRun;
use crate::batch::record_end;
use crate::class_scan::ClassMatches;
use crate::hir::Hir;
use crate::prefilter::{AnchoredMatches, Prefilter, Progress};
use crate::tagged::{GroupMask, MOST_GROUPS, TaggedDfa, TaggedScan};
use crate::text::vector::{best_level, with_vectors};
use fearless_simd::Simd;

/// Why the loop has stopped. The cursor is at the next start to try.
pub(super) enum Stop {
    /// The output is full, or there is nothing more.
    Done,
    OverBudget,
    /// The plain way must find the next match.
    Declined,
}

/// The parts of a pass that the loop needs, apart from the matcher.
struct Starts<'s> {
    hir: &'s Hir,
    text: &'s [u8],
    source: Source<'s>,
    wasted: &'s mut usize,
    budget: CandidateBudget,
}

enum Source<'s> {
    Candidates(&'s Prefilter, &'s mut Progress),
    /// With the most that may be wasted in all.
    Marked(&'s Positions, usize),
}

impl Pass<'_> {
    #[inline(always)]
    pub fn fill_quickly(&mut self, quick: &Quick, output: &mut Output<'_>) -> Stop {
        let (hir, text) = (self.hir, self.text);
        if let Quick::Anchored(pattern) = quick {
            // A record has one match at most, so finding its end would be for nothing.
            if output.wanted == Wanted::Only(1) && output.separator == hir.options.record_separator
            {
                output.wanted = Wanted::Matches;
            }
            let alphabet = &mut self.scratch.cache.get(hir).alphabet;
            let matches = AnchoredMatches {
                pattern,
                hir,
                alphabet,
                text,
            };
            output.take_from(matches, text);
            return Stop::Done;
        } else if let Quick::Class(scan) = quick {
            let alphabet = &mut self.scratch.cache.get(hir).alphabet;
            let any_end = output.any_end;
            output.take_from(
                ClassMatches {
                    scan,
                    hir,
                    alphabet,
                    text,
                    any_end,
                },
                text,
            );
            return Stop::Done;
        }
        if self.scratch.stage == Stage::TrueStarts {
            self.copy().mark_true_starts();
        }
        let Scratch {
            cache,
            progress,
            wasted,
            memo,
            stage,
            tagged,
            quick_stacks,
            total_allowance,
            last_marks,
            ..
        } = &mut *self.scratch;
        let source = match (
            self.prefilter,
            memo.as_ref().and_then(|memo| memo.true_starts.as_ref()),
        ) {
            (Some(prefilter), _) if *stage == Stage::Candidates => {
                Source::Candidates(prefilter, progress)
            }
            (_, Some(marks)) if hir.has_references() => Source::Marked(
                marks,
                Budget::for_references(hir, text.len())
                    .min(total_allowance.map_or(usize::MAX, |steps| steps as usize)),
            ),
            (_, Some(marks)) => Source::Marked(marks, Budget::new(hir, text.len()).at(text.len())),
            (_, None) => return Stop::Declined,
        };
        let starts = Starts {
            hir,
            text,
            source,
            wasted,
            budget: CandidateBudget::new(hir, text.len(), *last_marks),
        };
        let (alphabet, any_end) = (&mut cache.get(hir).alphabet, output.any_end);
        let groups = output.groups.min(hir.groups.len() - 1);
        if let (Quick::Backtracking(program), _) | (Quick::LastByte(program), false) =
            (quick, any_end)
        {
            let mut run = QuickRun::new(
                (hir, program),
                text,
                (alphabet, quick_stacks),
                groups,
                any_end,
            );
            return with_vectors!(best_level(), simd => starts.run(simd, &mut run, output));
        } else if groups > MOST_GROUPS {
            return Stop::Declined;
        }
        // One without groups has smaller states and no notes. One with groups serves any fewer.
        let mask = output.mask & ((1_u32 << groups) - 1) as GroupMask;
        let dfa = match &mut tagged[usize::from(mask != 0)] {
            Some(dfa) if dfa.groups & mask == mask => dfa,
            slot => slot.insert(TaggedDfa::new(
                hir,
                alphabet,
                mask | slot.as_ref().map_or(0, |dfa| dfa.groups),
            )),
        };
        if dfa.has_given_up {
            Stop::Declined
        } else if mask == 0 {
            with_vectors!(best_level(), simd => starts.run(simd, &mut TaggedScan::<false>::new(hir, text, alphabet, dfa, any_end), output))
        } else {
            with_vectors!(best_level(), simd => starts.run(simd, &mut TaggedScan::<true>::new(hir, text, alphabet, dfa, any_end), output))
        }
    }
}

impl Starts<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, matcher: &mut impl Attempt, output: &mut Output<'_>) -> Stop {
        let Self {
            hir,
            text,
            mut source,
            wasted: total_wasted,
            budget,
        } = self;
        let separator = output.separator;
        // Copies can stay in registers.
        let (mut cursor, mut wasted) = (*output.cursor, *total_wasted);
        // The rest of the record of the last marked start.
        let mut record = 0..0;
        let stop = loop {
            let (start, allowed) = match &mut source {
                Source::Candidates(prefilter, progress) => {
                    let start = prefilter.next(simd, text, cursor.from, progress);
                    (start, budget.for_attempt(start.unwrap_or(0), wasted))
                }
                // More than linear work from one start means that its choices multiply.
                Source::Marked(marks, most) => {
                    let start = marks.next(cursor.from);
                    if let Some(start) = start
                        && !record.contains(&start)
                    {
                        record = start..record_end(text, start, hir.options.record_separator) + 1;
                    }
                    let linear = Budget::new(hir, record.len()).at(record.len());
                    (start, (*most).min(wasted + linear))
                }
            };
            let Some(start) = start else {
                cursor.finish(text);
                break Stop::Done;
            };
            debug_assert!((cursor.from..=text.len()).contains(&start));
            let outcome = if wasted > allowed {
                Outcome::GivenUp
            } else {
                matcher.attempt(simd, start, &mut wasted, allowed)
            };
            match outcome {
                Outcome::NoMatch(next) => cursor.from = next,
                Outcome::Match(end) => {
                    if let Some(span) = cursor.pass(start..end, output.wanted, text, separator) {
                        matcher.groups(end, output.push(span));
                    }
                    if output.is_full() || cursor.is_finished(text) {
                        break Stop::Done;
                    }
                }
                Outcome::GivenUp => {
                    cursor.from = start;
                    break if wasted > allowed {
                        Stop::OverBudget
                    } else {
                        Stop::Declined
                    };
                }
            }
        };
        (*output.cursor, *total_wasted) = (cursor, wasted);
        stop
    }
}
