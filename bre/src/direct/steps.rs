//! How each kind of step matches, and how it matches again.

use super::attempt::Attempt;
use super::chain::{Retry, Step, Times};
use super::run_class::RunClass;
use crate::text::may_be_cases;
use std::ops::Range;

/// Scanning costs about this many times less per byte than trying a link does.
const BYTES_PER_STEP: usize = 4;

impl Attempt<'_> {
    #[inline]
    pub(super) fn is_edge(&self, byte: Option<&u8>) -> bool {
        byte.is_none_or(|&byte| Some(byte) == self.hir.options.record_separator)
    }

    /// The end of a step's preferred match at `at`.
    #[inline(always)]
    pub(super) fn advance(&mut self, step: &Step, index: usize, at: usize) -> Option<usize> {
        let (hir, text) = (self.hir, self.text);
        match step {
            Step::Byte(byte) => (text.get(at) == Some(byte)).then_some(at + 1),
            Step::Literal(bytes) => self.take_bytes(bytes, at),
            Step::SubjectStart => self.is_edge(text[..at].last()).then_some(at),
            Step::SubjectEnd => self.is_edge(text.get(at)).then_some(at),
            Step::Look(look) => {
                let (before, after) = self.cache.get(hir).alphabet.sides_at(hir, text, at);
                look.holds(before, after).then_some(at)
            }
            Step::One(class) => class.take_one(hir, self.cache, text, at),
            Step::Run {
                class,
                times,
                retry,
            } => self.take_run(class, *times, retry, index, at),
            Step::Reference { links, times } => self.take_references(links, *times, index, at),
            Step::Words(words) => self.take_word(words, 0, index, at),
            Step::Choice { branches, .. } => self.take_branch(branches, at, usize::MAX),
            Step::Loop { body, times, .. } => self.take_iterations(body, *times, index, at),
        }
    }

    /// Most comparisons fail on the first byte or two, too soon for `memcmp` to pay.
    #[inline(always)]
    fn take_bytes(&mut self, bytes: &[u8], at: usize) -> Option<usize> {
        let found = self.text.get(at..at + bytes.len())?;
        if bytes.len() <= 16 {
            return found
                .iter()
                .zip(bytes)
                .all(|(a, b)| a == b)
                .then_some(at + bytes.len());
        }
        if found[..4] != bytes[..4] {
            return None;
        }
        *self.spent += bytes.len() / (8 * BYTES_PER_STEP);
        (found == bytes).then_some(at + bytes.len())
    }

    #[inline(always)]
    fn take_run(
        &mut self,
        class: &RunClass,
        times: Times,
        retry: &Retry,
        index: usize,
        start: usize,
    ) -> Option<usize> {
        let (hir, text) = (self.hir, self.text);
        let is_minimal = matches!(retry, Retry::Longer);
        if class.is_narrow() && !is_minimal {
            let end = class.take_narrow(text, start, times.most());
            *self.spent += (end - start) / BYTES_PER_STEP;
            self.slots.links[index].retry_state = end.min(start + times.required);
            return (end - start >= times.required).then_some(end);
        }
        let mut at = start;
        if times.required > 1 {
            at = class.take_narrow(text, start, times.required);
            *self.spent += (at - start) / BYTES_PER_STEP;
        }
        for taken in at - start..times.required {
            *self.spent += usize::from(taken > 16);
            self.slots.links[index].retry_state = at;
            at = class.take_one(hir, self.cache, text, at)?;
        }
        self.slots.links[index].retry_state = if is_minimal { times.optional } else { at };
        if times.optional == 0 || is_minimal {
            return Some(at);
        }
        let end = class.take_many(hir, self.cache, text, at, times.optional);
        *self.spent += (end - at) / BYTES_PER_STEP;
        Some(end)
    }

    #[inline(always)]
    fn take_references(
        &mut self,
        links: &Range<usize>,
        times: Times,
        index: usize,
        at: usize,
    ) -> Option<usize> {
        let captured = &self.text[self.span_of(links)];
        if times.required > 0
            && let Some(first) = captured.first()
            && let found = self.text.get(at)?
            && first != found
            && !(self.hir.options.ignore_case && may_be_cases((*first).into(), (*found).into()))
        {
            return None;
        }
        self.take_copies(captured, times, index, at)
    }

    fn take_copies(
        &mut self,
        captured: &[u8],
        times: Times,
        index: usize,
        mut at: usize,
    ) -> Option<usize> {
        let charset = self.hir.charset();
        for _ in 0..times.required {
            at = if self.hir.options.ignore_case {
                *self.spent += 1 + captured.len() / BYTES_PER_STEP;
                at + charset.prefix_length(&self.text[at..], captured, true)?
            } else {
                // A capture that ends in a stray byte could match the start of a character.
                self.take_bytes(captured, at)
                    .filter(|&end| charset.is_boundary(self.text, end))?
            };
        }
        self.slots.links[index].retry_state = at;
        for _ in 0..if captured.is_empty() {
            0
        } else {
            times.optional
        } {
            *self.spent += 1;
            match self.take_bytes(captured, at) {
                Some(end) if charset.is_boundary(self.text, end) => at = end,
                _ => break,
            }
        }
        Some(at)
    }

    fn take_word(
        &mut self,
        words: &[Vec<u8>],
        first: usize,
        index: usize,
        at: usize,
    ) -> Option<usize> {
        let (taken, end) = (first..words.len())
            .find_map(|word| Some((word, self.take_bytes(&words[word], at)?)))?;
        self.slots.links[index].retry_state = taken;
        Some(end)
    }

    /// The end of steps that need no retry.
    #[inline(always)]
    fn take_all(&mut self, steps: &[Step], mut at: usize) -> Option<usize> {
        debug_assert!(!steps.iter().any(Step::can_retry));
        let spare = self.slots.links.len() - 1;
        for step in steps {
            at = self.advance(step, spare, at)?;
        }
        Some(at)
    }

    /// The latest end of any branch that lies before `limit`.
    #[inline(never)]
    fn take_branch(&mut self, branches: &[Vec<Step>], at: usize, limit: usize) -> Option<usize> {
        let mut latest = None;
        for branch in branches {
            latest = latest.max(self.take_all(branch, at).filter(|&end| end < limit));
        }
        latest
    }

    #[inline(never)]
    fn take_iterations(
        &mut self,
        body: &[Step],
        times: Times,
        index: usize,
        mut at: usize,
    ) -> Option<usize> {
        let (height, mut iterations) = (self.slots.iteration_starts.len(), 0);
        while iterations < times.most()
            && let Some(end) = self.take_all(body, at)
        {
            self.slots.iteration_starts.push(at);
            (iterations, at) = (iterations + 1, end);
        }
        *self.spent += iterations;
        (
            self.slots.links[index].retry_state,
            self.slots.links[index].iterations,
        ) = (height, iterations);
        (iterations >= times.required).then_some(at)
    }

    /// The end of a step's next best match.
    #[inline(always)]
    pub(super) fn retry(&mut self, step: &Step, index: usize) -> Option<usize> {
        let end = self.slots.links[index + 1].start;
        let slot = &mut self.slots.links[index];
        match step {
            Step::Run {
                class,
                retry: Retry::Longer,
                ..
            } => {
                slot.retry_state = slot.retry_state.checked_sub(1)?;
                class.take_one(self.hir, self.cache, self.text, end)
            }
            Step::Run { retry, .. } => {
                let earliest = slot.retry_state;
                self.give_back(retry, earliest..end)
            }
            Step::Reference { links, .. } if end > slot.retry_state => {
                Some(end - self.span_of(links).len())
            }
            Step::Words(words) => {
                let (next, start) = (slot.retry_state + 1, slot.start);
                self.take_word(words, next, index, start)
            }
            Step::Choice { branches, .. } => {
                let start = slot.start;
                self.take_branch(branches, start, end)
            }
            Step::Loop { times, .. } if slot.iterations > times.required => {
                // This also drops the iterations of the later loops, which are matched afresh.
                self.slots
                    .iteration_starts
                    .truncate(slot.retry_state + slot.iterations);
                slot.iterations -= 1;
                self.slots.iteration_starts.pop()
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn give_back(&self, retry: &Retry, optional: Range<usize>) -> Option<usize> {
        let (hir, text) = (self.hir, self.text);
        let is_boundary = |at: &usize| hir.charset().is_boundary(text, *at);
        let last = |byte: u8| {
            let taken = &text[optional.clone()];
            let offset = if taken.len() < 8 {
                taken.iter().rposition(|&other| other == byte)
            } else {
                memchr::memrchr(byte, taken)
            };
            offset.map(|offset| optional.start + offset)
        };
        match retry {
            Retry::BackToByte(byte) => last(*byte),
            Retry::BackToAny(useful) => optional
                .clone()
                .rfind(|at| useful[usize::from(text[*at])] && is_boundary(at)),
            Retry::BackToReference(links) => match text[self.span_of(links)].first() {
                Some(&byte) if byte.is_ascii() && !hir.options.ignore_case => last(byte),
                _ => optional.clone().rfind(is_boundary),
            },
            Retry::Never | Retry::Longer => None,
        }
    }
}
