//! The C library's wide characters, and their code points. Where the two differ, `iconv` is asked.

use super::iconv::{Converter, LONGEST_SPELLING, stand_in};
use super::kernel::HAS_UNICODE_WIDE_CHARACTERS;
use libc::{c_char, c_int, size_t, wchar_t};
use std::ffi::CStr;
use std::sync::OnceLock;

/// Room for any platform's `mbstate_t`. All zeros is the initial state.
type ShiftState = [u64; 16];

/// What `mbrtowc` returns for the beginning of a longer character.
pub const INCOMPLETE: usize = usize::MAX - 1;

unsafe extern "C" {
    fn mbrtowc(
        wide: *mut wchar_t,
        bytes: *const c_char,
        length: size_t,
        state: *mut ShiftState,
    ) -> size_t;
    fn mbsinit(state: *const ShiftState) -> c_int;
    fn wcrtomb(bytes: *mut c_char, wide: wchar_t, state: *mut ShiftState) -> size_t;
}

#[derive(Default)]
pub struct Decoder(ShiftState);

impl Decoder {
    /// A wide character, if one came out, and what `mbrtowc` returned.
    pub fn feed(&mut self, bytes: &[u8]) -> (Option<wchar_t>, usize) {
        let mut wide = wchar_t::MAX;
        // SAFETY: The pointers are valid, and at most `bytes.len()` bytes are read.
        let length = unsafe {
            mbrtowc(
                &raw mut wide,
                bytes.as_ptr().cast(),
                bytes.len(),
                &mut self.0,
            )
        };
        (Some(wide).filter(|&wide| wide != wchar_t::MAX), length)
    }

    fn holds_more(&self) -> bool {
        // SAFETY: The pointer is valid.
        unsafe { mbsinit(&self.0) == 0 }
    }

    /// The wide character that starts a text, and its spelling.
    fn first<'b>(&mut self, bytes: &'b [u8]) -> Option<(wchar_t, &'b [u8])> {
        let (wide, length) = self.feed(bytes);
        let spelling = bytes.get(..length.max(1))?;
        // CP1255, CP1258 and TCVN hold a letter back, in case an accent follows.
        Some((wide.or_else(|| self.feed(b"\n").0)?, spelling))
    }
}

/// The first character and its length. No two characters that look different share a value.
pub fn decode(bytes: &[u8]) -> Option<(char, usize)> {
    let mut decoder = Decoder::default();
    let (wide, spelling) = decoder.first(bytes)?;
    // Big5-HKSCS and JIS X 0213 have a letter with its accent as one character. Taken for the
    // letter alone, it would lose the accent in a change of case.
    let compound = stand_in(spelling);
    let c = match converter() {
        None => (compound.filter(|_| decoder.holds_more())).or(char::from_u32(wide as u32)),
        Some(converter) => converter.code_point_of(spelling).or(compound),
    };
    Some((c?, spelling.len()))
}

/// Appends a character in the locale's encoding, and returns false if it has no place there.
pub fn encode(c: char, out: &mut Vec<u8>) -> bool {
    of_char(c).is_some_and(|wide| spell(wide, out))
}

fn spell(wide: wchar_t, out: &mut Vec<u8>) -> bool {
    let (start, mut state) = (out.len(), [0; 16]);
    // Some encoders hold a letter back, in case an accent follows. A NUL brings it out.
    for wide in [wide, 0] {
        let mut bytes = [0u8; LONGEST_SPELLING];
        // SAFETY: The buffer holds any character.
        let length = unsafe { wcrtomb(bytes.as_mut_ptr().cast(), wide, &mut state) };
        let Some(encoded) = bytes.get(..length) else {
            out.truncate(start);
            return false;
        };
        out.extend_from_slice(encoded);
    }
    out.truncate(out.len().saturating_sub(1).max(start));
    out.len() > start
}

/// `None` if the locale lacks the character.
pub fn of_char(c: char) -> Option<wchar_t> {
    match converter().filter(|_| !c.is_ascii()) {
        None => Some(c as wchar_t),
        Some(converter) => Some(Decoder::default().first(&converter.spelling_of(c)?)?.0),
    }
}

pub fn to_char(wide: wchar_t) -> Option<char> {
    let (c, mut spelling) = (char::from_u32(wide as u32), Vec::new());
    match converter().filter(|_| c.is_none_or(|c| !c.is_ascii())) {
        None => c,
        Some(converter) => spell(wide, &mut spelling)
            .then(|| converter.code_point_of(&spelling))
            .flatten(),
    }
}

/// `None` if wide characters are code points, or if nothing can tell otherwise. The locale must have
/// been adopted.
fn converter() -> Option<&'static Converter> {
    static CONVERTER: OnceLock<Option<Converter>> = OnceLock::new();
    if HAS_UNICODE_WIDE_CHARACTERS {
        return None;
    }
    let open = || {
        // SAFETY: `nl_langinfo` always returns a C string, and the locale is not changed again.
        let encoding = unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) };
        (encoding != c"UTF-8").then_some(())?;
        Converter::open(encoding)
    };
    CONVERTER.get_or_init(open).as_ref()
}
