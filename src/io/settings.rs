//! How a run treats its files, and what it has to tell about them.

use super::recordings::Recordings;
use super::remarks::Remark;
use crate::diagnostics::Error;
use crate::system::Identity;

#[derive(Clone, Debug)]
pub struct StreamSettings {
    /// Set if the edited text is to replace each file, and not to be printed.
    pub in_place: Option<InPlace>,
    /// Set if no file is to be written.
    pub dry_run: Option<DryRun>,
    /// Each file has its own line numbers and its own last line.
    pub separate: bool,
    pub follow_symlinks: bool,
    /// The script sees clean text with newlines, and each output gets the form of the input.
    pub as_text: bool,
    /// Whether anyone would hear a [`Remark`].
    pub makes_remarks: bool,
    /// The files that the run writes to, which it must not also edit because a walk has found them.
    pub own_outputs: Vec<Identity>,
    /// Takes no more from a pipe than is used.
    pub frugal_input: bool,
    /// Writes each line out at once.
    pub prompt_output: bool,
    /// Creates each `w` file on its first write.
    pub open_late: bool,
    /// Set if other runs are to read the same input.
    pub recordings: Option<Recordings>,
    pub block_size: usize,
}

#[derive(Clone, Debug, Default)]
pub struct InPlace {
    /// The name of a backup, as the pieces between which the file's own name goes.
    pub backup: Option<Vec<Vec<u8>>>,
    /// Leaves a file alone if its text would not change.
    pub keeps_unchanged: bool,
    /// Writes into the same inode.
    pub copies: bool,
}

impl InPlace {
    pub fn backup_of(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.backup.as_ref().map(|pieces| pieces.join(name))
    }
}

/// What is done with a text instead of writing it to its file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DryRun {
    /// Print how it differs from the file's.
    Diff,
    /// Print the file's name, if it differs.
    Names,
    /// Pass it on as a [`Notice::Text`], and likewise that of each `w` file.
    Record,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Treatment {
    /// Or it would be, in a dry run.
    Changed,
    /// Or it has only been read.
    Unchanged,
    Skipped,
}

/// Something for the caller to know, though the run goes on. Most hold the name of a file.
pub enum Notice<'n> {
    /// An input has been passed over.
    Unreadable(Error),
    /// An edit is in place, but lacks something that the original had.
    Imperfect(Error),
    Remark(&'n [u8], Remark),
    /// More of a file has been read.
    Progress,
    /// An operand has been dealt with.
    Done(Treatment),
    /// An edit has left nothing of a file that had text.
    Emptied(&'n [u8]),
    ReplacedLink(&'n [u8]),
    /// A dry run has found a file that would change.
    WouldChange,
    /// A dry run has found the first file at which the real one would stop, and perhaps says why.
    WouldStop(&'n [u8], Option<Error>),
    /// What a dry run would have written to a file.
    Text(&'n [u8], Vec<u8>),
}

impl Default for StreamSettings {
    fn default() -> Self {
        Self {
            in_place: None,
            dry_run: None,
            separate: false,
            follow_symlinks: false,
            as_text: false,
            makes_remarks: false,
            own_outputs: Vec::new(),
            frugal_input: false,
            prompt_output: false,
            open_late: false,
            recordings: None,
            // Large enough to make system calls cheap, small enough to stay in the cache.
            block_size: 256 << 10,
        }
    }
}
