//! A locale made ready for the matchers: units, word characters and case variants.

use super::byte_set::ByteSet;
use super::locale::{Class, Encoding, Locale, Posix, Unicode};
use super::utf8::{self, STRAY, Unit};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Transcoded text must be valid UTF-8, so there a stray byte takes one of the last code points.
const TRANSCODED_STRAY: Unit = STRAY - 0x100;

/// Lower-case letters that are not the lower case of their own upper case, such as the long s and
/// the final sigma. No mapping leads to them, so they must be listed.
const SECOND_LOWER_CASES: &str = "\u{B5}\u{131}\u{17F}\u{1C5}\u{1C8}\u{1CB}\u{1F2}\u{345}\u{3C2}\
    \u{3D0}\u{3D1}\u{3D5}\u{3D6}\u{3F0}\u{3F1}\u{3F5}\u{1C80}\u{1C81}\u{1C82}\u{1C83}\u{1C84}\
    \u{1C85}\u{1C86}\u{1C87}\u{1C88}\u{1E9B}\u{1FBE}";

/// How bytes form characters, and what kind each character is. Cloning is cheap.
///
/// In a multibyte encoding, a byte that is no character matches only itself.
#[derive(Clone, Debug)]
pub struct Charset {
    encoding: Encoding,
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    locale: Box<dyn Locale>,
    /// The character of each byte, in a single-byte encoding.
    byte_chars: OnceLock<Vec<Option<char>>>,
    /// In another multibyte encoding, the unit and the length that each pair of bytes starts with,
    /// or zero until the locale has been asked.
    pairs: OnceLock<Box<[AtomicU32]>>,
    /// Each of `SECOND_LOWER_CASES` with its upper case.
    second_lower_cases: OnceLock<Vec<(char, char)>>,
}

impl Charset {
    /// The POSIX locale: every byte is a character, and only ASCII has classes and case.
    pub fn bytes() -> Self {
        static BYTES: OnceLock<Charset> = OnceLock::new();
        BYTES.get_or_init(|| Self::new(Posix)).clone()
    }

    /// UTF-8 with Unicode's classes and simple case mapping.
    pub fn utf8() -> Self {
        Self::new(Unicode)
    }

    /// Any other locale.
    pub fn new(locale: impl Locale + 'static) -> Self {
        let encoding = locale.encoding();
        let shared = Shared {
            locale: Box::new(locale),
            byte_chars: OnceLock::new(),
            pairs: OnceLock::new(),
            second_lower_cases: OnceLock::new(),
        };
        Self {
            encoding,
            shared: Arc::new(shared),
        }
    }

    /// The locale behind it.
    pub fn locale(&self) -> &dyn Locale {
        &*self.shared.locale
    }

    /// How its characters are laid out in bytes.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether the matchers see UTF-8, which other multibyte encodings are transcoded to.
    #[inline]
    pub(crate) fn is_multibyte(&self) -> bool {
        self.encoding != Encoding::SingleByte
    }

    /// The first unit of text in the locale's own encoding, and its length.
    #[inline]
    pub(crate) fn decode_native(&self, bytes: &[u8]) -> Option<(Unit, usize)> {
        let first = *bytes.first()?;
        if self.encoding != Encoding::MultiByte || first.is_ascii() {
            return self.decode(bytes);
        }
        let ask = |bytes: &[u8]| {
            let (c, length) = self.shared.locale.decode(bytes)?;
            Some((Unit::from(c), length.clamp(1, bytes.len())))
        };
        let pair = bytes.first_chunk::<2>().and_then(|pair| {
            let known = self
                .shared
                .pairs
                .get_or_init(|| (0..1 << 15).map(|_| AtomicU32::new(0)).collect());
            let entry = &known[usize::from(u16::from_be_bytes(*pair) & 0x7FFF)];
            if entry.load(Relaxed) == 0 {
                let (unit, length) = ask(pair)?;
                entry.store(unit << 2 | length as u32, Relaxed);
            }
            Some((entry.load(Relaxed) >> 2, entry.load(Relaxed) as usize & 3))
        });
        Some(
            pair.or_else(|| ask(bytes))
                .unwrap_or((TRANSCODED_STRAY + Unit::from(first), 1)),
        )
    }

    /// Whether a unit is found by its bytes alone. In encodings such as Big5, a character beyond
    /// ASCII can have two spellings.
    pub(crate) fn has_known_bytes(&self, unit: Unit) -> bool {
        unit < 0x80 || self.encoding != Encoding::MultiByte && !self.is_stray(unit)
    }

    /// The first boundary at or after `at` in text of the locale's own encoding, given one before it.
    pub(crate) fn next_native_boundary(&self, text: &[u8], known: usize, at: usize) -> usize {
        // No encoding has a byte below the digits inside a character.
        let last_single = text[known..at].iter().rposition(|&byte| byte < b'0');
        let mut boundary = last_single.map_or(known, |offset| known + offset + 1);
        while boundary < at {
            boundary += self
                .decode_native(&text[boundary..])
                .map_or(1, |(_, length)| length);
        }
        boundary
    }

    /// The first unit of the text that the matchers see, and its length.
    #[inline]
    pub(crate) fn decode(&self, text: &[u8]) -> Option<(Unit, usize)> {
        if self.is_multibyte() {
            utf8::decode(text)
        } else {
            text.first().map(|&byte| (Unit::from(byte), 1))
        }
    }

    pub(crate) fn encode(&self, unit: Unit, out: &mut Vec<u8>) {
        if self.is_multibyte() {
            utf8::encode(unit, out)
        } else {
            out.push(unit as u8)
        }
    }

