//! Everything that can go wrong, as data. `wording` turns it into words and exit statuses.

use super::source::{Location, Position};
use std::io;

// The exit statuses of failures.
pub(crate) const BAD_USAGE: u8 = 1;
pub(crate) const BAD_INPUT: u8 = 2;
/// A check that the user asked for, such as `--require-match`, has failed.
pub(crate) const CHECK_FAILED: u8 = 3;
pub(crate) const SERIOUS: u8 = 4;

/// Why a script was refused or a run could not go on.
///
/// It displays as `sed` would report it, without the program's name.
///
/// ```
/// use exact_sed::{Editor, ErrorKind, Options};
/// use std::error::Error;
///
/// let error = Editor::new("p\ns/[z-a]//", &Options::default()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Regex);
/// let position = error.position().expect("a place in the script");
/// assert_eq!((position.line, position.column, position.span), (2, 4, 5..8));
/// assert!(error.source().is_some_and(|cause| cause.is::<bre::Error>()));
/// ```
#[derive(Debug)]
pub struct Error(pub(crate) Box<Failure>);

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The options are at fault.
    Usage,
    /// The script is invalid, or asks for something that the options forbid.
    Script,
    /// A regex in the script is invalid.
    Regex,
    /// Reading, writing or running a command failed.
    Io,
    /// Back-references reached the work limit.
    WorkLimit,
}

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
    /// The file could have been edited with `--copy`.
    NeedsCopy(Error),
    /// Copying an edit back failed halfway, and the file of this name has the whole of it.
    TornCopy(Error, Vec<u8>),
    /// The file of this name is no longer as it was read, and the edit relies on that.
    ChangedMeanwhile(Vec<u8>),
    /// The file of this name has the mark of UTF-16, and from this offset on is none.
    MalformedUtf16(Vec<u8>, u64),
    /// The edited text is to become UTF-16 in the output of this name, and is not UTF-8.
    NotUtf8(Vec<u8>),
    WorkLimit(Location, bre::WorkLimitReached),
    /// A regex has met a byte that is part of no character, at this line of this file and in this text.
    StrayByte(Vec<u8>, u64, Vec<u8>),
    /// A worker has used up its allowance, and the main thread does the work again. Or one line loop
    /// hands over to the other, or a signal is about to end the process. So nobody sees this.
    Abandoned,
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
    /// This option of ours stands where it would be read as the argument of another, or as an operand.
    MisplacedOption(Vec<u8>),
    /// An option or a variable has a value that is not of this form. That may be a secret.
    BadValue(&'static str, &'static str),
    UnsetVariable(Vec<u8>),
    /// The number asked for, and how many regexes there are.
    NoSuchRegex(usize, usize),
    Incompatible(&'static str, &'static str),
    /// The first option means nothing without the second.
    Lacks(&'static str, &'static str),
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
    Regex(bre::Error),
    /// The engine accepts the regex, and the dialect does not.
    StrictRegex(bre::ErrorKind),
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
    StrayByte,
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
    CommandInDryRun(&'static str),
    UnknownValue(Vec<u8>),
    /// The name of a value, and the kind of place where it may not stand.
    MisplacedValue(Vec<u8>, &'static str),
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
    StrayDelimiter,
    NewlineInValue,
    PerlSyntax,
    TypesetDash,
    HyphenInBracket,
    EmptyVariable,
    StrayByte,
}

/// Something that the user should hear of, though the run goes on.
#[derive(Clone, Debug)]
pub(crate) enum Warning {
    UnusedLabel(Vec<u8>),
    BlankAfterLabel,
    BlankAfterFileName,
    MixedLineEnds,
    LegacyEncoding,
    /// `--require-match` has found an `s` or an address, with this regex, that never applied.
    NothingReplaced(Vec<u8>),
    NothingSelected(Vec<u8>),
    /// A regex with `$` or a newline has missed lines that end in CRLF.
    AnchorBeforeCrlf,
    /// A regex would match a first line, but for a byte-order mark.
    AnchorBeforeMark,
    /// An edit has mixed the line ends of this file, and of so many more.
    MixedByEdit(Vec<u8>, usize),
    /// Likewise, for the files that a walk has left out for being UTF-16.
    Utf16LeftOut(Vec<u8>, usize),
    /// These hold the name of a file.
    LooksLikeUtf16(Vec<u8>),
    /// With whether the script has anything that prints.
    Emptied(Vec<u8>, bool),
    WouldStop(Vec<u8>),
    ReplacedLink(Vec<u8>),
    VersionControlFolder(Vec<u8>),
    NotLinted(Vec<u8>),
    NameAsScript(Vec<u8>),
    /// The suffix of `-i` looks like options.
    OptionAsSuffix(Vec<u8>),
    /// A line of what git has said when it was asked for its files.
    FromGit(Vec<u8>),
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0 {
            Failure::Usage(_) | Failure::NoInputFiles => ErrorKind::Usage,
            Failure::Script {
                fault: Fault::Regex(_) | Fault::StrictRegex(_) | Fault::EmptyBranch,
                ..
            } => ErrorKind::Regex,
            Failure::Script { .. } => ErrorKind::Script,
            Failure::Io(..)
            | Failure::EditingTerminal(_)
            | Failure::EditingSpecialFile(_)
            | Failure::NeedsCopy(_)
            | Failure::TornCopy(..)
            | Failure::ChangedMeanwhile(_)
            | Failure::MalformedUtf16(..)
            | Failure::NotUtf8(_)
            | Failure::StrayByte(..) => ErrorKind::Io,
            Failure::WorkLimit(..) | Failure::Abandoned => ErrorKind::WorkLimit,
        }
    }

    /// The part of the script that is at fault, if one is.
    pub fn position(&self) -> Option<Position> {
        match &*self.0 {
            Failure::Script { location, .. } | Failure::WorkLimit(location, _) => {
                Some(location.position.clone())
            }
            _ => None,
        }
    }

    /// The system's error, if that is what this is.
    pub(crate) fn io_error(&self) -> Option<&io::Error> {
        match &*self.0 {
            Failure::Io(_, _, error) => Some(error),
            Failure::NeedsCopy(cause) | Failure::TornCopy(cause, _) => cause.io_error(),
            _ => None,
        }
    }

    pub(crate) fn is_of_long_output(&self) -> bool {
        matches!(&*self.0, Failure::Io(Operation::Write, ..))
    }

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
    pub(crate) fn on<E: Into<io::Error>>(self, name: &[u8]) -> impl Fn(E) -> Error {
        move |error| Failure::Io(self, name.to_vec(), error.into()).into()
    }
}
