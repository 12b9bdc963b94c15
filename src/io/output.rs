//! Writes to one destination through a buffer.

use super::in_place::Replacement;
use super::path;
use crate::bytes;
use crate::error::{Operation, Result};
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;

/// File systems are quickest with large writes at multiples of their size.
const BUFFER_SIZE: usize = 256 << 10;
/// Scripts can have many `w` files.
const FILE_BUFFER_SIZE: usize = 8 << 10;

pub(super) enum Sink<'a> {
    /// Written directly, since the standard library would hide a closed descriptor.
    StandardOutput,
    StandardError,
    /// Every write fails. Opening it by name would empty the input, or feed it for ever.
    StandardInput,
    Stream(Box<dyn Write + 'a>),
    File(File),
    /// A file that is created on the first write.
    Unopened,
    Replacement(Box<Replacement>),
    /// Everything stays in the buffer.
    Memory,
    Nowhere,
}

pub struct Output<'a> {
    pub(super) sink: Sink<'a>,
    name: Vec<u8>,
    pub(super) buffer: Vec<u8>,
    /// The buffer is written out when it has this length.
    capacity: usize,
    /// Whether each line is written out at once.
    pub(super) is_prompt: bool,
}

impl<'a> Output<'a> {
    pub(super) fn new(sink: Sink<'a>, name: &[u8]) -> Self {
        let capacity = match sink {
            Sink::Memory => usize::MAX,
            Sink::File(_) | Sink::Unopened => FILE_BUFFER_SIZE,
            _ => BUFFER_SIZE,
        };
        let is_prompt = match &sink {
            Sink::StandardOutput => io::stdout().is_terminal(),
            Sink::StandardError | Sink::StandardInput => true,
            Sink::File(file) => file.is_terminal(),
            _ => false,
        };
        Self {
            sink,
            name: name.to_vec(),
            buffer: Vec::new(),
            capacity,
            is_prompt,
        }
    }

    pub fn standard_output() -> Self {
        Self::new(Sink::StandardOutput, b"stdout")
    }

    pub fn stream(stream: impl Write + 'a) -> Self {
        Self::new(Sink::Stream(Box::new(stream)), b"the output")
    }

    pub(super) fn create(name: &[u8]) -> Result<Self> {
        let file = File::create(path(name)).map_err(Operation::Open.on(name))?;
        Ok(Self::new(Sink::File(file), name))
    }

    #[inline(always)]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.buffer.len() + bytes.len() >= self.capacity || bytes.len() > bytes::LONG {
            return self.write_in_pieces(bytes);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    #[cold]
    fn write_in_pieces(&mut self, mut bytes: &[u8]) -> Result<()> {
        while let Some((head, rest)) = bytes.split_at_checked(self.capacity - self.buffer.len()) {
            bytes::append_long(&mut self.buffer, head);
            self.drain(Operation::Write)?;
            bytes = rest;
        }
        bytes::append_long(&mut self.buffer, bytes);
        Ok(())
    }

    /// Marks the end of something whole, which a prompt output sends on.
    #[inline(always)]
    pub fn settle(&mut self) -> Result<()> {
        if self.is_prompt { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.drain(Operation::Flush)
    }

    fn drain(&mut self, operation: Operation) -> Result<()> {
        if self.buffer.is_empty() || matches!(self.sink, Sink::Memory) {
            return Ok(());
        }
        let result = self.sink.write_all(&self.buffer, &self.name, operation);
        self.buffer.clear();
        result
    }
}

impl Sink<'_> {
    fn write_all(&mut self, bytes: &[u8], name: &[u8], operation: Operation) -> Result<()> {
        let result = match self {
            Self::StandardOutput => write_all(io::stdout(), bytes),
            Self::StandardError => write_all(io::stderr(), bytes),
            Self::StandardInput => Err(rustix::io::Errno::BADF.into()),
            Self::Stream(stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
            Self::File(file) => write_all(file, bytes),
            Self::Replacement(replacement) => write_all(replacement.file(), bytes),
            Self::Unopened => {
                *self = Output::create(name)?.sink;
                return self.write_all(bytes, name, operation);
            }
            Self::Memory | Self::Nowhere => Ok(()),
        };
        result.map_err(operation.on(name))
    }
}

fn write_all(destination: impl AsFd, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match rustix::io::retry_on_intr(|| rustix::io::write(&destination, bytes))? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            written => bytes = &bytes[written..],
        }
    }
    Ok(())
}

/// What becomes of a line that was read without a delimiter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LastLine {
    /// It gets one if anything follows it.
    CompletedLater,
    Completed,
    LeftOpen,
}

/// A way to an output that remembers whether its last line lacked a delimiter.
pub struct Channel<'c, 'a> {
    pub(super) output: &'c mut Output<'a>,
    pub(super) lacks_delimiter: &'c mut bool,
    pub(super) delimiter: u8,
    pub(super) last_line: LastLine,
}

impl Channel<'_, '_> {
    #[inline(always)]
    fn end_last_line(&mut self) -> Result<()> {
        if std::mem::take(self.lacks_delimiter) {
            self.output.write(&[self.delimiter])
        } else {
            Ok(())
        }
    }

    /// Writes bytes as they are, from the start of a line.
    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.end_last_line()?;
        self.output.write(bytes)?;
        self.output.settle()
    }

    #[inline(always)]
    pub fn write_line(&mut self, line: &[u8], has_delimiter: bool) -> Result<()> {
        self.end_last_line()?;
        self.output.write(line)?;
        if has_delimiter || self.last_line == LastLine::Completed {
            self.output.write(&[self.delimiter])?;
        } else {
            *self.lacks_delimiter = self.last_line == LastLine::CompletedLater;
        }
        self.output.settle()
    }
}
