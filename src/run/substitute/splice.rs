//! Writes the replacement of an `s` for a list of matches.

use crate::compile::{Form, Replacer};
use crate::script::Part;
use crate::text::bytes::{self, MEDIUM, Room, SHORT};
use crate::text::{Case, Locale};
use bre::Span;

/// Where matches lie further apart than this on average, making room first costs more than it saves.
const DENSE_GAP: usize = 256;
/// So it does for fewer matches than this.
const FEWEST_DENSE_MATCHES: usize = 8;

/// Appends the text from `copied` to the end of the last match, with the matches replaced, and
/// returns how far that got. It stops early once `out` is longer than `most`. `spans` holds each
/// match followed by its groups, and may not be empty.
#[inline(always)]
pub fn splice(
    replacer: &Replacer<'_>,
    text: &[u8],
    mut copied: usize,
    spans: &[Span],
    locale: &Locale,
    most: usize,
    out: &mut Vec<u8>,
) -> usize {
    let (parts, width) = (
        &replacer.substitution.replacement.parts[..],
        1 + replacer.groups(),
    );
    debug_assert!(!spans.is_empty() && spans.len().is_multiple_of(width));
    if spans.len() >= FEWEST_DENSE_MATCHES * width && replacer.form == Form::Brief {
        let end = spans[spans.len() - width].end;
        if (end - copied) * width <= spans.len() * DENSE_GAP {
            splice_dense(text, copied, spans, parts, width, out);
            return end;
        }
    }
    let mut rest = spans;
    while let Some((groups, later)) = rest.split_at_checked(width).filter(|_| out.len() <= most) {
        bytes::append_line(out, text, copied..groups[0].start);
        if replacer.form == Form::ConvertsCase {
            expand_with_case(parts, text, groups, locale, out);
        } else {
            for part in parts {
                part.literal.append_to(out);
                if let Some(number) = part.group {
                    bytes::append(out, text, groups[number].clone());
                }
            }
        }
        (copied, rest) = (groups[0].end, later);
    }
    copied
}

/// Likewise, but `out` is to hold all of the span `whole` and nothing else.
#[inline(always)]
pub fn splice_whole(
    replacer: &Replacer<'_>,
    text: &[u8],
    whole: Span,
    spans: &[Span],
    locale: &Locale,
    most: usize,
    out: &mut Vec<u8>,
) {
    out.clear();
    let copied = splice(replacer, text, whole.start, spans, locale, most, out);
    bytes::append_line(out, text, copied..whole.end);
}

/// Makes room first, so that the loop is little more than its moves.
#[inline(never)]
fn splice_dense(
    text: &[u8],
    copied: usize,
    spans: &[Span],
    parts: &[Part],
    width: usize,
    out: &mut Vec<u8>,
) {
    let (extent, matches) = (spans[spans.len() - width].end - copied, spans.len() / width);
    // No part can add more than its literal for each match and the whole extent.
    let copies = parts
        .iter()
        .filter(|part| part.group.is_some())
        .count()
        .max(1);
    let literals: usize = parts.iter().map(|part| part.literal.len()).sum();
    let start = out.len();
    out.resize(start + extent * copies + matches * literals + MEDIUM, 0);
    let room = Room(&mut out[start..]);
    let unused = if extent < matches * SHORT / 2 {
        fill::<SHORT>(room, text, copied, spans, parts, width)
    } else {
        fill::<MEDIUM>(room, text, copied, spans, parts, width)
    };
    out.truncate(out.len() - unused);
}

/// `GAP` is the size of the move for the text between matches. Returns how much room is left.
#[inline(never)]
fn fill<const GAP: usize>(
    mut room: Room<'_>,
    text: &[u8],
    mut copied: usize,
    spans: &[Span],
    parts: &[Part],
    width: usize,
) -> usize {
    if let [
        Part {
            literal,
            group: None,
            ..
        },
    ] = parts
    {
        let literal = (*literal.head(), literal.len());
        for span in spans {
            room.put::<GAP>(text, copied..span.start);
            room.put::<SHORT>(&literal.0, 0..literal.1);
            copied = span.end;
        }
        return room.0.len();
    }
    for groups in spans.chunks_exact(width) {
        room.put::<GAP>(text, copied..groups[0].start);
        for Part { literal, group, .. } in parts {
            room.put::<SHORT>(literal.head(), 0..literal.len());
            if let Some(number) = group {
                room.put::<SHORT>(text, groups[*number].clone());
            }
        }
        copied = groups[0].end;
    }
    room.0.len()
}

fn expand_with_case(
    parts: &[Part],
    text: &[u8],
    groups: &[Span],
    locale: &Locale,
    out: &mut Vec<u8>,
) {
    // A `\u` or `\l` before an empty group is handed on to the next part.
    let mut carried = None;
    for part in parts {
        let mut first_case = part.first_case.or(carried);
        let captured = part.group.map(|number| &text[groups[number].clone()]);
        if !part.literal.is_empty() {
            convert(&part.literal, first_case.take(), part.case, locale, out);
        }
        if let Some(captured @ [_, ..]) = captured {
            convert(captured, first_case.take(), part.case, locale, out);
        }
        carried = first_case.filter(|_| captured.is_some() && part.first_case.is_some());
    }
}

#[inline(always)]
fn convert(
    mut text: &[u8],
    first_case: Option<Case>,
    case: Option<Case>,
    locale: &Locale,
    out: &mut Vec<u8>,
) {
    if let Some(case) = first_case {
        text = locale.convert_first(text, case, out);
    }
    match case {
        _ if text.is_empty() => {}
        Some(case) => locale.convert_case(text, case, out),
        None => out.extend_from_slice(text),
    }
}
