//! The side of an output that gives clean text the form of the input, for `--as-text`.

use super::buffered::{Encoding, Output, Sink};
use crate::codec::{Encoder, Form, LineEnd, NotUtf8};
use crate::diagnostics::{Failure, Operation, Result};
use std::io::{self, IsTerminal};

/// So much is encoded at a time, and gathered before it is written.
const PIECE: usize = 256 << 10;

impl Output<'_> {
    /// From now on, with nothing left of an earlier form. A terminal is shown the clean text.
    pub(in crate::io) fn start_encoding(&mut self) {
        let is_shown = self.edit.is_none()
            && match &self.sink {
                Sink::StandardOutput => io::stdout().is_terminal(),
                Sink::StandardError | Sink::StandardInput | Sink::Nowhere => true,
                Sink::File(file) => file.is_terminal(),
                _ => false,
            };
        self.encoding = (!is_shown).then(Box::default);
    }

    /// Encodes all that is buffered, so that what `change` does applies only to later text.
    fn change_encoder(
        &mut self,
        change: impl FnOnce(&mut Encoder, &mut Vec<u8>) -> std::result::Result<(), NotUtf8>,
    ) -> Result<()> {
        let Some(Encoding { encoder, encoded }) = self.encoding.as_deref_mut() else {
            return Ok(());
        };
        let outcome =
            (encoder.encode(&self.buffer, encoded)).and_then(|()| change(encoder, encoded));
        self.buffer.clear();
        if encoded.len() >= PIECE {
            self.send_encoded(Operation::Write)?;
        }
        outcome.map_err(|NotUtf8| self.unencodable())
    }

    fn unencodable(&self) -> crate::Error {
        let name = self
            .edit
            .as_ref()
            .map_or(&self.name[..], |edit| edit.name());
        Failure::NotUtf8(name.to_vec()).into()
    }

    pub(in crate::io) fn encode_and_send(
        &mut self,
        text: &[u8],
        operation: Operation,
    ) -> Result<()> {
        for piece in text.chunks(PIECE) {
            let outcome = (self.encoding.as_deref_mut()).map_or(Ok(()), |encoding| {
                (encoding.encoder).encode(piece, &mut encoding.encoded)
            });
            self.send_encoded(operation)?;
            outcome.map_err(|NotUtf8| self.unencodable())?;
        }
        self.send_encoded(operation)
    }

    fn send_encoded(&mut self, operation: Operation) -> Result<()> {
        let Some(mut encoding) = (self.encoding).take_if(|encoding| !encoding.encoded.is_empty())
        else {
            return Ok(());
        };
        let sent = self.deliver(&encoding.encoded, operation);
        encoding.encoded.clear();
        self.encoding = Some(encoding);
        sent
    }

    pub(in crate::io) fn encoder(&self) -> Option<&Encoder> {
        self.encoding.as_ref().map(|encoding| &encoding.encoder)
    }

    pub(in crate::io) fn begin_form(&mut self, form: Form) -> Result<()> {
        self.change_encoder(|encoder, _| {
            encoder.begin(form);
            Ok(())
        })
    }

    /// A line has been written without its delimiter. It counts as text, even if it is empty.
    pub(super) fn leave_line_open(&mut self) -> Result<()> {
        self.change_encoder(Encoder::write_mark)
    }

    /// Ends that line, in its own form.
    #[cold]
    pub(super) fn close_line(&mut self, delimiter: u8) -> Result<()> {
        match self.encoding {
            Some(_) => self.change_encoder(|encoder, out| encoder.convert(&[delimiter], out)),
            None => self.write(&[delimiter]),
        }
    }

    /// Whether any text has been written in a form, or waits to be.
    pub(in crate::io) fn has_form(&self) -> bool {
        self.encoder().is_some_and(|encoder| {
            encoder.has_written() || encoder.has_begun() && !self.buffer.is_empty()
        })
    }

    pub(in crate::io) fn set_line_end(&mut self, end: LineEnd) -> Result<()> {
        if (self.encoder()).is_none_or(|encoder| encoder.line_end() == end) {
            return Ok(());
        }
        self.change_encoder(|encoder, _| {
            encoder.set_line_end(end);
            Ok(())
        })
    }

    /// Writes whole lines that have the present form already.
    pub(in crate::io) fn write_encoded(&mut self, bytes: &[u8]) -> Result<()> {
        debug_assert!(
            self.encoding.is_some(),
            "a terminal is never written in blocks"
        );
        self.change_encoder(Encoder::write_mark)?;
        self.send_encoded(Operation::Write)?;
        self.deliver(bytes, Operation::Write)
    }

    /// No more text will come. With `keeps_mark`, a file that has lost all its text keeps that.
    pub(in crate::io) fn end_form(&mut self, keeps_mark: bool) -> Result<()> {
        self.change_encoder(|encoder, out| encoder.finish(keeps_mark, out))
    }
}
