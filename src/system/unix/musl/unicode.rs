//! Classes and cases beyond ASCII, as glibc derives them from Unicode, so that both builds give one
//! answer. musl's own differ: it has no blank beyond ASCII, and gives `ß` an upper case.

use bre::Class;

// In musl these take code points, whatever the locale.
unsafe extern "C" {
    safe fn iswalpha(wide: u32) -> libc::c_int;
    safe fn iswprint(wide: u32) -> libc::c_int;
    safe fn towupper(wide: u32) -> u32;
    safe fn towlower(wide: u32) -> u32;
}

pub fn is_in_class(c: char, class: Class) -> bool {
    // The standard library cannot tell other scripts' digits, which count as letters, from fractions.
    let is_letter = || c.is_alphabetic() || iswalpha(c.into()) != 0;
    let ends_line = matches!(c, '\u{2028}' | '\u{2029}');
    let is_control = c.is_control() || ends_line;
    let is_no_break = matches!(c, '\u{A0}' | '\u{2007}' | '\u{202F}');
    let is_blank = c.is_whitespace() && !is_control && !is_no_break;
    let is_graphic = !is_control && !is_blank && iswprint(c.into()) != 0;
    match class {
        Class::Alnum | Class::Alpha => is_letter(),
        Class::Blank => is_blank,
        Class::Cntrl => is_control,
        Class::Graph => is_graphic,
        Class::Lower => c.is_lowercase() || to_upper(c) != c,
        Class::Print => is_blank || is_graphic,
        Class::Punct => is_graphic && !is_letter(),
        Class::Space => is_blank || ends_line,
        Class::Upper => c.is_uppercase() || to_lower(c) != c,
        // Digits are ASCII.
        _ => false,
    }
}

pub fn to_upper(c: char) -> char {
    match c {
        'ß' => c,
        _ => one_for_one(c, c.to_uppercase(), towupper),
    }
}

pub fn to_lower(c: char) -> char {
    one_for_one(c, c.to_lowercase(), towlower)
}

/// Where the full mapping has several characters, only musl knows the simple one.
fn one_for_one(
    c: char,
    mut full: impl ExactSizeIterator<Item = char>,
    simple: extern "C" fn(u32) -> u32,
) -> char {
    let mapped = match full.len() {
        1 => full.next(),
        _ => char::from_u32(simple(c.into())),
    };
    mapped.unwrap_or(c)
}
