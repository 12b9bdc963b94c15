//! Moves a search on from stage to stage, whenever one gives up.

use super::pass::{Output, Pass, Stage};
use super::quick::Stop;
use super::strategy::Marks;
use crate::WorkLimitReached;

impl Pass<'_> {
    /// Returns whether there is nothing more. Nearly every subject is done in the first stage, so
    /// that is kept apart from the loop.
    #[inline(always)]
    pub fn fill(mut self, output: &mut Output<'_>) -> Result<bool, WorkLimitReached> {
        if self.scratch.stage == Stage::Candidates
            && !output.cursor.is_finished(self.text)
            && self.advance(output)?
        {
            return Ok(output.cursor.is_finished(self.text));
        }
        self.fill_in_stages(output)
    }

    #[inline(never)]
    pub fn fill_in_stages(mut self, output: &mut Output<'_>) -> Result<bool, WorkLimitReached> {
        while !output.is_full() && !output.cursor.is_finished(self.text) {
            self.advance(output)?;
        }
        Ok(output.cursor.is_finished(self.text))
    }

    /// Returns whether the quick matcher has done all that was asked.
    #[inline(always)]
    fn advance(&mut self, output: &mut Output<'_>) -> Result<bool, WorkLimitReached> {
        let wasted = self.scratch.wasted;
        let stop = match &self.strategy.quick {
            Some(quick) if self.scratch.stage != Stage::Plain => self.fill_quickly(quick, output),
            _ => Stop::Declined,
        };
        self.scratch.spend((self.scratch.wasted - wasted) as u64)?;
        if self.scratch.stage == Stage::TrueStarts {
            self.scratch.last_marks = Marks::judge(
                self.hir,
                self.scratch.wasted,
                output.cursor.progress(self.text),
                self.text.len(),
            );
        }
        match (stop, self.scratch.stage) {
            (Stop::Done, _) => return Ok(true),
            (Stop::Declined, _) => self.copy().add_one_plainly(output)?,
            (Stop::OverBudget, Stage::Candidates) => self.copy().leave_candidates(),
            (Stop::OverBudget, _) => self.scratch.enter(Stage::Plain),
        }
        Ok(false)
    }

    /// Only the linear budget can demand marks at any price. If they prove dear before that is used
    /// up, the candidates go on under it alone.
    #[cold]
    fn leave_candidates(&mut self) {
        if self.scratch.last_marks == Marks::Useless || self.mark_true_starts_if_cheap() {
            self.scratch.enter(Stage::TrueStarts);
        } else {
            self.scratch.last_marks = Marks::Useless;
        }
    }
}
