//! The edit of one file in a dry run, which compares the new text with the old as it arrives.

use super::diff::Differ;
use super::spool::{Spool, Text};
use crate::diagnostics::{Operation, Result};
use crate::io::settings::DryRun;
use crate::text::Locale;
use std::cell::RefCell;
use std::io::{self, Read};
use std::rc::Rc;

pub struct Draft {
    pub name: Vec<u8>,
    /// The part of the old text that has yet to be compared, and the length of the rest.
    old: Text,
    compared: u64,
    /// How much of the old text the script has dealt with, and whether it has written since.
    read: u64,
    has_written: bool,
    comparison: Comparison,
    /// Takes the new text too, if a later operand will read it.
    spool: Option<Rc<RefCell<Spool>>>,
}

enum Comparison {
    /// With room for a piece of the old text.
    SameSoFar(Vec<u8>),
    Differs,
    Diff(Differ),
    Text(Vec<u8>),
}

/// What a dry run has found out about a file.
pub enum Finding {
    Unchanged,
    /// With the hunks of its diff, if one is wanted.
    Changed(Vec<u8>),
    Text(Vec<u8>),
}

impl Draft {
    pub fn new(
        name: &[u8],
        old: Text,
        dry_run: DryRun,
        locale: &Locale,
        spool: Option<Rc<RefCell<Spool>>>,
    ) -> Self {
        Self {
            name: name.to_vec(),
            old,
            compared: 0,
            read: 0,
            has_written: false,
            comparison: match dry_run {
                DryRun::Names => Comparison::SameSoFar(Vec::new()),
                DryRun::Diff => Comparison::Diff(Differ::new(locale)),
                DryRun::Record => Comparison::Text(Vec::new()),
            },
            spool,
        }
    }

    /// For `--as-text`.
    pub fn show_as_text(&mut self) {
        if let Comparison::Diff(differ) = &mut self.comparison {
            differ.show_as_text();
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        /// A script can write a whole file as one line. This much is compared at a time.
        const PIECE: usize = 256 << 10;
        (bytes
            .chunks(PIECE)
            .try_for_each(|piece| self.compare(piece)))
        .map_err(Operation::Read.on(&self.name))?;
        let spooled =
            (self.spool.as_ref()).map_or(Ok(()), |spool| spool.borrow_mut().append(bytes));
        spooled.map_err(Operation::Write.on(b"a temporary file"))
    }

    fn compare(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.comparison {
            Comparison::SameSoFar(old) => {
                old.clear();
                old.reserve(bytes.len());
                (self.old.by_ref().take(bytes.len() as u64)).read_to_end(old)?;
                if old != bytes {
                    self.comparison = Comparison::Differs;
                }
            }
            Comparison::Differs => {}
            Comparison::Diff(differ) => {
                differ.texts[1].extend_from_slice(bytes);
                let lacking = differ.texts[1].len().saturating_sub(differ.texts[0].len());
                self.has_written = true;
                self.advance(self.read.min(self.compared + lacking as u64), false)?;
            }
            Comparison::Text(text) => text.extend_from_slice(bytes),
        }
        Ok(())
    }

    /// Notes that the script has dealt with the first `read` bytes.
    pub fn allow(&mut self, read: u64) {
        self.read = read;
    }

    /// Notes that the text so far is all that it has made of them. That keeps the two sides of a
    /// diff in step, however much lies between them.
    pub fn keep_up(&mut self) -> io::Result<()> {
        // A script that has written nothing may be holding the text, and not have dropped it.
        if std::mem::take(&mut self.has_written) {
            self.advance(self.read, true)
        } else {
            Ok(())
        }
    }

    /// Gives a diff the old text up to an offset.
    fn advance(&mut self, until: u64, correspond: bool) -> io::Result<()> {
        if let Comparison::Diff(differ) = &mut self.comparison {
            let mut more = self.old.by_ref().take(until.saturating_sub(self.compared));
            self.compared += more.read_to_end(&mut differ.texts[0])? as u64;
            differ.advance(correspond);
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<Finding> {
        Ok(match self.comparison {
            Comparison::SameSoFar(_) if self.old.read(&mut [0])? == 0 => Finding::Unchanged,
            Comparison::SameSoFar(_) | Comparison::Differs => Finding::Changed(Vec::new()),
            Comparison::Diff(mut differ) => {
                self.old.read_to_end(&mut differ.texts[0])?;
                Some(differ.finish())
                    .filter(|hunks| !hunks.is_empty())
                    .map_or(Finding::Unchanged, Finding::Changed)
            }
            Comparison::Text(text) => Finding::Text(text),
        })
    }
}
