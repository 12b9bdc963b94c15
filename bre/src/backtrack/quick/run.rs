//! Runs the instructions from one start.

use super::program::{Instruction, Pc, QuickProgram, Slot, WayBack};
use crate::automata::{Alphabet, Attempt, Outcome};
use crate::hir::Hir;
use crate::text::may_be_cases;
use crate::{Look, Span};
use fearless_simd::Simd;

/// In the slot at the end of a group that took no part.
const UNSET: usize = usize::MAX;
/// So many bytes cost as much to pass or to compare as one retreat does.
const BYTES_PER_STEP: usize = 16;
/// More would let longer repetitions stay here, at 32 bytes of memory for each.
const MOST_RETREATS: usize = 1 << 16;

/// The working memory, kept between attempts for its capacity.
#[derive(Debug, Default)]
pub(crate) struct QuickStacks {
    slots: Vec<usize>,
    /// The slots of the best parse so far.
    best: Vec<usize>,
    retreats: Vec<Retreat>,
}

/// What to do when a path ends.
#[derive(Debug)]
enum Retreat {
    Try(Pc, usize),
    /// The greedy run at this instruction can end earlier in this span.
    Shorten(Pc, Span),
    /// The minimal one that ends here can take so many more.
    Lengthen(Pc, usize, usize),
    Restore(Slot, usize),
}

pub(crate) struct QuickRun<'r> {
    hir: &'r Hir,
    program: &'r QuickProgram,
    text: &'r [u8],
    alphabet: &'r mut Alphabet,
    stacks: &'r mut QuickStacks,
    /// The slots of the groups that are wanted.
    wanted: Span,
    any_end: bool,
    /// A path has been cut short for the memory that it took, which counts as spending the budget.
    has_overflowed: bool,
    /// If the attempt fails, no match starts before this.
    next_start: usize,
}

impl<'r> QuickRun<'r> {
    /// With `any_end`, the first parse will do.
    #[inline(always)]
    pub fn new(
        (hir, program): (&'r Hir, &'r QuickProgram),
        text: &'r [u8],
        (alphabet, stacks): (&'r mut Alphabet, &'r mut QuickStacks),
        groups: usize,
        any_end: bool,
    ) -> Self {
        stacks.slots.resize(program.slots, UNSET);
        stacks.best.resize(program.slots, UNSET);
        Self {
            hir,
            program,
            text,
            alphabet,
            stacks,
            wanted: 2..2 * (groups + 1).min(hir.groups.len()),
            any_end: any_end || program.first_wins,
            has_overflowed: false,
            next_start: 0,
        }
    }

    #[inline(always)]
    fn is_edge(&self, byte: Option<&u8>) -> bool {
        byte.is_none_or(|&byte| Some(byte) == self.hir.options.record_separator)
    }

    #[inline(always)]
    fn holds(&mut self, look: Look, at: usize) -> bool {
        match look {
            Look::SubjectStart => self.is_edge(self.text[..at].last()),
            Look::SubjectEnd => self.is_edge(self.text.get(at)),
            _ => {
                let (before, after) = self.alphabet.sides_at(self.hir, self.text, at);
                look.holds(before, after)
            }
        }
    }

