//! Most files of a tree do not change. Threads find those, many at a time, and take them off the list
//! of operands. The others are then edited as if they were all.
//!
//! A walk finds each file once, and no backup. So no edit of this run can change such a file before
//! its turn, and it does not matter that it is read earlier.

use super::ordered::{Queue, share};
use super::whole_file::{FileEditor, Input, Verdict};
use crate::compile::Piece;
use crate::io::{DryRun, Notice, Operand, Remark, Treatment};
use crate::run::coverage::Coverage;
use crate::run::machine::Machine;
use crate::run::shortcut::Shortcut;
use crate::system::streams;
use std::ops::ControlFlow;

/// Handing a task over costs about as much as reading a small file.
const FILES_PER_TASK: usize = 64;
/// A file that changes is edited twice. After so many, the sifting ends if most files do.
const TOLERATED_CHANGES: usize = 128;

struct Sifted {
    /// For each file of the task. `None` if it is to be edited after all.
    treatments: Vec<Option<(Treatment, Vec<Remark>)>>,
    coverage: Coverage,
}

impl Machine<'_> {
    pub fn sift_files(&mut self) {
        let is_found = |operand: &Operand<'_>| matches!(operand, Operand::Found(_));
        let (program, run, settings) = (self.program, self.settings, &self.streams.settings);
        let is_safe = (settings.in_place.as_ref())
            .is_some_and(|in_place| in_place.keeps_unchanged && settings.separate)
            && settings.dry_run != Some(DryRun::Record)
            && run.takes_shortcuts
            && !run.is_traced;
        if !is_safe
            || !self.streams.operands.iter().any(is_found)
            || !program.is_independent(Piece::File)
        {
            return;
        }
        let inputs: Vec<_> = (self.streams.operands.iter())
            .map(|operand| Input::of(operand).filter(|input| input.is_found))
            .collect();
        let (tasks, settings) = (inputs.len().div_ceil(FILES_PER_TASK), settings.clone());
        let sifter = || {
            let (mut editor, inputs) = (FileEditor::new(program, run, &settings), &inputs);
            move |task: usize| {
                let inputs = inputs.chunks(FILES_PER_TASK).nth(task)?;
                Some(sift(inputs, &mut editor, Coverage::new(program.ops.len())))
            }
        };
        let (mut is_kept, mut changes) = (Vec::new(), 0);
        let take = |sifted: Option<Sifted>| {
            let Some(sifted) = sifted else {
                return ControlFlow::Break(());
            };
            self.coverage.add(&sifted.coverage);
            for outcome in sifted.treatments {
                let input = &inputs[is_kept.len()];
                is_kept.push(outcome.is_none());
                changes += usize::from(outcome.is_none() && input.is_some());
                if let Some(((treatment, remarks), input)) = outcome.zip(input.as_ref()) {
                    Shortcut::SiftedFiles.note();
                    for remark in remarks {
                        (self.streams.on_notice)(Notice::Remark(&input.name, remark));
                    }
                    (self.streams.on_notice)(Notice::Done(treatment));
                }
            }
            if changes > TOLERATED_CHANGES.max(is_kept.len() / 2) {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };
        let jobs = if tasks > 1 {
            run.jobs.count().min(tasks)
        } else {
            1
        };
        // Each thread has a file open, and one may have to load the locale.
        let jobs = if streams::has_free(jobs + 1) { jobs } else { 1 };
        let work = |queue: &Queue<_>| queue.work(sifter());
        share(jobs, work, |queue| queue.lead(sifter(), take));
        let mut is_kept = is_kept.into_iter();
        (self.streams.operands).retain(|_| is_kept.next().unwrap_or(true));
    }
}

fn sift(inputs: &[Option<Input>], editor: &mut FileEditor<'_>, mut coverage: Coverage) -> Sifted {
    let treat = |input: &Option<Input>| match editor.edit(input.as_ref()?)? {
        Verdict::LeftOut(remark) => Some((Treatment::Skipped, Vec::from_iter(remark))),
        Verdict::Edited(edited) if edited.texts[0] == edited.texts[1] => {
            coverage.add(&edited.coverage);
            Some((Treatment::Unchanged, edited.remarks))
        }
        Verdict::Edited(_) => None,
    };
    Sifted {
        treatments: inputs.iter().map(treat).collect(),
        coverage,
    }
}
