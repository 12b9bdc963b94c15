//! What can go wrong when compiling and when searching.

use crate::Span;
use std::fmt;

/// The largest count in an interval, POSIX's `RE_DUP_MAX`.
pub(crate) const MAX_COUNT: u32 = 32_767;
/// How deep groups and repetitions may nest. Later stages recurse on the tree.
pub(crate) const MAX_NESTING: usize = 1_000;
/// How many NFA states a pattern may need once its counts are written out.
pub(crate) const MAX_STATES: usize = 4_000_000;

/// A pattern that cannot be compiled.
///
/// ```
/// use bre::{ErrorKind, Options, Regex, Syntax};
///
/// let error = Regex::new(b"x[z-a]", &Options::new(Syntax::Basic)).unwrap_err();
/// assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidRange, 2..5));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    span: Span,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, span: Span) -> Self {
        Self { kind, span }
    }

    /// What is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The bytes of the pattern that are at fault.
    pub fn span(&self) -> Span {
        self.span.clone()
    }
}

/// The faults a pattern can have. They display in the words that GNU tools use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The pattern ends in a backslash.
    TrailingBackslash,
    /// A group is not closed.
    UnmatchedOpenGroup,
    /// A group is closed that was not opened.
    UnmatchedCloseGroup,
    /// A bracket expression is not closed.
    UnmatchedBracket,
    /// The pattern ends right after `[` or `[^`.
    EmptyBracket,
    /// An interval is not closed.
    UnmatchedBrace,
    /// An interval does not hold one count, or two in order.
    InvalidInterval,
    /// A count is above 32767.
    CountTooLarge,
    /// A repetition follows nothing that can be repeated.
    NothingToRepeat,
    /// A back-reference names a group that is not complete at that point.
    InvalidBackReference,
    /// A range runs backwards, or has a class as an end.
    InvalidRange,
    /// `[:name:]` names no class.
    UnknownClass,
    /// `[.x.]` or `[=x=]` does not hold exactly one character.
    InvalidCollatingElement,
    /// `[:space:]` stands where `[[:space:]]` was surely meant.
    ClassOutsideBracket,
    /// Groups and repetitions nest more than 1,000 deep.
    NestedTooDeeply,
    /// The automaton would have more than 4,000,000 states.
    TooManyStates,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const TOO_BIG: &str = "Regular expression too big";
        f.write_str(match self {
            Self::TrailingBackslash => "Trailing backslash",
            Self::UnmatchedOpenGroup => r"Unmatched ( or \(",
            Self::UnmatchedCloseGroup => r"Unmatched ) or \)",
            Self::UnmatchedBracket => "Unmatched [, [^, [:, [., or [=",
            Self::EmptyBracket => "Invalid regular expression",
            Self::UnmatchedBrace => r"Unmatched \{",
            Self::InvalidInterval => r"Invalid content of \{\}",
            Self::CountTooLarge => TOO_BIG,
            Self::NothingToRepeat => "Invalid preceding regular expression",
            Self::InvalidBackReference => "Invalid back reference",
            Self::InvalidRange => "Invalid range end",
            Self::UnknownClass => "Invalid character class name",
            Self::InvalidCollatingElement => "Invalid collation character",
            Self::ClassOutsideBracket => "character class syntax is [[:space:]], not [:space:]",
            Self::NestedTooDeeply => {
                return write!(f, "{TOO_BIG}: the nesting limit is {MAX_NESTING} levels");
            }
            Self::TooManyStates => {
                return write!(f, "{TOO_BIG}: the size limit is {MAX_STATES} states");
            }
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)
    }
}

impl std::error::Error for Error {}

/// The backtracker gave up, so it is not known whether the subject matches.
///
/// See [`Options::work_limit`](crate::Options::work_limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkLimitReached;

impl fmt::Display for WorkLimitReached {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("back-references reached the work limit")
    }
}

impl std::error::Error for WorkLimitReached {}
