//! All that differs between operating systems. But for the entry point, this is the only place with
//! `unsafe` code.
//!
//! Each platform has a folder with the modules that are named below, and each module has the same
//! items in both. Those of `unix` say what is promised. `tests/layout.rs` keeps the names of
//! platforms out of all other code.

#![allow(unsafe_code)]

mod terms;

pub mod stopping;

#[cfg(unix)]
mod unix;
#[cfg(unix)]
use unix as platform;
#[cfg(windows)]
mod windows;
#[cfg(windows)]
use windows as platform;

pub mod allocator;

pub use platform::{
    HABITS, attributes, files, locale, memory, names, process, replacing, room, signals, streams,
};
pub use terms::{Access, Identity, Kind, LARGE, STACK_SIZE, Standard, Status};
