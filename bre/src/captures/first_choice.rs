//! How a first-choice matcher would divide a match, for telling where other engines disagree.
//!
//! Such a matcher tries branches from the left and repetitions greedily, never resets a group, gives
//! a bounded count as many iterations as it can, and lets only the first iteration of an unbounded
//! one be empty.
//!
//! - **Matches:** any pattern, over a span that is given.
//! - **Costs:** without back-references, at most the span's length times the pattern's size.
//! - **Gives up:** after a number of steps that is linear in the span.

use crate::automata::Automata;
use crate::hir::{Hir, Kind, NodeId, SetId};
use crate::syntax::Count;
use crate::trace::FirstChoice;
use crate::{Look, Span};

const FREE_STEPS: usize = 100_000;
const STEPS_PER_BYTE: usize = 200;
const BYTES_COMPARED_PER_STEP: usize = 16;
/// Beyond this many bits, failures are not remembered.
const MAX_VISITED: usize = 1 << 26;
const MAX_PENDING: usize = 1 << 21;

type Pc = usize;

#[derive(Debug)]
enum Instruction {
    Consume(SetId, Pc),
    Look(Look, Pc),
    Reference(usize, Pc),
    /// Records the position in a slot: `2n` where group `n` opens, and `2n + 1` where it closes.
    Save(usize, Pc),
    /// Its number among the forks, and its options.
    Fork(usize, Box<[Pc]>),
    /// An iteration begins that may not be empty. The first field is its `EndIteration`.
    BeginIteration(Pc, Pc),
    EndIteration(Pc),
    Accept,
}

#[derive(Debug)]
pub(crate) struct FirstChoiceProgram {
    instructions: Vec<Instruction>,
    forks: usize,
    entry: Pc,
}

enum Pending {
    /// `empty` is the end of the innermost iteration that has yet to consume something.
    Try {
        pc: Pc,
        at: usize,
        empty: Option<Pc>,
    },
    Restore(usize, Option<usize>),
}

impl FirstChoiceProgram {
    pub fn new(hir: &Hir) -> Self {
        let mut program = Self {
            instructions: vec![Instruction::Accept],
            forks: 0,
            entry: 0,
        };
        program.entry = program.build(hir, hir.root(), 0);
        program
    }

