//! The types in which the platforms are asked, and answer.

use std::time::SystemTime;

/// A buffer of this size has a mapping of its own, which can grow without being copied.
pub const LARGE: usize = 8 << 20;

/// A regex can nest a thousand deep.
pub const STACK_SIZE: usize = 8 << 20;

/// What the users of a platform expect.
pub struct Habits {
    /// Files are edited as with `--as-text`, unless `-b` is given.
    pub edits_as_text: bool,
    /// The shell leaves `*` and `?` for the program to expand.
    pub expands_wildcards: bool,
    pub ignores_case_of_names: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standard {
    Input,
    Output,
    Error,
}

/// What a file is opened for. Those that end in `AtOnce` never wait, not even for a FIFO's other end.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    ReadAtOnce,
    /// It must exist, and keeps its text.
    WriteAtOnce,
    /// It is created, or emptied.
    Create,
    /// Likewise. If it is new, others cannot read it.
    CreatePrivately,
    AppendPrivatelyAtOnce,
}

/// Why a new file lacks some of what the old one had.
pub struct Shortfall {
    pub cause: std::io::Error,
    /// Whether somebody may gain access by it, so that the file must not be used.
    pub widens_access: bool,
}

/// A device and the number of a file on it.
pub type Identity = (u64, u128);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Regular,
    Folder,
    Link,
    Pipe,
    Other,
}

/// What a file was like at one time.
pub struct Status {
    pub kind: Kind,
    pub identity: Identity,
    pub length: u64,
    pub modified: Option<SystemTime>,
    /// When anything about it last changed, in the system's own units. No writer can set this back.
    pub changed: (i64, i64),
    /// The owner and the mode.
    #[cfg(unix)]
    pub(super) metadata: std::fs::Metadata,
}

impl Status {
    pub fn is_regular(&self) -> bool {
        self.kind == Kind::Regular
    }

    /// Whether it is a pipe or a device, whose text may be gone once it has been read.
    pub fn is_special(&self) -> bool {
        matches!(self.kind, Kind::Pipe | Kind::Other)
    }

    pub fn is_of_same_regular_file(&self, other: &Self) -> bool {
        self.is_regular() && self.identity == other.identity
    }

    /// As far as can be told without reading.
    pub fn has_same_text(&self, other: &Self) -> bool {
        (self.length, self.modified) == (other.length, other.modified)
    }
}

/// The locale that the environment names for text, by POSIX's order among the variables.
pub(super) fn locale_name() -> Option<std::ffi::OsString> {
    (["LC_ALL", "LC_CTYPE", "LANG"].into_iter())
        .filter_map(std::env::var_os)
        .find(|name| !name.is_empty())
}
