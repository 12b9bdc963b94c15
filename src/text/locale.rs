//! Characters as the editor needs them: their lengths, their case and whether they print.

use bre::{Charset, Class, Encoding};
use std::sync::OnceLock;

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
    /// Set if the C library answers for it.
    pub native: Option<Native>,
    two_byte_cases: [OnceLock<Box<TwoByteCases>>; 2],
}

/// What only the C library knows about one of its locales.
#[derive(Clone, Copy, Debug)]
pub struct Native {
    /// Appends a character, and returns false if the encoding has no place for it.
    pub encode: fn(char, &mut Vec<u8>) -> bool,
    pub collates_in_order: fn(char, char) -> bool,
}

/// Most alphabets take two bytes in UTF-8. By code point, what each becomes if that takes two too.
type TwoByteCases = [Option<[u8; 2]>; 0x800];

/// One character of a text, or one byte that is none.
#[derive(Clone, Copy, Debug)]
pub struct Character<'t> {
    pub bytes: &'t [u8],
    pub value: Option<char>,
}

impl Character<'_> {
    /// Its bytes as one number. No encoding has a character of more than four.
    #[inline]
    pub fn key(self) -> u32 {
        self.bytes
            .iter()
            .fold(0, |key, &byte| key << 8 | u32::from(byte))
    }
}

impl Locale {
    pub fn new(charset: Charset) -> Self {
        let has_plain_ascii_case = charset.locale().to_upper('i') == 'I';
        Self {
            charset,
            has_plain_ascii_case,
            native: None,
            two_byte_cases: Default::default(),
        }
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

    /// The offset of the first byte that is part of no character, in a multibyte encoding.
    pub fn first_stray_byte(&self, text: &[u8]) -> Option<usize> {
        match self.charset.encoding() {
            Encoding::SingleByte => None,
            Encoding::Utf8 => str::from_utf8(text).err().map(|error| error.valid_up_to()),
            _ => {
                let whole = self.characters(text).take_while(|c| c.value.is_some());
                Some(whole.map(|c| c.bytes.len()).sum()).filter(|&valid| valid < text.len())
            }
        }
    }

    /// Whether the locale sorts `first` no later than `last`.
    pub fn collates_in_order(&self, first: char, last: char) -> bool {
        self.native
            .is_some_and(|native| (native.collates_in_order)(first, last))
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
        while !rest.is_empty() {
            rest = self.convert_first(rest, case, out);
        }
    }

    /// Appends the first character of `text` in another case, and returns the rest.
    #[inline(always)]
    pub fn convert_first<'t>(&self, text: &'t [u8], case: Case, out: &mut Vec<u8>) -> &'t [u8] {
        match *text {
            [byte @ ..0x80, ref rest @ ..] if self.has_plain_ascii_case => {
                out.push(match case {
                    Case::Upper => byte.to_ascii_uppercase(),
                    Case::Lower => byte.to_ascii_lowercase(),
                });
                rest
            }
            _ if self.charset.encoding() == Encoding::Utf8
                && let Some((c, 2)) = bre::decode_utf8(text)
                && let Some(bytes) = self.two_byte_cases(case)[c as usize] =>
            {
                out.extend_from_slice(&bytes);
                &text[2..]
            }
            _ => self.convert_any_first(text, case, out),
        }
    }

    #[inline(never)]
    fn convert_any_first<'t>(&self, text: &'t [u8], case: Case, out: &mut Vec<u8>) -> &'t [u8] {
        let Some(character) = self.first_character(text) else {
            return text;
        };
        // Several spellings can decode to one character, so only a change is encoded anew.
        let converted = (character.value)
            .map(|c| self.in_case(c, case))
            .filter(|&c| Some(c) != character.value);
        if !converted.is_some_and(|c| self.encode(c, out)) {
            out.extend_from_slice(character.bytes);
        }
        &text[character.bytes.len()..]
    }

    #[inline(always)]
    fn two_byte_cases(&self, case: Case) -> &TwoByteCases {
        self.two_byte_cases[case as usize].get_or_init(|| {
            Box::new(std::array::from_fn(|code| {
                let converted = self.in_case(char::from_u32(code as u32)?, case);
                converted
                    .encode_utf8(&mut [0; 4])
                    .as_bytes()
                    .try_into()
                    .ok()
            }))
        })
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
            return self.native.is_some_and(|native| (native.encode)(c, out));
        }
        let mut bytes = [0; 4];
        let length = out.len() + c.encode_utf8(&mut bytes).len();
        out.extend_from_slice(&bytes);
        out.truncate(length);
        true
    }
}
