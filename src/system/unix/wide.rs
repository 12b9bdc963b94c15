//! The C library's wide characters, and their code points. Where the two differ, `iconv` is asked.

use super::kernel::HAS_UNICODE_WIDE_CHARACTERS;
use libc::{c_char, c_int, size_t, wchar_t};
use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::sync::{Mutex, OnceLock, PoisonError};

/// Room for any platform's `mbstate_t`. All zeros is the initial state.
type ShiftState = [u64; 16];
/// Longer than any platform's `MB_LEN_MAX`.
const LONGEST_SPELLING: usize = 32;

/// What `mbrtowc` returns for the beginning of a longer character.
pub const INCOMPLETE: usize = usize::MAX - 1;

/// Where in a private-use plane the characters lie that Unicode writes as several.
const COMPOUNDS: u32 = 0xF_0000;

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

// The crate `libc` is about to drop these for Apple's systems.
#[cfg_attr(target_vendor = "apple", link(name = "iconv"))]
unsafe extern "C" {
    fn iconv_open(to: *const c_char, from: *const c_char) -> *mut c_void;
    fn iconv(
        conversion: *mut c_void,
        from: *mut *mut c_char,
        left: *mut size_t,
        to: *mut *mut c_char,
        room: *mut size_t,
    ) -> size_t;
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
    let compound = match *spelling {
        [only] => char::from_u32(COMPOUNDS + u32::from(only)),
        [first, second] => {
            char::from_u32(COMPOUNDS + u32::from(u16::from_be_bytes([first, second])))
        }
        _ => None,
    };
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

/// Between the locale's encoding and UTF-8. Each way has a state, so one thread uses it at a time.
struct Converter {
    to_utf8: Mutex<Conversion>,
    from_utf8: Mutex<Conversion>,
}

struct Conversion(*mut c_void);

// SAFETY: A conversion belongs to no thread.
unsafe impl Send for Conversion {}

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
        Some(Converter {
            to_utf8: Conversion::open(encoding, c"UTF-8")?,
            from_utf8: Conversion::open(c"UTF-8", encoding)?,
        })
    };
    CONVERTER.get_or_init(open).as_ref()
}

impl Converter {
    /// `None` unless Unicode has it as one character.
    fn code_point_of(&self, spelling: &[u8]) -> Option<char> {
        let text = Conversion::run(&self.to_utf8, spelling)?;
        str::from_utf8(&text).ok()?.parse().ok()
    }

    /// Some converters put a similar character in the place of one that the encoding lacks.
    fn spelling_of(&self, c: char) -> Option<Vec<u8>> {
        Conversion::run(&self.from_utf8, c.encode_utf8(&mut [0; 4]).as_bytes())
            .filter(|spelling| self.code_point_of(spelling) == Some(c))
    }
}

impl Conversion {
    fn open(from: &CStr, to: &CStr) -> Option<Mutex<Self>> {
        // SAFETY: Both are C strings.
        let conversion = unsafe { iconv_open(to.as_ptr(), from.as_ptr()) };
        (conversion as isize != -1).then(|| Mutex::new(Self(conversion)))
    }

    fn run(this: &Mutex<Self>, text: &[u8]) -> Option<Vec<u8>> {
        let this = this.lock().unwrap_or_else(PoisonError::into_inner);
        let mut converted = [0u8; LONGEST_SPELLING];
        let (mut from, mut left) = (text.as_ptr().cast_mut().cast(), text.len());
        let (mut to, mut room) = (converted.as_mut_ptr().cast(), converted.len());
        // SAFETY: Each pointer is to as many bytes as its count says, and the text is only read. The
        // second call brings out a letter that was held back, and resets the state.
        let results = unsafe {
            [
                iconv(this.0, &mut from, &mut left, &mut to, &mut room),
                iconv(this.0, null_mut(), null_mut(), &mut to, &mut room),
            ]
        };
        (!results.contains(&usize::MAX)).then(|| converted[..converted.len() - room].to_vec())
    }
}
