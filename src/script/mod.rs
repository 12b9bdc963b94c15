//! The script as it is written, and the parser that makes it.

mod ast;
mod extension;
pub mod file_format;
mod parse;

pub use ast::{
    Action, Address, Command, CommandId, Condition, FileId, Part, PrintTime, RangeEnd, RegexId,
    RegexRef, Replacement, Script, ScriptRegex, Selector, Settings, Substitution, Transliteration,
    Values, is_standard_stream,
};
pub use extension::{EscapeContext, Extension};
pub use parse::{is_valid, is_value_name, parse};
