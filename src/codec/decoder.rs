//! From the bytes of a file, in parts of any size, to clean text.
//!
//! CRLF always ends a line. CR alone does so only in a file with no LF, so the text from a first CR
//! on is held back until an LF or the end shows which kind this is, unless the caller can tell sooner.

use super::form::{Encoding, Form, LineEnd};
use super::{crlf, utf16};
use crate::text::bytes;
use std::collections::VecDeque;
use std::mem::take;

/// UTF-16 that is none from this offset in the file on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Malformed(pub u64);

#[derive(Clone, Debug, Default)]
pub struct Decoder {
    /// `None` until enough has come to tell.
    encoding: Option<Encoding>,
    /// The start of a mark or of a character of UTF-16, and how many bytes came before it.
    undecoded: Vec<u8>,
    decoded: u64,
    /// Text that starts with a CR whose meaning is still open.
    held: Vec<u8>,
    has_lf: Option<bool>,
    /// How much clean text it has given.
    given: u64,
    /// The end of the line that [`Self::end_at`] was last asked about, or else of the first line.
    line_end: Option<LineEnd>,
    /// After that, the offset in the clean text of each newline whose end is not as the one before.
    changes: VecDeque<(u64, LineEnd)>,
    scratch: Vec<u8>,
}

impl Decoder {
    /// For those who do not care what a lone CR is.
    pub fn holding_nothing_back() -> Self {
        Self {
            has_lf: Some(true),
            ..Self::default()
        }
    }

