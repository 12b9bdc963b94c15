//! The C library's locale: its decoding, classes, case mapping and collation.

use bre::{Class, Encoding};
use libc::{c_char, c_int, size_t, wchar_t};
use std::ffi::{CStr, CString, c_void};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

/// Room for any platform's `mbstate_t`. All zeros is the initial state.
type ShiftState = [u64; 16];
/// `wint_t` is 32 bits wide on every Unix.
type WideInt = u32;
#[cfg(target_vendor = "apple")]
type ClassId = u32;
#[cfg(not(target_vendor = "apple"))]
type ClassId = usize;

unsafe extern "C" {
    fn mbrtowc(
        wide: *mut wchar_t,
        bytes: *const c_char,
        length: size_t,
        state: *mut ShiftState,
    ) -> size_t;
    fn mbsinit(state: *const ShiftState) -> c_int;
    fn wcrtomb(bytes: *mut c_char, wide: wchar_t, state: *mut ShiftState) -> size_t;
    fn wcsxfrm_l(
        key: *mut wchar_t,
        text: *const wchar_t,
        capacity: size_t,
        locale: libc::locale_t,
    ) -> size_t;
    fn wctype(name: *const c_char) -> ClassId;
    fn iswctype(wide: WideInt, class: ClassId) -> c_int;
    safe fn towupper(wide: WideInt) -> WideInt;
    safe fn towlower(wide: WideInt) -> WideInt;
}

/// The locale that LC_ALL, LC_CTYPE and LANG select.
#[derive(Debug)]
pub struct SystemLocale {
    encoding: Encoding,
    /// Looking a class up by its name takes far longer than asking it about a character.
    classes: [OnceLock<ClassId>; 12],
}

impl SystemLocale {
    /// Adopts the environment's locale. Gives `None` for the POSIX locale and for one that is not
    /// installed. No other thread may be running.
    pub fn adopt() -> Option<Self> {
        // SAFETY: The argument is a C string, and a result that is not null is one too. It is
        // read before any other call could replace it.
        let is_posix = unsafe {
            let name = libc::setlocale(libc::LC_CTYPE, c"".as_ptr());
            name.is_null() || [c"C", c"POSIX"].contains(&CStr::from_ptr(name))
        };
        if is_posix {
            return None;
        }
        // SAFETY: `nl_langinfo` always returns a C string.
        let is_utf8 = unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) } == c"UTF-8";
        let encoding = if is_utf8 {
            Encoding::Utf8
        } else if (0x80..=u8::MAX).any(|byte| Decoder::default().feed(&[byte]).1 == INCOMPLETE) {
            Encoding::MultiByte
        } else {
            Encoding::SingleByte
        };
        Some(Self {
            encoding,
            classes: Default::default(),
        })
    }
}

/// To be called when a locale has failed to load in mid-run. The C library does not say why, and
/// going on as if it were not installed would silently give other answers.
pub fn require_means_to_load() {
    use rustix::io::Errno;
    let cause = (std::fs::File::open("/").err()).and_then(|error| Errno::from_io_error(&error));
    if let Some(Errno::MFILE | Errno::NFILE) = cause {
        super::signals::die(b"sed: couldn't load the locale: Too many open files\n");
    }
}

/// What `mbrtowc` returns for the beginning of a longer character.
const INCOMPLETE: usize = usize::MAX - 1;

/// Where in a private-use plane the characters lie that Unicode writes as several.
const COMPOUNDS: u32 = 0xF_0000;

#[derive(Default)]
struct Decoder(ShiftState);

