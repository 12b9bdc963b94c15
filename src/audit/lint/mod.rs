//! `--lint`: what in a script and its options is not portable, and what is a mistake.
//!
//! A mistake must be one. Where a construct has a sound reading too, the checks look for signs of
//! what was meant, and say nothing when in doubt.

mod check;
mod code;
mod comments;
mod extensions;
mod finding;
mod flow;
mod format;
mod invalid;
mod operators;
mod options;
mod pattern;
mod regexes;
mod slips;

pub use check::{Subject, check};
pub use code::{ALLOWABLE, Allowed, Code, Severity};
pub use finding::{Finding, Site};
pub use format::{Format, json_object};
pub use options::{InPlaceOption, Spelling, looks_like_options};
