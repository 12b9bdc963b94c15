//! Converts single characters between an encoding and Unicode.

use libc::{c_char, size_t};
use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::sync::{Mutex, PoisonError};

/// Longer than any platform's `MB_LEN_MAX`.
pub const LONGEST_SPELLING: usize = 32;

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

/// A private-use character for one of one or two bytes that has no code point of its own.
pub fn stand_in(spelling: &[u8]) -> Option<char> {
    const PRIVATE_PLANE: u32 = 0xF_0000;
    let number = match *spelling {
        [only] => only.into(),
        [first, second] => u16::from_be_bytes([first, second]),
        _ => return None,
    };
    char::from_u32(PRIVATE_PLANE + u32::from(number))
}

/// Each way has a state, so one thread uses it at a time.
#[derive(Debug)]
pub struct Converter {
    to_utf8: Mutex<Conversion>,
    /// musl reads the Chinese and Korean encodings, but does not write them.
    from_utf8: Option<Mutex<Conversion>>,
}

#[derive(Debug)]
struct Conversion(*mut c_void);

// SAFETY: A conversion belongs to no thread.
unsafe impl Send for Conversion {}

impl Converter {
    /// `None` if the C library does not know the encoding.
    pub fn open(encoding: &CStr) -> Option<Self> {
        Some(Self {
            to_utf8: Conversion::open(encoding, c"UTF-8")?,
            from_utf8: Conversion::open(c"UTF-8", encoding),
        })
    }

    /// `None` unless Unicode has it as one character.
    pub fn code_point_of(&self, spelling: &[u8]) -> Option<char> {
        let text = Conversion::run(&self.to_utf8, spelling)?;
        str::from_utf8(&text).ok()?.parse().ok()
    }

    /// Some converters put a similar character in the place of one that the encoding lacks.
    pub fn spelling_of(&self, c: char) -> Option<Vec<u8>> {
        Conversion::run(
            self.from_utf8.as_ref()?,
            c.encode_utf8(&mut [0; 4]).as_bytes(),
        )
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
        let length = converted.len().checked_sub(room)?;
        (!results.contains(&usize::MAX)).then(|| converted[..length].to_vec())
    }
}
