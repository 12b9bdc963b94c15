//! Edits many small files in place at once. A thread reads one, has a worker edit the text, and
//! leaves the result in a file that has no name. The main thread puts each in place, in its turn.

use super::ordered::{self, Queue, share};
use super::whole_file::{FileEditor, Input, Verdict};
use crate::compile::{Piece, Program};
use crate::diagnostics::Result;
use crate::io::{FileEdit, InPlace, Notice, Remark, StreamSettings};
use crate::run::coverage::Coverage;
use crate::run::machine::Machine;
use crate::run::settings::{Jobs, RunSettings};
use crate::run::shortcut::Shortcut;
use crate::system::streams;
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
    streams: &'t StreamSettings,
    in_place: &'t InPlace,
    inputs: &'t [Input],
}

struct Prepared {
    edit: FileEdit,
    remarks: Vec<Remark>,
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
        let inputs: Option<Vec<_>> = self.streams.operands.iter().map(Input::of).collect();
        let Some(inputs) = inputs.filter(|_| jobs > 1 && streams::has_free(needed)) else {
            return Ok(());
        };
        self.streams.operands.clear();
        let (mut rest, mut plain_count) = (&inputs[..], 1);
        let streams = &self.streams.settings.clone();
        while rest.len() >= FEWEST_FILES {
            let task = Task {
                program: self.program,
                settings: self.settings,
                in_place: &in_place,
                streams,
                inputs: rest,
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
                .extend(plain.iter().cloned().map(Input::into_operand));
            self.cycles()?;
            self.streams.finish_file()?;
        }
        self.streams
            .operands
            .extend(rest.iter().cloned().map(Input::into_operand));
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
            for remark in prepared.remarks {
                (self.streams.on_notice)(Notice::Remark(&task.inputs[count].name, remark));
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
        let mut editor = FileEditor::new(self.program, self.settings, self.streams);
        move |number| {
            let input = self.inputs.get(number)?;
            let Verdict::Edited(edited) = editor.edit(input)? else {
                return None;
            };
            let (file, status) = (edited.file, edited.status);
            Some(Prepared {
                edit: FileEdit::staged(&input.name, file, status, self.in_place, edited.texts)?,
                remarks: edited.remarks,
                coverage: edited.coverage,
            })
        }
    }
}
