//! A line on the terminal that counts the cases as they end.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Progress {
    total: usize,
    /// The cases that have ended, and the new failures among them.
    counts: Mutex<(usize, usize)>,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let counts = Mutex::default();
        Self { total, counts }
    }

    pub fn advance(&self, is_new_failure: bool) {
        let mut counts = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        *counts = (counts.0 + 1, counts.1 + usize::from(is_new_failure));
        let (done, failed) = *counts;
        show(&format!("{done} of {} cases, {failed} failed", self.total));
    }

    pub fn clear(&self) {
        show("");
    }
}

fn show(line: &str) {
    // A terminal that has gone away is no reason to stop the run.
    let _ = io::stderr().write_all(format!("{CLEAR_LINE}{line}").as_bytes());
}
