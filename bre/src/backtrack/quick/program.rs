//! A pattern as instructions, each of which knows what could usefully follow it.

use crate::Look;
use crate::automata::Class;
use crate::hir::{Hir, Kind, NodeId, SetId};
use crate::syntax::Count;
use crate::text::ByteSet;
use std::ops::Range;

/// Counts are written out. A pattern that takes more is better left to the automata's pruning.
const MOST_INSTRUCTIONS: usize = 1024;

pub(super) type Pc = usize;
/// Group `n` starts in slot `2n` and ends in `2n + 1`. Later slots hold the starts of iterations.
pub(super) type Slot = usize;

#[derive(Debug)]
#[repr(u8)]
pub(super) enum Instruction {
    Byte(u8),
    One(Class),
    /// As many as it can, or as few if it has no way back.
    Run(Class, Count, WayBack),
    Look(Look),
    Reference(usize),
    /// Where every parse passes exactly once, so that it needs no undoing.
    Save(Slot),
    SaveAndUndo(Slot),
    Forget(Range<usize>),
    /// Goes on if the next byte is one of these, and there otherwise or afterwards.
    Fork(ByteSet, Pc),
    Jump(Pc),
    /// Leaves a repetition after an iteration that was empty.
    JumpIfEmpty(Slot, Pc),
    Accept,
}

/// The places at which a greedy run is worth ending early, if the rest fails.
#[derive(Debug)]
pub(super) enum WayBack {
    None,
    ToByte(u8),
    ToAny(ByteSet),
    /// To where the text of this group could begin again.
    ToReference(usize),
}

#[derive(Debug)]
pub(crate) struct QuickProgram {
    /// It runs from the last to the first, since each was made knowing those that follow it.
    pub(super) instructions: Vec<Instruction>,
    /// For each instruction, a bound on the bytes that those after it can take.
    pub(super) reach: Vec<usize>,
    pub(super) slots: usize,
    /// Whether a group can be missed, so that the slots must be cleared.
    pub(super) has_optional_groups: bool,
    /// Whether, of two parses with one end, the one that is found first is POSIX's.
    pub(super) first_wins_ties: bool,
    /// Whether the first parse is the match, as it is in a flat sequence without back-references.
    pub(super) first_wins: bool,
    /// The run with which every parse begins, and which none comes back to.
    pub(super) leading_run: Option<Pc>,
    /// Whether that is greedy and unbounded, and the rest cannot tell where it began.
    pub(super) leading_run_covers: bool,
}

/// What is known of the rest of the pattern.
#[derive(Clone, Copy, Default)]
struct Rest {
    /// The bytes at which it could be of use to begin it early. Where it can only match nothing,
    /// it does no better than it did later.
    useful: ByteSet,
    needs_text: bool,
    /// The group whose text it begins with, if that is known.
    reference: Option<usize>,
    /// Whether it begins at the end of a word, or at either edge of one.
    ends_word: bool,
}

impl Rest {
    const UNKNOWN: Self = Self {
        useful: ByteSet::ALL,
        needs_text: false,
        reference: None,
        ends_word: false,
    };

    fn starting_with(useful: ByteSet) -> Self {
        Self {
            useful,
            needs_text: true,
            ..Self::default()
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            useful: self.useful.union(other.useful),
            needs_text: self.needs_text && other.needs_text,
            ..Self::default()
        }
    }

    /// The bytes without which it is sure to fail. At the end of the text it is always tried.
    fn guard(self) -> ByteSet {
        if self.needs_text {
            self.useful
        } else {
            ByteSet::ALL
        }
    }
}

struct Builder<'h> {
    hir: &'h Hir,
    program: QuickProgram,
    /// How many alternations and repetitions lie around the node at hand.
    depth: usize,
    /// The most bytes that what follows them can take.
    reach: usize,
}

