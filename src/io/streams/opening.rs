//! Opens each operand in its turn, to be read or edited.

use super::Streams;
use crate::diagnostics::{Error, Failure, Operation, Result};
use crate::io::edit::{Edit, FileEdit, Text};
use crate::io::input::{self, Operand};
use crate::io::remarks::remark_on_binary;
use crate::io::screening;
use crate::io::settings::{DryRun, InPlace, Notice, Treatment};
use crate::io::source::Source;
use crate::system::names::path;
use crate::system::{Access, Status, files};
use std::fs::File;
use std::sync::Arc;

impl<'a> Streams<'a> {
    pub(super) fn open_operand(&mut self, operand: Operand<'a>) -> Result<()> {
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
}
