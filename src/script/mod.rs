//! Script text to commands, each with its place in the text.

mod address;
mod delimited;
mod escapes;
pub mod file_format;
mod hints;
mod labels;
mod parser;
mod regex;
mod replacement;
mod scanner;
mod substitution;
mod text;
mod transliteration;

pub use parser::{is_valid, parse};
pub use replacement::{Part, Replacement};
pub use transliteration::Transliteration;

use crate::dialect::Behaviour;
use crate::error::Doubt;
use crate::locale::Locale;
use crate::source::{Fragment, Place};
use bre::Span;

/// Whether a file name stands for one of the process's own streams.
pub fn is_standard_stream(name: &[u8]) -> bool {
    matches!(name, b"/dev/stdin" | b"/dev/stdout" | b"/dev/stderr")
}

/// What reading a script depends on.
#[derive(Clone, Debug)]
pub struct Settings {
    pub behaviour: Behaviour,
    pub locale: Locale,
    /// The byte that ends a line: a newline, or NUL with `-z`.
    pub delimiter: u8,
    /// Refuses `e`, `r` and `w`.
    pub sandbox: bool,
    /// Refuses `e`.
    pub dry_run: bool,
    pub work_limit: u64,
}

impl Settings {
    pub fn new(behaviour: Behaviour, locale: Locale) -> Self {
        let work_limit = bre::Options::DEFAULT_WORK_LIMIT;
        Self {
            behaviour,
            locale,
            delimiter: b'\n',
            sandbox: false,
            dry_run: false,
            work_limit,
        }
    }
}

/// A script that has been checked and can be run.
#[derive(Debug)]
pub struct Script {
    pub fragments: Vec<Fragment>,
    /// The settings as they stand at the end of the script.
    pub settings: Settings,
    pub commands: Vec<Command>,
    pub regexes: Vec<ScriptRegex>,
    /// The names of the files that `w` and `W` write, and that `R` reads, each once.
    pub written_files: Vec<Vec<u8>>,
    pub line_files: Vec<Vec<u8>>,
    /// Whether it begins with `#n`.
    pub quiet: bool,
    pub extensions: Vec<(Extension, Place)>,
    pub warnings: Vec<(Doubt, Place)>,
}

/// Indexes into the lists of a [`Script`].
pub type CommandId = usize;
pub type RegexId = usize;
pub type FileId = usize;

/// A regex, or `None` for the empty one, which stands for the last one used.
pub type RegexRef = Option<RegexId>;

#[derive(Clone, Debug)]
pub struct ScriptRegex {
    pub regex: bre::Regex,
    pub place: Place,
    pub is_address: bool,
    /// Whether it has a word edge that `s` blinds to the text already passed.
    pub forgets_word_context: bool,
    /// The same regex ignoring case, if the script can ask for that.
    pub caseless: Option<RegexId>,
    /// The offset in the fragment of each byte of the pattern, whose escapes have been converted.
    origins: Vec<usize>,
}

impl ScriptRegex {
    /// Where a part of the pattern stands in the script.
    pub fn place_of(&self, span: &Span) -> Place {
        let origin = |at| self.origins.get(at).copied().unwrap_or(self.place.span.end);
        Place {
            span: origin(span.start)..origin(span.end),
            ..self.place
        }
    }
}

#[derive(Debug)]
pub struct Command {
    pub selector: Selector,
    pub negated: bool,
    pub action: Action,
    /// The place of its letter.
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Selector {
    Always,
    One(Address),
    Range(Address, RangeEnd),
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Address {
    Line(u64),
    /// `first~step`, with a step above zero.
    Every {
        first: u64,
        step: u64,
    },
    Last,
    Regex(RegexRef),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RangeEnd {
    At(Address),
    /// `+N`
    LinesLater(u64),
    /// `~N`
    NextMultiple(u64),
}

/// The text of `a`, `i`, `c` or `e`. It ends in a newline unless it is empty.
pub type Text = Vec<u8>;

/// A plain tag, here and in the addresses, spares the inner loop decoding one.
#[derive(Debug)]
#[repr(u8)]
pub enum Action {
    BlockStart {
        end: CommandId,
    },
    BlockEnd,
    Label(Vec<u8>),
    /// `b`, `t` and `T`. An empty label leads to the end of the script.
    Jump {
        condition: Condition,
        label: Vec<u8>,
        target: CommandId,
    },
    Append(Text),
    Insert(Text),
    Change(Text),
    Delete,
    DeleteFirstLine,
    /// With no text, the pattern space is the command.
    Execute(Text),
    PrintFileName,
    Get,
    GetAppend,
    Hold,
    HoldAppend,
    Exchange,
    List {
        width: Option<u64>,
    },
    Next,
    NextAppend,
    Print,
    PrintFirstLine,
    PrintLineNumber,
    Quit {
        prints: bool,
        status: Option<u64>,
    },
    ReadFile(Vec<u8>),
    /// `0r`, which writes the file before line 1.
    PrependFile(Vec<u8>),
    ReadLine(FileId),
    Write(FileId),
    WriteFirstLine(FileId),
    Substitute(Box<Substitution>),
    Transliterate(Box<Transliteration>),
    Zap,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Always,
    Replaced,
    NotReplaced,
}

#[derive(Debug, Default)]
pub struct Substitution {
    pub regex: RegexRef,
    /// Whether the regex is the empty one, with a flag to ignore case.
    pub ignores_case_of_last: bool,
    pub replacement: Replacement,
    /// The number flag: the first match to replace.
    pub occurrence: Option<u64>,
    pub global: bool,
    /// Whether to print the result, and whether to do so before it is executed.
    pub print: Option<PrintTime>,
    pub execute: bool,
    pub write: Option<FileId>,
    /// Set if all it does is to replace every one of the first byte by the second, like a `y`.
    pub byte_swap: Option<(u8, u8)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PrintTime {
    BeforeExecuting,
    AtEnd,
}

/// A construct that POSIX does not define or that is a likely slip, noted by the parser for `--lint`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extension {
    Command(u8),
    /// A flag of `s`.
    Flag(u8),
    AddressModifier(u8),
    NumberWithGlobal,
    StepAddress,
    ZeroAddress,
    RelativeRangeEnd,
    SecondAddress(u8),
    NumberArgument(u8),
    OneLineText(u8),
    UnfinishedText,
    /// An escape such as `\t`, by its letter.
    Escape(u8),
    /// `\d` with no number.
    DigitEscape,
    NewlineEscapeInReplacement,
    CaseConversion,
    WholeMatchAsZero,
    SpecialFile,
    BlockEndWithoutSeparator,
    CommentWithoutSeparator,
    CommandAfterLabel,
    FileBeforeFirstLine,
    FileNameWithoutBlank,
    /// A `;` or `}` that is taken as part of a file name.
    SeparatorInFileName,
    BlankBesideComma,
    BlankBeforeFlag,
    /// A backslash in a replacement before a character that needs none.
    NeedlessEscape,
    /// A character that `y` is given twice.
    RepeatedCharacter,
}