    /// Appends what can be made of the next bytes. On a fault, that is the text before it.
    pub fn decode(
        &mut self,
        raw: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<(), Malformed> {
        let joined;
        let mut raw = if self.undecoded.is_empty() {
            raw
        } else {
            joined = [&take(&mut self.undecoded), raw].concat();
            &joined
        };
        if self.encoding.is_none() {
            self.encoding = Encoding::of(raw, is_last);
            let length = self.encoding.map_or(0, |encoding| encoding.mark().len());
            (raw, self.decoded) = (&raw[length..], length as u64);
        }
        let used = match self.encoding {
            None => 0,
            Some(Encoding::Utf16(order)) => {
                let mut text = take(&mut self.scratch);
                text.clear();
                let used = utf16::decode(raw, order, &mut text);
                self.convert_line_ends(&text, is_last && used == raw.len(), out);
                self.scratch = text;
                used
            }
            Some(Encoding::Utf32) => {
                out.extend_from_slice(raw);
                self.given += raw.len() as u64;
                raw.len()
            }
            Some(_) => {
                self.convert_line_ends(raw, is_last, out);
                raw.len()
            }
        };
        self.decoded += used as u64;
        self.undecoded.extend_from_slice(&raw[used..]);
        match (self.encoding, self.undecoded.len(), is_last) {
            (Some(_), 4.., _) | (Some(_), 1.., true) => Err(Malformed(self.decoded)),
            _ => Ok(()),
        }
    }

    fn convert_line_ends(&mut self, mut text: &[u8], is_last: bool, out: &mut Vec<u8>) {
        if self.has_lf.is_none() {
            self.has_lf = match memchr::memchr(b'\n', text) {
                Some(_) => Some(true),
                None => is_last.then_some(false),
            };
        }
        let start = out.len();
        match self.has_lf {
            None => {
                let first = memchr::memchr(b'\r', text).unwrap_or(text.len());
                let (clear, open) = text.split_at(if self.held.is_empty() { first } else { 0 });
                out.extend_from_slice(clear);
                self.held.extend_from_slice(open);
            }
            Some(false) => {
                out.extend(take(&mut self.held));
                bytes::append_long(out, text);
                if bytes::swap(&mut out[start..], (b'\r', b'\n')) {
                    self.line_end = Some(LineEnd::Cr);
                }
            }
            Some(true) => {
                // What was held back is joined with one more byte, which settles its last CR.
                while !self.held.is_empty() && (is_last || !text.is_empty()) {
                    let (mut joined, next);
                    (joined, (next, text)) =
                        (take(&mut self.held), text.split_at(text.len().min(1)));
                    joined.extend_from_slice(next);
                    self.strip(&joined, is_last && text.is_empty(), start, out);
                }
                self.strip(text, is_last, start, out);
            }
        }
        self.given += (out.len() - start) as u64;
    }

    /// For a file that has an LF. What `out` has from `start` on is not yet counted as given.
    fn strip(&mut self, mut text: &[u8], is_last: bool, start: usize, out: &mut Vec<u8>) {
        if let (Some(before), false) = (text.strip_suffix(b"\r"), is_last) {
            text = before;
            self.held.push(b'\r');
        }
        let end_of = |newline: usize| match text[..newline] {
            [.., b'\r'] => LineEnd::CrLf,
            _ => LineEnd::Lf,
        };
        self.line_end = (self.line_end).or_else(|| memchr::memchr(b'\n', text).map(end_of));
        let (first, latest) = (out.len(), self.latest_line_end());
        if latest == Some(LineEnd::Lf) && memchr::memchr(b'\r', text).is_none() {
            return bytes::append_long(out, text);
        }
        if crlf::strip(text, out) && latest == Some(LineEnd::CrLf) {
            return;
        }
        let (offset, mut returns) = (self.given + (first - start) as u64, 0);
        for at in memchr::memchr_iter(b'\n', text) {
            let end = end_of(at);
            returns += usize::from(end == LineEnd::CrLf);
            if self.latest_line_end() != Some(end) {
                self.changes
                    .push_back((offset + (at - returns) as u64, end));
            }
        }
    }

    fn latest_line_end(&self) -> Option<LineEnd> {
        (self.changes.back()).map_or(self.line_end, |&(_, end)| Some(end))
    }

    /// Whether it holds more than a last CR back, for want of knowing if the file has an LF.
    pub fn is_undecided(&self) -> bool {
        self.has_lf.is_none() && self.held.len() > 1
    }

    /// Finds that out from the rest of the file, which `read` gives in parts, and then nothing.
    pub fn look_ahead<E>(
        &mut self,
        mut read: impl FnMut(&mut [u8]) -> Result<usize, E>,
    ) -> Result<(), E> {
        let mut scout = Self {
            encoding: self.encoding,
            undecoded: self.undecoded.clone(),
            ..Self::holding_nothing_back()
        };
        let (mut part, mut text) = (vec![0; 64 << 10], Vec::new());
        while scout.line_end.is_none()
            && let length @ 1.. = read(&mut part)?
            && scout.decode(&part[..length], false, &mut text).is_ok()
        {
            text.clear();
        }
        self.has_lf = Some(scout.line_end.is_some());
        Ok(())
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or_default()
    }

    /// That of the first line, until [`Self::end_at`] is used. `None` if no line has ended yet.
    pub fn line_end(&self) -> Option<LineEnd> {
        self.line_end
    }

    /// Whether all lines from that one on end in this way, as far as they have come.
    pub fn is_uniform(&self, end: LineEnd) -> bool {
        self.changes.is_empty() && self.line_end.is_none_or(|own| own == end)
    }

    /// The form of a whole file, unless its line ends are mixed.
    pub fn uniform_form(&self) -> Option<Form> {
        self.changes.is_empty().then(|| Form {
            encoding: self.encoding(),
            line_end: self.line_end.unwrap_or_default(),
        })
    }

    /// What the newline at this offset of the clean text stands for. It forgets the ones before.
    pub fn end_at(&mut self, offset: u64) -> LineEnd {
        while let Some((_, end)) = self.changes.pop_front_if(|change| change.0 <= offset) {
            self.line_end = Some(end);
        }
        self.line_end.unwrap_or_default()
    }

    /// For those who want only the text.
    pub fn forget_line_ends(&mut self) {
        self.end_at(u64::MAX);
    }

    pub fn given(&self) -> u64 {
        self.given
    }

    /// How many of the bytes that it was given lie from `unused` on, which is the end of its text.
    pub fn raw_length(&self, unused: &[u8]) -> u64 {
        let start = self.given - unused.len() as u64;
        let (mut changes, mut end) = (self.changes.iter().peekable(), self.line_end);
        let had_return = |&at: &usize| {
            while let Some(change) = changes.next_if(|change| change.0 <= start + at as u64) {
                end = Some(change.1);
            }
            end == Some(LineEnd::CrLf)
        };
        let returns = memchr::memchr_iter(b'\n', unused)
            .filter(had_return)
            .count();
        let length = if self.encoding().is_utf16() {
            utf16::length_of(unused) + utf16::length_of(&self.held) + 2 * returns
        } else {
            unused.len() + self.held.len() + returns
        };
        (length + self.undecoded.len()) as u64
    }

    /// The next bytes will be those of a later line, and all that it holds is dropped.
    pub fn skip_to_line(&mut self) {
        debug_assert!(self.changes.is_empty() && self.undecoded.is_empty());
        self.held.clear();
    }
}