impl Decoder {
    /// A wide character, if one came out, and what `mbrtowc` returned.
    fn feed(&mut self, bytes: &[u8]) -> (Option<wchar_t>, usize) {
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
}

/// The first character and its length. No two characters that look different share a value.
fn decode(bytes: &[u8]) -> Option<(char, usize)> {
    let mut decoder = Decoder::default();
    let (wide, length) = decoder.feed(bytes);
    let spelling = bytes.get(..length.max(1))?;
    // CP1255, CP1258 and TCVN hold a letter back, in case an accent follows.
    let wide = wide.or_else(|| decoder.feed(b"\n").0)?;
    // Big5-HKSCS and JIS X 0213 have a letter with its accent as one character. Taken for the
    // letter alone, it would lose the accent in a change of case.
    let code = match *spelling {
        [only] if decoder.holds_more() => COMPOUNDS + u32::from(only),
        [first, second] if decoder.holds_more() => {
            COMPOUNDS + u32::from(u16::from_be_bytes([first, second]))
        }
        _ => wide as u32,
    };
    Some((char::from_u32(code)?, spelling.len()))
}

/// Appends a character in the locale's encoding, and returns false if it has no place there.
pub fn encode(c: char, out: &mut Vec<u8>) -> bool {
    let (start, mut state) = (out.len(), [0; 16]);
    // Some encoders hold a letter back, in case an accent follows. A NUL brings it out.
    for wide in [c as wchar_t, 0] {
        let mut bytes = [0u8; 32];
        // SAFETY: The buffer is longer than any platform's `MB_LEN_MAX`.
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

/// The first level of a character's collation key, which ignores accents and case.
fn primary_weights(c: char) -> Vec<wchar_t> {
    const LEVEL_SEPARATOR: wchar_t = 1;
    // It is a locale object of its own, since other threads may be using the global one.
    static COLLATION: OnceLock<AtomicPtr<c_void>> = OnceLock::new();
    // SAFETY: The name is a C string, and there is no base to modify.
    let load = || unsafe { libc::newlocale(libc::LC_COLLATE_MASK, c"".as_ptr(), null_mut()) };
    let collation = COLLATION
        .get_or_init(|| {
            let collation = load();
            if collation.is_null() {
                require_means_to_load();
            }
            AtomicPtr::new(collation)
        })
        .load(Ordering::Relaxed);
    if collation.is_null() {
        return vec![c as wchar_t];
    }
    let mut key = [0; 64];
    // SAFETY: The text ends in a zero, at most `key.len()` items are written, and the locale is
    // never freed.
    let length = unsafe {
        wcsxfrm_l(
            key.as_mut_ptr(),
            [c as wchar_t, 0].as_ptr(),
            key.len(),
            collation,
        )
    };
    let key = key.get(..length).unwrap_or_default();
    key.iter()
        .copied()
        .take_while(|&weight| weight != LEVEL_SEPARATOR)
        .collect()
}

/// Whether `first` sorts no later than `last`, accents and case aside.
pub fn collates_in_order(first: char, last: char) -> bool {
    primary_weights(first) <= primary_weights(last)
}

impl bre::Locale for SystemLocale {
    fn encoding(&self) -> Encoding {
        self.encoding
    }

    fn decode(&self, bytes: &[u8]) -> Option<(char, usize)> {
        match self.encoding {
            // Shown more, a decoder that waits for an accent would take the next letter too.
            Encoding::SingleByte => decode(bytes.get(..1)?),
            _ => decode(bytes),
        }
    }

    fn is_in_class(&self, c: char, class: Class) -> bool {
        let name = || CString::new(class.name()).unwrap_or_default();
        // SAFETY: The name is a C string.
        let look_up = || unsafe { wctype(name().as_ptr()) };
        let known = self.classes.get(class as usize);
        let id = known.map_or_else(look_up, |id| *id.get_or_init(look_up));
        // SAFETY: The class comes from `wctype`, in the one locale that this process adopts.
        unsafe { iswctype(c.into(), id) != 0 }
    }

    fn to_upper(&self, c: char) -> char {
        char::from_u32(towupper(c.into())).unwrap_or(c)
    }

    fn to_lower(&self, c: char) -> char {
        char::from_u32(towlower(c.into())).unwrap_or(c)
    }

    fn are_equivalent(&self, a: char, b: char) -> bool {
        let weights = primary_weights(a);
        !weights.is_empty() && weights == primary_weights(b)
    }
}
