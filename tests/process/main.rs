//! What needs a real process: signals, pipes, terminals, permissions and other programs.
//!
//! The ignored tests need root, or the programs that their reasons name. `.ci/run` runs them.

#![cfg(unix)]

mod abbreviations;
mod as_text;
mod charsets;
mod commands;
mod copy;
mod diff;
mod disputed;
mod documents;
mod dry_runs;
mod html;
mod in_place;
mod keep_unchanged;
mod limits;
mod lint;
mod lint_trees;
mod locale;
mod scratch;
mod streams;
mod terminal;
mod threads;
mod trace;
mod trace_script;
mod trees;
mod values;
