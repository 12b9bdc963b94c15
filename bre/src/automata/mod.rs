//! The Thompson NFA, its simulation and its lazy DFA, and the scans that are made from them.

mod alphabet;
mod dfa;
mod nfa;
mod positions;
mod scan;
mod simulate;

pub(crate) use nfa::{Direction, Nfas, State};
pub(crate) use positions::Positions;
pub(crate) use scan::{Automata, LazyCache};
pub(crate) use simulate::Ending;
