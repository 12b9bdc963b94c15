//! POSIX basic and extended regular expressions on bytes.
//!
//! The match is the leftmost and longest one, and every group holds what POSIX says it holds.
//! Without back-references the time is linear in the subject, groups included, except that a minimal
//! repetition inside another repetition or an alternation can take quadratic time.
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

// Each module imports only from those before it. `tests/layout.rs` holds them to that.
mod hash;
mod text;

mod error;
mod options;

mod syntax;

mod hir;

pub mod trace;

mod automata;

mod class_scan;
mod tagged;

mod captures;

mod backtrack;

mod prefilter;

mod batch;

mod search;

mod regex;

mod filter;

pub use error::{Error, ErrorKind, WorkLimitReached};
pub use options::{Matcher, Options, Syntax};
pub use regex::Regex;
pub use search::{CaptureMatches, Matches, Search, Searcher};
pub use syntax::escape;
pub use text::{Charset, Class, Encoding, Locale, Look};

// These serve the editor, and are too particular to its needs to be of use to others.
#[doc(hidden)]
pub use {
    batch::{Batch, Cursor, Wanted},
    filter::Filter,
    text::decode_utf8,
};

/// A range of byte offsets in a pattern or a subject.
pub type Span = std::ops::Range<usize>;
