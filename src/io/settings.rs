//! How a run treats its files.

#[derive(Clone, Debug)]
pub struct StreamSettings {
    pub editing: Editing,
    /// Each file has its own line numbers and its own last line.
    pub separate: bool,
    pub follow_symlinks: bool,
    /// Takes no more from a pipe than is used.
    pub frugal_input: bool,
    /// Writes each line out at once.
    pub prompt_output: bool,
    /// Creates each `w` file on its first write.
    pub open_late: bool,
    pub block_size: usize,
}

/// What becomes of the edited text.
#[derive(Clone, Debug, PartialEq)]
pub enum Editing {
    Print,
    InPlace {
        backup_suffix: Option<Vec<u8>>,
    },
    /// A diff of what editing in place would do. No file is written.
    Diff,
}

impl Default for StreamSettings {
    fn default() -> Self {
        Self {
            editing: Editing::Print,
            separate: false,
            follow_symlinks: false,
            frugal_input: false,
            prompt_output: false,
            open_late: false,
            // Large enough to make system calls cheap, small enough to stay in the cache.
            block_size: 128 << 10,
        }
    }
}
