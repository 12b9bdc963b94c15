//! Matches a chain at one start. Each link's slot is all the stack that retrying needs.

use super::class::RunClass;
use super::{Chain, Retry, Step, Times};
use crate::automata::LazyCache;
use crate::program::Program;
use crate::{Look, Span};
use std::ops::Range;

/// Scanning costs about this many times less per byte than trying a link does.
const BYTES_PER_STEP: usize = 4;

/// Where a link stands in the parse being tried.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot {
    start: usize,
    /// For a greedy link its earliest end. For a minimal run, the characters it may still take.
    leeway: usize,
}

pub(crate) enum Outcome {
    /// A match that ends here.
    Match(usize),
    /// No match starts before this position.
    NoMatch(usize),
    OverBudget,
}

pub(crate) struct Attempt<'a> {
    pub program: &'a Program,
    pub text: &'a [u8],
    pub cache: &'a mut LazyCache,
    /// One for each link and one for the end.
    pub slots: &'a mut [Slot],
    /// The work done so far on this subject.
    pub spent: &'a mut usize,
}

impl Chain {
    pub fn slot_count(&self) -> usize {
        self.links.len() + 1
    }
}

impl Attempt<'_> {
    /// Gives up once `spent` passes `budget`. With `any_end`, the first parse will do.
    #[inline(always)]
    pub fn run(
        &mut self,
        chain: &Chain,
        start: usize,
        budget: usize,
        groups: &mut [Option<Span>],
        any_end: bool,
    ) -> Outcome {
        let (mut index, mut at) = (0, start);
        let mut best = None;
        let mut next_start = start + 1;
        loop {
            self.slots[index].start = at;
            let mut fallback = if let Some(link) = chain.links.get(index) {
                if let Some(end) = self.advance(&link.step, index, at) {
                    if index == 0 && chain.skips_first_run {
                        next_start = next_start.max(end);
                    }
                    (index, at) = (index + 1, end);
                    continue;
                }
                link.fallback
            } else {
                if best.is_none_or(|best| at > best) {
                    best = Some(at);
                    for (group, links) in groups.iter_mut().skip(1).zip(&chain.groups) {
                        *group = Some(self.span_of(links));
                    }
                }
                if !chain.must_try_all || any_end || self.is_at_edge(at) {
                    return Outcome::Match(at);
                }
                let last = &chain.links[index - 1];
                if last.step.can_retry() {
                    Some(index - 1)
                } else {
                    last.fallback
                }
            };
            (index, at) = loop {
                let Some(index) = fallback else {
                    return best.map_or(Outcome::NoMatch(next_start), Outcome::Match);
                };
                *self.spent += 1;
                if *self.spent > budget {
                    return Outcome::OverBudget;
                }
                match self.retry(&chain.links[index].step, index) {
                    Some(end) => break (index + 1, end),
                    None => fallback = chain.links[index].fallback,
                }
            };
        }
    }

    #[inline(always)]
    fn span_of(&self, links: &Range<usize>) -> Span {
        self.slots[links.start].start..self.slots[links.end].start
    }

    #[inline(always)]
    fn is_edge(&self, byte: Option<&u8>) -> bool {
        byte.is_none_or(|&byte| Some(byte) == self.program.options.record_separator)
    }

    #[inline(always)]
    fn is_at_edge(&self, at: usize) -> bool {
        self.is_edge(self.text.get(at))
    }

    /// The end of a link's preferred match at `at`.
    #[inline(always)]
    fn advance(&mut self, step: &Step, index: usize, at: usize) -> Option<usize> {
        let (program, text) = (self.program, self.text);
        match step {
            Step::Byte(byte) => (text.get(at) == Some(byte)).then_some(at + 1),
            Step::Literal(bytes) => self.take_bytes(bytes, at),
            Step::Look(Look::SubjectStart) => self.is_edge(text[..at].last()).then_some(at),
            Step::Look(Look::SubjectEnd) => self.is_at_edge(at).then_some(at),
            Step::Look(look) => {
                let (before, after) = self.cache.get(program).alphabet.sides_at(program, text, at);
                look.holds(before, after).then_some(at)
            }
            Step::One(class) => class.take_one(program, self.cache, text, at),
            Step::Run {
                class,
                times,
                retry,
            } => self.take_run(class, *times, retry, index, at),
            Step::Reference { links, times } => self.take_references(links, *times, index, at),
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
        (found[..4] == bytes[..4]).then_some(())?;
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
        mut at: usize,
    ) -> Option<usize> {
        let (program, text) = (self.program, self.text);
        for _ in 0..times.required {
            *self.spent += usize::from(times.required > 16);
            at = class.take_one(program, self.cache, text, at)?;
        }
        if times.optional == 0 || matches!(retry, Retry::Longer) {
            self.slots[index].leeway = times.optional;
            return Some(at);
        }
        self.slots[index].leeway = at;
        let end = class.take_many(program, self.cache, text, at, times.optional);
        *self.spent += (end - at) / BYTES_PER_STEP;
        Some(end)
    }

    fn take_references(
        &mut self,
        links: &Range<usize>,
        times: Times,
        index: usize,
        mut at: usize,
    ) -> Option<usize> {
        let captured = &self.text[self.span_of(links)];
        let charset = self.program.charset();
        for _ in 0..times.required {
            at = if self.program.options.ignore_case {
                *self.spent += 1 + captured.len() / BYTES_PER_STEP;
                at + charset.prefix_length(&self.text[at..], captured, true)?
            } else {
                self.take_bytes(captured, at)?
            };
        }
        self.slots[index].leeway = at;
        for _ in 0..if captured.is_empty() {
            0
        } else {
            times.optional
        } {
            *self.spent += 1;
            let Some(end) = self.take_bytes(captured, at) else {
                break;
            };
            at = end;
        }
        // A capture that ends in a stray byte may have matched the start of a character.
        charset.is_boundary(self.text, at).then_some(at)
    }

    /// The end of a link's next best match.
    #[inline]
    fn retry(&mut self, step: &Step, index: usize) -> Option<usize> {
        let (program, text) = (self.program, self.text);
        let (leeway, end) = (self.slots[index].leeway, self.slots[index + 1].start);
        let retry = match step {
            Step::Run {
                class,
                retry: Retry::Longer,
                ..
            } => {
                self.slots[index].leeway = leeway.checked_sub(1)?;
                return class.take_one(program, self.cache, text, end);
            }
            Step::Run { retry, .. } => retry,
            Step::Reference { links, .. } if end > leeway => {
                return Some(end - self.span_of(links).len());
            }
            _ => return None,
        };
        let taken = &text[leeway..end];
        let is_boundary = |offset: &usize| program.charset().is_boundary(text, leeway + offset);
        let mut offsets = (0..taken.len()).rev();
        let kept = match retry {
            Retry::BackToByte(byte) => last_index(*byte, taken),
            Retry::BackToAny(useful) => {
                offsets.find(|offset| useful[usize::from(taken[*offset])] && is_boundary(offset))
            }
            Retry::BackToReference(links) => match text[self.span_of(links)].first() {
                Some(&byte) if byte.is_ascii() && !program.options.ignore_case => {
                    last_index(byte, taken)
                }
                _ => offsets.find(is_boundary),
            },
            Retry::Never | Retry::Longer => None,
        };
        kept.map(|kept| leeway + kept)
    }
}

#[inline]
fn last_index(byte: u8, bytes: &[u8]) -> Option<usize> {
    if bytes.len() < 8 {
        bytes.iter().rposition(|&other| other == byte)
    } else {
        memchr::memrchr(byte, bytes)
    }
}
