//! The stream editor `sed`, on the exact POSIX regex engine [`bre`].
//!
//! ```
//! use exact_sed::{Editor, Options};
//!
//! let mut options = Options::default();
//! options.extended = true;
//! let editor = Editor::new(r"s/(a|ab)(c|bcd)(d*)/\1,\2,\3/", &options)?;
//! let mut output = Vec::new();
//! editor.edit(&b"abcd\n"[..], &mut output)?;
//! assert_eq!(output, b"ab,c,d\n");
//! # Ok::<(), exact_sed::Error>(())
//! ```

#![warn(missing_docs)]

// Each module imports only from those before it. `tests/layout.rs` holds them to that.
mod diagnostics;

mod text;

mod system;

mod dialect;

mod script;

mod matches;

mod compile;

mod codec;

mod io;

mod tree;

mod calls;

mod audit;

mod run;

mod cli;

mod editor;

pub use cli::main;
pub use diagnostics::{Error, ErrorKind, Position};
pub use dialect::Dialect;
pub use editor::{Editor, Options};
#[doc(hidden)]
pub use system::{allocator::Allocator, process::arguments};
