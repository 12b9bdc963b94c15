//! The runner behind `sed-conformance`, which checks any sed against tables of what a sed must do.
//!
//! The command line and the stored formats are the interface, and exact-sed's
//! `docs/conformance.md` describes them. The items of this library serve that repository's tests
//! and benchmarks, and may change in any release.

#![forbid(unsafe_code)]

mod baseline;
mod case;
mod check;
mod compare;
#[cfg(test)]
mod corpus_rules;
mod export;
mod fault;
mod host;
mod invocation;
mod locale;
mod options;
#[doc(hidden)]
pub mod process;
mod profile;
mod progress;
mod record;
mod regex_through_sed;
mod report;
mod requirement;
mod results;
mod search_path;
mod sed;
mod selection;
mod session;
mod shell;
mod suite;
mod table;
mod tree;
mod words;

#[doc(hidden)]
pub use crate::{
    case::{Answer, RegexRow},
    host::Host,
    session::main,
};
