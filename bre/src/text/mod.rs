//! Characters: encodings, locales, sets of bytes, and the conditions that look at two neighbours.

mod byte_run;
mod byte_set;
mod charset;
mod locale;
mod look;
mod transcode;
pub(crate) mod utf8;
pub(crate) mod vector;

pub(crate) use byte_run::ByteRun;
pub(crate) use byte_set::ByteSet;
pub use charset::Charset;
pub(crate) use charset::may_be_cases;
pub use locale::{Class, Encoding, Locale};
pub use look::Look;
pub(crate) use look::Side;
pub(crate) use transcode::Transcoded;
pub(crate) use utf8::Unit;
pub use utf8::decode_utf8;
