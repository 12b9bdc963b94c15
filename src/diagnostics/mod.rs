//! Errors as data, the places in a script that they point at, and their wording.

mod error;
mod source;
mod wording;

pub(crate) use error::{
    BAD_INPUT, CHECK_FAILED, Failure, Fault, Hint, Misuse, Operation, Result, SERIOUS, Warning,
};
pub use error::{Error, ErrorKind};
pub use source::Position;
pub(crate) use source::{Fragment, Location, Origin, Place};
