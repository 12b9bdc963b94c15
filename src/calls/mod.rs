//! Finds the calls of sed in shell scripts, Makefiles, Dockerfiles and CI jobs, and runs nothing.
//!
//! The reader of each kind of host file cuts out the text that a shell would be given. `shell` splits
//! that into commands, and `command` says which of them run sed. Every byte remembers its place in the
//! host, and whatever is only known at run time is a hole.
//!
//! No reader fails, and each takes linear time. Hosts hold fragments, templates and other shells'
//! syntax, so a parser that stops at the first error would find few of their calls.

mod command;
mod docker;
mod finder;
mod host;
mod jobs;
mod make;
mod resemblance;
mod shell;
mod text;

pub use finder::{Call, Program};
pub use host::{Host, Kind, Naming};
pub use resemblance::looks_like_script;
pub use text::{HOLE, Word, base_name, ends_in_string};
