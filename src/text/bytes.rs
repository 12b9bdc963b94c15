//! Copying the many short pieces that an edit is made of.

use bre::Span;

/// Room for most words, and for most lines.
pub const SHORT: usize = 32;
pub const MEDIUM: usize = 96;
pub const LONG: usize = 2048;

/// Appends a span of `text` that is likely to be no longer than a word.
#[inline(always)]
pub fn append(out: &mut Vec<u8>, text: &[u8], span: Span) {
    append_up_to::<SHORT>(out, text, span);
}

/// Appends a span of `text` that is likely to be no longer than a line.
#[inline(always)]
pub fn append_line(out: &mut Vec<u8>, text: &[u8], span: Span) {
    append_up_to::<MEDIUM>(out, text, span);
}

/// One move of a fixed size beats calling `memcpy`.
#[inline(always)]
fn append_up_to<const SIZE: usize>(out: &mut Vec<u8>, text: &[u8], span: Span) {
    let (rest, length) = (&text[span.start..], span.end - span.start);
    match rest.first_chunk::<SIZE>() {
        Some(chunk) if length <= SIZE => {
            let end = out.len() + length;
            out.extend_from_slice(chunk);
            out.truncate(end);
        }
        _ => append_long(out, &rest[..length]),
    }
}

/// Appends text that may be long. For more than a few kilobytes `memcpy` uses an instruction that
/// some processors run many times slower when the two sides lie at nearly the same place in a page.
#[inline(never)]
pub fn append_long(out: &mut Vec<u8>, text: &[u8]) {
    if text.len() <= LONG {
        return out.extend_from_slice(text);
    }
    out.reserve(text.len());
    text.chunks(LONG)
        .for_each(|piece| out.extend_from_slice(piece));
}

/// As [`append_long`], into room of the same length.
#[inline]
pub fn copy_long(room: &mut [u8], text: &[u8]) {
    if text.len() <= LONG {
        return room.copy_from_slice(text);
    }
    (room.chunks_mut(LONG).zip(text.chunks(LONG)))
        .for_each(|(room, piece)| room.copy_from_slice(piece));
}

/// The unwritten end of a buffer, which the caller has made large enough.
pub struct Room<'b>(pub &'b mut [u8]);

impl Room<'_> {
    /// As [`append`], for a span that is likely to be no longer than `SIZE`.
    #[inline]
    pub fn put<const SIZE: usize>(&mut self, text: &[u8], span: Span) {
        let (room, rest) = (std::mem::take(&mut self.0), &text[span.start..]);
        let length = span.end - span.start;
        match (rest.first_chunk::<SIZE>(), room.first_chunk_mut()) {
            (Some(chunk), Some(target)) if length <= SIZE => *target = *chunk,
            _ => copy_exactly(room, &rest[..length]),
        }
        self.0 = &mut room[length..];
    }
}

/// Inlined, this would be merged with the move of a fixed size into one call of `memcpy`.
#[inline(never)]
fn copy_exactly(room: &mut [u8], text: &[u8]) {
    room[..text.len()].copy_from_slice(text);
}

/// Bytes whose beginning is also kept in an array, for a move of a fixed size.
#[derive(Debug, Default)]
pub struct Padded {
    bytes: Vec<u8>,
    head: [u8; SHORT],
}

impl Padded {
    pub fn push(&mut self, more: &[u8]) {
        self.bytes.extend_from_slice(more);
        let length = self.bytes.len().min(SHORT);
        self.head[..length].copy_from_slice(&self.bytes[..length]);
    }

    #[inline]
    pub fn head(&self) -> &[u8; SHORT] {
        &self.head
    }

    #[inline]
    pub fn append_to(&self, out: &mut Vec<u8>) {
        match self.bytes.len() {
            0 => {}
            length @ ..=SHORT => append(out, &self.head, 0..length),
            _ => append_long(out, &self.bytes),
        }
    }
}

impl std::ops::Deref for Padded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

/// Replaces every `from` by `to`, and returns whether there was one.
pub fn swap(text: &mut [u8], (from, to): (u8, u8)) -> bool {
    let Some(first) = memchr::memchr(from, text) else {
        return false;
    };
    text[first..]
        .iter_mut()
        .for_each(|byte| *byte = if *byte == from { to } else { *byte });
    true
}

/// A label, file name or command as C would see it.
pub fn before_nul(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(0, text).unwrap_or(text.len())]
}

/// Whether it starts with an en dash, an em dash or a minus sign, in UTF-8.
pub fn starts_with_typeset_dash(text: &[u8]) -> bool {
    ["\u{2013}", "\u{2014}", "\u{2212}"]
        .iter()
        .any(|dash| text.starts_with(dash.as_bytes()))
}
