//! Writes to one destination through a buffer.

use crate::codec::{Census, Encoder};
use crate::diagnostics::{Operation, Result};
use crate::io::edit::Edit;
use crate::io::names::is_same_file;
use crate::system::stopping::retrying;
use crate::system::{Access, Standard, files, streams};
use crate::text::bytes;
use std::fs::File;
use std::io::{self, IsTerminal, Write};

/// File systems are quickest with large writes at multiples of their size.
const BUFFER_SIZE: usize = 256 << 10;
/// Scripts can have many `w` files. The buffer of each starts at this size, and grows with the file.
const FILE_BUFFER_SIZE: usize = 8 << 10;
/// A failure is called one to flush until an output has been given this much, as in GNU sed for a
/// short output. Going by the length keeps the wording the same however the text was buffered.
const SMALL: usize = 32 << 10;

pub(in crate::io) enum Sink<'a> {
    StandardOutput,
    StandardError,
    /// Every write fails. Opening it by name would empty the input, or feed it for ever.
    StandardInput,
    Stream(Box<dyn Write + 'a>),
    File(File),
    /// A file that is created on the first write.
    Unopened,
    Memory(Vec<u8>),
    Nowhere,
    /// Every write fails, so the buffer is all that there is.
    Full,
}

#[derive(Default)]
pub(super) struct Encoding {
    pub encoder: Encoder,
    /// What comes before the output's buffer, and has yet to be written.
    pub encoded: Vec<u8>,
}

pub struct Output<'a> {
    pub(in crate::io) sink: Sink<'a>,
    /// While there is one, it takes the text in place of the sink.
    pub(in crate::io) edit: Option<Edit>,
    pub(in crate::io) name: Vec<u8>,
    pub(in crate::io) buffer: Vec<u8>,
    /// Set if the text is to get the form of the input.
    pub(super) encoding: Option<Box<Encoding>>,
    /// Set if it matters whether the line ends that are written are mixed.
    pub(in crate::io) census: Option<Census>,
    /// The buffer is written out when it has this length.
    pub(super) capacity: usize,
    /// Whether each line is written out at once.
    pub(in crate::io) is_prompt: bool,
    /// How much has been sent to the sink, or to the present edit.
    pub(in crate::io) sent: u64,
}

impl<'a> Output<'a> {
    pub(in crate::io) fn new(sink: Sink<'a>, name: &[u8]) -> Self {
        let capacity = match sink {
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
            edit: None,
            name: name.to_vec(),
            buffer: Vec::new(),
            encoding: None,
            census: None,
            capacity,
            is_prompt,
            sent: 0,
        }
    }

    pub fn standard_output() -> Self {
        Self::new(Sink::StandardOutput, b"stdout")
    }

    pub fn stream(stream: impl Write + 'a) -> Self {
        Self::new(Sink::Stream(Box::new(stream)), b"the output")
    }

    /// Gathers less than `capacity` bytes, and fails on any more.
    pub fn bounded(capacity: usize) -> Self {
        Self {
            capacity,
            ..Self::new(Sink::Full, b"")
        }
    }

    /// Whether what is written here could be read back from this file.
    pub(in crate::io) fn writes_to(&self, file: &File) -> bool {
        matches!(self.sink, Sink::StandardOutput)
            && is_same_file(file, &streams::standard(Standard::Output))
    }

    pub(in crate::io) fn create(name: &[u8]) -> Result<Self> {
        let file = files::open(name, Access::Create).map_err(Operation::Open.on(name))?;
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

    /// Writes a span of `text` and a delimiter if that takes only a move, and returns whether it did.
    #[inline(always)]
    pub(super) fn buffer_line(&mut self, text: &[u8], length: usize, delimiter: u8) -> bool {
        let has_room = self.buffer.len() + length + 1 < self.capacity && !self.is_prompt;
        if has_room {
            bytes::append_line(&mut self.buffer, text, 0..length);
            self.buffer.push(delimiter);
        }
        has_room
    }

    #[cold]
    fn write_in_pieces(&mut self, mut bytes: &[u8]) -> Result<()> {
        while let Some((head, mut rest)) = bytes.split_at_checked(self.capacity - self.buffer.len())
        {
            bytes::append_long(&mut self.buffer, head);
            self.drain(Operation::Write)?;
            if rest.len() >= self.capacity {
                let whole;
                (whole, rest) = rest.split_at(rest.len() / self.capacity * self.capacity);
                self.send(whole, Operation::Write)?;
            }
            self.capacity = match self.sent {
                sent if self.capacity < BUFFER_SIZE / 2 && sent >= 8 * self.capacity as u64 => {
                    2 * self.capacity
                }
                _ => self.capacity,
            };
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
        if self.buffer.is_empty() && self.encoding.is_none() {
            return Ok(());
        }
        let mut buffer = std::mem::take(&mut self.buffer);
        let result = self.send(&buffer, operation);
        buffer.clear();
        self.buffer = buffer;
        result
    }

    fn send(&mut self, bytes: &[u8], operation: Operation) -> Result<()> {
        match &self.encoding {
            Some(encoding) if !(encoding.encoded.is_empty() && encoding.encoder.is_plain()) => {
                self.encode_and_send(bytes, operation)
            }
            _ if bytes.is_empty() => Ok(()),
            _ => self.deliver(bytes, operation),
        }
    }

    pub(super) fn deliver(&mut self, bytes: &[u8], operation: Operation) -> Result<()> {
        self.census.iter_mut().for_each(|census| census.add(bytes));
        self.sent += bytes.len() as u64;
        let operation = if self.sent < SMALL as u64 {
            operation
        } else {
            Operation::Write
        };
        match &mut self.edit {
            Some(edit) => edit.write(bytes, operation),
            None => self.sink.write_all(bytes, &self.name, operation),
        }
    }
}

impl Sink<'_> {
    fn write_all(&mut self, bytes: &[u8], name: &[u8], operation: Operation) -> Result<()> {
        let result = match self {
            Self::StandardOutput => write_all(&streams::standard(Standard::Output), bytes),
            Self::StandardError => write_all(&streams::standard(Standard::Error), bytes),
            Self::StandardInput => Err(streams::not_open_for_writing()),
            Self::Stream(stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
            Self::File(file) => write_all(file, bytes),
            Self::Unopened => {
                *self = Output::create(name)?.sink;
                return self.write_all(bytes, name, operation);
            }
            Self::Memory(text) => text.write_all(bytes),
            Self::Nowhere => Ok(()),
            Self::Full => Err(io::ErrorKind::StorageFull.into()),
        };
        result.map_err(operation.on(name))
    }
}

/// A request to stop cuts this short.
fn write_all(file: &File, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match retrying(|| streams::write(file, bytes))? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            written => bytes = &bytes[written..],
        }
    }
    Ok(())
}
