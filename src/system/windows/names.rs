//! A name's bytes are UTF-8, in which half a surrogate pair can stand alone, as it can in UTF-16.

use std::ffi::{OsStr, OsString};
use std::path::Path;

/// Whether `OsStr::as_encoded_bytes` could have given these.
fn is_encoded(mut bytes: &[u8]) -> bool {
    loop {
        let Err(error) = str::from_utf8(bytes) else {
            return true;
        };
        bytes = match bytes[error.valid_up_to()..] {
            // The two halves of a pair are always written as one character.
            [0xED, 0xA0..=0xAF, _, 0xED, 0xB0..=0xBF, ..] => return false,
            [0xED, 0xA0..=0xBF, 0x80..=0xBF, ref rest @ ..] => rest,
            _ => return false,
        };
    }
}

fn os_str(bytes: &[u8]) -> Option<&OsStr> {
    // SAFETY: They have just been checked.
    is_encoded(bytes).then(|| unsafe { OsStr::from_encoded_bytes_unchecked(bytes) })
}

pub fn path(name: &[u8]) -> &Path {
    match name {
        b"/dev/null" => Path::new(r"\\.\NUL"),
        // A script can name a file by any bytes. Those that are no text get a name that none can have.
        _ => Path::new(os_str(name).unwrap_or(OsStr::new("<not UTF-8>"))),
    }
}

pub fn os_string(bytes: Vec<u8>) -> OsString {
    os_str(&bytes).map_or_else(
        || String::from_utf8_lossy(&bytes).into_owned().into(),
        OsStr::to_owned,
    )
}

pub fn folder_of(name: &[u8]) -> &[u8] {
    match (memchr::memrchr2(b'/', b'\\', name), name) {
        (Some(separator), _) => &name[..=separator],
        (None, [drive, b':', ..]) if drive.is_ascii_alphabetic() => &name[..2],
        (None, _) => b"",
    }
}

pub fn with_slashes(name: &[u8]) -> Vec<u8> {
    let slash = |&byte: &u8| if byte == b'\\' { b'/' } else { byte };
    name.iter().map(slash).collect()
}

/// Whether Windows takes it as it is, so that `/` parts no folders.
pub(super) fn is_verbatim(name: &[u8]) -> bool {
    name.starts_with(br"\\?\")
}

pub fn inside(folder: &[u8], entry: &[u8]) -> Vec<u8> {
    let separator: &[u8] = match folder {
        _ if folder_of(folder) == folder => b"",
        _ if is_verbatim(folder) => br"\",
        _ => b"/",
    };
    [folder, separator, entry].concat()
}
