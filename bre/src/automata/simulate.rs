//! Simulation of the NFA, where each thread remembers the position at which it began.
//!
//! Threads are kept oldest first, and the first to reach a state owns it. Going forwards that
//! favours the leftmost start; going backwards, the furthest end.
//!
//! - **Matches:** any node, with its back-references relaxed.
//! - **Costs:** for each character, time in proportion to the live states. It keeps nothing between
//!   subjects.
//! - **Gives up:** never.

use super::alphabet::{Alphabet, Symbol};
use super::nfa::{Closure, Fragment, Nfa, State, StateId};
use super::positions::Positions;
use super::scan::{Automata, Cache};
use crate::Span;
use crate::hir::{Direction, NodeId};
use crate::text::Side;
use crate::trace::{BestAttempt, Event, LiveState, Tracer};

#[derive(Clone, Copy)]
struct Thread {
    state: StateId,
    origin: usize,
}

struct Threads<'n> {
    nfa: &'n Nfa,
    fragment: Fragment,
    /// Those that have just consumed a character.
    arrived: Vec<Thread>,
    /// Where empty moves have taken them.
    waiting: Vec<Thread>,
}

impl<'n> Threads<'n> {
    fn new(nfa: &'n Nfa, node: NodeId) -> Self {
        Self {
            nfa,
            fragment: nfa.fragments[node],
            arrived: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// Follows the empty moves of the threads that arrived. Returns the origin of the oldest that
    /// reaches the exit.
    fn settle(&mut self, closure: &mut Closure, sides: (Side, Side)) -> Option<usize> {
        closure.reset(self.nfa);
        let mut finished = None;
        for index in 0..self.arrived.len() {
            let thread = self.arrived[index];
            if self.follow(closure, thread, sides) {
                finished = Some(thread.origin);
            }
        }
        self.arrived.clear();
        finished
    }

    /// Begins a thread, and returns whether it is the first to reach the exit.
    fn begin(&mut self, closure: &mut Closure, origin: usize, sides: (Side, Side)) -> bool {
        self.follow(
            closure,
            Thread {
                state: self.fragment.entry,
                origin,
            },
            sides,
        )
    }

    fn follow(&mut self, closure: &mut Closure, thread: Thread, sides: (Side, Side)) -> bool {
        let fragment = Fragment {
            entry: thread.state,
            ..self.fragment
        };
        closure.follow(self.nfa, fragment, sides, |state| {
            self.waiting.push(Thread { state, ..thread })
        })
    }

    fn consume(&mut self, alphabet: &Alphabet, symbol: Symbol) {
        for thread in self.waiting.drain(..) {
            match self.nfa.states[thread.state as usize] {
                State::Consume(set, state) if alphabet.is_in(symbol, set) => {
                    self.arrived.push(Thread { state, ..thread });
                }
                _ => {}
            }
        }
    }
}

/// Where the matches that [`Automata::longest_matches`] finds may end.
#[derive(Clone, Copy)]
pub(crate) enum Ending<'m> {
    Anywhere,
    /// At one of these marks, or where another of these matches starts. None is empty.
    Tiling(&'m Positions),
}

impl Automata<'_> {
    /// The leftmost-longest match of the whole pattern that starts at or after `from`.
    pub fn simulate(
        &mut self,
        from: usize,
        tracer: &mut Tracer<'_>,
        best_attempt: &mut BestAttempt,
    ) -> Option<Span> {
        let (hir, text) = (self.hir, self.text);
        let Cache {
            alphabet,
            closure,
            steps,
            ..
        } = &mut *self.cache;
        let nfa = self.nfas.get(hir, Direction::Forward);
        let pattern_of = |state: StateId| &hir[nfa.origins[state as usize]].span;
        let mut threads = Threads::new(nfa, hir.root());
        let mut found: Option<Span> = None;
        let mut at = from;
        loop {
            *steps += 1;
            let sides = alphabet.sides_at(hir, text, at);
            if let Some(start) = threads.settle(closure, sides) {
                found = Some(start..at);
                threads.waiting.retain(|thread| thread.origin <= start);
            }
            if found.is_none() && threads.begin(closure, at, sides) {
                found = Some(at..at);
            }
            if tracer.is_on() {
                for thread in &threads.waiting {
                    best_attempt.note(thread.origin..at, pattern_of(thread.state));
                }
                let live = threads.waiting.iter().map(|thread| LiveState {
                    id: thread.state as usize,
                    pattern: pattern_of(thread.state).clone(),
                    start: thread.origin,
                });
                tracer.step(|| Event::States {
                    at,
                    live: live.collect(),
                });
            }
            let (symbol, length) = alphabet.after(hir, text, at);
            threads.consume(alphabet, symbol);
            if length == 0 || found.is_some() && threads.arrived.is_empty() {
                return found;
            }
            at += length;
        }
    }

    /// The longest match of `node` from each position in `span` that has one, last first. One
    /// backward pass finds them all.
    pub fn longest_matches(&mut self, node: NodeId, span: &Span, ending: Ending<'_>) -> Vec<Span> {
        let (hir, text) = (self.hir, self.text);
        let Cache {
            alphabet,
            closure,
            steps,
            ..
        } = &mut *self.cache;
        let mut threads = Threads::new(self.nfas.get(hir, Direction::Backward), node);
        let mut matches = Vec::new();
        let mut at = span.end;
        loop {
            *steps += 1;
            let sides = alphabet.sides_at(hir, text, at);
            let end = threads.settle(closure, sides);
            matches.extend(end.map(|end| at..end));
            match ending {
                Ending::Anywhere if threads.begin(closure, at, sides) => matches.push(at..at),
                Ending::Tiling(ends) if end.is_some() || ends.contains(at) => {
                    threads.begin(closure, at, sides);
                }
                _ => {}
            }
            if at <= span.start {
                return matches;
            }
            let (symbol, length) = alphabet.before(hir, text, at);
            threads.consume(alphabet, symbol);
            at -= length;
        }
    }
}
