//! The locale C.UTF-8, whose name says all that ASCII text needs. Loading a locale is a tenth of a
//! short run, so this one waits for the first question about another character.

use super::c_locale::{SystemLocale, require_means_to_load};
use crate::system::terms::locale_name;
use bre::{Charset, Class, Encoding, Locale};
use std::sync::OnceLock;

#[derive(Debug, Default)]
pub struct CUtf8(OnceLock<Charset>);

impl CUtf8 {
    /// This locale, if it is the one that the environment names.
    pub fn if_chosen() -> Option<Self> {
        let name = locale_name()?;
        (name == "C.UTF-8" || name == "C.utf8").then(Self::default)
    }

    /// Unicode's own classes stand in on a system that lacks it.
    fn loaded(&self) -> &dyn Locale {
        let stand_in = || {
            require_means_to_load();
            Charset::utf8()
        };
        let load = || SystemLocale::adopt().map_or_else(stand_in, Charset::new);
        self.0.get_or_init(load).locale()
    }
}

impl Locale for CUtf8 {
    fn encoding(&self) -> Encoding {
        Encoding::Utf8
    }

    fn decode(&self, bytes: &[u8]) -> Option<(char, usize)> {
        bre::decode_utf8(bytes)
    }

    fn is_in_class(&self, c: char, class: Class) -> bool {
        self.loaded().is_in_class(c, class)
    }

    fn to_upper(&self, c: char) -> char {
        if c.is_ascii() {
            c.to_ascii_uppercase()
        } else {
            self.loaded().to_upper(c)
        }
    }

    fn to_lower(&self, c: char) -> char {
        if c.is_ascii() {
            c.to_ascii_lowercase()
        } else {
            self.loaded().to_lower(c)
        }
    }

    fn are_equivalent(&self, a: char, b: char) -> bool {
        self.loaded().are_equivalent(a, b)
    }
}
