//! How much work may go to waste before a search changes to a way that is slower but safer.

use crate::hir::Hir;

/// Work that any subject may waste, and the multiple of the text passed that may be added. Larger
/// numbers keep more searches quick, and make the worst case slower by as much.
const FREE_STEPS: usize = 512;
const STEPS_PER_BYTE: usize = 4;
/// Once its states are built, the backward scan that marks true starts passes one byte in the time of
/// a DFA's step, and so many in that of a backtracker's.
const BYTES_MARKED_PER_STEP: usize = 4;
/// A pattern may waste one more budget for each so many nodes. Among many alternatives, scanning
/// from every position at once makes for large state sets, so that is put off for longer.
const NODES_PER_BUDGET: usize = 512;
/// Quick backtracking may use one part in so many of the work limit. The rest is for the full
/// backtracker, which has more to set up but never repeats a failure.
const SHARES_OF_WORK_LIMIT: u64 = 16;

#[inline(always)]
fn factor(hir: &Hir) -> usize {
    1 + hir.nodes.len() / NODES_PER_BUDGET
}

/// What the backward scan costs for this pattern, in steps for each `BYTES_MARKED_PER_STEP` bytes.
#[derive(Clone, Copy)]
struct MarkingCost(usize);

impl MarkingCost {
    #[inline(always)]
    fn new(hir: &Hir) -> Self {
        Self(if hir.has_references() {
            1
        } else {
            BYTES_MARKED_PER_STEP * factor(hir)
        })
    }

    #[inline(always)]
    fn of(self, length: usize) -> usize {
        self.0 * (length / BYTES_MARKED_PER_STEP)
    }
}

/// What came of marking the true starts, the last time that it was done.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Marks {
    /// There were none yet, or the search ended before it had used most of them.
    #[default]
    Unproven,
    Useful,
    /// Even the marked starts wasted more than marking them cost, or the scan met too many states.
    Useless,
}

impl Marks {
    pub fn judge(hir: &Hir, wasted: usize, progress: usize, length: usize) -> Self {
        if wasted > MarkingCost::new(hir).of(length) {
            Self::Useless
        } else if progress > length / 2 {
            Self::Useful
        } else {
            Self::Unproven
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Budget {
    fixed: usize,
    per_byte: usize,
}

impl Budget {
    /// One that is linear in a subject of this length.
    #[inline(always)]
    pub fn new(hir: &Hir, length: usize) -> Self {
        Self {
            fixed: (FREE_STEPS + length) * factor(hir),
            per_byte: STEPS_PER_BYTE * factor(hir),
        }
    }

    /// For a search that has got this far.
    #[inline(always)]
    pub fn at(self, progress: usize) -> usize {
        self.fixed + self.per_byte * progress
    }

    /// Back-references can need more than linear time in all, and have this much for a subject.
    pub fn for_references(hir: &Hir, length: usize) -> usize {
        (hir.options.steps_allowed(length) / SHARES_OF_WORK_LIMIT) as usize
    }
}

/// For the first stage, which ends before the linear budget does if marking would cost less.
#[derive(Clone, Copy)]
pub(crate) struct CandidateBudget {
    linear: Budget,
    marking: MarkingCost,
    /// The least waste at which it ends early, if it may.
    marks_from: Option<usize>,
}

impl CandidateBudget {
    #[inline(always)]
    pub fn new(hir: &Hir, length: usize, last_marks: Marks) -> Self {
        /// Marking reads the whole subject, though the only match wanted may be just ahead. So it
        /// may cost only this multiple of the waste so far. With less, the waste goes on for longer.
        const MOST_COST_OVER_WASTE: usize = 4;
        let marking = MarkingCost::new(hir);
        Self {
            linear: Budget::new(hir, length),
            marking,
            marks_from: match last_marks {
                Marks::Useless => None,
                Marks::Unproven => Some(marking.of(length) / MOST_COST_OVER_WASTE),
                Marks::Useful => Some(0),
            },
        }
    }

    /// For the attempt at a candidate, after `wasted` before it.
    #[inline(always)]
    pub fn for_attempt(self, start: usize, wasted: usize) -> usize {
        /// One that takes more is likely to take all, and the automata may rule it out. With fewer,
        /// they would be asked about ordinary long lines.
        const MOST_STEPS: usize = 4096;
        // At twice the cost of the marks, they pay if they rule out half.
        if let Some(least) = self.marks_from
            && wasted > FREE_STEPS + least.max(2 * self.marking.of(start))
        {
            return 0;
        }
        self.linear.at(start).min(wasted + MOST_STEPS)
    }
}