impl QuickProgram {
    pub fn new(hir: &Hir) -> Option<Self> {
        let first_wins = hir.is_flat() && !hir.has_references();
        if hir.has_minimal() && !first_wins {
            return None;
        }
        // Greedy order lengthens the first run of a group, where POSIX lengthens the whole group.
        let has_one_run = |&group: &NodeId| runs_in(hir, group) <= 1;
        let mut builder = Builder {
            hir,
            program: Self {
                instructions: vec![Instruction::Accept],
                reach: vec![0],
                slots: 2 * hir.groups.len(),
                has_optional_groups: false,
                first_wins_ties: hir.is_flat() && hir.groups[1..].iter().all(has_one_run),
                first_wins,
                leading_run: None,
                leading_run_covers: false,
            },
            depth: 0,
            reach: 0,
        };
        builder.add(hir.root(), Rest::default())?;
        let mut program = builder.program;
        let first = (program.instructions.iter()).rposition(|instruction| {
            !matches!(instruction, Instruction::Save(_) | Instruction::Look(_))
        });
        // Each loop begins with a fork, so nothing jumps to this.
        program.leading_run =
            first.filter(|&pc| matches!(program.instructions[pc], Instruction::Run(..)));
        program.leading_run_covers = program.leading_run.is_some_and(|pc| {
            (!hir.has_references() || pc + 1 == program.instructions.len())
                && matches!(
                    program.instructions[pc],
                    Instruction::Run(
                        _,
                        Count {
                            max: None,
                            minimal: false,
                            ..
                        },
                        _
                    )
                )
        });
        Some(program)
    }

    /// Whether the only choice is at which copy of one byte the leading run ends. If so, no
    /// retreat is ever made twice.
    pub fn seeks_last_byte(&self) -> bool {
        let is_choice_free = |(pc, instruction): (Pc, &Instruction)| match instruction {
            Instruction::Run(.., way_back) if Some(pc) == self.leading_run => {
                matches!(way_back, WayBack::ToByte(_))
            }
            Instruction::Run(.., way_back) => matches!(way_back, WayBack::None),
            _ => true,
        };
        self.first_wins
            && self.leading_run_covers
            && self.instructions.iter().enumerate().all(is_choice_free)
    }
}

fn runs_in(hir: &Hir, node: NodeId) -> usize {
    match &hir[node].kind {
        Kind::Group(_, body) => runs_in(hir, *body),
        Kind::Concat(items) => items.iter().map(|&item| runs_in(hir, item)).sum(),
        Kind::Repeat(_, count) => usize::from(count.max != Some(count.min)),
        _ => 0,
    }
}

