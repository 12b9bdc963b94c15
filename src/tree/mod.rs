//! The files of a folder tree that are its own: not those of version control, nor what git ignores.

mod git;
mod glob;
mod selection;
mod walk;
pub mod wildcards;

pub use selection::{Event, Filter, NamePattern, Selection};
pub use walk::{Entry, Walk, is_binary};
