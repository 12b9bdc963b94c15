//! The inputs of a run as one sequence of lines, and the outputs that follow them from file to file.

use super::destinations::Destinations;
use super::edit::{self, Draft, Drafts, Edit, FileEdit};
use super::included::Included;
use super::input::{self, Operand};
use super::names::path;
use super::output::Output;
use super::reader::{Reader, Source};
use super::settings::{DryRun, Notice, StreamSettings};
use crate::compile::Program;
use crate::diagnostics::{Failure, Operation, Result};
use crate::script::Script;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Cursor};
use std::ops::Range;
use std::sync::Arc;

pub struct Streams<'a> {
    script: &'a Script,
    pub settings: StreamSettings,
    pub operands: VecDeque<Operand<'a>>,
    pub reader: Reader<'a>,
    pub destinations: Destinations<'a>,
    pub included: Included<'a>,
    /// Whether its lines are some from the middle of the input, so that none is the last.
    pub is_part: bool,
    drafts: Drafts,
    pub on_notice: &'a mut dyn FnMut(Notice<'_>),
    /// The file being read, and whether it has yet to give its first block, and its first line.
    name: Arc<[u8]>,
    awaits_first_block: bool,
    awaits_first_line: bool,
}

impl<'a> Streams<'a> {
    pub fn open(
        operands: Vec<Operand<'a>>,
        standard_output: Output<'a>,
        program: &Program<'a>,
        settings: StreamSettings,
        on_notice: &'a mut dyn FnMut(Notice<'_>),
    ) -> Result<Self> {
        let script = program.script;
        let destinations = Destinations::open(standard_output, script, &settings)?;
        // Two readers of one pipe must each leave the other's lines alone.
        let shares_standard_input = script.line_files.iter().any(|name| name == b"/dev/stdin")
            && operands
                .iter()
                .any(|operand| matches!(operand, Operand::Named(name) if name == b"-"));
        let block_size = if shares_standard_input {
            1
        } else {
            settings.block_size
        };
        Ok(Self {
            script,
            operands: operands.into(),
            reader: Reader::new(block_size, settings.frugal_input),
            destinations,
            included: Included::open(program, block_size, settings.frugal_input)?,
            is_part: false,
            drafts: Drafts::default(),
            on_notice,
            name: Arc::default(),
            awaits_first_block: false,
            awaits_first_line: false,
            settings,
        })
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
            if self.operands.is_empty() {
                return Ok(false);
            }
            self.finish_file()?;
            if let Some(operand) = self.operands.pop_front() {
                self.open_operand(operand)?;
            }
        }
        Ok(true)
    }

    /// The name of the file being read, if no line has been taken from it yet.
    #[inline(always)]
    pub fn take_new_file(&mut self) -> Option<Arc<[u8]>> {
        if !self.awaits_first_line {
            return None;
        }
        self.awaits_first_line = false;
        Some(Arc::clone(&self.name))
    }

    /// Whether `is_at_end` would have to wait for a writer.
    #[inline]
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
        if self.is_part {
            return Ok(false);
        }
        if !self.is_editing() && !self.settings.separate {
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
        self.settings.in_place.is_some()
    }

    /// Passes on the pieces of the next line, which `advance` has found, and returns whether it
    /// counts as having a delimiter.
    pub fn read_line(&mut self, mut on_piece: impl FnMut(&[u8])) -> Result<bool> {
        loop {
            let (piece, is_whole) = self.reader.take_piece(self.script.settings.delimiter);
            on_piece(piece);
            if is_whole {
                return Ok(true);
            }
            if !self.refill()? {
                let is_completed =
                    self.script.settings.behaviour.bsd_last_newline && !self.settings.separate;
                return Ok(is_completed && self.has_more_files_with_text());
            }
        }
    }

    #[cold]
    fn refill(&mut self) -> Result<bool> {
        if self.reader.would_block() {
            self.destinations.flush()?;
        }
        self.included.forget();
        let has_more = self.reader.refill()?;
        if std::mem::take(&mut self.awaits_first_block) {
            let block = self.reader.buffered();
            if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] = block {
                (self.on_notice)(Notice::LooksLikeUtf16(&self.name));
            } else if memchr::memchr(b'\n', block).is_some_and(|end| block[..end].ends_with(b"\r"))
            {
                (self.on_notice)(Notice::EndsLinesInCrlf);
            }
        }
        Ok(has_more)
    }

    fn open_operand(&mut self, operand: Operand<'a>) -> Result<()> {
        let (source, name) = match operand {
            Operand::Stream(stream, name) => (Source::Stream(stream), name),
            Operand::Named(name) if name == b"-" && !self.is_editing() => {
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
        let is_special = || {
            path(name)
                .metadata()
                .is_ok_and(|metadata| !metadata.is_file())
        };
        if !self.is_editing() && !self.name.is_empty() && is_special() {
            // Opening a FIFO waits for its writer.
            self.destinations.flush()?;
        }
        let opened = if self.is_editing() {
            input::open_to_edit(name)
        } else {
            File::open(path(name))
        };
        let file = match opened {
            Ok(file) => Arc::new(file),
            Err(error) => {
                (self.on_notice)(Notice::Unreadable(Operation::OpenInput.on(name)(error)));
                return Ok(Source::Ended);
            }
        };
        let Some(in_place) = &self.settings.in_place else {
            return Ok(Source::File(file));
        };
        let refuses_link = !self.script.settings.behaviour.edits_symbolic_links && !in_place.copies;
        let checked = if refuses_link && path(name).is_symlink() {
            Err(Failure::EditingSpecialFile(name.to_vec()).into())
        } else {
            input::require_regular(&file, name)
        };
        let (edit, source) = match (checked, self.settings.dry_run) {
            // Such a dry run is a survey, which one file that cannot be edited does not end.
            (Err(error), Some(DryRun::Diff | DryRun::Names)) => {
                (self.on_notice)(Notice::Unreadable(error));
                return Ok(Source::Ended);
            }
            (Err(error), _) => return Err(error),
            (Ok(_), Some(_)) => {
                let draft = self
                    .drafts
                    .begin(name, file)
                    .map_err(Operation::Read.on(name))?;
                let text = Cursor::new(draft.old.clone());
                (Edit::Draft(draft), Source::Stream(Box::new(text)))
            }
            (Ok(metadata), None) => {
                let edit = FileEdit::begin(name, Arc::clone(&file), metadata, in_place)?;
                (Edit::File(edit), Source::File(file))
            }
        };
        self.destinations.begin_edit(edit);
        Ok(source)
    }

    /// The offsets of what is left of the file being read, if others could read it in this one's
    /// place: it is a regular file, and nobody waits for each line.
    pub fn unread_span(&self) -> Option<Range<u64>> {
        if self.awaits_first_line || self.settings.frugal_input || self.destinations.is_prompt() {
            return None;
        }
        self.reader.unread_span()
    }

    /// Drops the file being edited, after a failure.
    pub fn abandon_file(&mut self) {
        self.destinations.abandon_edit();
        self.reader.switch_to(Source::Ended, b"");
    }

    /// Closes the file being edited, and hands its edit over.
    pub fn end_edit(&mut self) -> Result<Option<Edit>> {
        let edit = self.destinations.end_edit()?;
        if edit.is_some() {
            self.reader.switch_to(Source::Ended, b"");
        }
        Ok(edit)
    }

    /// Puts the edited text of the current file where it belongs.
    pub fn finish_file(&mut self) -> Result<()> {
        match self.end_edit()? {
            None => Ok(()),
            Some(Edit::File(edit)) => edit.commit(self.on_notice),
            Some(Edit::Draft(draft)) => self.report(draft),
        }
    }

    fn report(&mut self, draft: Draft) -> Result<()> {
        let has_changed = draft.old != draft.new;
        let is_first_change = has_changed && self.drafts.remember(&draft);
        if has_changed {
            (self.on_notice)(Notice::WouldChange);
        }
        let Draft { name, old, new } = draft;
        match self.settings.dry_run {
            Some(DryRun::Record) => (self.on_notice)(Notice::Text(&name, new)),
            Some(DryRun::Diff) if has_changed => {
                let label = &edit::header_name(&name)[..];
                self.destinations.announce(&edit::unified(
                    [label; 2],
                    &old,
                    &new,
                    &self.script.settings.locale,
                ))?;
            }
            Some(DryRun::Names) if is_first_change => {
                self.destinations.announce(&[&name[..], b"\n"].concat())?
            }
            _ => {}
        }
        Ok(())
    }

    /// Ends the run. After a failure, a file that was being edited keeps its old text.
    pub fn close<T>(mut self, outcome: Result<T>) -> Result<T> {
        self.included.give_back();
        self.reader.give_back();
        let outcome = outcome.and_then(|value| self.finish_file().map(|()| value));
        let flushed = self.destinations.flush();
        for (file, text) in self.destinations.into_recorded() {
            (self.on_notice)(Notice::Text(&self.script.written_files[file], text));
        }
        outcome.and_then(|value| flushed.map(|()| value))
    }
}
