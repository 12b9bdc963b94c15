//! Linux, macOS and the BSDs. What only Linux can do is in `linux.rs`, and `others.rs` does without.

// With `--cfg plain_unix`, Linux runs the code of the other systems, so that it can be tested there.
#[cfg(all(target_os = "linux", not(plain_unix)))]
mod linux;
#[cfg(all(target_os = "linux", not(plain_unix)))]
use linux as kernel;
#[cfg(any(not(target_os = "linux"), plain_unix))]
mod others;
#[cfg(any(not(target_os = "linux"), plain_unix))]
use others as kernel;

// musl has no locales to load, and a slow allocator.
cfg_select! {
    target_env = "musl" => {
        mod musl;
        pub use musl::{HEAP, locale};
    }
    _ => {
        mod c_locale;
        mod c_utf8;
        pub mod locale;
        mod wide;
        pub use std::alloc::System as HEAP;
    }
}

// The binary has it as a module of its own. Here it is only tested.
#[cfg(test)]
#[path = "musl/copying.rs"]
mod copying;

pub mod attributes;
pub mod files;
mod iconv;
pub mod memory;
pub mod names;
pub mod process;
pub mod replacing;
pub mod room;
pub mod signals;
pub mod streams;

use super::terms::Habits;

pub const HABITS: Habits = Habits {
    edits_as_text: false,
    expands_wildcards: false,
    ignores_case_of_names: false,
};

// With the unwinder linked in, each start-up is spared loading a second shared library.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle,+whole-archive")]
unsafe extern "C" {}
