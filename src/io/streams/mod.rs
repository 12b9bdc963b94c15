//! The inputs of a run as one sequence of lines, and the outputs that follow them from file to file.

mod findings;
mod forms;
mod opening;

use super::destinations::Destinations;
use super::edit::{Edit, Survey};
use super::included::Included;
use super::input::Operand;
use super::output::Output;
use super::reader::Reader;
use super::settings::{Notice, StreamSettings};
use super::source::Source;
use crate::codec::{Census, LineEnd};
use crate::compile::{Piece, Program};
use crate::diagnostics::{Error, Result};
use crate::script::Script;
use crate::system::{Kind, files, stopping};
use std::collections::VecDeque;
use std::fs::File;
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
    is_part: bool,
    is_editing: bool,
    /// Set in a dry run of editing in place, with whether the real run would have stopped by now.
    survey: Option<Survey>,
    would_have_stopped: bool,
    /// A file at which it would, though that has not yet kept any other from changing.
    obstacle: Option<(Vec<u8>, Error)>,
    pub on_notice: &'a mut dyn FnMut(Notice<'_>),
    /// The file being read, and whether it has yet to give its first block, and its first line.
    name: Arc<[u8]>,
    awaits_first_block: bool,
    awaits_first_line: bool,
    /// With `--as-text`: how the first line ended, counting from where the spaces were last empty, and
    /// whether a line has since been read that ends in another way.
    line_end: Option<LineEnd>,
    is_mixed: bool,
    /// Of the input, for as long as one is taken of the edited text.
    census: Option<(Arc<[u8]>, Census)>,
    has_read: bool,
    /// Whether lines of other files or of commands can come into the edited text.
    includes_text: bool,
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
                .any(|operand| matches!(operand, Operand::StandardInput));
        let block_size = if shares_standard_input {
            1
        } else {
            settings.block_size
        };
        let survey =
            (settings.dry_run.zip(settings.in_place.as_ref())).map(|(dry_run, in_place)| {
                // A walk finds each entry once, so a rename reaches only that one.
                let may_repeat = in_place.copies
                    || (operands.iter()).any(|operand| !matches!(operand, Operand::Found(_)));
                let names = operands.iter().filter(|_| may_repeat);
                Survey::new(names.filter_map(Operand::file_name), dry_run, in_place)
            });
        Ok(Self {
            script,
            operands: operands.into(),
            reader: Reader::new(block_size, settings.frugal_input, settings.as_text),
            destinations,
            included: Included::open(program, block_size, &settings)?,
            is_part: false,
            is_editing: settings.in_place.is_some(),
            survey,
            would_have_stopped: false,
            obstacle: None,
            on_notice,
            name: Arc::default(),
            awaits_first_block: false,
            awaits_first_line: false,
            line_end: None,
            is_mixed: false,
            census: None,
            has_read: false,
            includes_text: program.facts.includes_text,
            settings,
        })
    }

    /// For a worker. They read only what is lent to their reader, write only to memory, and fail if
    /// that takes `most_output` bytes.
    pub fn in_memory(program: &Program<'a>, piece: Piece, most_output: usize) -> Result<Self> {
        debug_assert!(program.is_independent(piece), "so it names no file to open");
        let settings = StreamSettings {
            separate: piece == Piece::File,
            ..StreamSettings::default()
        };
        // It has no size, so nothing is leaked.
        let ignore = Box::leak(Box::new(|_: Notice<'_>| {}));
        Ok(Self {
            is_part: piece == Piece::Lines,
            is_editing: piece == Piece::File,
            ..Self::open(
                Vec::new(),
                Output::bounded(most_output),
                program,
                settings,
                ignore,
            )?
        })
    }

    /// Notes that the next line is the first of this file.
    pub fn begin_file(&mut self, name: Arc<[u8]>) {
        (self.name, self.awaits_first_line) = (name, true);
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

    /// The name of the file being read, if no line has been taken from it yet. That line must be whole.
    #[inline(always)]
    pub fn take_new_file(&mut self) -> Result<Option<Arc<[u8]>>> {
        if !self.awaits_first_line {
            return Ok(None);
        }
        self.awaits_first_line = false;
        self.begin_form()?;
        Ok(Some(Arc::clone(&self.name)))
    }

    /// Whether `is_at_end` would have to wait for a writer.
    #[inline]
    pub fn awaits_input(&self) -> bool {
        self.reader.buffered().is_empty() && self.reader.would_block()
    }

    /// Whether the line last read was the last, once the block is used up. This may have to wait.
    pub fn is_at_end(&mut self) -> Result<bool> {
        debug_assert!(!self.reader.has_buffered());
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
            Operand::Named(name) | Operand::Found(name) => {
                files::status_of(name).is_ok_and(|file| {
                    file.length > 0
                        && (self.is_editing || file.kind != Kind::Folder)
                        && !self.is_only_a_mark(name, &file)
                })
            }
            _ => true,
        })
    }

    /// Whether the edited text is to replace the files, or would but for a dry run.
    pub fn is_editing(&self) -> bool {
        self.is_editing
    }

    /// Reads until the line that `advance` has found is whole, or its file has ended.
    pub fn read_to_end_of_line(&mut self) -> Result<()> {
        while !self.reader.list_lines(self.script.settings.delimiter) && self.refill()? {}
        Ok(())
    }

    /// Whether the last line of this file counts as having a delimiter, though it lacks one.
    pub fn completes_last_line(&self) -> bool {
        self.script.settings.behaviour.bsd_last_newline
            && !self.settings.separate
            && self.has_more_files_with_text()
    }

    /// Returns false at the end of the file. Otherwise some text is buffered.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        while self.read_once()? {
            if self.reader.has_buffered() {
                return Ok(true);
            }
        }
        // A file that is only a mark has no first line.
        let is_bare = self.awaits_first_line && !self.reader.has_buffered();
        if is_bare && self.reader.used() > 0 && !self.destinations.has_begun_form() {
            let earlier = self.line_end;
            self.begin_form()?;
            self.line_end = earlier;
        }
        Ok(false)
    }

    fn read_once(&mut self) -> Result<bool> {
        (self.on_notice)(Notice::Progress);
        if self.reader.would_block() {
            self.destinations.flush()?;
        }
        self.included.forget();
        (self.destinations).keep_up(self.reader.used(), self.reader.used_text())?;
        let kept = self.reader.buffered().len();
        let has_more = match self.reader.refill() {
            Err(error)
                if error.is_of_folder()
                    && self.script.settings.behaviour.folder_operand_is_empty =>
            {
                self.reader.switch_to(Source::Ended, b"");
                false
            }
            has_more => has_more?,
        };
        if std::mem::take(&mut self.awaits_first_block) && self.settings.makes_remarks {
            self.remark_on_first_block()?;
        }
        if let Some((_, census)) = &mut self.census {
            census.add(self.reader.buffered().get(kept..).unwrap_or_default());
        }
        Ok(has_more)
    }

    /// A message follows all the output that came before it, however that was buffered.
    fn notify(&mut self, notice: Notice<'_>) -> Result<()> {
        stopping::check()?;
        let flushed = self.destinations.flush();
        // With less buffering, a long output would have failed before there was anything to say.
        if !flushed.as_ref().is_err_and(Error::is_of_long_output) {
            (self.on_notice)(notice);
        }
        flushed
    }

    /// The file being read and the offsets of what is left of it, if others could read that in this
    /// one's place. With `--as-text`, its lines are to end as [`Self::line_end`] says.
    pub fn unread_part(&self) -> Option<(&File, Range<u64>)> {
        let is_cut_at_lf = self.reader.decoder().is_none_or(|decoder| {
            !decoder.encoding().is_utf16()
                && decoder.line_end().is_some_and(|end| end != LineEnd::Cr)
                && decoder.is_uniform(self.line_end())
                && self.script.settings.delimiter == b'\n'
        });
        let file = (self.reader.file()).filter(|_| is_cut_at_lf && !self.is_mixed)?;
        let span = self.reader.unread_span()?;
        (!self.awaits_first_line
            && !self.settings.frugal_input
            && self.destinations.takes_text_of(file))
        .then_some((file, span))
    }

    /// Gives back the memory of the input that has been used. Nothing may refer to the block.
    pub fn drop_used(&mut self) -> Result<()> {
        (self.destinations).keep_up(self.reader.used(), self.reader.used_text())?;
        self.reader.drop_used();
        Ok(())
    }

    /// Closes the file being edited, and puts its new text where that belongs.
    pub fn finish_file(&mut self) -> Result<()> {
        // The signal may also have cut short a program whose output is in the text.
        stopping::check()?;
        (self.destinations).keep_up(self.reader.used(), self.reader.used_text())?;
        let Some(edit) = self.destinations.end_edit()? else {
            return Ok(());
        };
        self.end_census();
        let (used, has_ended) = (self.reader.used(), self.reader.has_ended());
        self.reader.switch_to(Source::Ended, b"");
        match edit {
            Edit::File(edit) if has_ended => edit.commit(used, self.on_notice),
            // `q` drops the rest of the file.
            Edit::File(edit) => {
                let old_length = used.max(edit.first_length());
                edit.commit(old_length, self.on_notice)
            }
            Edit::Draft(draft) => self.report(draft),
        }
    }

    /// Ends the run. After a failure, a file that was being edited keeps its old text.
    pub fn close<T>(mut self, outcome: Result<T>) -> Result<T> {
        self.included.give_back();
        self.reader.give_back();
        let outcome = outcome.and_then(|value| self.finish_file().map(|()| value));
        let outcome = outcome.and_then(|value| self.destinations.end_forms().map(|()| value));
        let flushed = self.destinations.flush();
        self.end_census();
        for (file, text) in self.destinations.into_recorded() {
            (self.on_notice)(Notice::Text(&self.script.written_files[file], text));
        }
        // What could not be written came before whatever else went wrong.
        flushed.and(outcome)
    }
}