    #[inline]
    pub(crate) fn is_boundary(&self, text: &[u8], at: usize) -> bool {
        !self.is_multibyte() || utf8::is_boundary(text, at)
    }

    /// How many byte values are a whole character by themselves.
    pub(crate) fn narrow_count(&self) -> usize {
        if self.is_multibyte() { 128 } else { 256 }
    }

    pub(crate) fn narrow_bytes(&self) -> ByteSet {
        if self.is_multibyte() {
            ByteSet::ALL.without(ByteSet::NON_ASCII)
        } else {
            ByteSet::ALL
        }
    }

    pub(crate) fn is_stray(&self, unit: Unit) -> bool {
        unit >= if self.encoding == Encoding::MultiByte {
            TRANSCODED_STRAY
        } else {
            STRAY
        }
    }

    fn char_of(&self, unit: Unit) -> Option<char> {
        if unit >= 0x80 && !self.is_multibyte() {
            return self.byte_chars()[unit as usize];
        }
        char::from_u32(unit).filter(|_| !self.is_stray(unit))
    }

    fn unit_of(&self, c: char) -> Option<Unit> {
        if c.is_ascii() || self.is_multibyte() {
            return Some(Unit::from(c));
        }
        let byte = self
            .byte_chars()
            .iter()
            .position(|&other| other == Some(c))?;
        Some(byte as Unit)
    }

    fn byte_chars(&self) -> &[Option<char>] {
        let decode = |byte| self.shared.locale.decode(&[byte]).map(|(c, _)| c);
        self.shared
            .byte_chars
            .get_or_init(|| (0..=u8::MAX).map(decode).collect())
    }

    /// A unit's place in ranges: its code point, or its byte if it has none.
    pub(crate) fn rank(&self, unit: Unit) -> u32 {
        self.char_of(unit).map_or(unit & 0xFF, u32::from)
    }

    pub(crate) fn is_in_class(&self, unit: Unit, class: Class) -> bool {
        self.char_of(unit).is_some_and(|c| match c {
            '\0'..='\x7F' => class.holds_ascii(c),
            _ => self.shared.locale.is_in_class(c, class),
        })
    }

    /// Whether word edges take this unit as part of a word. As in GNU sed a stray byte counts as
    /// its Latin-1 character, so that mislabelled text is not split at its accents.
    pub(crate) fn is_word(&self, unit: Unit) -> bool {
        let unit = if self.is_stray(unit) {
            unit & 0xFF
        } else {
            unit
        };
        unit == Unit::from(b'_') || self.is_in_class(unit, Class::Alnum)
    }

    pub(crate) fn are_equivalent(&self, a: Unit, b: Unit) -> bool {
        let chars = self.char_of(a).zip(self.char_of(b));
        a == b || chars.is_some_and(|(a, b)| self.shared.locale.are_equivalent(a, b))
    }

    /// The length of the start of `text` that spells `wanted`, if one does.
    pub(crate) fn prefix_length(
        &self,
        text: &[u8],
        wanted: &[u8],
        ignore_case: bool,
    ) -> Option<usize> {
        if !ignore_case {
            let is_prefix = text.starts_with(wanted) && self.is_boundary(text, wanted.len());
            return is_prefix.then_some(wanted.len());
        }
        let (mut wanted, mut length) = (wanted, 0);
        while let Some((unit, unit_length)) = self.decode(wanted) {
            let (found, found_length) = self.decode(&text[length..])?;
            let is_variant = || self.to_upper(unit) == self.to_upper(found);
            if unit != found && !(may_be_cases(unit, found) && is_variant()) {
                return None;
            }
            wanted = &wanted[unit_length..];
            length += found_length;
        }
        Some(length)
    }

    /// Whether two are clones of one.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    pub(crate) fn to_upper(&self, unit: Unit) -> Unit {
        let upper = self.char_of(unit).map(|c| self.shared.locale.to_upper(c));
        upper.and_then(|c| self.unit_of(c)).unwrap_or(unit)
    }

    pub(crate) fn in_upper_case(&self, mut text: &[u8]) -> Vec<u8> {
        // Turkish is the exception.
        let has_plain_ascii = self.shared.locale.to_upper('i') == 'I';
        if has_plain_ascii && text.is_ascii() {
            return text.to_ascii_uppercase();
        }
        let mut upper = Vec::with_capacity(text.len());
        while let Some((unit, length)) = self.decode(text) {
            self.encode(self.to_upper(unit), &mut upper);
            text = &text[length..];
        }
        upper
    }

    /// The unit, then the others that have the same upper case. Some may come twice.
    pub(crate) fn case_variants(&self, unit: Unit) -> impl Iterator<Item = Unit> {
        let locale = &self.shared.locale;
        let with_upper = move |c| (c, locale.to_upper(c));
        let seconds = (self.shared.second_lower_cases)
            .get_or_init(|| SECOND_LOWER_CASES.chars().map(with_upper).collect());
        let others = self.char_of(unit).into_iter().flat_map(move |c| {
            let upper = locale.to_upper(c);
            [(upper, upper), with_upper(locale.to_lower(upper))]
                .into_iter()
                .chain(seconds.iter().copied())
                .filter(move |&(_, its_upper)| its_upper == upper)
                .filter_map(|(variant, _)| self.unit_of(variant))
        });
        std::iter::once(unit).chain(others)
    }
}

/// False only if no locale takes these two units, or characters that start with these two bytes,
/// for cases of one letter.
#[inline]
pub(crate) fn may_be_cases(a: Unit, b: Unit) -> bool {
    a | b >= 0x80 || a ^ b == 0x20
}
