//! Windows 10 and later. The items of `unix` say what each of these promises.

pub mod attributes;
mod calls;
pub mod files;
pub mod locale;
pub mod memory;
pub mod names;
pub mod process;
pub mod replacing;
pub mod room;
pub mod signals;
pub mod streams;

use super::terms::Habits;
pub use std::alloc::System as HEAP;

pub const HABITS: Habits = Habits {
    edits_as_text: true,
    expands_wildcards: true,
    ignores_case_of_names: true,
};
