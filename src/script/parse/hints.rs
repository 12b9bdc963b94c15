//! Guesses the slip behind a fault.

use crate::diagnostics::{Fault, Hint};
use crate::diagnostics::{Fragment, Origin};
use crate::text::Locale;
use crate::text::bytes::starts_with_typeset_dash;
use bre::{ErrorKind, Span};

/// `command` is the part of the fragment that was read for the faulty command.
pub fn likely_cause(fault: &Fault, fragment: &Fragment, command: Span) -> Option<Hint> {
    let read = &fragment.text[command.clone()];
    let line = fragment.text[command.start..]
        .split(|&byte| byte == b'\n')
        .next()?;
    let from_last_read = &fragment.text[command.end.saturating_sub(1)..];
    let has = |text: &str| memchr::memmem::find(read, text.as_bytes()).is_some();
    let slashes = line.iter().filter(|&&byte| byte == b'/').count();
    let lacks_group =
        matches!(fault, Fault::NoSuchGroup(_)) || fault.is_regex(ErrorKind::InvalidBackReference);
    match fault {
        Fault::StrayByte => Some(Hint::StrayByte),
        Fault::UnterminatedSubstitution if is_split_by_newline(fragment, command.clone()) => {
            Some(Hint::NewlineInValue)
        }
        Fault::Regex(_) | Fault::StrictRegex(_)
            if ["(?", "*?", "+?", r"\w-", r"\d-", r"\s-"]
                .into_iter()
                .any(has) =>
        {
            Some(Hint::PerlSyntax)
        }
        Fault::UnknownCommand(_) if starts_with_typeset_dash(from_last_read) => {
            Some(Hint::TypesetDash)
        }
        Fault::ModifiedEmptyRegex => Some(Hint::EmptyVariable),
        Fault::UnknownFlag if has("s/") && slashes > 3 => Some(Hint::SlashInPath),
        Fault::UnknownFlag if !read.ends_with(b"\r") && has_stray_delimiter(read, line) => {
            Some(Hint::StrayDelimiter)
        }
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

/// What a bad range was meant to be. One such as `a-Z` runs forwards in the collation of a language's
/// locale, but not by code point.
pub fn bad_range(fault: &Fault, range: &[u8], locale: &Locale) -> Option<Hint> {
    if !fault.is_regex(ErrorKind::InvalidRange) {
        return None;
    }
    let ends: Vec<_> = locale
        .characters(range)
        .filter_map(|end| end.value)
        .collect();
    match ends[..] {
        [first, '-', last] if first.is_alphanumeric() && last.is_alphanumeric() => {
            (locale.collates_in_order(first, last)).then_some(Hint::CollationRange)
        }
        _ => Some(Hint::HyphenInBracket),
    }
}

/// The delimiter of the `s` in what has been read of a command.
fn delimiter_of(read: &[u8]) -> Option<u8> {
    let is_start = |pair: &&[u8; 2]| pair[0] == b's' && pair[1].is_ascii_punctuation();
    read.array_windows().find(is_start).map(|pair| pair[1])
}

fn has_stray_delimiter(read: &[u8], line: &[u8]) -> bool {
    delimiter_of(read).is_some_and(|delimiter| memchr::memchr_iter(delimiter, line).count() > 3)
}

/// Whether an `s` on the command line stops at a newline, and its delimiter comes on a later line.
fn is_split_by_newline(fragment: &Fragment, command: Span) -> bool {
    let rest = &fragment.text[command.end..];
    matches!(fragment.origin, Origin::Expression(_))
        && rest.starts_with(b"\n")
        && delimiter_of(&fragment.text[command]).is_some_and(|delimiter| rest.contains(&delimiter))
}
