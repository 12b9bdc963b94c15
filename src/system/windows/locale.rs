//! Text is UTF-8, whatever the code page, and has Unicode's classes and cases.

use crate::text::Locale;
use bre::Charset;

/// With `LC_ALL=C` every byte is a character, as on Unix.
pub fn from_environment() -> Locale {
    let mut names = (["LC_ALL", "LC_CTYPE", "LANG"].into_iter()).filter_map(std::env::var_os);
    Locale::new(match names.find(|name| !name.is_empty()) {
        Some(name) if name == "C" || name == "POSIX" => Charset::bytes(),
        _ => Charset::utf8(),
    })
}

pub fn load_ahead_of(_files: usize, _locale: &Locale) {}
