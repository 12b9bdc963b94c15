//! Characters as the editor needs them: their lengths, their case and whether they print.

use crate::system::locale::{self as system, SystemLocale};
use bre::{Charset, Class, Encoding};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Upper,
    Lower,
}

#[derive(Clone, Debug)]
pub struct Locale {
    pub charset: Charset,
    /// False in Turkish, where the upper case of `i` is not `I`.
    has_plain_ascii_case: bool,
}

/// One character of a text, or one byte that is none.
#[derive(Clone, Copy, Debug)]
pub struct Character<'t> {
    pub bytes: &'t [u8],
    pub value: Option<char>,
}

impl Locale {
    pub fn new(charset: Charset) -> Self {
        let has_plain_ascii_case = charset.locale().to_upper('i') == 'I';
        Self {
            charset,
            has_plain_ascii_case,
        }
    }

    pub fn from_environment() -> Self {
        Self::new(SystemLocale::adopt().map_or_else(Charset::bytes, Charset::new))
    }

    pub fn is_multibyte(&self) -> bool {
        self.charset.encoding() != Encoding::SingleByte
    }

    /// Whether an ASCII byte is a character wherever it stands. In Shift-JIS it may end another.
    pub fn ascii_stands_alone(&self) -> bool {
        self.charset.encoding() != Encoding::MultiByte
    }

    #[inline(always)]
    pub fn first_character<'t>(&self, text: &'t [u8]) -> Option<Character<'t>> {
        let decoded = match *text.first()? {
            byte @ ..0x80 => Some((char::from(byte), 1)),
            _ if self.charset.encoding() == Encoding::Utf8 => bre::decode_utf8(text),
            _ => self.charset.locale().decode(text),
        };
        let bytes = &text[..decoded.map_or(1, |(_, length)| length)];
        Some(Character {
            bytes,
            value: decoded.map(|(c, _)| c),
        })
    }

    #[inline]
    pub fn characters<'t>(&self, mut text: &'t [u8]) -> impl Iterator<Item = Character<'t>> {
        std::iter::from_fn(move || {
            let character = self.first_character(text)?;
            text = &text[character.bytes.len()..];
            Some(character)
        })
    }

    pub fn is_printable(&self, character: Character<'_>) -> bool {
        character
            .value
            .is_some_and(|c| !c.is_control() && self.charset.locale().is_in_class(c, Class::Print))
    }

    /// Appends `text` in another case. What has no such case is copied.
    #[inline(always)]
    pub fn convert_case(&self, text: &[u8], case: Case, out: &mut Vec<u8>) {
        if self.has_plain_ascii_case && text.is_ascii() {
            return match case {
                Case::Upper => out.extend(text.iter().map(u8::to_ascii_uppercase)),
                Case::Lower => out.extend(text.iter().map(u8::to_ascii_lowercase)),
            };
        }
        let mut rest = text;
        while let Some(character) = self.first_character(rest) {
            rest = &rest[character.bytes.len()..];
            let converted = character.value.map(|c| self.in_case(c, case));
            if !converted.is_some_and(|c| self.encode(c, out)) {
                out.extend_from_slice(character.bytes);
            }
        }
    }

    #[inline(always)]
    fn in_case(&self, c: char, case: Case) -> char {
        match case {
            Case::Upper => self.charset.locale().to_upper(c),
            Case::Lower => self.charset.locale().to_lower(c),
        }
    }

    #[inline]
    fn encode(&self, c: char, out: &mut Vec<u8>) -> bool {
        if !c.is_ascii() && self.charset.encoding() != Encoding::Utf8 {
            return system::encode(c, out);
        }
        let mut bytes = [0; 4];
        let length = out.len() + c.encode_utf8(&mut bytes).len();
        out.extend_from_slice(&bytes);
        out.truncate(length);
        true
    }
}
