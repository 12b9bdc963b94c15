//! POSIX basic and extended regular expressions on bytes.
//!
//! The match is the leftmost and longest one, and every group holds what POSIX says it holds.
//! Without back-references the time is linear in the subject, groups included.
//!
//! ```
//! use bre::{Options, Regex, Syntax};
//!
//! let regex = Regex::new(b"(a|ab)(c|bcd)(d*)", &Options::new(Syntax::Extended))?;
//! let groups = regex.captures(b"abcd")?.expect("a match");
//! assert_eq!(groups, [Some(0..4), Some(0..2), Some(2..3), Some(3..4)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For many searches, keep a [`Searcher`]: it holds the automata that earlier searches built.
//! To see why a pattern matched as it did, use the [`trace`] module.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod alphabet;
mod analysis;
mod automata;
mod backtrack;
mod batch;
mod byte_set;
mod chain;
mod char_set;
mod charset;
mod dfa;
mod error;
mod hash;
mod locale;
mod look;
mod marks;
mod minimal;
mod nfa;
mod options;
mod program;
mod recurrence;
mod regex;
mod required;
mod search;
mod simulate;
mod split;
mod starts;
mod syntax;
pub mod trace;
mod transcode;
mod tree;
mod utf8;

pub use batch::{Batch, Wanted};
pub use charset::Charset;
pub use error::{Error, ErrorKind, WorkLimitReached};
pub use locale::{Class, Encoding, Locale};
pub use look::Look;
pub use options::{Matcher, Options, Syntax};
pub use regex::Regex;
pub use search::{Search, Searcher};
pub use utf8::decode_utf8;

/// A range of byte offsets in a pattern or a subject.
pub type Span = std::ops::Range<usize>;
