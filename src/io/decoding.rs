//! Reads a source through a decoder, for `--as-text`.

use super::source::Source;
use crate::codec::{Decoder, Malformed};
use crate::diagnostics::{Error, Failure, Operation, Result};
use crate::system::stopping::retrying;
use crate::system::{files, streams};
use std::io::{self, Seek};

#[derive(Default)]
pub struct Decoding {
    pub decoder: Decoder,
    /// The last read lies at its start.
    raw: Vec<u8>,
    unreported: usize,
    /// How many bytes the source has given.
    pub(super) total: u64,
    /// It is reported once the text before it has been used.
    fault: Option<Malformed>,
}

pub fn malformed(name: &[u8], Malformed(offset): Malformed) -> Error {
    Failure::MalformedUtf16(name.to_vec(), offset).into()
}

pub fn decode_whole(raw: &[u8], name: &[u8]) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    (Decoder::default().decode(raw, true, &mut text)).map_err(|fault| malformed(name, fault))?;
    Ok(text)
}

impl Decoding {
    pub(super) fn restart(&mut self) {
        *self = Self {
            raw: std::mem::take(&mut self.raw),
            ..Self::default()
        };
    }

    /// Reads once, and appends the text, which may be none yet. Returns how many bytes it has read,
    /// and whether the source has ended.
    pub(super) fn read(
        &mut self,
        source: &mut Source<'_>,
        name: &[u8],
        wanted: usize,
        out: &mut Vec<u8>,
    ) -> Result<(usize, bool)> {
        if let Some(fault) = self.fault {
            return Err(malformed(name, fault));
        }
        self.raw.resize(self.raw.len().max(wanted), 0);
        let length = (self.look_ahead(source))
            .and_then(|()| retrying(|| source.read(&mut self.raw[..wanted])))
            .map_err(Operation::Read.on(name))?;
        (self.unreported, self.total) = (length, self.total + length as u64);
        self.fault = (self.decoder.decode(&self.raw[..length], length == 0, out)).err();
        Ok((length, length == 0 && self.fault.is_none()))
    }

    /// Spares the decoder holding all of a file whose lines end in CR.
    fn look_ahead(&mut self, source: &Source<'_>) -> io::Result<()> {
        let Some(mut file) = (source.file()).filter(|file| {
            self.decoder.is_undecided()
                && streams::can_seek(file)
                && files::status(file).is_ok_and(|status| status.is_regular())
        }) else {
            return Ok(());
        };
        let mut offset = file.stream_position()?;
        self.decoder.look_ahead(|room| {
            retrying(|| files::read_at(file, room, offset))
                .inspect(|&length| offset += length as u64)
        })
    }

    /// The bytes of the last read, unless they have been forgotten.
    pub(super) fn last_read(&self) -> &[u8] {
        &self.raw[..self.unreported]
    }

    pub(super) fn forget_last_read(&mut self) {
        self.unreported = 0;
    }
}
