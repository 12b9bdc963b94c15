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
    /// The offsets in `text` and in the subject of the start, and of the end of each character
    /// beyond ASCII.
    marks: Vec<[usize; 2]>,
}

impl Transcoded {
    /// A subject of ASCII needs no copy, and leaves this empty.
    pub fn fill(&mut self, subject: &[u8], charset: &Charset) {
        self.text.clear();
        self.marks.clear();
        if subject.is_ascii() {
            return;
        }
        self.marks.push([0, 0]);
        let mut at = 0;
        while let Some((unit, length)) = charset.decode_native(&subject[at..]) {
            if unit < 0x80 && length == 1 {
                let more = subject[at + 1..]
                    .iter()
                    .take_while(|byte| byte.is_ascii())
                    .count();
                self.text.push(unit as u8);
                self.text.extend_from_slice(&subject[at + 1..][..more]);
                at += 1 + more;
            } else {
                utf8::encode(unit, &mut self.text);
                at += length;
                self.marks.push([self.text.len(), at]);
            }
        }
    }

    /// The first boundary in `text` that is not before this offset of the subject.
    pub fn offset_in_text(&self, offset: usize) -> usize {
        let next = self.marks.partition_point(|mark| mark[1] <= offset);
        let [in_text, in_subject] = self.marks[next - 1];
        let guess = in_text.saturating_add(offset - in_subject);
        // Only ASCII lies between a mark and the character that ends at the next.
        match self.marks.get(next) {
            Some(&[end, _])
                if guess > in_text
                    && self
                        .text
                        .get(guess.min(end) - 1)
                        .is_some_and(|byte| !byte.is_ascii()) =>
            {
                end
            }
            Some(&[end, _]) => guess.min(end),
            None => guess,
        }
    }

    /// The offset must be a boundary.
    pub fn offset_in_subject(&self, offset: usize) -> usize {
        debug_assert!(utf8::is_boundary(&self.text, offset));
        let [in_text, in_subject] =
            self.marks[self.marks.partition_point(|mark| mark[0] <= offset) - 1];
        in_subject + (offset - in_text)
    }

    pub fn span_in_subject(&self, span: &Span) -> Span {
        self.offset_in_subject(span.start)..self.offset_in_subject(span.end)
    }
}
