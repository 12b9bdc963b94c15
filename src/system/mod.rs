//! Calls into the C library. But for the entry point, this is the only place with `unsafe` code.

#![allow(unsafe_code)]

pub mod allocator;
mod c_utf8;
pub mod descriptors;
mod locale;
pub mod memory;
pub mod signals;

use crate::text::{Locale, Native};
use bre::Charset;
use std::ffi::{CStr, OsStr, OsString, c_char, c_int};
use std::fs::File;
use std::io;
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStrExt;

/// The arguments of C's `main`.
///
/// # Safety
///
/// `arguments` must point to `count` C strings, which live as long as the process.
pub unsafe fn arguments(
    count: c_int,
    arguments: *const *const c_char,
) -> impl Iterator<Item = OsString> {
    (0..count as usize).map(move |index| {
        // SAFETY: The caller vouches for this many strings.
        let argument = unsafe { CStr::from_ptr(*arguments.add(index)) };
        OsStr::from_bytes(argument.to_bytes()).to_owned()
    })
}

/// The locale that LC_ALL, LC_CTYPE and LANG select. No other thread may be running.
pub fn locale_from_environment() -> Locale {
    if let Some(locale) = c_utf8::CUtf8::if_chosen() {
        return Locale::new(Charset::new(locale));
    }
    let native = Native {
        encode: locale::encode,
        collates_in_order: locale::collates_in_order,
    };
    match locale::SystemLocale::adopt() {
        Some(locale) => Locale::native(Charset::new(locale), native),
        None => Locale::new(Charset::bytes()),
    }
}

/// Parts of a locale are loaded on first use, which takes a descriptor. This loads them now unless
/// one is sure to be free while the run has this many more files open.
pub fn load_locale_ahead_of(files: usize, locale: &Locale) {
    if locale.is_multibyte() || locale.is_native() {
        if descriptors::has_free(files + 1) {
            return;
        }
        locale.charset.locale().are_equivalent('é', 'e');
    }
}

/// The arguments of the process that started this one, if the system tells them.
pub fn command_of_parent() -> Option<Vec<Vec<u8>>> {
    let name = format!("/proc/{}/cmdline", std::os::unix::process::parent_id());
    let text = std::fs::read(name).ok().filter(|text| !text.is_empty())?;
    let arguments = text
        .strip_suffix(b"\0")
        .unwrap_or(&text)
        .split(|&byte| byte == 0);
    Some(arguments.map(<[u8]>::to_vec).collect())
}

/// Closes a file and reports the error that dropping it would hide.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: The file gave its descriptor up, so nothing else will use or close it.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

// With the unwinder linked in, each start-up is spared loading a second shared library.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle,+whole-archive")]
unsafe extern "C" {}
