//! An NFA whose empty moves also say where each group and repetition opens and closes.

use crate::Look;
use crate::hir::{Hir, Kind, NodeId, SetId};
use crate::syntax::Count;

pub(super) type Pc = u32;

#[derive(Debug)]
pub(super) enum Instruction {
    Consume(SetId, Pc),
    Look(Look, Pc),
    Reference(usize, Pc),
    /// A group or a repetition begins. `close` is the instruction that ends it.
    Open {
        node: NodeId,
        close: Pc,
        next: Pc,
    },
    Close(NodeId, Pc),
    /// An iteration begins that the minimum count does not need.
    BeginOptional(Pc),
    /// It ends. An empty one must be the last, so no cycle of instructions is empty.
    EndOptional {
        next: Pc,
        exit: Pc,
    },
    /// Of options that tie, the first wins. `leaves_minimal` is set if the first ends a minimal
    /// repetition here and no other can then beat it.
    Fork {
        options: Box<[Pc]>,
        leaves_minimal: bool,
    },
    Accept,
}

#[derive(Debug)]
pub(crate) struct MinimalProgram {
    pub(super) instructions: Vec<Instruction>,
    pub(super) entry: Pc,
}

impl MinimalProgram {
    pub fn new(hir: &Hir) -> Self {
        let mut builder = Builder {
            hir,
            instructions: vec![Instruction::Accept],
            open_minimal: 0,
        };
        let entry = builder.build(hir.root(), 0);
        Self {
            instructions: builder.instructions,
            entry,
        }
    }
}

struct Builder<'h> {
    hir: &'h Hir,
    instructions: Vec<Instruction>,
    /// How many minimal repetitions enclose the node being built.
    open_minimal: usize,
}

impl Builder<'_> {
    fn add(&mut self, instruction: Instruction) -> Pc {
        self.instructions.push(instruction);
        (self.instructions.len() - 1) as Pc
    }

    /// Adds the instructions that match `node` and go on to `next`, and returns the first.
    fn build(&mut self, node: NodeId, next: Pc) -> Pc {
        let instruction = match self.hir[node].kind {
            Kind::Set(set) => Instruction::Consume(set, next),
            Kind::Look(look) => Instruction::Look(look, next),
            Kind::Reference { group, .. } => Instruction::Reference(group, next),
            Kind::Concat(ref items) => {
                return items
                    .iter()
                    .rfold(next, |next, &item| self.build(item, next));
            }
            Kind::Alternate(ref branches) => Instruction::Fork {
                options: branches
                    .iter()
                    .map(|&branch| self.build(branch, next))
                    .collect(),
                leaves_minimal: false,
            },
            Kind::Group(_, body) => {
                let close = self.add(Instruction::Close(node, next));
                Instruction::Open {
                    node,
                    close,
                    next: self.build(body, close),
                }
            }
            Kind::Repeat(body, count) => {
                let close = self.add(Instruction::Close(node, next));
                self.open_minimal += usize::from(count.minimal);
                let next = self.repeat(body, count, close);
                self.open_minimal -= usize::from(count.minimal);
                Instruction::Open { node, close, next }
            }
        };
        self.add(instruction)
    }

    fn repeat(&mut self, body: NodeId, count: Count, exit: Pc) -> Pc {
        // An empty iteration could set a group, and so let a reference make the match longer.
        let leaves_minimal = count.minimal
            && self.open_minimal == 1
            && (self.hir[body].width.min > 0 || !self.hir.sets_referenced_group(body));
        // The options tie only if the iteration is empty, which counts if it is the only one.
        let fork = |iteration, done| Instruction::Fork {
            options: if done == 0 && !count.minimal {
                [iteration, exit]
            } else {
                [exit, iteration]
            }
            .into(),
            leaves_minimal,
        };
        let mut entry = exit;
        if let Some(max) = count.max {
            for done in (count.min..max).rev() {
                let iteration = self.optional(body, entry, exit);
                entry = self.add(fork(iteration, done));
            }
        } else {
            let again = self.add(Instruction::Accept);
            let iteration = self.optional(body, again, exit);
            self.instructions[again as usize] = fork(iteration, 1);
            entry = self.add(fork(iteration, count.min));
        }
        (0..count.min).fold(entry, |next, _| self.build(body, next))
    }

    fn optional(&mut self, body: NodeId, next: Pc, exit: Pc) -> Pc {
        let end = self.add(Instruction::EndOptional { next, exit });
        let first = self.build(body, end);
        self.add(Instruction::BeginOptional(first))
    }
}
