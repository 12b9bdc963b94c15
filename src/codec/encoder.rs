//! From clean text, in parts of any size, to the form of the file that it came from.

use super::form::{Encoding, Form, LineEnd};
use super::{crlf, utf16};
use crate::text::bytes;

/// Text that is to become UTF-16 has a byte that is part of no character.
#[derive(Debug, PartialEq)]
pub struct NotUtf8;

#[derive(Debug, Default)]
pub struct Encoder {
    form: Form,
    /// The form that begins with the next text, mark and all.
    next: Option<Form>,
    /// How many forms it has been given.
    forms: usize,
    /// Text on its way to UTF-16. Between two calls, that is the start of a character.
    unfinished: Vec<u8>,
}

impl Encoder {
    /// For the lines of another file. Its mark is written only if some text follows, or by
    /// [`Self::finish`].
    pub fn begin(&mut self, form: Form) {
        (self.next, self.forms) = (Some(form), self.forms + 1);
    }

    pub fn has_begun(&self) -> bool {
        self.forms > 0
    }

    /// Whether a mark has been written, or text in its place.
    pub fn has_written(&self) -> bool {
        self.has_begun() && self.next.is_none()
    }

    pub fn line_end(&self) -> LineEnd {
        self.next.unwrap_or(self.form).line_end
    }

    pub fn set_line_end(&mut self, end: LineEnd) {
        self.next.as_mut().unwrap_or(&mut self.form).line_end = end;
    }

    /// Whether [`Self::encode`] would only copy.
    pub fn is_plain(&self) -> bool {
        self.next.is_none() && self.form.line_end == LineEnd::Lf && !self.form.encoding.is_utf16()
    }

    pub fn encode(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<(), NotUtf8> {
        if text.is_empty() {
            return Ok(());
        }
        self.write_mark(out)?;
        self.convert(text, out)
    }

    /// Begins the next form now, if there is one.
    pub fn write_mark(&mut self, out: &mut Vec<u8>) -> Result<(), NotUtf8> {
        if let Some(next) = self.next.take() {
            self.require_whole_characters()?;
            self.form = next;
            out.extend_from_slice(self.form.encoding.mark());
        }
        Ok(())
    }

    /// With `keeps_mark`, what is left of a single file is its mark, if it has one and no text.
    pub fn finish(&mut self, keeps_mark: bool, out: &mut Vec<u8>) -> Result<(), NotUtf8> {
        if keeps_mark && self.forms == 1 {
            self.write_mark(out)?;
        }
        self.require_whole_characters()
    }

    fn require_whole_characters(&mut self) -> Result<(), NotUtf8> {
        (std::mem::take(&mut self.unfinished)
            .is_empty()
            .then_some(()))
        .ok_or(NotUtf8)
    }

    /// In the form of the text last written, even if another is to begin.
    pub fn convert(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<(), NotUtf8> {
        let Encoding::Utf16(order) = self.form.encoding else {
            append_with(self.form.line_end, text, out);
            return Ok(());
        };
        append_with(self.form.line_end, text, &mut self.unfinished);
        let (whole, is_sound) = match str::from_utf8(&self.unfinished) {
            Ok(whole) => (whole, true),
            Err(fault) => (
                (self.unfinished.utf8_chunks().next()).map_or("", |chunk| chunk.valid()),
                fault.error_len().is_none(),
            ),
        };
        utf16::encode(whole, order, out);
        let done = if is_sound {
            whole.len()
        } else {
            self.unfinished.len()
        };
        self.unfinished.drain(..done);
        is_sound.then_some(()).ok_or(NotUtf8)
    }
}

fn append_with(end: LineEnd, text: &[u8], out: &mut Vec<u8>) {
    let start = out.len();
    match end {
        LineEnd::CrLf => crlf::restore(text, out),
        LineEnd::Lf => bytes::append_long(out, text),
        LineEnd::Cr => {
            bytes::append_long(out, text);
            bytes::swap(&mut out[start..], (b'\n', b'\r'));
        }
    }
}
