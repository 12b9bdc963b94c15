//! Copying the many short pieces that an edit is made of.

use bre::Span;

/// Room for most words, and for most lines.
const SHORT: usize = 32;
const MEDIUM: usize = 96;

/// Appends a span of `text`. For a short span, one move of a fixed size beats calling `memcpy`.
#[inline(always)]
pub fn append(out: &mut Vec<u8>, text: &[u8], span: Span) {
    let rest = &text[span.start..];
    let length = out.len() + span.len();
    match (rest.first_chunk::<SHORT>(), rest.first_chunk::<MEDIUM>()) {
        (Some(chunk), _) if span.len() <= SHORT => out.extend_from_slice(chunk),
        (_, Some(chunk)) if span.len() <= MEDIUM => out.extend_from_slice(chunk),
        _ => out.extend_from_slice(&text[span]),
    }
    out.truncate(length);
}

/// Bytes with room after them, so that [`append`] can always take its short cut.
#[derive(Debug, Default)]
pub struct Padded {
    bytes: Vec<u8>,
    length: usize,
}

impl Padded {
    pub fn push(&mut self, more: &[u8]) {
        self.bytes.truncate(self.length);
        self.bytes.extend_from_slice(more);
        self.length = self.bytes.len();
        self.bytes.resize(self.length.max(SHORT), 0);
    }

    #[inline(always)]
    pub fn append_to(&self, out: &mut Vec<u8>) {
        if self.length > 0 {
            append(out, &self.bytes, 0..self.length);
        }
    }
}

impl std::ops::Deref for Padded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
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