    fn add(&mut self, instruction: Instruction) -> Pc {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    fn fork(&mut self, mut options: Vec<Pc>, is_reversed: bool) -> Pc {
        if is_reversed {
            options.reverse();
        }
        self.forks += 1;
        self.add(Instruction::Fork(self.forks - 1, options.into()))
    }

    fn build(&mut self, hir: &Hir, node: NodeId, next: Pc) -> Pc {
        match hir[node].kind {
            Kind::Set(set) => self.add(Instruction::Consume(set, next)),
            Kind::Look(look) => self.add(Instruction::Look(look, next)),
            Kind::Reference { group, .. } => self.add(Instruction::Reference(group, next)),
            Kind::Concat(ref items) => items
                .iter()
                .rfold(next, |next, &item| self.build(hir, item, next)),
            Kind::Alternate(ref branches) => {
                let options = branches
                    .iter()
                    .map(|&branch| self.build(hir, branch, next))
                    .collect();
                self.fork(options, false)
            }
            Kind::Group(number, body) => {
                let close = self.add(Instruction::Save(2 * number + 1, next));
                let first = self.build(hir, body, close);
                self.add(Instruction::Save(2 * number, first))
            }
            Kind::Repeat(body, count) => self.repeat(hir, body, count, next),
        }
    }

    fn repeat(
        &mut self,
        hir: &Hir,
        body: NodeId,
        Count { min, max, minimal }: Count,
        exit: Pc,
    ) -> Pc {
        let (entry, required) = if let Some(max) = max {
            // One chain of copies, entered at the copy that leaves so many to go.
            let mut entries = vec![exit];
            for _ in min..max {
                entries.push(self.build(hir, body, entries[entries.len() - 1]));
            }
            (self.fork(entries, !minimal), min)
        } else {
            let end = self.add(Instruction::Accept);
            let first = self.build(hir, body, end);
            let later = self.add(Instruction::BeginIteration(end, first));
            self.instructions[end] =
                Instruction::EndIteration(self.fork(vec![later, exit], minimal));
            (
                if min == 0 {
                    self.fork(vec![first, exit], minimal)
                } else {
                    first
                },
                // Iterations that would only make up the count by being empty leave no trace.
                if hir[body].width.min == 0 && !hir.has_looks && !hir[body].has_reference {
                    0
                } else {
                    min.saturating_sub(1)
                },
            )
        };
        (0..required).fold(entry, |next, _| self.build(hir, body, next))
    }

    pub fn divide(&self, automata: &mut Automata<'_>, span: Span) -> FirstChoice {
        let (hir, text, alphabet) = (automata.hir, automata.text, &mut automata.cache.alphabet);
        let bits = (2 * self.forks).saturating_mul(span.len() + 1);
        let mut visited = vec![
            0_u64;
            if hir.has_references() || bits > MAX_VISITED {
                0
            } else {
                bits.div_ceil(64)
            }
        ];
        let mut slots = vec![None; 2 * hir.groups.len()];
        let group = |slots: &[Option<usize>], number: usize| {
            Some(slots[2 * number]?..slots[2 * number + 1]?)
        };
        let mut steps_left = FREE_STEPS + STEPS_PER_BYTE * span.len();
        let mut pending = vec![Pending::Try {
            pc: self.entry,
            at: span.start,
            empty: None,
        }];
        while let Some(next) = pending.pop() {
            let (mut pc, mut at, mut empty) = match next {
                Pending::Try { pc, at, empty } => (pc, at, empty),
                Pending::Restore(slot, earlier) => {
                    slots[slot] = earlier;
                    continue;
                }
            };
            loop {
                if steps_left == 0 || pending.len() > MAX_PENDING {
                    return FirstChoice::GaveUp;
                }
                steps_left -= 1;
                let (length, next) = match self.instructions[pc] {
                    Instruction::Accept if at == span.end => {
                        (slots[0], slots[1]) = (Some(span.start), Some(at));
                        return FirstChoice::Groups(
                            (0..hir.groups.len())
                                .map(|number| group(&slots, number))
                                .collect(),
                        );
                    }
                    Instruction::Accept => break,
                    Instruction::Consume(set, next) => match alphabet.after(hir, text, at) {
                        (symbol, length) if alphabet.is_in(symbol, set) => (length, next),
                        _ => break,
                    },
                    Instruction::Look(look, next) => match alphabet.sides_at(hir, text, at) {
                        (before, after) if look.holds(before, after) => (0, next),
                        _ => break,
                    },
                    Instruction::Reference(number, next) => {
                        let captured =
                            group(&slots, number).and_then(|captured| text.get(captured));
                        let cost =
                            captured.map_or(0, |wanted| wanted.len() / BYTES_COMPARED_PER_STEP);
                        steps_left = steps_left.saturating_sub(cost);
                        match captured.and_then(|wanted| {
                            hir.charset().prefix_length(
                                &text[at..],
                                wanted,
                                hir.options.ignore_case,
                            )
                        }) {
                            Some(length) => (length, next),
                            None => break,
                        }
                    }
                    Instruction::Save(slot, next) => {
                        pending.push(Pending::Restore(slot, slots[slot].replace(at)));
                        (0, next)
                    }
                    Instruction::Fork(number, ref options) => {
                        let bit = 2 * ((at - span.start) * self.forks + number)
                            + usize::from(empty.is_some());
                        if let Some(word) = visited.get_mut(bit / 64) {
                            if *word >> (bit % 64) & 1 == 1 {
                                break;
                            }
                            *word |= 1 << (bit % 64);
                        }
                        pending.extend(options[1..].iter().rev().map(|&pc| Pending::Try {
                            pc,
                            at,
                            empty,
                        }));
                        (0, options[0])
                    }
                    Instruction::BeginIteration(end, next) => {
                        empty = Some(end);
                        (0, next)
                    }
                    Instruction::EndIteration(_) if empty == Some(pc) => break,
                    Instruction::EndIteration(next) => (0, next),
                };
                (pc, at, empty) = (next, at + length, empty.filter(|_| length == 0));
                if at > span.end {
                    break;
                }
            }
        }
        FirstChoice::NoMatch
    }
}
