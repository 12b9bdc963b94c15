//! The trace as one web page, which is written when the run ends.
//!
//! Its size is bounded whatever the script and the input. All text of the user's passes through
//! `markup`, and the page's policy lets nothing load and no other script run.

mod diagram;
mod markup;
mod page;
mod sample;
mod sampler;
mod script;
mod section;

pub use sampler::Html;
