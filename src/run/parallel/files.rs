//! Edits many small files in place at once. A thread reads one, has a worker edit the text, and
//! leaves the result in a file that has no name. The main thread puts each in place, in its turn.

use super::ordered::{self, Queue, share};
use super::worker::{LARGEST_INPUT, Origin, Worker};
use crate::compile::{Piece, Program};
use crate::diagnostics::Result;
use crate::io::{FileEdit, InPlace, Notice, Operand, remark_on};
use crate::run::coverage::Coverage;
use crate::run::machine::Machine;
use crate::run::settings::{Jobs, RunSettings};
use crate::run::shortcut::Shortcut;
use crate::script::is_standard_stream;
use crate::system::{Access, Status, files, streams};
use std::io::Read;
use std::ops::ControlFlow;

/// With fewer files, starting threads costs more than they save.
const FEWEST_FILES: usize = 8;
/// An edit that waits for its turn holds the old file and the new.
const DESCRIPTORS_PER_TASK: usize = 2;
/// For putting one in place, and for loading the locale.
const SPARE_DESCRIPTORS: usize = 4;

struct Task<'t> {
    program: &'t Program<'t>,
    settings: RunSettings,
    in_place: &'t InPlace,
    names: &'t [Vec<u8>],
}

struct Prepared {
    edit: FileEdit,
    has_crlf: bool,
    coverage: Coverage,
}

impl Machine<'_> {
    /// Takes the files that it has edited off the list of operands.
    pub fn share_files(&mut self) -> Result<()> {
        let settings = &self.streams.settings;
        let Some(in_place) = settings.in_place.clone().filter(|in_place| {
            !in_place.copies
                && settings.separate
                && settings.dry_run.is_none()
                && self.settings.jobs != Jobs::ONE
                && self.streams.operands.len() >= FEWEST_FILES
                && self.program.is_independent(Piece::File)
        }) else {
            return Ok(());
        };
        let jobs = self.settings.jobs.count();
        let needed = DESCRIPTORS_PER_TASK * ordered::window(jobs) + SPARE_DESCRIPTORS;
        let name = |operand: &Operand<'_>| operand.file_name().map(<[u8]>::to_vec);
        let names: Option<Vec<_>> = self.streams.operands.iter().map(name).collect();
        let Some(names) = names.filter(|_| jobs > 1 && streams::has_free(needed)) else {
            return Ok(());
        };
        self.streams.operands.clear();
        let (mut rest, mut plain_count) = (&names[..], 1);
        while rest.len() >= FEWEST_FILES {
            let task = Task {
                program: self.program,
                settings: self.settings,
                in_place: &in_place,
                names: rest,
            };
            let shared = self.commit_prepared(&task, jobs);
            // The next file is the plain loop's. So are more and more, while sharing keeps ending early.
            plain_count = if shared < FEWEST_FILES {
                2 * plain_count
            } else {
                1
            };
            let plain;
            (plain, rest) = rest[shared..].split_at(plain_count.min(rest.len() - shared));
            self.streams
                .operands
                .extend(plain.iter().cloned().map(Operand::Named));
            self.cycles()?;
            self.streams.finish_file()?;
        }
        self.streams
            .operands
            .extend(rest.iter().cloned().map(Operand::Named));
        Ok(())
    }

    /// Returns how many files it has put in place. No thread is left, and nothing of the later files.
    fn commit_prepared(&mut self, task: &Task<'_>, jobs: usize) -> usize {
        let mut count = 0;
        let take = |prepared: Option<Prepared>| {
            // A file that is named twice has been replaced since it was read.
            let Some(prepared) = prepared.filter(|prepared| prepared.edit.is_current()) else {
                return ControlFlow::Break(());
            };
            // A failure leaves the file as it was, and may be for the room that the others take.
            let length = prepared.edit.first_length();
            if prepared
                .edit
                .commit(length, self.streams.on_notice)
                .is_err()
            {
                return ControlFlow::Break(());
            }
            Shortcut::SharedFiles.note();
            if prepared.has_crlf {
                (self.streams.on_notice)(Notice::EndsLinesInCrlf);
            }
            self.coverage.add(&prepared.coverage);
            count += 1;
            ControlFlow::Continue(())
        };
        let work = |queue: &Queue<_>| queue.work(task.preparer());
        share(jobs, work, |queue| queue.lead(task.preparer(), take));
        count
    }
}

impl Task<'_> {
    /// A function that prepares the file of any number, unless there is anything unusual about it.
    fn preparer(&self) -> impl FnMut(usize) -> Option<Prepared> {
        let mut worker = Worker::new(self.program, Piece::File, self.settings);
        let (mut text, mut room) = (Vec::new(), Vec::new());
        move |number| {
            let name = self.names.get(number)?;
            // Even opening a FIFO or a device can have an effect, and where a link leads can change.
            let is_plain = |file: &Status| file.is_regular() && file.length <= LARGEST_INPUT as u64;
            (files::status_of_entry(name).ok())
                .filter(|file| is_plain(file) && !is_standard_stream(name))?;
            let file = files::open(name, Access::ReadAtOnce).ok()?;
            let status = files::status(&file).ok().filter(is_plain)?;
            text.clear();
            text.reserve(status.length as usize + 1);
            let length = (&file)
                .take(status.length + 1)
                .read_to_end(&mut text)
                .ok()?;
            let has_crlf = match remark_on(&text, name) {
                _ if length as u64 != status.length => return None,
                Some(Notice::EndsLinesInCrlf) => true,
                Some(_) => return None,
                None => false,
            };
            let origin = Origin {
                file_name: &name[..].into(),
                within: None,
            };
            let edited = (worker.as_mut()?).edit(
                &mut text,
                0..length,
                &origin,
                std::mem::take(&mut room),
            )?;
            room = edited.text;
            Some(Prepared {
                edit: FileEdit::staged(name, file, status, self.in_place, [&text, &room])?,
                has_crlf,
                coverage: edited.coverage,
            })
        }
    }
}
