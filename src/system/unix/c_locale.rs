//! The C library's locale: its decoding, classes, case mapping and collation.

use super::wide::{self, Decoder, INCOMPLETE, decode};
use bre::{Class, Encoding};
use libc::{c_char, c_int, wchar_t};
use std::ffi::{CStr, CString, c_void};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

/// `wint_t` is 32 bits wide on every Unix.
type WideInt = u32;
#[cfg(target_vendor = "apple")]
type ClassId = u32;
#[cfg(not(target_vendor = "apple"))]
type ClassId = usize;

unsafe extern "C" {
    fn wcscoll_l(first: *const wchar_t, second: *const wchar_t, locale: libc::locale_t) -> c_int;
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

/// The locale that LC_COLLATE selects, or null. It is an object of its own, since other threads may
/// be using the global one.
fn collation() -> libc::locale_t {
    static COLLATION: OnceLock<AtomicPtr<c_void>> = OnceLock::new();
    let load = || {
        // SAFETY: The name is a C string, and there is no base to modify.
        let collation = unsafe { libc::newlocale(libc::LC_COLLATE_MASK, c"".as_ptr(), null_mut()) };
        if collation.is_null() {
            require_means_to_load();
        }
        AtomicPtr::new(collation)
    };
    COLLATION.get_or_init(load).load(Ordering::Relaxed)
}

/// Whether `first` sorts no later than `last`, accents and case aside. `None` stands for no text.
///
/// Each C library has its own form of collation key. But in all of them, a later character counts
/// for more than accents and case, and for less than an earlier character. So each is followed by a digit.
fn is_in_order(first: Option<char>, last: Option<char>, [low, high]: [char; 2]) -> bool {
    let collation = collation();
    let text = |c: Option<char>, digit: char| match c {
        Some(c) => Some([wide::of_char(c)?, digit as wchar_t, 0]),
        None => Some([digit as wchar_t, 0, 0]),
    };
    match (text(first, low), text(last, high)) {
        // SAFETY: Both texts end in a zero, and the locale is never freed.
        (Some(first), Some(last)) if !collation.is_null() => unsafe {
            wcscoll_l(first.as_ptr(), last.as_ptr(), collation) < 0
        },
        _ => first <= last,
    }
}

pub fn collates_in_order(first: char, last: char) -> bool {
    is_in_order(Some(first), Some(last), ['0', '1'])
}

fn in_other_case(c: char, convert: extern "C" fn(WideInt) -> WideInt) -> char {
    (wide::of_char(c))
        .and_then(|wide| wide::to_char(convert(wide as WideInt) as wchar_t))
        .unwrap_or(c)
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
        wide::of_char(c).is_some_and(|wide| unsafe { iswctype(wide as WideInt, id) != 0 })
    }

    fn to_upper(&self, c: char) -> char {
        in_other_case(c, towupper)
    }

    fn to_lower(&self, c: char) -> char {
        in_other_case(c, towlower)
    }

    fn are_equivalent(&self, a: char, b: char) -> bool {
        // A character can itself sort as digits, and so be taken for one pair of them, but not for both.
        let are_alike = |a, b| {
            ([['0', '1'], ['8', '9']].into_iter())
                .all(|digits| is_in_order(a, b, digits) && is_in_order(b, a, digits))
        };
        // Those that sorting ignores are not thereby equivalent.
        are_alike(Some(a), Some(b)) && !are_alike(Some(a), None)
    }
}
