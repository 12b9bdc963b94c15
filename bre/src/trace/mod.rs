//! Why a pattern matched as it did.
//!
//! [`Regex::tokens`](crate::Regex::tokens) says how a pattern was read,
//! [`Regex::graph`](crate::Regex::graph) gives its NFA, and
//! [`Search::trace_at`](crate::Search::trace_at) reports [`Event`]s from the matchers as they work.
//!
//! ```
//! use bre::trace::Event;
//! use bre::{Options, Regex, Syntax};
//!
//! let regex = Regex::new(b"(a|ab)(c|bcd)(d*)", &Options::new(Syntax::Extended))?;
//! let mut choices = Vec::new();
//! regex.searcher().search(b"abcd").trace_at(0, false, &mut |event| {
//!     if let Event::Choice { group: Some(1), ends, chosen, .. } = event {
//!         choices.push((ends, chosen));
//!     }
//! })?;
//! assert_eq!(choices, [(vec![1, 2], 2)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod events;
mod tracer;

pub use crate::syntax::{Meaning, Token};
pub use events::{
    Event, FirstChoice, Graph, GraphState, LiveState, Method, Rule, StateKind, Strategy,
};
pub(crate) use tracer::{BestAttempt, Tracer};
