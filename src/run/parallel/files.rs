//! Edits many files in place at once. Each is still put in place by the main thread, in its turn.

use super::ordered::{Queue, share};
use crate::compile::Program;
use crate::diagnostics::Result;
use crate::io::{Edit, Notice, Operand, Output, StreamSettings, Streams, path};
use crate::run::coverage::Coverage;
use crate::run::machine::Machine;
use crate::run::settings::{Jobs, RunSettings};
use rustix::process::{Resource, getrlimit};
use std::cell::Cell;
use std::ops::ControlFlow;

/// With fewer files, sharing the blocks of each serves better.
const FEWEST_FILES: usize = 8;
/// Each edit that waits for its turn holds two descriptors.
const DESCRIPTORS_PER_THREAD: u64 = 16;

struct Task<'t> {
    program: &'t Program<'t>,
    settings: RunSettings,
    streams: StreamSettings,
    names: Vec<Vec<u8>>,
}

#[expect(clippy::large_enum_variant, reason = "only a few exist at a time")]
enum Prepared {
    /// The edit, whether the file's lines end in CRLF, and the regexes that have applied to it.
    Ready(Edit, bool, Coverage),
    /// There is something to say about the file, which the main thread must find out for itself.
    Remarkable,
    /// There are no more files, or this one has failed. That may be for the room which the others
    /// take, so they are all given up.
    End,
}

impl Machine<'_> {
    /// Takes the files that it has edited off the list of operands.
    pub fn share_files(&mut self) -> Result<()> {
        let mut streams = self.streams.settings.clone();
        let Some(in_place) = streams
            .in_place
            .as_mut()
            .filter(|in_place| !in_place.copies)
        else {
            return Ok(());
        };
        in_place.must_be_unnamed = true;
        if self.streams.operands.len() < FEWEST_FILES
            || self.settings.jobs == Jobs::ONE
            || !streams.separate
            || streams.dry_run.is_some()
            || !self.program.files_are_independent()
        {
            return Ok(());
        }
        let descriptors = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
        let jobs = self.settings.jobs.count();
        let name = |operand: &Operand<'_>| match operand {
            Operand::Named(name) => Some(name.clone()),
            Operand::Stream(..) => None,
        };
        let names = self.streams.operands.iter().map(name).collect();
        let Some(names) = Option::filter(names, |_| {
            jobs > 1 && descriptors >= DESCRIPTORS_PER_THREAD * jobs as u64
        }) else {
            return Ok(());
        };
        let jobs_before = std::mem::replace(&mut self.settings.jobs, Jobs::ONE);
        let task = Task {
            program: self.program,
            settings: self.settings,
            streams,
            names,
        };
        let take = |prepared| match self.take_file(prepared) {
            Ok(true) => ControlFlow::Continue(()),
            ended => ControlFlow::Break(ended),
        };
        let work = |queue: &Queue<Prepared>| task.with_machine(|prepare| queue.work(prepare));
        let (ended, _) = share(jobs, work, |queue| {
            task.with_machine(|prepare| queue.lead(prepare, take))
        });
        self.settings.jobs = jobs_before;
        ended.map(drop)
    }

    /// Finishes the first operand. Returns false if that is left to the plain loop, with the rest.
    fn take_file(&mut self, prepared: Prepared) -> Result<bool> {
        match prepared {
            Prepared::End => return Ok(false),
            // A file that is named twice has been replaced since it was read.
            Prepared::Ready(Edit::File(edit), has_crlf, coverage) if edit.is_current() => {
                self.coverage.add(&coverage);
                self.streams.operands.pop_front();
                if has_crlf {
                    (self.streams.on_notice)(Notice::EndsLinesInCrlf);
                }
                edit.commit(self.streams.on_notice)?;
            }
            stale => {
                drop(stale);
                let first = self.streams.operands.pop_front();
                let later =
                    std::mem::replace(&mut self.streams.operands, first.into_iter().collect());
                self.cycles()?;
                self.streams.finish_file()?;
                self.streams.operands = later;
            }
        }
        Ok(true)
    }
}

impl Task<'_> {
    /// Gives `run` a function that prepares the file of any number.
    fn with_machine<T>(&self, run: impl FnOnce(&mut dyn FnMut(usize) -> Prepared) -> T) -> T {
        let (has_crlf, is_remarkable) = (Cell::new(false), Cell::new(false));
        let on_notice = &mut |notice: Notice<'_>| match notice {
            Notice::EndsLinesInCrlf => has_crlf.set(true),
            _ => is_remarkable.set(true),
        };
        let streams = Streams::open(
            Vec::new(),
            Output::bounded(0),
            self.program,
            self.streams.clone(),
            on_notice,
        );
        let mut machine = streams
            .ok()
            .map(|streams| Machine::new(self.program, self.settings, streams));
        run(&mut |number| {
            let (Some(name), Some(working)) = (self.names.get(number), &mut machine) else {
                return Prepared::End;
            };
            // Where a link leads can change before its turn comes.
            if self.streams.follow_symlinks && path(name).is_symlink() {
                return Prepared::Remarkable;
            }
            working
                .streams
                .operands
                .push_back(Operand::Named(name.clone()));
            let edit = working.cycles().and_then(|_| working.streams.end_edit());
            let coverage =
                std::mem::replace(&mut working.coverage, Coverage::new(self.program.ops.len()));
            let has_crlf = has_crlf.take();
            match (edit, is_remarkable.take()) {
                (Ok(Some(edit)), false) => Prepared::Ready(edit, has_crlf, coverage),
                (Ok(_), _) => Prepared::Remarkable,
                (Err(_), _) => {
                    // Its unfinished edit must never be committed.
                    working.streams.abandon_file();
                    Prepared::End
                }
            }
        })
    }
}
