//! A unified diff that `patch -p0` applies.

use super::draft::identity;
use crate::io::names::path;
use crate::text::Locale;
use crate::text::display::{Palette, Shown, Style};
use imara_diff::{Algorithm, Diff, Hunk, InternedInput, Token};
use std::io::{self, IsTerminal};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, PathBuf};

const CONTEXT: u32 = 3;

/// `labels` are what to call the two texts.
pub fn unified(labels: [&[u8]; 2], old: &[u8], new: &[u8], locale: &Locale) -> Vec<u8> {
    let (palette, is_watched) = (
        Palette::for_stream(&io::stdout()),
        io::stdout().is_terminal(),
    );
    let lines = InternedInput::new(old, new);
    let hunks: Vec<Hunk> = Diff::compute(Algorithm::Myers, &lines).hunks().collect();
    let mut out = Vec::new();
    for (marker, label) in ["--- ", "+++ "].into_iter().zip(labels) {
        palette.paint(
            Style::Heading,
            &[marker.as_bytes(), label].concat(),
            &mut out,
        );
        out.push(b'\n');
    }
    let write_lines =
        |out: &mut Vec<u8>, sign: u8, style: Option<Style>, side: &[Token], range: Range<u32>| {
            for &token in &side[range.start as usize..range.end as usize] {
                let line = lines.interner[token];
                let mut signed = [&[sign], line.strip_suffix(b"\n").unwrap_or(line)].concat();
                if is_watched {
                    signed = harmless(&signed, locale);
                }
                match style {
                    Some(style) => palette.paint(style, &signed, out),
                    None => out.extend(signed),
                }
                out.extend(
                    if line.ends_with(b"\n") {
                        "\n"
                    } else {
                        "\n\\ No newline at end of file\n"
                    }
                    .bytes(),
                );
            }
        };
    for group in hunks.chunk_by(|a, b| b.before.start - a.before.end <= 2 * CONTEXT) {
        let (first, last) = (&group[0], &group[group.len() - 1]);
        let lead = first.before.start.min(CONTEXT);
        let trail = (lines.before.len() as u32 - last.before.end).min(CONTEXT);
        let before = line_range(first.before.start - lead..last.before.end + trail);
        let after = line_range(first.after.start - lead..last.after.end + trail);
        palette.paint(
            Style::Note,
            format!("@@ -{before} +{after} @@").as_bytes(),
            &mut out,
        );
        out.push(b'\n');
        let mut at = first.before.start - lead;
        for hunk in group {
            write_lines(&mut out, b' ', None, &lines.before, at..hunk.before.start);
            write_lines(
                &mut out,
                b'-',
                Some(Style::Failure),
                &lines.before,
                hunk.before.clone(),
            );
            write_lines(
                &mut out,
                b'+',
                Some(Style::Success),
                &lines.after,
                hunk.after.clone(),
            );
            at = hunk.before.end;
        }
        write_lines(&mut out, b' ', None, &lines.before, at..at + trail);
    }
    out
}

/// A line that cannot drive the terminal. Its tabs stay.
fn harmless(line: &[u8], locale: &Locale) -> Vec<u8> {
    let pieces = line.split(|&byte| byte == b'\t');
    pieces
        .map(|piece| Shown::new(piece, locale).bytes)
        .collect::<Vec<_>>()
        .join(&b'\t')
}

fn line_range(lines: Range<u32>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => lines.end.to_string(),
        count => format!("{},{count}", lines.start + 1),
    }
}

/// `patch` refuses names that leave the working folder, and needs odd ones quoted as in C.
pub fn header_name(name: &[u8]) -> Vec<u8> {
    let leaves = path(name)
        .components()
        .any(|part| matches!(part, Component::RootDir | Component::ParentDir));
    let here = std::env::current_dir().ok().filter(|_| leaves);
    let inside = here.and_then(|here| identity(name).strip_prefix(here).map(PathBuf::from).ok());
    let name = inside
        .as_ref()
        .map_or(name, |inside| inside.as_os_str().as_bytes());
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"\"\\".contains(&byte);
    if name.iter().copied().all(is_plain) {
        return name.to_vec();
    }
    let escape = |&byte: &u8| {
        if is_plain(byte) || byte == b' ' {
            char::from(byte).into()
        } else {
            format!("\\{byte:03o}")
        }
    };
    format!("\"{}\"", name.iter().map(escape).collect::<String>()).into()
}
