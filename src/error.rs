//! Everything that can go wrong, as data. `report` turns it into words and exit statuses.

use crate::source::Location;
use std::io;

// The exit statuses of failures.
pub(crate) const BAD_USAGE: u8 = 1;
pub(crate) const BAD_INPUT: u8 = 2;
pub(crate) const SERIOUS: u8 = 4;

/// Why a script was refused or a run could not go on.
///
/// It displays as `sed` would report it, without the program's name.
#[derive(Debug)]
pub struct Error(pub(crate) Box<Failure>);

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub(crate) enum Failure {
    Usage(Misuse),
    Script {
        fault: Fault,
        location: Location,
        hint: Option<Hint>,
    },
    /// Something could not be done to the file of this name.
    Io(Operation, Vec<u8>, io::Error),
    NoInputFiles,
    EditingTerminal(Vec<u8>),
    EditingSpecialFile(Vec<u8>),
    WorkLimit(Location),
}

#[derive(Debug)]
pub(crate) enum Misuse {
    NoScript,
    UnknownShortOption(u8),
    UnknownLongOption(Vec<u8>),
    AmbiguousOption(Vec<u8>, Vec<String>),
    ShortOptionLacksArgument(u8),
    LongOptionLacksArgument(String),
    UnwantedArgument(String),
    UnknownDialect(Vec<u8>),
    /// An option of GNU sed, in a dialect that lacks it.
    ForeignOption(Vec<u8>),
    /// This operand of `-i` may be a missing file, and as a suffix it would overwrite this one.
    DoubtfulSuffix {
        suffix: Vec<u8>,
        backup: Vec<u8>,
    },
    TraceFileIsUsed(Vec<u8>),
    Rejected(clap::Error),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    OpenInput,
    Open,
    Read,
    Write,
    Flush,
    Close,
    ReadLink,
    FollowLink,
    OpenTemporary,
    Rename,
    SetMode,
    RunCommand,
}

/// What is wrong with a script.
#[derive(Debug, PartialEq)]
pub(crate) enum Fault {
    Regex(bre::ErrorKind),
    UnknownCommand(u8),
    MissingCommand,
    IncompleteCommand,
    ExtraCharacters,
    MultipleNegations,
    UnexpectedComma,
    RelativeFirstAddress,
    LineZero,
    OneAddressOnly,
    AddressOnBlockEnd,
    AddressOnLabel,
    AddressOnComment,
    UnmatchedBlockStart,
    UnexpectedBlockEnd,
    ExpectedBackslash,
    UnterminatedAddress,
    UnterminatedSubstitution,
    UnterminatedTransliteration,
    WideDelimiter,
    UnknownFlag,
    RepeatedFlag(char),
    RepeatedNumber,
    ZeroOccurrence,
    NoSuchGroup(usize),
    UnequalLengths,
    RecursiveEscape,
    EmptyBranch,
    TextOnCommandLine,
    NoPreviousRegex,
    ModifiedEmptyRegex,
    EmptyLabel,
    UnknownLabel(Vec<u8>),
    DuplicateLabel(Vec<u8>),
    MissingFileName,
    NewerVersion,
    Sandboxed,
    CommandInDryRun,
}

/// A likely cause of a fault.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hint {
    SlashInPath,
    SlashInAddress,
    ExtendedGroups,
    BasicGroups,
    PerlDigit,
    CarriageReturn,
    CurlyQuotes,
    CollationRange,
}

/// Why a valid script may not mean what its author saw in the editor.
#[derive(Clone, Debug)]
pub(crate) enum Doubt {
    UnusedLabel(Vec<u8>),
    BlankAfterLabel,
    BlankAfterFileName,
    MixedLineEnds,
    LegacyEncoding,
}

impl Error {
    pub(crate) fn is_of_folder(&self) -> bool {
        matches!(&*self.0, Failure::Io(Operation::Read, _, error) if error.kind() == io::ErrorKind::IsADirectory)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self(Box::new(failure))
    }
}

impl From<Misuse> for Error {
    fn from(misuse: Misuse) -> Self {
        Failure::Usage(misuse).into()
    }
}

impl Operation {
    /// Turns an I/O error into the failure of this operation on a file.
    pub fn on<E: Into<io::Error>>(self, name: &[u8]) -> impl Fn(E) -> Error {
        move |error| Failure::Io(self, name.to_vec(), error.into()).into()
    }
}
