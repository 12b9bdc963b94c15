//! The inputs of a run as one sequence of lines, and the outputs that follow them from file to file.

use super::diff::DryRun;
use super::in_place::{Replacement, backup_name};
use super::input::{self, Operand};
use super::output::{Output, Sink};
use super::reader::{Reader, Source};
use super::{Editing, Outputs, StreamSettings, path};
use crate::dialect::Behaviour;
use crate::error::{Error, Failure, Operation, Result};
use crate::script::{FileId, Script};
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Cursor, IsTerminal};
use std::os::unix::fs::FileTypeExt;
use std::rc::Rc;

/// `R` takes a line at a time from each of its files.
const LINE_FILE_BLOCK_SIZE: usize = 16 << 10;

/// Something that the user should hear of, though the run goes on.
pub enum Notice<'n> {
    Unreadable(Error),
    LooksLikeUtf16(&'n [u8]),
    /// The edit is in place, but lacks something that the original had.
    Imperfect(Error),
}

pub struct Streams<'a> {
    settings: StreamSettings,
    behaviour: Behaviour,
    delimiter: u8,
    operands: VecDeque<Operand<'a>>,
    pub reader: Reader<'a>,
    pub outputs: Outputs<'a>,
    line_files: Vec<Reader<'a>>,
    dry_run: DryRun,
    on_notice: &'a mut dyn FnMut(Notice<'_>),
    /// The file being read, and whether it has yet to give its first block, and its first line.
    name: Rc<[u8]>,
    awaits_first_block: bool,
    awaits_first_line: bool,
}

