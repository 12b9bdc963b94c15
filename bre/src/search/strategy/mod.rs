//! The one place that chooses how a pattern is searched for. Every choice gives the same answers.
//!
//! `matchers.rs` chooses what turns a start into a match, and `starts.rs` what finds the starts.
//! `budget.rs` says when a quick choice has wasted enough, and the next takes over. The rest of the
//! crate offers these parts and follows the choice.

mod budget;
mod matchers;
mod reason;
mod starts;

pub(super) use budget::{Budget, CandidateBudget, Marks};
pub(super) use matchers::{OF_LITERAL, Quick, Strategy, Verifier, literal};
pub(super) use starts::{Starts, guides};
