//! Which characters there are.

use super::c_locale::{self, SystemLocale};
use super::c_utf8::CUtf8;
use super::{streams, wide};
use crate::text::Locale;
use crate::text::locale::Native;
use bre::Charset;

/// The locale that LC_ALL, LC_CTYPE and LANG select. No other thread may be running.
pub fn from_environment() -> Locale {
    if let Some(locale) = CUtf8::if_chosen() {
        return Locale::new(Charset::new(locale));
    }
    let Some(adopted) = SystemLocale::adopt() else {
        return Locale::new(Charset::bytes());
    };
    let mut locale = Locale::new(Charset::new(adopted));
    locale.native = Some(Native {
        encode: wide::encode,
        collates_in_order: c_locale::collates_in_order,
    });
    locale
}

/// Parts of a locale are loaded on first use, which takes a descriptor. This loads them now unless
/// one is sure to be free while the run has this many more files open.
pub fn load_ahead_of(files: usize, locale: &Locale) {
    if locale.is_multibyte() || locale.native.is_some() {
        if streams::has_free(files + 1) {
            return;
        }
        locale.charset.locale().are_equivalent('é', 'e');
    }
}
