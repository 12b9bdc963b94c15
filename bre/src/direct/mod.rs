//! A direct matcher for patterns that are a flat chain of simple steps, as most in real scripts are.
//!
//! If the steps are literals, looks and repeated sets, plain greedy matching gives POSIX's answer:
//! from two parses, taking the later of each boundary makes a third, so one parse is longest in
//! every part at once, and greedy order finds it first. Back-references, alternatives and
//! repeated groups spoil that, so with them every parse is tried and the best is kept.
//!
//! - **Matches:** sequences of literals, looks, repeated sets and references, with alternatives and
//!   repeated groups whose insides can match in one way only.
//! - **Costs:** a few instructions for each byte, but retries can make that more than linear.
//! - **Gives up:** when its budget is spent. The automata then take over.

mod attempt;
mod chain;
mod compile;
mod literal;
mod retries;
mod run_class;
mod steps;
mod stops;

pub(crate) use attempt::{Attempt, Outcome, Slots};
pub(crate) use chain::{Chain, GroupLinks, Retry, Step, Times};
pub(crate) use literal::Literal;
pub(crate) use run_class::RunClass;
