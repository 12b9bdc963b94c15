//! A case: what a sed is given, what it must do, and who asks for that.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use crate::invocation::Invocation;
use crate::profile::Profile;
use crate::requirement::Requirement;
use crate::tree::{Modes, Tree};

pub struct Case {
    pub name: String,
    /// Where the expected values come from.
    pub source: String,
    /// Empty if the table names none.
    pub profiles: Vec<Profile>,
    /// The statements of POSIX that the case tests.
    pub requirements: Vec<&'static Requirement>,
    /// The clause and our reading of it, if the standard's words allow another answer.
    pub interpretation: Option<String>,
    pub line_index: usize,
    pub check: Check,
}

pub enum Check {
    Run(Box<RunCase>),
    Regex(RegexRow),
}

impl Case {
    /// Only a user's own case can be in no profile, and it is never left out.
    pub fn belongs_to(&self, profile: Profile) -> bool {
        self.profiles.is_empty() || self.profiles.contains(&profile)
    }

    /// Whether the source is `reference`, alone or with a remark after a comma or a colon.
    pub fn is_from(&self, reference: &str) -> bool {
        self.source
            .strip_prefix(reference)
            .is_some_and(|remark| remark.is_empty() || remark.starts_with([',', ':']))
    }

    /// Whether a sed that conforms to an edition before POSIX.1-2024 may fail this POSIX case.
    pub fn is_new_in_2024(&self) -> bool {
        // `-E` and the flag `i` are new, whatever the case uses them to test.
        let needs_new_syntax = match &self.check {
            Check::Regex(row) => row.flags.extended || row.flags.ignore_case,
            Check::Run(run) => (run.invocation.args.iter()).any(|arg| {
                let letters = arg
                    .as_encoded_bytes()
                    .strip_prefix(b"-")
                    .unwrap_or_default();
                letters.iter().find(|&&letter| letter != b'n') == Some(&b'E')
            }),
        };
        (self.requirements.iter()).any(|requirement| requirement.is_new || needs_new_syntax)
    }
}

#[derive(Default)]
pub struct RunCase {
    pub invocation: Invocation,
    pub stdout: Vec<u8>,
    pub stderr: Diagnostic,
    pub status: u8,
    /// The working folder as it must be afterwards.
    pub files_after: Tree,
    /// Only these are checked.
    pub modes_after: Modes,
    pub layout: Layout,
}

/// What a case expects on standard error.
#[derive(Default)]
pub enum Diagnostic {
    #[default]
    Silence,
    /// The reference is silent, but a warning is no fault.
    Optional,
    AnyWording,
    Exactly(Vec<u8>),
}

/// One expected value of a case.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Stdout,
    Stderr,
    Status,
    After(PathBuf),
    Mode(PathBuf),
}

/// Where a case's expected values stand in its table, as line indices, for recording.
#[derive(Default)]
pub struct Layout {
    pub slots: BTreeMap<Slot, Range<usize>>,
    /// The values that stand in files of their own.
    pub outside: BTreeSet<Slot>,
    /// The line after the case's last field.
    pub end: usize,
}

#[derive(Clone)]
pub struct RegexRow {
    pub flags: Flags,
    pub pattern: Vec<u8>,
    pub subject: Vec<u8>,
    pub expected: Answer,
}

#[derive(Clone, Copy, Default)]
pub struct Flags {
    /// `E` and not `B`.
    pub extended: bool,
    /// `i`
    pub ignore_case: bool,
    /// `m`
    pub multi_line: bool,
    /// `u`
    pub utf8: bool,
    /// `p`: the POSIX dialect, which has minimal repetitions and no GNU operators.
    pub posix: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Answer {
    /// Byte offsets within the subject. A group that took no part is `None`.
    Match {
        whole: Range<usize>,
        groups: Vec<Option<Range<usize>>>,
    },
    NoMatch,
    Error,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoMatch => f.write_str("NOMATCH"),
            Self::Error => f.write_str("ERROR"),
            Self::Match { whole, groups } => {
                write!(f, "({},{})", whole.start, whole.end)?;
                groups.iter().try_for_each(|group| match group {
                    Some(span) => write!(f, "({},{})", span.start, span.end),
                    None => f.write_str("(?,?)"),
                })
            }
        }
    }
}
