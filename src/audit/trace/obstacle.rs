//! What a failure has stumbled on, if it is something that editors hide.

use crate::text::Locale;
use bre::{Encoding, Searcher};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub enum Obstacle {
    InvalidUtf8,
    StrayByte,
    CarriageReturn,
}

impl Obstacle {
    /// The one that a text begins with.
    pub fn at(text: &[u8], locale: &Locale) -> Option<Self> {
        let next = locale.first_character(text)?;
        match (next.value, locale.charset.encoding()) {
            (Some('\r'), _) => Some(Self::CarriageReturn),
            (None, Encoding::Utf8) => Some(Self::InvalidUtf8),
            (None, Encoding::MultiByte) => Some(Self::StrayByte),
            _ => None,
        }
    }

    /// The one without which a subject that fails would match. The best try need not end there:
    /// in `.*;$` it runs on past the carriage return.
    pub fn proven(searcher: &mut Searcher, text: &[u8], locale: &Locale) -> Option<Self> {
        let mut is_match = |text: &[u8]| searcher.search(text).is_match() == Ok(true);
        if text.strip_suffix(b"\r").is_some_and(&mut is_match) {
            return Some(Self::CarriageReturn);
        }
        if locale.charset.encoding() != Encoding::Utf8 || text.is_ascii() {
            return None;
        }
        match String::from_utf8_lossy(text) {
            Cow::Owned(mended) => is_match(mended.as_bytes()).then_some(Self::InvalidUtf8),
            Cow::Borrowed(_) => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::InvalidUtf8 => "invalid_utf8",
            Self::StrayByte => "stray_byte",
            Self::CarriageReturn => "crlf",
        }
    }

    /// The cause and the cure.
    pub fn advice(self) -> &'static str {
        match self {
            Self::InvalidUtf8 => "invalid UTF-8, which no . or [...] matches; run with LC_ALL=C",
            Self::StrayByte => "a byte that is no character in this locale; run with LC_ALL=C",
            Self::CarriageReturn => {
                r"a CRLF line end; match the \r, or remove it first with s/\r$//"
            }
        }
    }
}
