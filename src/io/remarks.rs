//! What a person should hear about a file that is edited as bytes, and might better not be.

use crate::codec::Encoding;

#[derive(PartialEq)]
pub enum Remark {
    Utf16,
    /// A walk has found it, and has taken it for binary.
    Utf16LeftOut,
    /// It starts with the mark of UTF-8, and this follows on its first line.
    Marked(Vec<u8>),
    /// Its first line ends in CRLF.
    Crlf,
    /// Its lines ended alike, and those of the edited text do not.
    MixedByEdit,
}

/// For a file that has been left out as binary, and starts so.
pub fn remark_on_binary(start: &[u8]) -> Option<Remark> {
    (Encoding::of(start, true)?.is_utf16()).then_some(Remark::Utf16LeftOut)
}

/// Going by a file's first bytes.
pub fn remarks_on(text: &[u8]) -> Vec<Remark> {
    /// Every first block of a file has this many, if the file does.
    const SEEN: usize = 4096;
    let start = &text[..text.len().min(SEEN)];
    let encoding = Encoding::of(start, true).unwrap_or_default();
    if encoding.is_utf16() {
        return vec![Remark::Utf16];
    }
    let end = memchr::memchr(b'\n', start);
    let line = &start[encoding.mark().len()..end.unwrap_or(start.len())];
    let mark = (encoding == Encoding::Utf8).then(|| Remark::Marked(line.to_vec()));
    let crlf = (end.is_some() && line.ends_with(b"\r")).then_some(Remark::Crlf);
    mark.into_iter().chain(crlf).collect()
}
