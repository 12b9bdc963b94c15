//! One destination of text, and the ways to write to it.

mod buffered;
mod channel;
mod encoding;

pub use buffered::Output;
pub(super) use buffered::Sink;
pub use channel::Channel;
pub(super) use channel::{LastLine, Route};
