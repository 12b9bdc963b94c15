//! Writes lines to an output, and remembers one that was left without its delimiter.

use super::buffered::Output;
use crate::codec::LineEnd;
use crate::diagnostics::Result;
use crate::text::bytes;
use std::ops::Range;

/// What becomes of a line that was read without a delimiter.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::io) enum LastLine {
    /// It gets one if anything follows it.
    CompletedLater,
    Completed,
    LeftOpen,
}

/// A way to an output. Routes can share one, as `w /dev/stdout` does, and still end their lines
/// separately.
#[derive(Clone, Copy)]
pub(in crate::io) struct Route {
    pub delimiter: u8,
    pub last_line: LastLine,
    /// Whether a delimiter is owed before anything more is written.
    pub lacks_delimiter: bool,
}

pub struct Channel<'c, 'a> {
    pub(in crate::io) output: &'c mut Output<'a>,
    pub(in crate::io) route: &'c mut Route,
}

impl Channel<'_, '_> {
    /// What each newline from now on stands for, with `--as-text`.
    pub fn set_line_end(&mut self, end: LineEnd) -> Result<()> {
        self.output.set_line_end(end)
    }

    /// Writes whole lines that have the form of the input already.
    pub fn write_encoded(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        self.output.write_encoded(bytes)
    }

    /// Writes bytes as they are, from the start of a line.
    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if std::mem::take(&mut self.route.lacks_delimiter) {
            self.output.close_line(self.route.delimiter)?;
        }
        self.output.write(bytes)?;
        self.output.settle()
    }

    /// As [`Self::write`], but an empty text does not even complete a line.
    #[inline(never)]
    pub fn write_text(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.is_empty() {
            Ok(())
        } else {
            self.write(bytes)
        }
    }

    /// Writes a span of `text` that is whole lines. Any more in `text` make that quicker.
    #[inline(always)]
    pub fn write_lines(mut self, text: &[u8], lines: Range<usize>) -> Result<()> {
        let output = &mut *self.output;
        if output.buffer.len() + lines.len() < output.capacity
            && !output.is_prompt
            && !self.route.lacks_delimiter
        {
            bytes::append_line(&mut output.buffer, text, lines);
            return Ok(());
        }
        self.write_text(&text[lines])
    }

    /// Writes the first `length` bytes of `text` as a line. Any more in `text` make that quicker.
    #[inline(always)]
    pub fn write_line(mut self, text: &[u8], length: usize, has_delimiter: bool) -> Result<()> {
        if has_delimiter
            && !self.route.lacks_delimiter
            && self.output.buffer_line(text, length, self.route.delimiter)
        {
            return Ok(());
        }
        self.write_any_line(&text[..length], has_delimiter)
    }

    #[inline(never)]
    pub fn write_any_line(&mut self, line: &[u8], has_delimiter: bool) -> Result<()> {
        let Self { output, route } = self;
        if std::mem::take(&mut route.lacks_delimiter) {
            output.close_line(route.delimiter)?;
        }
        output.write(line)?;
        if has_delimiter || route.last_line == LastLine::Completed {
            output.write(&[route.delimiter])?;
        } else {
            route.lacks_delimiter = route.last_line == LastLine::CompletedLater;
            output.leave_line_open()?;
        }
        output.settle()
    }
}
