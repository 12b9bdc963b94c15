//! For `--compare`: finds the line of the input that has the byte on which a regex has failed.

use crate::diagnostics::Hint;
use crate::io::{Operand, Recordings};
use crate::script::Settings;
use crate::system::names::path;
use crate::text::display::{Palette, Shown, with_carets};
use std::io::{self, BufRead, BufReader, Read};

/// The regex was tried on `text`, at `line` of `file`.
pub fn explain(
    (file, line, text): (&[u8], u64, &[u8]),
    inputs: &[Operand<'_>],
    settings: &Settings,
    recordings: &Recordings,
) -> Vec<u8> {
    let locale = &settings.locale;
    let culprit = (text.split(|&byte| byte == settings.delimiter))
        .find(|line| locale.first_stray_byte(line).is_some());
    let (mut same, mut latest) = (None, None);
    recordings.rewind();
    for input in inputs {
        let is_last = input.file_name().unwrap_or(b"-") == file;
        let lines = open(input, recordings)
            .into_iter()
            .flat_map(|source| BufReader::new(source).split(settings.delimiter));
        for (number, text) in
            (1..=if is_last { line } else { u64::MAX }).zip(lines.map_while(io::Result::ok))
        {
            if let Some(at) = locale.first_stray_byte(&text) {
                // If the script has changed the line, the last one with such a byte is the likeliest.
                let found = if Some(&text[..]) == culprit {
                    &mut same
                } else {
                    &mut latest
                };
                *found = Some((input.file_name().unwrap_or(b"stdin"), number, at, text));
            }
        }
        if is_last {
            break;
        }
    }
    let (name, words, picture) = match same.or(latest) {
        Some((name, number, at, text)) => (
            name,
            format!(" line {number}"),
            with_carets(
                &text,
                &(at..at + 1),
                locale,
                Palette::for_stream(&io::stdout()),
            ),
        ),
        None => (file, format!(" line {line}: the pattern space"), Vec::new()),
    };
    let words = format!("{words} has a byte that is no character in this locale\n");
    let cure = format!("cure: {}\n", Hint::StrayByte.words());
    [
        b"cause: ",
        &Shown::new(name, locale).bytes[..],
        words.as_bytes(),
        &picture,
        cure.as_bytes(),
    ]
    .concat()
}

fn open(input: &Operand<'_>, recordings: &Recordings) -> Option<Box<dyn Read>> {
    Some(match input.file_name() {
        None => Box::new(recordings.standard_input().ok()?),
        Some(name) if let Some(playback) = recordings.open(name) => Box::new(playback),
        Some(name) => Box::new(std::fs::File::open(path(name)).ok()?),
    })
}
