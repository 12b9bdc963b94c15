//! The files of a folder tree that are its own: not those of version control, nor what git ignores.

mod git;
mod walk;

pub use walk::{Entry, Walk, is_binary};
