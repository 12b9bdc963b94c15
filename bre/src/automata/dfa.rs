//! The lazy DFA: a cache of the NFA's state sets and of the moves between them.
//!
//! A look needs the characters on both sides, so empty moves are followed only when the next
//! character is known. A move therefore reports whether the node could end *before* its character.
//!
//! - **Matches:** what the NFA does, for any node.
//! - **Costs:** one lookup for a known move, and a step of the NFA and an allocation for a new one.
//! - **Gives up:** never. A full cache is emptied.

use super::alphabet::{Alphabet, Symbol};
use super::nfa::{Closure, Fragment, Nfa, State, StateId};
use crate::hash::Map;
use crate::hir::{Direction, Hir, NodeId};
use crate::text::Side;
use std::sync::Arc;

/// A full cache is emptied and refilled. If that keeps happening, each character costs one step of
/// the NFA, so the time stays linear.
const MEMORY_LIMIT: usize = 2 << 20;
/// A large automaton has large state sets, and is allowed this many bytes for each of its states.
const MEMORY_PER_NFA_STATE: usize = 512;
const MEMORY_CEILING: usize = 128 << 20;

/// The most bytes that one DFA of a pattern may take.
pub(crate) fn memory_limit(hir: &Hir) -> usize {
    limit_for(hir[hir.root()].states)
}

fn limit_for(states: usize) -> usize {
    (states * MEMORY_PER_NFA_STATE).clamp(MEMORY_LIMIT, MEMORY_CEILING)
}

/// The offset of a state's row in the table of moves.
pub(crate) type Row = u32;
/// The state from which nothing matches.
pub(crate) const DEAD: Row = 0;

/// A target state, and whether the node could end before the move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Move(u32);

impl Move {
    const UNKNOWN: Self = Self(u32::MAX);
    const COULD_END: u32 = 1 << 31;

    #[inline]
    pub fn could_end(self) -> bool {
        self.0 & Self::COULD_END != 0
    }

    #[inline]
    pub fn target(self) -> Row {
        self.0 & !Self::COULD_END
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct StateSet {
    node: NodeId,
    /// What the character last read was.
    behind: Side,
    /// Sorted NFA states, before empty moves.
    states: Vec<StateId>,
}

#[derive(Debug, Default)]
pub(crate) struct Dfa {
    /// Each row has a column for `restart`, then one for each symbol.
    moves: Vec<Move>,
    row_length: usize,
    sets: Vec<Arc<StateSet>>,
    rows: Map<Arc<StateSet>, Row>,
    /// The first state for each node and side, or `DEAD` if it is not yet known.
    starts: Vec<[Row; Side::COUNT]>,
    memory: usize,
    /// The memory of all the states that were lost when the cache was emptied.
    pub discarded: u64,
    /// How often the cache was emptied, which makes all earlier rows stale.
    generation: u64,
    closure: Closure,
}

impl Dfa {
    #[inline]
    pub fn start(&mut self, nfa: &Nfa, node: NodeId, behind: Side) -> Row {
        match self.starts.get(node).map(|rows| rows[behind as usize]) {
            None | Some(DEAD) => self.add_start(nfa, node, behind),
            Some(row) => row,
        }
    }

    /// The move on one character.
    #[inline]
    pub fn step(&mut self, nfa: &Nfa, alphabet: &Alphabet, from: Row, symbol: Symbol) -> Move {
        let column = symbol as usize + 1;
        if column < self.row_length {
            let known = self.moves[from as usize + column];
            if known != Move::UNKNOWN {
                return known;
            }
        }
        self.add_step(nfa, alphabet, from, symbol)
    }

    /// The state that also begins the node afresh at this position.
    #[inline]
    pub fn restart(&mut self, nfa: &Nfa, from: Row) -> Row {
        match self.moves[from as usize] {
            Move::UNKNOWN => self.add_restart(nfa, from),
            known => known.target(),
        }
    }

    #[cold]
    fn add_start(&mut self, nfa: &Nfa, node: NodeId, behind: Side) -> Row {
        self.make_room(nfa, 0);
        let row = self.intern(StateSet {
            node,
            behind,
            states: vec![nfa.fragments[node].entry],
        });
        self.starts.resize(nfa.fragments.len(), [DEAD; Side::COUNT]);
        self.starts[node][behind as usize] = row;
        row
    }

    #[cold]
    fn add_restart(&mut self, nfa: &Nfa, from: Row) -> Row {
        let source = self.set_at(from);
        let states = [&source.states[..], &[nfa.fragments[source.node].entry]].concat();
        self.add_move(nfa, from, 0, StateSet { states, ..*source }, false)
            .target()
    }

    #[cold]
    fn add_step(&mut self, nfa: &Nfa, alphabet: &Alphabet, from: Row, symbol: Symbol) -> Move {
        let source = self.set_at(from);
        let ahead = alphabet.side(symbol);
        let sides = match nfa.direction {
            Direction::Forward => (source.behind, ahead),
            Direction::Backward => (ahead, source.behind),
        };
        let exit = nfa.fragments[source.node].exit;
        let mut states = Vec::with_capacity(source.states.len() + 1);
        let mut could_end = false;
        self.closure.reset(nfa);
        for &entry in &source.states {
            could_end |= self
                .closure
                .follow(nfa, Fragment { entry, exit }, sides, |waiting| {
                    match nfa.states[waiting as usize] {
                        State::Consume(set, next) if alphabet.is_in(symbol, set) => {
                            states.push(next)
                        }
                        _ => {}
                    }
                });
        }
        let target = StateSet {
            node: source.node,
            behind: ahead,
            states,
        };
        self.add_move(nfa, from, symbol as usize + 1, target, could_end)
    }

    fn add_move(
        &mut self,
        nfa: &Nfa,
        from: Row,
        column: usize,
        mut target: StateSet,
        could_end: bool,
    ) -> Move {
        target.states.sort_unstable();
        target.states.dedup();
        let generation = self.generation;
        self.make_room(nfa, column);
        let row = if target.states.is_empty() {
            DEAD
        } else {
            self.intern(target)
        };
        let added = Move(row | if could_end { Move::COULD_END } else { 0 });
        if self.generation == generation {
            self.moves[from as usize + column] = added;
        }
        added
    }

    fn set_at(&self, row: Row) -> Arc<StateSet> {
        Arc::clone(&self.sets[row as usize / self.row_length - 1])
    }

    /// Empties the cache if it is full, or if its rows are too short for a new symbol.
    fn make_room(&mut self, nfa: &Nfa, column: usize) {
        let limit = limit_for(nfa.states.len());
        if column < self.row_length && self.memory < limit {
            return;
        }
        self.row_length = self
            .row_length
            .max((column + 1).next_power_of_two())
            .max(16);
        self.moves.clear();
        self.moves.resize(self.row_length, Move(DEAD));
        self.sets.clear();
        self.rows.clear();
        self.starts.clear();
        self.discarded += std::mem::take(&mut self.memory) as u64;
        self.generation += 1;
    }

    fn intern(&mut self, set: StateSet) -> Row {
        if let Some(&row) = self.rows.get(&set) {
            return row;
        }
        debug_assert!(set.states.is_sorted() && !set.states.is_empty());
        const BOOKKEEPING: usize = 128;
        self.memory += BOOKKEEPING + size_of::<u32>() * (set.states.capacity() + self.row_length);
        let row = self.moves.len() as Row;
        self.moves
            .resize(self.moves.len() + self.row_length, Move::UNKNOWN);
        let set = Arc::new(set);
        self.sets.push(Arc::clone(&set));
        self.rows.insert(set, row);
        row
    }
}