impl Builder<'_> {
    /// The instruction that was added last, which runs first.
    fn entry(&self) -> Pc {
        self.program.instructions.len() - 1
    }

    fn push(&mut self, instruction: Instruction) -> Option<Pc> {
        self.program.instructions.push(instruction);
        self.program.reach.push(if self.depth == 0 {
            self.reach
        } else {
            usize::MAX
        });
        Some(self.entry()).filter(|&pc| pc < MOST_INSTRUCTIONS)
    }

    fn save(&mut self, slot: Slot) -> Option<Pc> {
        self.program.has_optional_groups |= self.depth > 0;
        self.push(if self.depth > 0 {
            Instruction::SaveAndUndo(slot)
        } else {
            Instruction::Save(slot)
        })
    }

    /// Puts a node before the instructions so far, and returns what is then known of them all.
    fn add(&mut self, node: NodeId, rest: Rest) -> Option<Rest> {
        let reach = self.reach.saturating_add(self.hir[node].width.max);
        let all = self.add_by_kind(node, rest);
        self.reach = reach;
        all
    }

    fn add_by_kind(&mut self, node: NodeId, rest: Rest) -> Option<Rest> {
        let hir = self.hir;
        Some(match &hir[node].kind {
            Kind::Set(set) => {
                let byte = hir.sets[*set]
                    .narrow
                    .sole()
                    .filter(|_| hir.sets[*set].sole().is_some());
                self.push(byte.map_or_else(
                    || Instruction::One(Class::new(hir, *set)),
                    Instruction::Byte,
                ))?;
                Rest::starting_with(hir.sets[*set].first_bytes())
            }
            Kind::Look(look) => {
                self.push(Instruction::Look(*look))?;
                match look {
                    Look::SubjectEnd => {
                        Rest::starting_with(hir.options.record_separator.into_iter().collect())
                    }
                    _ => Rest {
                        ends_word: matches!(look, Look::WordEnd | Look::WordEdge),
                        reference: rest.reference,
                        ..if rest.needs_text { rest } else { Rest::UNKNOWN }
                    },
                }
            }
            Kind::Reference { group, .. } => {
                self.push(Instruction::Reference(*group))?;
                Rest {
                    reference: Some(*group),
                    ..Rest::UNKNOWN
                }
            }
            Kind::Group(number, body) => {
                self.save(2 * number + 1)?;
                // Until the group has ended, its text is not known.
                let reference = rest.reference.filter(|group| group != number);
                let rest = self.add(*body, Rest { reference, ..rest })?;
                self.save(2 * number)?;
                rest
            }
            Kind::Concat(items) => items
                .iter()
                .try_rfold(rest, |rest, &item| self.add(item, rest))?,
            &Kind::Repeat(body, count) if let Kind::Set(set) = hir[body].kind => {
                self.add_run(set, count, rest)?
            }
            Kind::Alternate(_) | Kind::Repeat(..) => {
                self.depth += 1;
                let rest = Rest {
                    reference: None,
                    ..rest
                };
                let all = match hir[node].kind {
                    Kind::Repeat(body, count) => self.add_repetition(body, count, rest),
                    Kind::Alternate(ref branches) => self.add_branches(branches, rest),
                    _ => None,
                };
                self.depth -= 1;
                Rest {
                    reference: None,
                    ..all?
                }
            }
        })
    }

    fn add_run(&mut self, set: SetId, count: Count, rest: Rest) -> Option<Rest> {
        let members = &self.hir.sets[set];
        let first_bytes = members.first_bytes();
        let is_whole_word =
            rest.ends_word && count.min > 0 && members.is_of_words(self.hir.charset());
        let way_back = match (rest.reference, rest.useful.sole()) {
            _ if count.max == Some(count.min)
                || is_whole_word
                || first_bytes.is_disjoint(rest.useful) =>
            {
                WayBack::None
            }
            (Some(group), _) => WayBack::ToReference(group),
            (None, Some(byte)) => WayBack::ToByte(byte),
            (None, None) => WayBack::ToAny(rest.useful),
        };
        self.push(Instruction::Run(Class::new(self.hir, set), count, way_back))?;
        let own = Rest::starting_with(first_bytes);
        Some(if count.min == 0 { own.or(rest) } else { own })
    }

    fn add_branches(&mut self, branches: &[NodeId], rest: Rest) -> Option<Rest> {
        let (exit, (last, others)) = (self.entry(), branches.split_last()?);
        let mut all = self.add(*last, rest)?;
        for &branch in others.iter().rev() {
            let next_branch = self.entry();
            self.push(Instruction::Jump(exit))?;
            let own = self.add(branch, rest)?;
            self.push(Instruction::Fork(own.guard(), next_branch))?;
            all = own.or(all);
        }
        Some(all)
    }

    fn add_repetition(&mut self, body: NodeId, count: Count, rest: Rest) -> Option<Rest> {
        let (exit, mut all) = (self.entry(), rest);
        // What follows an iteration includes the next, which has yet to be made.
        let again = match self.hir.first_bytes(body) {
            Some(bytes) => Rest::starting_with(bytes).or(rest),
            None => Rest::UNKNOWN,
        };
        for _ in 0..count.max.map_or(1, |max| max - count.min) {
            let back = count
                .max
                .is_none()
                .then(|| self.push(Instruction::Jump(exit)))
                .flatten();
            // An empty iteration can only be the last.
            let start = (self.hir[body].width.min == 0).then_some(self.program.slots);
            if let Some(slot) = start {
                self.program.slots += 1;
                self.push(Instruction::JumpIfEmpty(slot, exit))?;
            }
            let own = self.add_iteration(body, if count.max == Some(1) { rest } else { again })?;
            if let Some(slot) = start {
                self.push(Instruction::SaveAndUndo(slot))?;
            }
            let fork = self.push(Instruction::Fork(own.guard(), exit))?;
            if let Some(back) = back {
                self.program.instructions[back] = Instruction::Jump(fork);
            }
            all = own.or(rest);
        }
        (0..count.min).try_fold(all, |rest, _| {
            self.add_iteration(
                body,
                Rest {
                    reference: None,
                    ..rest
                },
            )
        })
    }

    fn add_iteration(&mut self, body: NodeId, rest: Rest) -> Option<Rest> {
        let rest = self.add(body, rest)?;
        let groups = &self.hir[body].groups;
        // A group that is the whole iteration is sure to be set again.
        let inner = groups.start + usize::from(self.hir.group_number(body).is_some())..groups.end;
        if !inner.is_empty() {
            self.push(Instruction::Forget(inner))?;
        }
        Some(rest)
    }
}
