//! All the destinations of a run: the edited text, standard output and the `w` files.

use super::edit::Edit;
use super::output::{Channel, LastLine, Output, Route, Sink};
use super::settings::{DryRun, StreamSettings};
use crate::codec::{Census, Form};
use crate::diagnostics::{Operation, Result};
use crate::script::{FileId, Script};
use std::fs::File;

pub struct Destinations<'a> {
    /// Where the edited text goes.
    main: Output<'a>,
    main_route: Route,
    /// Standard output, unless that is `main`.
    standard: Option<Output<'a>>,
    /// For each `w` file its route, and its output unless that is standard output.
    files: Vec<(Route, Option<Output<'a>>)>,
    as_text: bool,
}

impl<'a> Destinations<'a> {
    /// Creates the script's `w` files, unless that is to wait.
    pub fn open(standard: Output<'a>, script: &Script, settings: &StreamSettings) -> Result<Self> {
        let route = |bsd_last_line| Route {
            delimiter: script.settings.delimiter,
            last_line: if script.settings.behaviour.bsd_last_newline {
                bsd_last_line
            } else {
                LastLine::CompletedLater
            },
            lacks_delimiter: false,
        };
        let prompt = |mut output: Output<'a>| {
            output.is_prompt |= settings.prompt_output;
            output
        };
        let mut files = Vec::new();
        for name in &script.written_files {
            let output = match (&name[..], settings.dry_run) {
                (b"/dev/stdout", None | Some(DryRun::Record)) => None,
                (b"/dev/stdin", _) => Some(Output::new(Sink::StandardInput, b"stdin")),
                (_, Some(DryRun::Record)) => Some(Output::new(Sink::Memory(Vec::new()), name)),
                // In a dry run, standard output is for the findings alone.
                (b"/dev/stdout" | b"/dev/stderr", _) => {
                    Some(Output::new(Sink::StandardError, b"stderr"))
                }
                (_, Some(_)) => Some(Output::new(Sink::Nowhere, name)),
                _ if settings.open_late => Some(Output::new(Sink::Unopened, name)),
                _ => Some(Output::create(name)?),
            };
            files.push((route(LastLine::Completed), output.map(prompt)));
        }
        let (main, standard) = match settings.in_place {
            Some(_) => (Output::new(Sink::Nowhere, b""), Some(prompt(standard))),
            None => (prompt(standard), None),
        };
        let mut destinations = Self {
            main,
            main_route: route(LastLine::LeftOpen),
            standard,
            files,
            as_text: settings.as_text,
        };
        if settings.as_text {
            destinations.main.start_encoding();
            destinations.others().for_each(Output::start_encoding);
        }
        Ok(destinations)
    }

    /// The outputs of the `w` files, other than that of the edited text.
    fn others(&mut self) -> impl Iterator<Item = &mut Output<'a>> {
        let uses_standard = self.files.iter().any(|(_, output)| output.is_none());
        (self
            .files
            .iter_mut()
            .filter_map(|(_, output)| output.as_mut()))
        .chain(self.standard.as_mut().filter(|_| uses_standard))
    }

    /// The lines to come are those of a file in this form. A `w` file keeps the encoding of its
    /// first line, since it is one file.
    pub(super) fn begin_form(&mut self, form: Form) -> Result<()> {
        self.main.begin_form(form)?;
        self.others().try_for_each(|output| {
            if output.has_form() {
                output.set_line_end(form.line_end)
            } else {
                output.begin_form(form)
            }
        })
    }

    pub(super) fn has_begun_form(&self) -> bool {
        (self.main.encoder()).is_some_and(|encoder| encoder.has_begun())
    }

    /// No more will be written.
    pub(super) fn end_forms(&mut self) -> Result<()> {
        if self.standard.is_none() {
            self.main.end_form(true)?;
        }
        self.others().try_for_each(|output| output.end_form(false))
    }

    /// That of the edited text, if one is taken.
    pub(super) fn census(&mut self) -> &mut Option<Census> {
        &mut self.main.census
    }

    /// Where the edited text goes.
    #[inline(always)]
    pub fn main(&mut self) -> Channel<'_, 'a> {
        Channel {
            output: &mut self.main,
            route: &mut self.main_route,
        }
    }

    pub fn file(&mut self, file: FileId) -> Channel<'_, 'a> {
        let (route, output) = &mut self.files[file];
        let output = output
            .as_mut()
            .or(self.standard.as_mut())
            .unwrap_or(&mut self.main);
        Channel { output, route }
    }

    fn standard(&mut self) -> &mut Output<'a> {
        self.standard.as_mut().unwrap_or(&mut self.main)
    }

    /// Writes to standard output, whatever is being edited.
    pub fn announce(&mut self, text: &[u8]) -> Result<()> {
        self.standard().write(text)?;
        self.standard().settle()
    }

    pub(super) fn begin_edit(&mut self, edit: Edit) {
        debug_assert!(self.main.edit.is_none() && self.standard.is_some());
        (self.main.edit, self.main_route.lacks_delimiter) = (Some(edit), false);
        self.main.sent = 0;
        if self.as_text {
            self.main.start_encoding();
        }
    }

    /// Tells the edit that the script has dealt with this many bytes of the file, which end in `text`.
    pub(super) fn keep_up(&mut self, read: u64, text: &[u8]) -> Result<()> {
        match &mut self.main.edit {
            Some(Edit::Draft(draft)) => draft.allow(read),
            Some(Edit::File(edit)) => edit.note_read(text),
            None => {}
        }
        if matches!(self.main.edit, Some(Edit::Draft(_))) {
            self.main.flush()?;
        }
        match &mut self.main.edit {
            Some(Edit::Draft(draft)) => draft.keep_up().map_err(Operation::Read.on(&draft.name)),
            _ => Ok(()),
        }
    }

    /// The edit that was begun, if any, with all its text.
    pub(super) fn end_edit(&mut self) -> Result<Option<Edit>> {
        if self.main.edit.is_some() {
            self.main.end_form(true)?;
            self.main.flush()?;
            // A script that moves lines to a `w` file must not lose them if that file cannot take them.
            self.flush()?;
        }
        Ok(self.main.edit.take())
    }

    /// Whether each line of the edited text is written out at once.
    pub fn is_prompt(&self) -> bool {
        self.main.is_prompt
    }

    /// Whether text that is edited elsewhere can be added later as it is: nobody waits for each
    /// line or must see what is read, no delimiter is owed, and nothing that is written can be read
    /// back from `input`.
    pub(super) fn takes_text_of(&self, input: &File) -> bool {
        let must_see_all = match &self.main.edit {
            Some(Edit::File(edit)) => edit.must_see_all_that_is_read(),
            edit => edit.is_some(),
        };
        !must_see_all
            && !self.main.is_prompt
            && !self.main_route.lacks_delimiter
            && !self.main.writes_to(input)
    }

    /// The edited text that a bounded output has gathered. It starts afresh with `spare`.
    pub fn take_text(&mut self, mut spare: Vec<u8>) -> Vec<u8> {
        spare.clear();
        self.main_route.lacks_delimiter = false;
        std::mem::replace(&mut self.main.buffer, spare)
    }

    /// Writes out the `w` files, so that a reader of one sees all of it.
    pub fn flush_files(&mut self) -> Result<()> {
        let outputs = self
            .files
            .iter_mut()
            .filter_map(|(_, output)| output.as_mut());
        outputs.map(Output::flush).fold(Ok(()), Result::and)
    }

    /// Writes out all that others can see, even after a failure, and returns the first failure.
    pub fn flush(&mut self) -> Result<()> {
        self.flush_files().and(self.standard().flush())
    }

    /// The text of each `w` file that was kept in memory.
    pub(super) fn into_recorded(self) -> impl Iterator<Item = (FileId, Vec<u8>)> {
        self.files
            .into_iter()
            .enumerate()
            .filter_map(|(file, (_, output))| match output?.sink {
                Sink::Memory(text) => Some((file, text)),
                _ => None,
            })
    }
}
