//! A script as it is written: its commands, each with its place in the text.

use super::extension::Extension;
use crate::diagnostics::Warning;
use crate::diagnostics::{Fragment, Place};
use crate::dialect::Behaviour;
use crate::text::bytes::Padded;
use crate::text::{Case, Character, Locale};
use bre::Span;
use std::sync::Arc;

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
    /// The option that asks for a dry run, which refuses `e`.
    pub dry_run: Option<&'static str>,
    pub work_limit: u64,
    /// What `${NAME}` stands for. With none, it has no such meaning.
    pub values: Values,
}

/// Of two with one name, the last counts.
pub type Values = Arc<[(String, Vec<u8>)]>;

impl Settings {
    pub fn new(behaviour: Behaviour, locale: Locale) -> Self {
        let work_limit = bre::Options::DEFAULT_WORK_LIMIT;
        Self {
            behaviour,
            locale,
            delimiter: b'\n',
            sandbox: false,
            dry_run: None,
            work_limit,
            values: Values::default(),
        }
    }

    /// Whether a byte that is part of no character is an error wherever a regex meets it.
    pub fn rejects_stray_bytes(&self) -> bool {
        self.behaviour.rejects_stray_bytes && self.locale.is_multibyte()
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
    pub warnings: Vec<(Warning, Place)>,
}

/// Indexes into the lists of a [`Script`].
pub type CommandId = usize;
pub type RegexId = usize;
pub type FileId = usize;

/// A regex, or `None` for the empty one, which stands for the last one used.
pub type RegexRef = Option<RegexId>;

/// The offset in the fragment of each byte of a pattern, unless the pattern stands there as it is.
pub(super) type Origins = Option<Box<[usize]>>;

#[derive(Clone, Debug)]
pub struct ScriptRegex {
    pub regex: bre::Regex,
    pub place: Place,
    pub is_address: bool,
    /// Whether it has a word edge that in an `s` does not see the text already passed.
    pub forgets_word_context: bool,
    /// The same regex ignoring case, if the script can ask for that.
    pub caseless: Option<RegexId>,
    pub(super) origins: Origins,
}

impl ScriptRegex {
    /// Where a part of the pattern stands in the script.
    pub fn place_of(&self, span: &Span) -> Place {
        let Span { start, end } = self.place.span;
        let origin = |at| match &self.origins {
            Some(origins) => origins.get(at).copied().unwrap_or(end),
            None => start + at,
        };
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
    /// The offset in that fragment at which it starts, addresses included.
    pub start: usize,
    /// The one at which it ends, before any separator.
    pub end: usize,
}

impl Command {
    pub fn extent(&self) -> Place {
        self.place.with_span(self.start..self.end)
    }

    /// Those that are written in it, in order.
    pub fn regexes(&self) -> impl Iterator<Item = RegexId> {
        let addresses = self.selector.addresses().map(|address| match address {
            Address::Regex(regex) => regex,
            _ => None,
        });
        let own = match &self.action {
            Action::Substitute(substitution) => substitution.regex,
            _ => None,
        };
        addresses.chain([own]).flatten()
    }
}

/// A plain tag, here and in the addresses, spares the inner loop decoding one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Selector {
    Always,
    One(Address),
    Range(Address, RangeEnd),
}

impl Selector {
    pub fn addresses(self) -> impl Iterator<Item = Address> {
        let pair = match self {
            Self::Always => [None, None],
            Self::Range(first, RangeEnd::At(last)) => [Some(first), Some(last)],
            Self::One(first) | Self::Range(first, _) => [Some(first), None],
        };
        pair.into_iter().flatten()
    }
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

#[derive(Debug)]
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

impl Action {
    /// Whether it can jump, end the cycle or read a line.
    pub fn may_leave_line(&self) -> bool {
        matches!(
            self,
            Self::Jump { .. }
                | Self::Next
                | Self::NextAppend
                | Self::Delete
                | Self::DeleteFirstLine
                | Self::Change(_)
                | Self::Quit { .. }
        )
    }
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
}

#[derive(Debug, Default)]
pub struct Replacement {
    pub parts: Box<[Part]>,
    /// How many groups it needs, counting the whole match.
    pub groups_used: usize,
    /// Where it stands in the fragment of its command.
    pub span: Span,
}

/// Literal text and then perhaps a group, under one case conversion.
#[derive(Debug, Default)]
pub struct Part {
    /// From `\U` or `\L`.
    pub case: Option<Case>,
    /// From `\u` or `\l`, for the first character.
    pub first_case: Option<Case>,
    pub literal: Padded,
    pub group: Option<usize>,
}

/// The two strings of `y`, which have as many characters as each other.
#[derive(Debug)]
pub struct Transliteration {
    pub from: Vec<u8>,
    pub to: Vec<u8>,
    /// Where the first stands in the fragment of its command.
    pub span: Span,
}

impl Transliteration {
    /// Each character that is replaced, with its replacement.
    pub fn pairs(&self, locale: &Locale) -> impl Iterator<Item = (Character<'_>, Character<'_>)> {
        locale
            .characters(&self.from)
            .zip(locale.characters(&self.to))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PrintTime {
    BeforeExecuting,
    AtEnd,
}
