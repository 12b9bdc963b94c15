//! The Thompson NFA, its simulation and its lazy DFA, and the scans that are made from them.
//!
//! - **Matches:** any node of a pattern, with its back-references relaxed. It finds spans, not groups.
//! - **Costs:** one lookup for each character once the DFA has seen the move, and at worst a step of
//!   the NFA for each. The DFA's memory is bounded.
//! - **Gives up:** never.

mod alphabet;
mod attempt;
mod class;
mod dfa;
mod nfa;
mod positions;
mod scan;
mod simulate;

pub(crate) use alphabet::{Alphabet, NO_CHARACTER, Symbol};
pub(crate) use attempt::{Attempt, Listing, Outcome};
pub(crate) use class::Class;
pub(crate) use dfa::memory_limit;
pub(crate) use nfa::{Nfas, State};
pub(crate) use positions::Positions;
pub(crate) use scan::{Automata, LazyCache};
pub(crate) use simulate::Ending;
