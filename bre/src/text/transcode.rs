//! Turns subjects in encodings such as Shift-JIS into UTF-8.
//!
//! Those cannot be read backwards, and their trailing bytes can look like ASCII. One conversion
//! per subject spares every matcher both troubles.

use super::charset::Charset;
use super::utf8;
use crate::Span;

/// A subject as UTF-8, with the way back to its own offsets.
#[derive(Debug, Default)]
pub(crate) struct Transcoded {
    pub text: Vec<u8>,
    /// The offset in the subject for each offset in `text`, and for its end.
    origins: Vec<usize>,
}

impl Transcoded {
    /// A subject of ASCII needs no copy, and leaves this empty.
    pub fn fill(&mut self, subject: &[u8], charset: &Charset) {
        self.text.clear();
        self.origins.clear();
        if subject.is_ascii() {
            return;
        }
        let mut at = 0;
        while let Some((unit, length)) = charset.decode_native(&subject[at..]) {
            utf8::encode(unit, &mut self.text);
            self.origins.resize(self.text.len(), at);
            at += length;
        }
        self.origins.push(at);
    }

    /// The first boundary in `text` that is not before this offset of the subject.
    pub fn offset_in_text(&self, offset: usize) -> usize {
        self.origins.partition_point(|&origin| origin < offset)
    }

    pub fn offset_in_subject(&self, offset: usize) -> usize {
        self.origins[offset]
    }

    pub fn span_in_subject(&self, span: &Span) -> Span {
        self.origins[span.start]..self.origins[span.end]
    }
}
