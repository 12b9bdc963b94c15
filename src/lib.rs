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

mod app;
mod audit;
mod bytes;
mod cli;
mod dialect;
mod display;
mod editor;
mod error;
mod io;
mod locale;
mod plan;
mod report;
mod run;
mod script;
mod source;
mod system;

pub use app::main;
pub use dialect::Dialect;
pub use editor::{Editor, Options};
pub use error::Error;
#[doc(hidden)]
pub use system::{allocator::Allocator, arguments};
