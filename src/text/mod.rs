//! Text is bytes: copying them, reading them as characters, and showing them safely.

pub mod bytes;
pub mod display;
pub mod json;
pub mod lines;
pub mod listing;
pub mod locale;

pub use locale::{Case, Character, Locale};
