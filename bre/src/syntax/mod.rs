//! Pattern text to a syntax tree, which lives in an arena until the analysis has read it.

mod ast;
mod bracket;
mod cursor;
mod escape;
mod lexer;
mod literals;
mod names;
mod parser;
mod template;
mod token;

pub(crate) use ast::{Ast, AstKind, Count, Member, SetSyntax};
pub use escape::escape;
pub(crate) use literals::{all_characters, is_plain, required_characters};
pub(crate) use parser::parse;
pub(crate) use template::Template;
pub use token::{Meaning, Token};
