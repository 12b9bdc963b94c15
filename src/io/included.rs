//! The files that `r` and `R` bring into the edited text.

use super::decoding::decode_whole;
use super::destinations::Destinations;
use super::input::open_if_readable;
use super::reader::Reader;
use super::recordings::Recordings;
use super::settings::StreamSettings;
use super::source::Source;
use crate::compile::Program;
use crate::diagnostics::{Operation, Result};
use crate::script::{FileId, Script, is_standard_stream};
use crate::system::{Kind, files};
use std::fs::File;
use std::io::Read;

/// `R` takes a line at a time from each of its files.
const LINE_BLOCK_SIZE: usize = 16 << 10;
const COPY_BLOCK_SIZE: usize = 128 << 10;
/// So many files of at most this size are kept between uses of `r`.
const MAX_CACHED_FILES: usize = 16;
const MAX_CACHED_SIZE: u64 = 64 << 10;

pub struct Included<'a> {
    script: &'a Script,
    line_files: Vec<Reader<'a>>,
    /// The name and text of small files that `r` has read since input last arrived. `None` if the
    /// script itself could change them.
    cache: Option<Vec<(&'a [u8], Vec<u8>)>>,
    recordings: Option<Recordings>,
    /// Whether they are decoded. Their lines then end as the line being edited does.
    as_text: bool,
}

impl<'a> Included<'a> {
    pub(super) fn open(
        program: &Program<'a>,
        largest_block: usize,
        settings: &StreamSettings,
    ) -> Result<Self> {
        let recordings = settings.recordings.as_ref();
        let line_files = program.script.line_files.iter().map(|name| {
            let source = match &name[..] {
                b"/dev/stdin" => Source::standard_input(recordings),
                b"/dev/stdout" | b"/dev/stderr" => Source::Ended,
                _ if let Some(source) = Source::recorded(name, recordings) => source,
                _ => {
                    open_if_readable(name)?.map_or(Source::Ended, |file| Source::File(file.into()))
                }
            };
            let mut reader = Reader::new(
                LINE_BLOCK_SIZE.min(largest_block),
                settings.frugal_input,
                settings.as_text,
            );
            reader.switch_to(source, name);
            Ok(reader)
        });
        Ok(Self {
            script: program.script,
            line_files: line_files.collect::<Result<_>>()?,
            cache: (!program.facts.changes_files).then(Vec::new),
            recordings: recordings.cloned(),
            as_text: settings.as_text,
        })
    }

    /// The next line of one of `R`'s files, with its delimiter if it has one.
    pub fn next_line(
        &mut self,
        file: FileId,
        destinations: &mut Destinations<'_>,
    ) -> Result<Option<Vec<u8>>> {
        let (reader, delimiter) = (&mut self.line_files[file], self.script.settings.delimiter);
        while !reader.list_lines(delimiter) {
            if reader.would_block() {
                destinations.flush()
            } else {
                destinations.flush_files()
            }?;
            reader.forget_line_ends();
            if !reader.refill()? {
                break;
            }
        }
        let line = (reader.take_line())
            .map_or_else(|| reader.take_rest(), |line| line.start..line.end + 1);
        Ok(Some(reader.block()[line].to_vec()).filter(|line| !line.is_empty()))
    }

    /// Copies a file to the edited text. One that cannot be read counts as empty.
    pub fn copy_file(&mut self, name: &'a [u8], destinations: &mut Destinations<'_>) -> Result<()> {
        if let Some((_, text)) = self
            .cache
            .iter()
            .flatten()
            .find(|(known, _)| *known == name)
        {
            return destinations.main().write(text);
        }
        destinations.main().write(b"")?;
        destinations.flush_files()?;
        if let Some(source) = Source::recorded(name, self.recordings.as_ref()) {
            return self.copy_source(source, name, destinations);
        }
        let status = files::status_of(name).ok();
        if status.as_ref().is_some_and(|file| file.kind == Kind::Pipe) {
            // Opening it waits for its writer.
            destinations.flush()?;
        }
        let file = open_if_readable(name)?;
        // A file of the kernel's has no size, and can change at any time.
        let is_small = status
            .is_none_or(|file| file.is_regular() && (1..=MAX_CACHED_SIZE).contains(&file.length));
        if let Some(cache) = &mut self.cache
            && is_small
            && cache.len() < MAX_CACHED_FILES
            && !is_standard_stream(name)
        {
            let mut text = Vec::new();
            file.map_or(Ok(0), |mut file| file.read_to_end(&mut text))
                .map_err(Operation::Read.on(name))?;
            if self.as_text {
                text = decode_whole(&text, name)?;
            }
            destinations.main().write(&text)?;
            cache.push((name, text));
            return Ok(());
        }
        match file.map_or(Ok(()), |file| self.copy_from(file, name, destinations)) {
            Err(error)
                if error.is_of_folder() && self.script.settings.behaviour.reads_folder_as_empty =>
            {
                Ok(())
            }
            copied => copied,
        }
    }

    /// Time has passed, in which other programs may have changed the files.
    pub(super) fn forget(&mut self) {
        self.cache.iter_mut().for_each(Vec::clear);
    }

    pub fn rewind(&mut self) {
        self.line_files.iter_mut().for_each(Reader::rewind);
    }

    pub(super) fn give_back(&mut self) {
        self.line_files.iter_mut().for_each(Reader::give_back);
    }

    /// Copies what is left of an open file or pipe to the edited text, as it arrives.
    pub fn copy_from(
        &self,
        file: File,
        name: &[u8],
        destinations: &mut Destinations<'_>,
    ) -> Result<()> {
        self.copy_source(Source::File(file.into()), name, destinations)
    }

    fn copy_source(
        &self,
        source: Source<'_>,
        name: &[u8],
        destinations: &mut Destinations<'_>,
    ) -> Result<()> {
        destinations.main().write(b"")?;
        let mut reader = Reader::new(COPY_BLOCK_SIZE, false, self.as_text);
        reader.switch_to(source, name);
        loop {
            if reader.would_block() {
                destinations.flush()?;
            }
            if !reader.refill()? {
                return Ok(());
            }
            destinations.main().write(reader.buffered())?;
            reader.take_rest();
            reader.forget_line_ends();
        }
    }
}
