//! Text is UTF-8, whatever the code page, and has Unicode's classes and cases.

use crate::system::terms::locale_name;
use crate::text::Locale;
use bre::Charset;

/// With `LC_ALL=C` every byte is a character, as on Unix.
pub fn from_environment() -> Locale {
    Locale::new(match locale_name() {
        Some(name) if name == "C" || name == "POSIX" => Charset::bytes(),
        _ => Charset::utf8(),
    })
}

pub fn load_ahead_of(_files: usize, _locale: &Locale) {}