impl<'a> Streams<'a> {
    pub fn open(
        operands: Vec<Operand<'a>>,
        standard_output: Output<'a>,
        script: &Script,
        settings: StreamSettings,
        on_notice: &'a mut dyn FnMut(Notice<'_>),
    ) -> Result<Self> {
        let outputs = Outputs::open(standard_output, script, &settings)?;
        // Two readers of one pipe must each leave the other's lines alone.
        let shares_standard_input = script.line_files.iter().any(|name| name == b"/dev/stdin")
            && operands
                .iter()
                .any(|operand| matches!(operand, Operand::Named(name) if name == b"-"));
        let size = |usual| if shares_standard_input { 1 } else { usual };
        let line_files = script.line_files.iter().map(|name| {
            let mut reader = Reader::new(size(LINE_FILE_BLOCK_SIZE), settings.frugal_input);
            let source = match &name[..] {
                b"/dev/stdin" => Source::StandardInput(io::stdin()),
                b"/dev/stdout" | b"/dev/stderr" => Source::Ended,
                _ => input::open_if_readable(name)?.map_or(Source::Ended, Source::File),
            };
            reader.switch_to(source, name);
            Ok(reader)
        });
        Ok(Self {
            behaviour: script.settings.behaviour,
            delimiter: script.settings.delimiter,
            operands: operands.into(),
            reader: Reader::new(size(settings.block_size), settings.frugal_input),
            outputs,
            line_files: line_files.collect::<Result<_>>()?,
            dry_run: DryRun::new(script.settings.locale.clone()),
            on_notice,
            name: Rc::default(),
            awaits_first_block: false,
            awaits_first_line: false,
            settings,
        })
    }

    pub fn is_separate(&self) -> bool {
        self.settings.separate
    }

    /// Makes sure that some of the next line is buffered, going on to the next file if need be.
    /// Returns false at the end of all input.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<bool> {
        if self.reader.buffered().is_empty() {
            self.advance_past_block()
        } else {
            Ok(true)
        }
    }

    #[cold]
    fn advance_past_block(&mut self) -> Result<bool> {
        while !self.refill()? {
            let Some(operand) = self.operands.pop_front() else {
                return Ok(false);
            };
            self.finish_file()?;
            self.open_operand(operand)?;
        }
        Ok(true)
    }

    /// The name of the file being read, if no line has been taken from it yet.
    #[inline(always)]
    pub fn take_new_file(&mut self) -> Option<Rc<[u8]>> {
        std::mem::take(&mut self.awaits_first_line).then(|| Rc::clone(&self.name))
    }

    /// Whether `is_at_end` would have to wait for a writer.
    #[inline(always)]
    pub fn awaits_input(&self) -> bool {
        self.reader.buffered().is_empty() && self.reader.would_block()
    }

    /// Whether the line last read was the last. This may have to wait for more input.
    #[inline(always)]
    pub fn is_at_end(&mut self) -> Result<bool> {
        if self.reader.buffered().is_empty() {
            self.is_at_end_of_block()
        } else {
            Ok(false)
        }
    }

    #[cold]
    fn is_at_end_of_block(&mut self) -> Result<bool> {
        if self.settings.editing == Editing::Print && !self.settings.separate {
            // Looking ahead, GNU sed takes a folder for an empty file.
            loop {
                match self.advance_past_block() {
                    Err(error) if error.is_of_folder() => self.reader.switch_to(Source::Ended, b""),
                    has_more => return Ok(!has_more?),
                }
            }
        }
        // The next file cannot be opened yet, as the output still belongs to this one.
        Ok(!self.refill()? && (self.settings.separate || !self.has_more_files_with_text()))
    }

    fn has_more_files_with_text(&self) -> bool {
        self.operands.iter().any(|operand| match operand {
            Operand::Named(name) if name != b"-" || self.is_editing() => path(name)
                .metadata()
                .is_ok_and(|metadata| metadata.len() > 0),
            _ => true,
        })
    }

    /// Whether the edited text is to replace the files, or would but for a dry run.
    pub fn is_editing(&self) -> bool {
        self.settings.editing != Editing::Print
    }

    /// Appends the next line, which `advance` has found, and returns whether it had a delimiter.
    #[inline(always)]
    pub fn read_line(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        while !self.reader.take_line(self.delimiter, line) {
            if !self.refill()? {
                return Ok(self.behaviour.bsd_last_newline
                    && !self.settings.separate
                    && self.has_more_files_with_text());
            }
        }
        Ok(true)
    }

    #[cold]
    fn refill(&mut self) -> Result<bool> {
        if self.reader.would_block() {
            self.outputs.flush()?;
        }
        let has_more = self.reader.refill()?;
        if std::mem::take(&mut self.awaits_first_block)
            && matches!(self.reader.buffered(), [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
            && io::stderr().is_terminal()
        {
            (self.on_notice)(Notice::LooksLikeUtf16(&self.name));
        }
        Ok(has_more)
    }

    /// The next line of one of `R`'s files, with its delimiter if it has one.
    pub fn line_from(&mut self, file: FileId) -> Result<Option<Vec<u8>>> {
        let (reader, mut line) = (&mut self.line_files[file], Vec::new());
        while !reader.take_line(self.delimiter, &mut line) {
            if reader.would_block() {
                self.outputs.flush()?
            } else {
                self.outputs.flush_files()?
            }
            if !reader.refill()? {
                return Ok(Some(line).filter(|line| !line.is_empty()));
            }
        }
        line.push(self.delimiter);
        Ok(Some(line))
    }

    /// Copies a file to the edited text. One that cannot be read counts as empty.
    pub fn copy_file(&mut self, name: &[u8]) -> Result<()> {
        self.outputs.main().write(b"")?;
        self.outputs.flush_files()?;
        if path(name)
            .metadata()
            .is_ok_and(|metadata| metadata.file_type().is_fifo())
        {
            // Opening a FIFO waits for its writer.
            self.outputs.flush()?;
        }
        match input::open_if_readable(name)?.map(|file| self.copy_from(file, name)) {
            Some(Err(error)) if error.is_of_folder() && self.behaviour.reads_folder_as_empty => {
                Ok(())
            }
            copied => copied.unwrap_or(Ok(())),
        }
    }

    /// Copies what is left of an open file or pipe to the edited text, as it arrives.
    pub fn copy_from(&mut self, file: File, name: &[u8]) -> Result<()> {
        self.outputs.main().write(b"")?;
        let mut reader = Reader::new(self.settings.block_size, false);
        reader.switch_to(Source::File(file), name);
        loop {
            if reader.would_block() {
                self.outputs.flush()?;
            }
            if !reader.refill()? {
                return Ok(());
            }
            self.outputs.main().write(reader.buffered())?;
        }
    }

    fn open_operand(&mut self, operand: Operand<'a>) -> Result<()> {
        let (source, name) = match operand {
            Operand::Stream(stream) => (Source::Stream(stream), b"-".to_vec()),
            Operand::Named(name) if name == b"-" && self.settings.editing == Editing::Print => {
                (Source::StandardInput(io::stdin()), name)
            }
            Operand::Named(name) if self.settings.follow_symlinks => {
                let target = input::follow_links(&name)?;
                (self.open_file(&target)?, target)
            }
            Operand::Named(name) => (self.open_file(&name)?, name),
        };
        let label = if matches!(source, Source::StandardInput(_)) {
            b"stdin"
        } else {
            &name[..]
        };
        self.reader.switch_to(source, label);
        (self.name, self.awaits_first_block, self.awaits_first_line) = (name.into(), true, true);
        Ok(())
    }

    fn open_file(&mut self, name: &[u8]) -> Result<Source<'a>> {
        let is_printing = self.settings.editing == Editing::Print;
        if is_printing
            && !self.name.is_empty()
            && path(name)
                .metadata()
                .is_ok_and(|metadata| !metadata.is_file())
        {
            // Opening a FIFO waits for its writer.
            self.outputs.flush()?;
        }
        let opened = if is_printing {
            File::open(path(name))
        } else {
            input::open_to_edit(name)
        };
        let file = match opened {
            Ok(file) if is_printing => return Ok(Source::File(file)),
            Ok(file) => file,
            Err(error) => {
                (self.on_notice)(Notice::Unreadable(Operation::OpenInput.on(name)(error)));
                return Ok(Source::Ended);
            }
        };
        match input::require_regular(&file, name) {
            // A dry run is a survey, so one file that cannot be edited does not end it.
            Err(error) if self.settings.editing == Editing::Diff => {
                (self.on_notice)(Notice::Unreadable(error));
                return Ok(Source::Ended);
            }
            checked => checked?,
        }
        if !self.behaviour.edits_symbolic_links && path(name).is_symlink() {
            return Err(Failure::EditingSpecialFile(name.to_vec()).into());
        }
        if self.settings.editing == Editing::Diff {
            let text = self
                .dry_run
                .begin(name, file)
                .map_err(Operation::Read.on(name))?;
            self.outputs.divert(Output::new(Sink::Memory, name));
            return Ok(Source::Stream(Box::new(Cursor::new(text))));
        }
        let replacement = Replacement::begin(name)?;
        self.outputs
            .divert(Output::new(Sink::Replacement(Box::new(replacement)), name));
        Ok(Source::File(file))
    }

    /// Puts the edited text of the current file where it belongs.
    fn finish_file(&mut self) -> Result<()> {
        let Some(mut output) = self.outputs.end_diversion() else {
            return Ok(());
        };
        output.flush()?;
        // A script that moves lines to a `w` file must not lose them if that file cannot take them.
        self.outputs.flush()?;
        match (
            output.sink,
            &self.settings.editing,
            self.reader.take_source(),
        ) {
            (Sink::Replacement(new), Editing::InPlace { backup_suffix }, Source::File(old)) => {
                let backup = (backup_suffix.as_ref()).map(|suffix| {
                    if self.behaviour.star_in_suffix {
                        backup_name(&self.name, suffix)
                    } else {
                        [&self.name[..], suffix].concat()
                    }
                });
                if let Some(flaw) = new.commit(old, backup.as_deref())? {
                    (self.on_notice)(Notice::Imperfect(flaw));
                }
                Ok(())
            }
            _ => self.outputs.announce(&self.dry_run.end(output.buffer)),
        }
    }

    pub fn rewind_line_files(&mut self) {
        self.line_files.iter_mut().for_each(Reader::rewind);
    }

    /// Ends the run. After a failure, a file that was being edited keeps its old text.
    pub fn close<T>(mut self, outcome: Result<T>) -> Result<T> {
        self.line_files
            .iter_mut()
            .chain([&mut self.reader])
            .for_each(Reader::give_back);
        let outcome = outcome.and_then(|value| self.finish_file().map(|()| value));
        let flushed = self.outputs.flush();
        outcome.and_then(|value| flushed.map(|()| value))
    }
}
