//! Thompson's construction, forwards or mirrored, and the closure over its empty moves.

use crate::hir::{Direction, Hir, Kind, NodeId, SetId};
use crate::syntax::Count;
use crate::text::{Look, Side};
use std::sync::OnceLock;

pub(crate) type StateId = u32;

#[derive(Debug)]
pub(crate) enum State {
    Consume(SetId, StateId),
    Look(Look, StateId),
    Fork(Box<[StateId]>),
    Accept,
}

/// The part of an NFA that matches one node: the paths from `entry` up to `exit`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fragment {
    pub entry: StateId,
    pub exit: StateId,
}

/// An automaton that can run any node of its pattern by itself.
#[derive(Debug)]
pub(crate) struct Nfa {
    pub direction: Direction,
    pub states: Vec<State>,
    /// The node that each state came from.
    pub origins: Vec<NodeId>,
    /// For each node, one of the copies that its enclosing counts made of it.
    pub fragments: Vec<Fragment>,
}

/// A pattern's NFA in each direction. Each is built on first use, since most runs need neither.
#[derive(Debug, Default)]
pub(crate) struct Nfas([OnceLock<Box<Nfa>>; 2]);

impl Nfas {
    #[inline]
    pub fn get(&self, hir: &Hir, direction: Direction) -> &Nfa {
        self.0[direction as usize].get_or_init(|| Box::new(Nfa::new(hir, direction)))
    }
}

impl Nfa {
    fn new(hir: &Hir, direction: Direction) -> Self {
        let nfa = Self {
            direction,
            states: vec![State::Accept],
            origins: vec![hir.root()],
            fragments: vec![Fragment::default(); hir.nodes.len()],
        };
        let mut builder = Builder {
            hir,
            nfa,
            reference: None,
        };
        builder.build(hir.root(), 0);
        builder.nfa
    }
}

struct Builder<'t> {
    hir: &'t Hir,
    nfa: Nfa,
    /// The back-reference whose relaxed form is being built.
    reference: Option<NodeId>,
}

impl Builder<'_> {
    /// Adds the states that match `node` and go on to `exit`, and returns the first.
    fn build(&mut self, node: NodeId, exit: StateId) -> StateId {
        let entry = match &self.hir[node].kind {
            Kind::Set(set) => self.add(State::Consume(*set, exit), node),
            // A reference repeats the group's text, but not its surroundings.
            Kind::Look(_) if self.reference.is_some() => exit,
            Kind::Look(look) => self.add(State::Look(*look, exit), node),
            Kind::Reference { relaxed, .. } => {
                self.reference = Some(node);
                let entry = self.build(*relaxed, exit);
                self.reference = None;
                entry
            }
            Kind::Group(_, body) => self.build(*body, exit),
            Kind::Concat(items) => match self.nfa.direction {
                Direction::Forward => items
                    .iter()
                    .rfold(exit, |next, &item| self.build(item, next)),
                Direction::Backward => items
                    .iter()
                    .fold(exit, |next, &item| self.build(item, next)),
            },
            Kind::Alternate(branches) => {
                let entries = branches
                    .iter()
                    .map(|&branch| self.build(branch, exit))
                    .collect();
                self.add(State::Fork(entries), node)
            }
            Kind::Repeat(body, count) => self.repeat(node, *body, *count, exit),
        };
        if self.reference.is_none() {
            self.nfa.fragments[node] = Fragment { entry, exit };
        }
        entry
    }

    fn repeat(&mut self, node: NodeId, body: NodeId, count: Count, exit: StateId) -> StateId {
        let mut required = count.min;
        let mut entry = exit;
        if let Some(max) = count.max {
            // Each optional copy leaves straight to the exit, which keeps state sets small.
            for _ in count.min..max {
                let copy = self.build(body, entry);
                entry = self.add(State::Fork([copy, exit].into()), node);
            }
        } else {
            let fork = self.add(State::Accept, node);
            let copy = self.build(body, fork);
            self.nfa.states[fork as usize] = State::Fork([copy, exit].into());
            entry = if required == 0 { fork } else { copy };
            required = required.saturating_sub(1);
        }
        (0..required).fold(entry, |next, _| self.build(body, next))
    }

    fn add(&mut self, state: State, node: NodeId) -> StateId {
        self.nfa.states.push(state);
        self.nfa.origins.push(self.reference.unwrap_or(node));
        (self.nfa.states.len() - 1) as StateId
    }
}

/// Follows empty moves at one position, visiting each state once however many threads reach it.
#[derive(Debug, Default)]
pub(crate) struct Closure {
    /// The round in which each state was last visited.
    visited: Vec<u64>,
    round: u64,
    pending: Vec<StateId>,
}

impl Closure {
    /// Moves on to another position.
    pub fn reset(&mut self, nfa: &Nfa) {
        self.visited
            .resize(nfa.states.len().max(self.visited.len()), 0);
        self.round += 1;
    }

    /// Calls `on_waiting` for each new state that needs a character or whose look fails. Returns
    /// whether this call is the first to reach `exit`.
    #[inline]
    pub fn follow(
        &mut self,
        nfa: &Nfa,
        Fragment { entry, exit }: Fragment,
        (before, after): (Side, Side),
        mut on_waiting: impl FnMut(StateId),
    ) -> bool {
        let mut reached_exit = false;
        self.pending.push(entry);
        while let Some(id) = self.pending.pop() {
            if std::mem::replace(&mut self.visited[id as usize], self.round) == self.round {
                continue;
            }
            match &nfa.states[id as usize] {
                _ if id == exit => reached_exit = true,
                State::Fork(targets) => self.pending.extend(targets.iter().rev()),
                State::Look(look, next) if look.holds(before, after) => self.pending.push(*next),
                _ => on_waiting(id),
            }
        }
        reached_exit
    }
}
