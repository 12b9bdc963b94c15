//! Reads a script. `state` is the parser of one fragment, and each other file adds a part of the syntax.

mod address;
mod commands;
mod delimited;
mod escapes;
mod fragments;
mod hints;
mod labels;
mod regex;
mod replacement;
mod scanner;
mod state;
mod substitution;
mod text;
mod transliteration;
mod values;

pub use fragments::{is_valid, parse};
pub use values::is_value_name;
