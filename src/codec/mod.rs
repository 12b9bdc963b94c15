//! `--as-text`: turns a file into clean text with newlines, and such text back into the file's form.
//! Nothing here reads or writes.

mod census;
pub mod crlf;
mod decoder;
mod encoder;
mod form;
#[cfg(test)]
pub mod tests;
mod utf16;

pub use census::Census;
pub use decoder::{Decoder, Malformed};
pub use encoder::{Encoder, NotUtf8};
pub use form::{Encoding, Form, LineEnd};
