//! Which characters there are. musl takes every locale but C for UTF-8, even when none is named. So
//! the name is read here, and `iconv` decodes the other encodings.

use super::legacy::Legacy;
use super::unicode;
use crate::system::terms::locale_name;
use crate::text::Locale;
use crate::text::locale::Native;
use bre::{Charset, Class, Encoding};
use std::sync::OnceLock;

/// Set if the locale's encoding is neither ASCII nor UTF-8.
static LEGACY: OnceLock<Legacy> = OnceLock::new();

#[derive(Debug)]
struct NamedLocale(Encoding);

/// The locale that LC_ALL, LC_CTYPE and LANG name, as `language.encoding@modifier`. One whose
/// encoding is unknown counts as C, like one that is not installed.
pub fn from_environment() -> Locale {
    let name = locale_name().unwrap_or_default();
    let name = name.to_str().and_then(|name| name.split('@').next());
    let (language, encoding) = match name {
        None | Some("" | "C" | "POSIX") => return Locale::new(Charset::bytes()),
        Some(name) => name.split_once('.').unwrap_or((name, "UTF-8")),
    };
    let Some(encoding) = adopt(&encoding.replace(['-', '_'], "").to_ascii_lowercase()) else {
        return Locale::new(Charset::bytes());
    };
    let mut locale = Locale::new(Charset::new(NamedLocale(encoding)));
    locale.native = (language != "C" || encoding != Encoding::Utf8).then_some(Native {
        encode,
        collates_in_order: |first, last| unicode::to_lower(first) <= unicode::to_lower(last),
    });
    locale
}

/// Nothing is loaded from a file.
pub fn load_ahead_of(_files: usize, _locale: &Locale) {}

fn adopt(encoding: &str) -> Option<Encoding> {
    if encoding == "utf8" {
        return Some(Encoding::Utf8);
    }
    let legacy = Legacy::named(encoding)?;
    Some(LEGACY.get_or_init(|| legacy).encoding())
}

fn encode(c: char, out: &mut Vec<u8>) -> bool {
    let spelling = (LEGACY.get()).and_then(|legacy| legacy.spelling_of(c));
    spelling.map(|spelling| out.extend(spelling)).is_some()
}

impl bre::Locale for NamedLocale {
    fn encoding(&self) -> Encoding {
        self.0
    }

    fn decode(&self, bytes: &[u8]) -> Option<(char, usize)> {
        match LEGACY.get() {
            Some(legacy) => legacy.decode(bytes),
            None => bre::decode_utf8(bytes),
        }
    }

    fn is_in_class(&self, c: char, class: Class) -> bool {
        unicode::is_in_class(c, class)
    }

    fn to_upper(&self, c: char) -> char {
        unicode::to_upper(c)
    }

    fn to_lower(&self, c: char) -> char {
        unicode::to_lower(c)
    }
}
