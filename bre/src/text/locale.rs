//! What the engine needs to know about a locale, and the two locales that are built in.

use super::utf8;
use std::fmt::Debug;

/// How a locale lays characters out in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Every byte is a character.
    SingleByte,
    /// UTF-8.
    Utf8,
    /// Any other stateless superset of ASCII, such as EUC-JP or Shift-JIS.
    MultiByte,
}

/// The POSIX character classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the class of its name")]
pub enum Class {
    Alnum,
    Alpha,
    Blank,
    Cntrl,
    Digit,
    Graph,
    Lower,
    Print,
    Punct,
    Space,
    Upper,
    Xdigit,
}

impl Class {
    const NAMES: [(Self, &'static str); 12] = [
        (Self::Alnum, "alnum"),
        (Self::Alpha, "alpha"),
        (Self::Blank, "blank"),
        (Self::Cntrl, "cntrl"),
        (Self::Digit, "digit"),
        (Self::Graph, "graph"),
        (Self::Lower, "lower"),
        (Self::Print, "print"),
        (Self::Punct, "punct"),
        (Self::Space, "space"),
        (Self::Upper, "upper"),
        (Self::Xdigit, "xdigit"),
    ];

    /// The name between `[:` and `:]`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        let entry = Self::NAMES.iter().find(|entry| entry.1.as_bytes() == name);
        entry.map(|entry| entry.0)
    }

    /// Membership in the POSIX locale.
    pub(crate) fn holds_ascii(self, c: char) -> bool {
        match self {
            Self::Alnum => c.is_ascii_alphanumeric(),
            Self::Alpha => c.is_ascii_alphabetic(),
            Self::Blank => matches!(c, ' ' | '\t'),
            Self::Cntrl => c.is_ascii_control(),
            Self::Digit => c.is_ascii_digit(),
            Self::Graph => c.is_ascii_graphic(),
            Self::Lower => c.is_ascii_lowercase(),
            Self::Print => matches!(c, ' '..='~'),
            Self::Punct => c.is_ascii_punctuation(),
            Self::Space => matches!(c, ' ' | '\t'..='\r'),
            Self::Upper => c.is_ascii_uppercase(),
            Self::Xdigit => c.is_ascii_hexdigit(),
        }
    }
}

/// A locale's decoding, classes and case mapping. Wrap it in a [`Charset`](crate::Charset).
///
/// The engine decodes and classifies ASCII itself, and remembers most other answers.
pub trait Locale: Debug + Send + Sync {
    /// How characters are laid out in bytes.
    fn encoding(&self) -> Encoding;
    /// The character that starts `bytes` and its length, or `None` if they start none.
    fn decode(&self, bytes: &[u8]) -> Option<(char, usize)>;
    /// Whether a character belongs to a class.
    fn is_in_class(&self, c: char, class: Class) -> bool;
    /// The upper-case form of a character, or the character itself.
    fn to_upper(&self, c: char) -> char;
    /// The lower-case form of a character, or the character itself.
    fn to_lower(&self, c: char) -> char;
    /// Whether `[[=a=]]` matches `b`.
    fn are_equivalent(&self, a: char, b: char) -> bool {
        a == b
    }
}

/// The POSIX locale: bytes above 127 are characters of no class.
#[derive(Debug)]
pub(crate) struct Posix;

impl Locale for Posix {
    fn encoding(&self) -> Encoding {
        Encoding::SingleByte
    }

    fn decode(&self, bytes: &[u8]) -> Option<(char, usize)> {
        let byte = bytes.first().filter(|byte| byte.is_ascii())?;
        Some((char::from(*byte), 1))
    }

    fn is_in_class(&self, c: char, class: Class) -> bool {
        class.holds_ascii(c)
    }

    fn to_upper(&self, c: char) -> char {
        c.to_ascii_uppercase()
    }

    fn to_lower(&self, c: char) -> char {
        c.to_ascii_lowercase()
    }
}

/// UTF-8 with the standard library's Unicode properties.
#[derive(Debug)]
pub(crate) struct Unicode;

impl Locale for Unicode {
    fn encoding(&self) -> Encoding {
        Encoding::Utf8
    }

    fn decode(&self, bytes: &[u8]) -> Option<(char, usize)> {
        utf8::decode_utf8(bytes)
    }

    fn is_in_class(&self, c: char, class: Class) -> bool {
        let is_graphic = !c.is_control() && !c.is_whitespace();
        match class {
            // POSIX keeps `digit` for ASCII, which leaves other digits to `alpha`.
            Class::Alnum | Class::Alpha => c.is_alphanumeric(),
            Class::Blank => c.is_whitespace() && !matches!(c, '\u{85}' | '\u{2028}' | '\u{2029}'),
            Class::Cntrl => c.is_control(),
            Class::Digit | Class::Xdigit => false,
            Class::Graph => is_graphic,
            Class::Lower => c.is_lowercase(),
            Class::Print => !c.is_control(),
            Class::Punct => is_graphic && !c.is_alphanumeric(),
            Class::Space => c.is_whitespace(),
            Class::Upper => c.is_uppercase(),
        }
    }

    fn to_upper(&self, c: char) -> char {
        sole(c.to_uppercase()).unwrap_or(c)
    }

    fn to_lower(&self, c: char) -> char {
        sole(c.to_lowercase()).unwrap_or(c)
    }
}

fn sole(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}
