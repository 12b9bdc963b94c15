//! Reads a regular file through before it is edited, where its text could rule that out.

use super::decoding::malformed;
use super::settings::StreamSettings;
use crate::codec::{Decoder, Encoding};
use crate::diagnostics::{Operation, Result};
use crate::system::stopping::retrying;
use crate::system::{Status, files};
use std::fs::File;

/// Whether a file that a walk has found is to be left out, whatever its text.
pub fn is_off_limits(status: &Status, settings: &StreamSettings) -> bool {
    !status.is_regular() || settings.own_outputs.contains(&status.identity)
}

/// Returns false if a walk has found the file, and it is binary: it has a NUL anywhere, or a NUL
/// character if it is read as UTF-16. Fails if it is read so, and is malformed.
pub fn admits(
    (name, file, status): (&[u8], &File, &Status),
    is_found: bool,
    settings: &StreamSettings,
) -> Result<bool> {
    const PART: u64 = 64 << 10;
    /// Any mark lies within so many bytes.
    const FIRST_PART: u64 = 8;
    if is_found && is_off_limits(status, settings) {
        return Ok(false);
    }
    let (mut decoder, mut part, mut text, mut offset) = (None, Vec::new(), Vec::new(), 0);
    while is_found || settings.as_text && (offset == 0 || decoder.is_some()) {
        let size = if is_found || offset > 0 {
            PART
        } else {
            FIRST_PART
        };
        part.resize(size.min(status.length + FIRST_PART) as usize, 0);
        let length = retrying(|| files::read_at(file, &mut part, offset))
            .map_err(Operation::Read.on(name))?;
        let part = &part[..length];
        if offset == 0
            && settings.as_text
            && Encoding::of(part, true).is_some_and(Encoding::is_utf16)
        {
            decoder = Some(Decoder::holding_nothing_back());
        }
        text.clear();
        let outcome = decoder.as_mut().map(|decoder| {
            decoder.forget_line_ends();
            decoder.decode(part, length == 0, &mut text)
        });
        if is_found && memchr::memchr(0, if outcome.is_some() { &text } else { part }).is_some() {
            return Ok(false);
        }
        outcome
            .transpose()
            .map_err(|fault| malformed(name, fault))?;
        if length == 0 {
            break;
        }
        offset += length as u64;
    }
    Ok(true)
}
