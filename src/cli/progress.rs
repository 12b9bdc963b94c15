//! For a person who waits on `--recursive`: how far it has come, and at the end what it has done.

use super::report;
use crate::io::Treatment;
use std::time::{Duration, Instant};

const FIRST_SHOWN_AFTER: Duration = Duration::from_secs(1);
const RENEWED_AFTER: Duration = Duration::from_millis(100);
/// Blanks wipe out a longer line on any terminal, even one that has no escape sequences.
const WIDTH: usize = 30;

/// What the run does with a file.
#[derive(Clone, Copy)]
pub enum Purpose {
    Reading,
    Editing,
    DryRun,
}

pub struct Progress {
    purpose: Purpose,
    /// When the line is next to be drawn. `None` if other text would run into it.
    due: Option<Instant>,
    is_drawn: bool,
    /// How many files there are to deal with, once all are listed.
    total: Option<usize>,
    done: usize,
    changed: usize,
    unchanged: usize,
    skipped: usize,
}

impl Progress {
    pub fn new(purpose: Purpose, may_draw: bool) -> Self {
        Self {
            purpose,
            due: may_draw.then(|| Instant::now() + FIRST_SHOWN_AFTER),
            is_drawn: false,
            total: None,
            done: 0,
            changed: 0,
            unchanged: 0,
            skipped: 0,
        }
    }

    /// The listing has met another file.
    pub fn note_listed(&mut self) {
        self.done += 1;
        self.renew();
    }

    pub fn set_total(&mut self, total: usize) {
        (self.total, self.done) = (Some(total), 0);
    }

    pub fn note(&mut self, treatment: Treatment) {
        *match treatment {
            Treatment::Changed => &mut self.changed,
            Treatment::Unchanged => &mut self.unchanged,
            Treatment::Skipped => &mut self.skipped,
        } += 1;
        self.note_listed();
    }

    pub fn renew(&mut self) {
        let Some(now) = self
            .due
            .and_then(|due| Some(Instant::now()).filter(|&now| now >= due))
        else {
            return;
        };
        let words = match self.total {
            None => format!("listing files: {}", self.done),
            Some(total) => format!("{} of {total} files", self.done),
        };
        report::write(format!("\rsed: {words:<WIDTH$}").as_bytes());
        (self.due, self.is_drawn) = (Some(now + RENEWED_AFTER), true);
    }

    /// To be called before anything else is written to the terminal.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            report::write(format!("\r     {:WIDTH$}\r", "").as_bytes());
        }
    }

    pub fn finish(mut self) {
        self.clear();
        let files = |count| format!("{count} file{}", if count == 1 { "" } else { "s" });
        let (changed, unchanged, skipped) = (files(self.changed), self.unchanged, self.skipped);
        let words = match self.purpose {
            Purpose::Reading => format!("{} read", files(unchanged)),
            Purpose::Editing => format!("{changed} changed, {unchanged} unchanged"),
            Purpose::DryRun => format!("{changed} would change, {unchanged} unchanged"),
        };
        report::say(&[format!("{words}, {skipped} skipped").as_bytes()]);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
