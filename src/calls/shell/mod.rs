//! Splits shell text into simple commands, with as much of the grammar as that takes.

mod commands;
mod here_documents;
mod scanner;
mod words;

pub use commands::scan;