    #[inline(always)]
    fn captured(&self, group: usize) -> Option<&'r [u8]> {
        self.text
            .get(self.stacks.slots[2 * group]..self.stacks.slots[2 * group + 1])
    }

    /// The end of a copy of a group's text.
    #[inline(always)]
    fn take_reference(&self, group: usize, at: usize, wasted: &mut usize) -> Option<usize> {
        let (captured, ignore_case) = (self.captured(group)?, self.hir.options.ignore_case);
        // Most comparisons fail on the first byte, too soon for a call to pay.
        if let Some(&first) = captured.first()
            && let found = *self.text.get(at)?
            && first != found
            && !(ignore_case && may_be_cases(first.into(), found.into()))
        {
            return None;
        }
        *wasted += captured.len() / if ignore_case { 1 } else { BYTES_PER_STEP };
        Some(
            at + self
                .hir
                .charset()
                .prefix_length(&self.text[at..], captured, ignore_case)?,
        )
    }

    #[inline(always)]
    fn save_and_undo(&mut self, slot: Slot, value: usize) {
        let earlier = std::mem::replace(&mut self.stacks.slots[slot], value);
        self.stacks.retreats.push(Retreat::Restore(slot, earlier));
    }

    /// Follows one path. Returns where it ends, if it gets to the end of the pattern.
    #[inline(always)]
    fn follow<S: Simd>(
        &mut self,
        simd: S,
        mut pc: Pc,
        mut at: usize,
        wasted: &mut usize,
    ) -> Option<usize> {
        let (hir, text, instructions) = (self.hir, self.text, &self.program.instructions[..]);
        loop {
            match &instructions[pc] {
                Instruction::Byte(byte) => at = (text.get(at) == Some(byte)).then_some(at + 1)?,
                Instruction::One(class) => at = class.take_one(hir, self.alphabet, text, at)?,
                Instruction::Run(class, count, way_back) => {
                    let (least, most) = (
                        count.min as usize,
                        count.max.map_or(usize::MAX, |max| max as usize),
                    );
                    let (end, taken) = class.take_many(
                        simd,
                        hir,
                        self.alphabet,
                        text,
                        at,
                        if count.minimal { least } else { most },
                    );
                    let is_leading = Some(pc) == self.program.leading_run;
                    if is_leading && self.program.leading_run_covers && taken >= least {
                        // If this attempt fails, it has tried every end that a later start in the
                        // run could. So a run is read a few times at most, which is no waste.
                        self.next_start = end + 1;
                    } else {
                        // Wide characters are taken one by one.
                        *wasted += (end - at) / BYTES_PER_STEP + (end - at - taken) / 4;
                    }
                    if taken < least {
                        if is_leading {
                            self.next_start = class.start_of_long_run(text, end, least);
                        }
                        return None;
                    }
                    if count.minimal {
                        self.stacks
                            .retreats
                            .push(Retreat::Lengthen(pc, end, most - least));
                    } else if taken > least && !matches!(way_back, WayBack::None) {
                        let earliest = if taken == end - at {
                            at + least
                        } else {
                            class.take_many(simd, hir, self.alphabet, text, at, least).0
                        };
                        self.stacks
                            .retreats
                            .push(Retreat::Shorten(pc, earliest..end));
                    }
                    at = end;
                }
                Instruction::Look(look) => self.holds(*look, at).then_some(())?,
                Instruction::Reference(group) => at = self.take_reference(*group, at, wasted)?,
                Instruction::Save(slot) => self.stacks.slots[*slot] = at,
                Instruction::SaveAndUndo(slot) => self.save_and_undo(*slot, at),
                Instruction::Forget(groups) => groups
                    .clone()
                    .for_each(|group| self.save_and_undo(2 * group + 1, UNSET)),
                Instruction::Fork(guard, other)
                    if text.get(at).is_some_and(|&byte| !guard.contains(byte)) =>
                {
                    pc = other + 1
                }
                Instruction::Fork(..) if self.stacks.retreats.len() > MOST_RETREATS => {
                    self.has_overflowed = true;
                    return None;
                }
                Instruction::Fork(_, other) => self.stacks.retreats.push(Retreat::Try(*other, at)),
                Instruction::Jump(target) => pc = target + 1,
                Instruction::JumpIfEmpty(slot, exit) if self.stacks.slots[*slot] == at => {
                    pc = exit + 1
                }
                Instruction::JumpIfEmpty(..) => {}
                Instruction::Accept => return Some(at),
            }
            pc -= 1;
        }
    }

    /// The next path to follow that could get as far as `best_end`.
    #[inline(always)]
    fn retreat(&mut self, best_end: usize) -> Option<(Pc, usize)> {
        loop {
            let retreat = self.stacks.retreats.pop()?;
            match retreat {
                Retreat::Try(pc, at) => return Some((pc, at)),
                Retreat::Restore(slot, value) => self.stacks.slots[slot] = value,
                Retreat::Shorten(pc, mut span) => {
                    let earliest = best_end.saturating_sub(self.program.reach[pc]);
                    span.start = earliest.clamp(span.start, span.end);
                    if let Instruction::Run(.., way_back) = &self.program.instructions[pc]
                        && let Some(end) = self.earlier_end(way_back, span.clone())
                    {
                        self.stacks
                            .retreats
                            .push(Retreat::Shorten(pc, span.start..end));
                        return Some((pc - 1, end));
                    }
                }
                Retreat::Lengthen(pc, at, more) => {
                    if let (Instruction::Run(class, ..), 1..) =
                        (&self.program.instructions[pc], more)
                        && let Some(end) = class.take_one(self.hir, self.alphabet, self.text, at)
                    {
                        self.stacks
                            .retreats
                            .push(Retreat::Lengthen(pc, end, more - 1));
                        return Some((pc - 1, end));
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn earlier_end(&self, way_back: &WayBack, span: Span) -> Option<usize> {
        /// In fewer bytes, calling `memrchr` costs more than it saves.
        const FEW: usize = 16;
        let text = self.text;
        let is_boundary = |at: &usize| self.hir.charset().is_boundary(text, *at);
        let byte = match way_back {
            WayBack::None => return None,
            WayBack::ToByte(byte) if !(0x80..0xC0).contains(byte) => *byte,
            WayBack::ToByte(byte) => {
                return span
                    .clone()
                    .rfind(|at| text[*at] == *byte && is_boundary(at));
            }
            WayBack::ToAny(useful) => {
                return span
                    .clone()
                    .rfind(|at| useful.contains(text[*at]) && is_boundary(at));
            }
            WayBack::ToReference(group) => match self.captured(*group)?.first() {
                Some(&byte) if byte.is_ascii() && !self.hir.options.ignore_case => byte,
                _ => return span.clone().rfind(is_boundary),
            },
        };
        let offset = match &text[span.clone()] {
            taken if taken.len() < FEW => taken.iter().rposition(|&other| other == byte),
            taken => memchr::memrchr(byte, taken),
        };
        Some(span.start + offset?)
    }

    fn is_same_as_best(&self) -> bool {
        let QuickStacks { slots, best, .. } = &*self.stacks;
        let group = |slots: &[usize], start: usize| {
            (slots[start + 1] != UNSET).then(|| slots[start]..slots[start + 1])
        };
        self.wanted
            .clone()
            .step_by(2)
            .all(|start| group(slots, start) == group(best, start))
    }
}

impl Attempt for QuickRun<'_> {
    #[inline(always)]
    fn attempt<S: Simd>(
        &mut self,
        simd: S,
        start: usize,
        wasted: &mut usize,
        allowed: usize,
    ) -> Outcome {
        if !self.hir.charset().is_boundary(self.text, start) {
            return Outcome::NoMatch(start + 1);
        }
        self.stacks.retreats.clear();
        self.next_start = start + 1;
        if self.program.has_optional_groups {
            self.stacks.slots.fill(UNSET);
        }
        let ties_matter = !self.wanted.is_empty() && !self.program.first_wins_ties;
        let (mut path, mut best_end, mut is_tied) = (
            Some((self.program.instructions.len() - 1, start)),
            None,
            false,
        );
        while let Some((pc, at)) = path {
            match self.follow(simd, pc, at, wasted) {
                Some(end) if Some(end) > best_end => {
                    let QuickStacks { slots, best, .. } = &mut *self.stacks;
                    best[self.wanted.clone()].copy_from_slice(&slots[self.wanted.clone()]);
                    if self.any_end || !ties_matter && self.is_edge(self.text.get(end)) {
                        return Outcome::Match(end);
                    }
                    (best_end, is_tied) = (Some(end), false);
                }
                Some(end) if ties_matter && Some(end) == best_end => {
                    is_tied |= !self.is_same_as_best()
                }
                _ => {}
            }
            path = self.retreat(best_end.unwrap_or(0));
            *wasted += usize::from(path.is_some());
            if self.has_overflowed {
                *wasted = allowed + 1;
            }
            if *wasted > allowed {
                return Outcome::GivenUp;
            }
        }
        match best_end {
            Some(_) if is_tied => Outcome::GivenUp,
            Some(end) => Outcome::Match(end),
            None => {
                *wasted += 1;
                Outcome::NoMatch(self.next_start)
            }
        }
    }

    #[inline(always)]
    fn groups(&self, _end: usize, groups: &mut [Span]) {
        for (group, &[start, end]) in groups
            .iter_mut()
            .zip(self.stacks.best[self.wanted.clone()].as_chunks().0)
        {
            if end != UNSET {
                *group = start..end;
            }
        }
    }
}
