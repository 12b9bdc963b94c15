//! Writes errors, warnings, hints and reports.

use crate::diagnostics::{
    Error, Failure, Fragment, Hint, Location, Operation, Origin, Result, Warning,
};
use crate::io::Output;
use crate::script::file_format;
use crate::system::{Standard, streams};
use crate::text::Locale;
use crate::text::bytes::starts_with_typeset_dash;
use crate::text::display::{Palette, Shown, with_carets};
use std::io::{self, IsTerminal};

/// A person at a terminal also sees where the error is, and a hint.
pub fn error(error: &Error, locale: &Locale) {
    let message = error.message();
    if message.is_empty() {
        return;
    }
    say(&[&message]);
    if let Failure::StrayByte(file, line, _) = &*error.0
        && is_watched()
    {
        let (file, cure) = (Shown::new(file, locale).bytes, Hint::StrayByte.words());
        write(
            &[
                b"hint: at ",
                &file[..],
                format!(":{line}; {cure}\n").as_bytes(),
            ]
            .concat(),
        );
    }
    let hint = match &*error.0 {
        Failure::Script { location, hint, .. } => {
            if is_watched() && !location.line.is_empty() {
                let palette = Palette::for_stream(&io::stderr());
                write(&with_carets(
                    &location.line,
                    &location.marked,
                    locale,
                    palette,
                ));
            }
            // That hint is part of the message already.
            hint.filter(|hint| *hint != Hint::CollationRange)
        }
        Failure::Io(Operation::OpenInput, name, _) => {
            starts_with_typeset_dash(name).then_some(Hint::TypesetDash)
        }
        _ => None,
    };
    if let Some(hint) = hint.filter(|_| is_watched()) {
        write(format!("hint: {}\n", hint.words()).as_bytes());
    }
}

pub fn warning(warning: &Warning, location: &Location) {
    say(&[&location.heading, b": warning: ", &warning.message()]);
}

/// Warns of each script file that was saved in a way that cannot be undone.
pub fn file_formats(fragments: &[Fragment], locale: &Locale) {
    for fragment in fragments {
        if let Origin::File(_) = fragment.origin
            && let Some((kind, at)) = file_format::warning(&fragment.text, locale)
        {
            let mut location = fragment.locate(&(at..at), at);
            location.heading = on_one_line(&location.heading);
            warning(&kind, &location);
        }
    }
}

/// A name from a tree could else begin a line that passes for a message of another's.
pub fn on_one_line(text: &[u8]) -> Vec<u8> {
    let escape = |&byte: &u8| match byte {
        ..b' ' | 0x7F => byte.escape_ascii().collect(),
        _ => vec![byte],
    };
    text.iter().flat_map(escape).collect()
}

/// A warning that has no place in the script.
pub fn remark(heading: &str, warning: &Warning) {
    say(&[heading.as_bytes(), &warning.message()]);
}

/// Writes to standard output.
pub fn print(text: &[u8]) -> Result<()> {
    let mut output = Output::standard_output();
    output.write(text).and_then(|()| output.flush())
}

/// Whether a person reads the diagnostics. Hints are for people alone.
pub fn is_watched() -> bool {
    io::stderr().is_terminal()
}

/// Writes one diagnostic.
pub fn say(parts: &[&[u8]]) {
    write(&[b"sed: ", &parts.concat()[..], b"\n"].concat());
}

/// If standard error itself fails, there is nowhere left to say so.
pub fn write(text: &[u8]) {
    let _ = streams::write_all(&streams::standard(Standard::Error), text);
}
