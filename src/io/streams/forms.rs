//! How the input's files were saved: for `--as-text`, or else for a hint that names it.

use super::Streams;
use crate::codec::{Census, Encoding, Form, LineEnd};
use crate::diagnostics::Result;
use crate::io::remarks::{Remark, remarks_on};
use crate::io::settings::Notice;
use crate::system::Status;
use crate::system::names::path;
use std::sync::Arc;

impl Streams<'_> {
    /// Gives the outputs the form of the file being read.
    pub(super) fn begin_form(&mut self) -> Result<()> {
        let Some(decoder) = self.reader.decoder() else {
            return Ok(());
        };
        if self.settings.separate {
            (self.line_end, self.is_mixed) = (None, false);
        }
        let line_end = decoder.line_end().or(self.line_end).unwrap_or_default();
        self.line_end.get_or_insert(line_end);
        let encoding = decoder.encoding();
        self.destinations.begin_form(Form { encoding, line_end })
    }

    /// Whether a file that is still to come has no line, though it is not empty.
    pub(super) fn is_only_a_mark(&self, name: &[u8], file: &Status) -> bool {
        let is_mark =
            |bytes: Vec<u8>| Encoding::of(&bytes, true).is_some_and(|of| of.mark() == bytes);
        self.settings.as_text
            && file.is_regular()
            && file.length <= Encoding::Utf8.mark().len() as u64
            && std::fs::read(path(name)).is_ok_and(is_mark)
    }

    /// How every line has ended, until they are mixed.
    pub fn line_end(&self) -> LineEnd {
        self.line_end.unwrap_or_default()
    }

    /// Whether the lines that have been read into the block, and all before, end in more than one way.
    pub fn has_mixed_line_ends(&mut self) -> bool {
        let decoder = self.reader.decoder();
        self.is_mixed |= decoder.is_some_and(|decoder| !decoder.is_uniform(self.line_end()));
        self.is_mixed
    }

    pub(super) fn remark_on_first_block(&mut self) -> Result<()> {
        let (name, remarks) = (Arc::clone(&self.name), remarks_on(self.reader.buffered()));
        let begins_output = self.is_editing || !std::mem::replace(&mut self.has_read, true);
        if begins_output && (self.includes_text || remarks.contains(&Remark::Crlf)) {
            self.census = Some((Arc::clone(&name), Census::default()));
            *self.destinations.census() = Some(Census::default());
        }
        remarks.into_iter().try_for_each(|remark| match remark {
            Remark::Utf16 => self.notify(Notice::Remark(&name, remark)),
            // These are only remembered, for a hint at the end.
            _ => {
                (self.on_notice)(Notice::Remark(&name, remark));
                Ok(())
            }
        })
    }

    /// That of the input, for lines that others have read. `None` if none is taken.
    pub fn census(&mut self) -> Option<&mut Census> {
        self.census.as_mut().map(|(_, census)| census)
    }

    /// All of the edited text must have been written.
    pub(super) fn end_census(&mut self) {
        if let Some(((name, old), new)) = self.census.take().zip(self.destinations.census().take())
            && new.is_mixed()
            && !old.is_mixed()
        {
            (self.on_notice)(Notice::Remark(&name, Remark::MixedByEdit));
        }
    }
}
