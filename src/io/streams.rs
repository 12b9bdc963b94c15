//! The inputs of a run as one sequence of lines, and the outputs that follow them from file to file.

use super::destinations::Destinations;
use super::edit::{self, Draft, Edit, FileEdit, Finding, Survey, Text};
use super::included::Included;
use super::input::{self, Operand};
use super::output::Output;
use super::reader::Reader;
use super::remarks::{Remark, remark_on_binary, remarks_on};
use super::screening;
use super::settings::{DryRun, InPlace, Notice, StreamSettings, Treatment};
use super::source::Source;
use crate::codec::{Census, Form, LineEnd};
use crate::compile::{Piece, Program};
use crate::diagnostics::{Error, Failure, Operation, Result};
use crate::script::Script;
use crate::system::names::path;
use crate::system::{Access, Kind, Status, files, stopping};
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

    /// Gives the outputs the form of the file being read.
    fn begin_form(&mut self) -> Result<()> {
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
                    file.length > 0 && (self.is_editing || file.kind != Kind::Folder)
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

    fn remark_on_first_block(&mut self) -> Result<()> {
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
    fn end_census(&mut self) {
        if let Some(((name, old), new)) = self.census.take().zip(self.destinations.census().take())
            && new.is_mixed()
            && !old.is_mixed()
        {
            (self.on_notice)(Notice::Remark(&name, Remark::MixedByEdit));
        }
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

    fn open_operand(&mut self, operand: Operand<'a>) -> Result<()> {
        let is_standard = matches!(operand, Operand::StandardInput);
        let (source, name) = match operand {
            Operand::Stream(stream, name) => (Source::Stream(stream), name),
            Operand::StandardInput => (
                Source::standard_input(self.settings.recordings.as_ref()),
                b"-".to_vec(),
            ),
            Operand::Named(name) if self.settings.follow_symlinks => {
                let target = input::follow_links(&name)?;
                (self.open_file(&target, false)?, target)
            }
            Operand::Named(name) => (self.open_file(&name, false)?, name),
            Operand::Found(name) => (self.open_file(&name, true)?, name),
        };
        if !self.is_editing && !matches!(source, Source::Ended) {
            (self.on_notice)(Notice::Done(Treatment::Unchanged));
        }
        (self.reader).switch_to(source, if is_standard { b"stdin" } else { &name });
        self.awaits_first_block = true;
        self.begin_file(name.into());
        Ok(())
    }

    fn open_file(&mut self, name: &[u8], is_found: bool) -> Result<Source<'a>> {
        if let Some(in_place) = self.settings.in_place.clone() {
            return self.open_to_edit(name, is_found, &in_place);
        }
        if is_found {
            let opened = files::open(name, Access::ReadAtOnce)
                .and_then(|file| Ok((files::status(&file)?, file)));
            return match opened {
                Ok((status, file)) if self.admits((name, &file, &status), true)? => {
                    Ok(Source::File(file.into()))
                }
                Ok(_) => Ok(Source::Ended),
                Err(error) => self.pass_over(Operation::OpenInput.on(name)(error)),
            };
        }
        if let Some(source) = Source::recorded(name, self.settings.recordings.as_ref()) {
            return Ok(source);
        }
        if !self.name.is_empty() && files::status_of(name).is_ok_and(|file| !file.is_regular()) {
            // Opening a FIFO waits for its writer.
            self.destinations.flush()?;
        }
        match files::open(name, Access::Read) {
            Ok(file) => Ok(Source::File(file.into())),
            Err(error) => self.pass_over(Operation::OpenInput.on(name)(error)),
        }
    }

    fn pass_over(&mut self, error: Error) -> Result<Source<'a>> {
        self.notify(Notice::Unreadable(error))?;
        (self.on_notice)(Notice::Done(Treatment::Skipped));
        Ok(Source::Ended)
    }

    /// Whether a regular file passes the screening. If not, that has been told.
    fn admits(&mut self, file: (&[u8], &File, &Status), is_found: bool) -> Result<bool> {
        match screening::admits(file, is_found, &self.settings) {
            Ok(true) => return Ok(true),
            Ok(false) => {
                let (name, mut start) = (file.0, [0; 8]);
                if self.settings.makes_remarks
                    && let Ok(length) = files::read_at(file.1, &mut start, 0)
                    && let Some(remark) = remark_on_binary(&start[..length])
                {
                    (self.on_notice)(Notice::Remark(name, remark));
                }
                (self.on_notice)(Notice::Done(Treatment::Skipped));
            }
            Err(error) => drop(self.pass_over(error)?),
        }
        Ok(false)
    }

    fn open_to_edit(
        &mut self,
        name: &[u8],
        is_found: bool,
        in_place: &InPlace,
    ) -> Result<Source<'a>> {
        let behaviour = &self.script.settings.behaviour;
        let refuses_link = !behaviour.edits_symbolic_links && !in_place.copies;
        let opened = match files::open(name, Access::ReadAtOnce)
            .map_err(Operation::OpenInput.on(name))
        {
            Err(error) if is_found || !behaviour.editing_stops_at_missing_file => {
                return self.pass_over(error);
            }
            Err(error) => Err(error),
            Ok(_) if refuses_link && path(name).is_symlink() => {
                Err(Failure::EditingSpecialFile(name.to_vec()).into())
            }
            Ok(file) => input::require_regular(&file, name).map(|found| (Arc::new(file), found)),
        };
        if let Ok((file, status)) = &opened
            && !self.admits((name, file, status), is_found)?
        {
            return Ok(Source::Ended);
        }
        let (edit, source) = match (opened, &mut self.survey) {
            // One file that cannot be edited does not end a dry run that is only a survey.
            (Err(error), Some(_)) if self.settings.dry_run != Some(DryRun::Record) => {
                let source = self.pass_over(error)?;
                let (name, cause) = (self.obstacle.take())
                    .map_or((name.to_vec(), None), |(name, cause)| (name, Some(cause)));
                return self.would_stop(&name, cause).map(|()| source);
            }
            (Err(error), _) => return Err(error),
            (Ok((file, status)), Some(survey)) => {
                let (text, mut draft) =
                    survey.begin(name, file, &status, &self.script.settings.locale);
                if self.settings.as_text {
                    draft.show_as_text();
                }
                let source = match text {
                    Text::OnDisk(file, _) => Source::File(file),
                    Text::Spooled(..) => Source::Stream(Box::new(text)),
                };
                (Edit::Draft(draft), source)
            }
            (Ok((file, status)), None) => {
                let edit = FileEdit::begin(name, Arc::clone(&file), status, in_place)?;
                (Edit::File(edit), Source::File(file))
            }
        };
        self.destinations.begin_edit(edit);
        Ok(source)
    }

    fn would_stop(&mut self, name: &[u8], cause: Option<Error>) -> Result<()> {
        if std::mem::replace(&mut self.would_have_stopped, true) {
            return Ok(());
        }
        self.notify(Notice::WouldStop(name, cause))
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

    fn report(&mut self, draft: Draft) -> Result<()> {
        let name = draft.name.clone();
        let finding = draft.finish().map_err(Operation::Read.on(&name))?;
        let has_changed = !matches!(finding, Finding::Unchanged);
        let names =
            (self.survey.as_mut()).map_or(Vec::new(), |survey| survey.finish(&name, has_changed));
        if let Some(in_place) = &self.settings.in_place
            && (has_changed || !in_place.keeps_unchanged)
            && self.obstacle.is_none()
        {
            self.obstacle = edit::obstacle(&name, in_place).map(|cause| (name.clone(), cause));
        }
        (self.on_notice)(Notice::Done(if has_changed {
            Treatment::Changed
        } else {
            Treatment::Unchanged
        }));
        let hunks = match finding {
            Finding::Unchanged => return Ok(()),
            Finding::Text(text) => return self.notify(Notice::Text(&name, text)),
            Finding::Changed(hunks) => hunks,
        };
        (self.on_notice)(Notice::WouldChange);
        for name in names {
            let heading = match self.settings.dry_run {
                Some(DryRun::Diff) => edit::header([&edit::header_name(&name); 2]),
                _ => [&name[..], b"\n"].concat(),
            };
            self.destinations.announce(&heading)?;
            self.destinations.announce(&hunks)?;
        }
        (self.obstacle.take()).map_or(Ok(()), |(name, cause)| self.would_stop(&name, Some(cause)))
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
