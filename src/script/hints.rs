//! Guesses the slip behind a fault.

use crate::error::{Fault, Hint};
use crate::locale::Locale;
use crate::source::Fragment;
use bre::{ErrorKind, Span};

/// `command` is the part of the fragment that was read for the faulty command.
pub fn likely_cause(fault: &Fault, fragment: &Fragment, command: Span) -> Option<Hint> {
    let read = &fragment.text[command.clone()];
    let line = fragment.text[command.start..]
        .split(|&byte| byte == b'\n')
        .next()?;
    let has = |text: &str| memchr::memmem::find(read, text.as_bytes()).is_some();
    let slashes = line.iter().filter(|&&byte| byte == b'/').count();
    let lacks_group = matches!(
        fault,
        Fault::NoSuchGroup(_) | Fault::Regex(ErrorKind::InvalidBackReference)
    );
    match fault {
        Fault::UnknownFlag if has("s/") && slashes > 3 => Some(Hint::SlashInPath),
        Fault::UnknownCommand(_)
            if ["‘", "“"]
                .iter()
                .any(|quote| line.starts_with(quote.as_bytes())) =>
        {
            Some(Hint::CurlyQuotes)
        }
        Fault::UnknownFlag | Fault::ExtraCharacters if read.ends_with(b"\r") => {
            Some(Hint::CarriageReturn)
        }
        Fault::UnknownCommand(_) | Fault::ExtraCharacters
            if has("/") && slashes > 2 && !has("s/") =>
        {
            Some(Hint::SlashInAddress)
        }
        _ if lacks_group && fragment.extended && has(r"\(") => Some(Hint::BasicGroups),
        _ if lacks_group && !fragment.extended && has("(") && !has(r"\(") => {
            Some(Hint::ExtendedGroups)
        }
        _ => {
            let is_perl_digit = |at: usize| !read.get(at + 2).is_some_and(u8::is_ascii_digit);
            memchr::memmem::find_iter(read, br"\d")
                .any(is_perl_digit)
                .then_some(Hint::PerlDigit)
        }
    }
}

/// A range such as `a-Z` runs forwards in the collation of a language's locale, but not by code point.
pub fn collation_range(fault: &Fault, range: &[u8], locale: &Locale) -> Option<Hint> {
    if *fault != Fault::Regex(ErrorKind::InvalidRange) {
        return None;
    }
    let ends: Vec<_> = locale
        .characters(range)
        .filter_map(|end| end.value)
        .collect();
    let [first, '-', last] = ends[..] else {
        return None;
    };
    locale
        .collates_in_order(first, last)
        .then_some(Hint::CollationRange)
}
