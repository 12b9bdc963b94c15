//! `--lint`: what in a script and its options is not portable, and what is a mistake.
//!
//! A mistake must be one. Where a construct has a sound reading too, the checks look for signs of
//! what was meant, and say nothing when in doubt.

mod brackets;
mod check;
mod code;
mod comments;
mod extensions;
mod finding;
mod flow;
mod format;
mod guesses;
mod holes;
mod host_comments;
mod invalid;
mod labels;
mod loops;
mod macos;
mod operators;
mod options;
mod pattern;
mod regexes;
mod sarif;
mod shell_habits;
mod site;
mod slips;

pub use check::{Rules, Subject, Target, check};
pub use code::{ALLOWABLE, Allowed, Code, Severity};
pub use finding::Finding;
pub use format::{Counts, Format, json_object};
pub use guesses::{Outcome, Unknown, check_in_part};
pub use host_comments::HostComments;
pub use options::{InPlaceOption, Oddity, Spelling, TypedOptions, looks_like_options};
pub use site::{Lines, Site, Spot};
