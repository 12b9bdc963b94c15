//! The one place where errors become words and exit statuses. The wording is GNU sed's wherever
//! it has one, because scripts and people search for it.

use crate::display::{Palette, with_carets};
use crate::error::{
    BAD_INPUT, BAD_USAGE, Doubt, Error, Failure, Fault, Hint, Misuse, Operation, SERIOUS,
};
use crate::locale::Locale;
use crate::source::Location;
use bre::ErrorKind;
use std::fmt;
use std::io::{self, IsTerminal, Write};

impl Error {
    /// The status with which `sed` exits: 1 for a bad script or usage, 2 for an input that cannot
    /// be opened, and 4 for an I/O error, an unknown label or a limit reached while running.
    pub fn exit_status(&self) -> u8 {
        match &*self.0 {
            Failure::Script { fault, .. } if fault.stands_alone() => SERIOUS,
            Failure::Usage(_) | Failure::Script { .. } => BAD_USAGE,
            Failure::Io(Operation::OpenInput, ..) => BAD_INPUT,
            _ => SERIOUS,
        }
    }

    /// Empty if the usage text says it all.
    fn message(&self) -> Vec<u8> {
        match &*self.0 {
            Failure::Usage(misuse) => misuse.message(),
            Failure::Script { fault, .. } if fault.stands_alone() => fault.message(),
            // GNU sed may accept this range, so the advice cannot wait for a terminal.
            Failure::Script {
                fault,
                location,
                hint: Some(hint @ Hint::CollationRange),
            } => [
                &location.heading[..],
                b": ",
                &fault.message(),
                b": ",
                hint.words().as_bytes(),
            ]
            .concat(),
            Failure::Script {
                fault, location, ..
            } => [&location.heading[..], b": ", &fault.message()].concat(),
            Failure::Io(operation, name, error) => {
                around(operation.words(), name, &format!(": {}", reason(error)))
            }
            Failure::NoInputFiles => b"no input files".to_vec(),
            Failure::EditingTerminal(name) => around("couldn't edit ", name, ": is a terminal"),
            Failure::EditingSpecialFile(name) => {
                around("couldn't edit ", name, ": not a regular file")
            }
            Failure::WorkLimit(location) => {
                let advice =
                    ": back-references reached the work limit; raise it with --work-limit=N";
                around("", &location.heading, advice)
            }
        }
    }

    /// Whether the command line's syntax is at fault, so that the usage text would help.
    pub(crate) fn calls_for_usage(&self) -> bool {
        matches!(&*self.0, Failure::Usage(misuse) if !matches!(misuse,
            Misuse::DoubtfulSuffix { .. } | Misuse::TraceFileIsUsed(_) | Misuse::UnknownDialect(_) | Misuse::ForeignOption(_) | Misuse::Rejected(_)))
    }

    /// Writes the error to standard error. A person at a terminal also sees where it is, and a hint.
    pub(crate) fn report(&self, locale: &Locale) {
        let mut text = self.message();
        if text.is_empty() {
            return;
        }
        if let Failure::Script { location, hint, .. } = &*self.0
            && io::stderr().is_terminal()
            && !location.line.is_empty()
        {
            text.push(b'\n');
            text.extend(with_carets(
                &location.line,
                &location.marked,
                locale,
                Palette::for_stream(&io::stderr()),
            ));
            text.pop();
            text.extend(
                hint.filter(|hint| *hint != Hint::CollationRange)
                    .map(|hint| format!("\nhint: {}", hint.words()))
                    .unwrap_or_default()
                    .bytes(),
            );
        }
        warn(&text);
    }
}

pub fn warn_of_doubt(doubt: &Doubt, location: &Location) {
    let words = match doubt {
        Doubt::UnusedLabel(label) => &format!("unused label '{}'", String::from_utf8_lossy(label)),
        Doubt::BlankAfterLabel => "the blank at the end is part of the label",
        Doubt::BlankAfterFileName => "the blank at the end is part of the file name",
        Doubt::MixedLineEnds => {
            "only some lines end in CRLF, so this carriage return is part of the script"
        }
        Doubt::LegacyEncoding => {
            "this is not UTF-8, so its bytes are taken as they are; save the file as UTF-8"
        }
    };
    warn(&around(
        "",
        &location.heading,
        &format!(": warning: {words}"),
    ));
}

pub fn warn_of_utf16(name: &[u8]) {
    warn(&around(
        "",
        name,
        " looks like UTF-16, which is edited as bytes; convert it first, with iconv -f UTF-16",
    ));
}

/// Writes one diagnostic. If standard error itself fails, there is nowhere left to say so.
fn warn(message: &[u8]) {
    let _ = io::stderr().write_all(&around("sed: ", message, "\n"));
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(&self.message()))
    }
}

impl std::error::Error for Error {}

fn around(before: &str, name: &[u8], after: &str) -> Vec<u8> {
    [before.as_bytes(), name, after.as_bytes()].concat()
}

/// The system's words for an error, without the number that Rust adds.
fn reason(error: &io::Error) -> String {
    let mut words = error.to_string();
    words.truncate(words.rfind(" (os error").unwrap_or(words.len()));
    words
}

impl Operation {
    fn words(self) -> &'static str {
        match self {
            Self::OpenInput => "can't read ",
            Self::Open => "couldn't open file ",
            Self::Read => "read error on ",
            Self::Write => "couldn't write to ",
            Self::Flush => "couldn't flush ",
            Self::Close => "couldn't close ",
            Self::ReadLink => "couldn't readlink ",
            Self::FollowLink => "couldn't follow symlink ",
            Self::OpenTemporary => "couldn't open temporary file ",
            Self::Rename => "cannot rename ",
            Self::SetMode => "preserving permissions for ",
            Self::RunCommand => "couldn't run ",
        }
    }
}

impl Misuse {
    fn message(&self) -> Vec<u8> {
        match self {
            Self::NoScript => Vec::new(),
            Self::UnknownShortOption(letter) => around("invalid option -- '", &[*letter], "'"),
            Self::UnknownLongOption(option) => around("unrecognized option '", option, "'"),
            Self::AmbiguousOption(option, names) => {
                let names: String = names.iter().map(|name| format!(" '--{name}'")).collect();
                around(
                    "option '",
                    option,
                    &format!("' is ambiguous; possibilities:{names}"),
                )
            }
            Self::ShortOptionLacksArgument(letter) => {
                around("option requires an argument -- '", &[*letter], "'")
            }
            Self::LongOptionLacksArgument(name) => {
                format!("option '--{name}' requires an argument").into()
            }
            Self::UnwantedArgument(name) => {
                format!("option '--{name}' doesn't allow an argument").into()
            }
            Self::UnknownDialect(name) => {
                around("unknown dialect `", name, "': use gnu, posix, bsd or macos")
            }
            Self::ForeignOption(option) => {
                around("illegal option ", option, ": the sed of macOS lacks it")
            }
            Self::DoubtfulSuffix { suffix, backup } => [
                around(
                    "`",
                    suffix,
                    "' is no file, and as a backup suffix it would overwrite ",
                ),
                around("", backup, "; if you mean that, write -i"),
                suffix.clone(),
            ]
            .concat(),
            Self::TraceFileIsUsed(name) => {
                around("the trace would overwrite ", name, ", which this run uses")
            }
            Self::Rejected(error) => {
                let text = error.to_string();
                let text = text.split("\n\n").next().unwrap_or_default();
                text.trim_start_matches("error: ")
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
                    .into()
            }
        }
    }
}

impl Fault {
    /// GNU sed reports these without a position, and with status 4.
    fn stands_alone(&self) -> bool {
        matches!(
            self,
            Self::UnknownLabel(_) | Self::Regex(ErrorKind::ClassOutsideBracket)
        )
    }

    fn message(&self) -> Vec<u8> {
        let words = match self {
            Self::Regex(kind) => &kind.to_string(),
            Self::UnknownCommand(byte) => return around("unknown command: `", &[*byte], "'"),
            Self::MissingCommand => "missing command",
            Self::IncompleteCommand => "incomplete command",
            Self::ExtraCharacters => "extra characters after command",
            Self::MultipleNegations => "multiple `!'s",
            Self::UnexpectedComma => "unexpected `,'",
            Self::RelativeFirstAddress => "invalid usage of +N or ~N as first address",
            Self::LineZero => "invalid usage of line address 0",
            Self::OneAddressOnly => "command only uses one address",
            Self::AddressOnBlockEnd => "`}' doesn't want any addresses",
            Self::AddressOnLabel => ": doesn't want any addresses",
            Self::AddressOnComment => "comments don't accept any addresses",
            Self::UnmatchedBlockStart => "unmatched `{'",
            Self::UnexpectedBlockEnd => "unexpected `}'",
            Self::ExpectedBackslash => r"expected \ after `a', `c' or `i'",
            Self::UnterminatedAddress => "unterminated address regex",
            Self::UnterminatedSubstitution => "unterminated `s' command",
            Self::UnterminatedTransliteration => "unterminated `y' command",
            Self::WideDelimiter => "delimiter character is not a single-byte character",
            Self::UnknownFlag => "unknown option to `s'",
            Self::RepeatedFlag(flag) => &format!("multiple `{flag}' options to `s' command"),
            Self::RepeatedNumber => "multiple number options to `s' command",
            Self::ZeroOccurrence => "number option to `s' command may not be zero",
            Self::NoSuchGroup(number) => {
                &format!(r"invalid reference \{number} on `s' command's RHS")
            }
            Self::UnequalLengths => "strings for `y' command are different lengths",
            Self::RecursiveEscape => r"recursive escaping after \c not allowed",
            Self::EmptyBranch => "empty (sub)expression",
            Self::TextOnCommandLine => r"extra characters after \ at the end of `a', `c' or `i'",
            Self::NoPreviousRegex => "no previous regular expression",
            Self::ModifiedEmptyRegex => "cannot specify modifiers on empty regexp",
            Self::EmptyLabel => "\":\" lacks a label",
            Self::UnknownLabel(label) => {
                return around("can't find label for jump to `", label, "'");
            }
            Self::DuplicateLabel(label) => return around("duplicate label `", label, "'"),
            Self::MissingFileName => "missing filename in r/R/w/W commands",
            Self::NewerVersion => "expected newer version of sed",
            Self::Sandboxed => "e/r/w commands disabled in sandbox mode",
            Self::CommandInDryRun => "--diff refuses `e', which could change files",
        };
        words.into()
    }
}

impl Hint {
    fn words(self) -> &'static str {
        match self {
            Self::SlashInPath => {
                r"write `\/' for a `/' inside a path, or use another delimiter: s|/old|/new|"
            }
            Self::SlashInAddress => {
                r"write `\/' for a `/' inside a path, or use another delimiter: \|/a/path|"
            }
            Self::CarriageReturn => {
                "this is a carriage return; is the calling script saved with CRLF?"
            }
            Self::CurlyQuotes => {
                "the shell does not take curly quotes for quotes; use straight ones"
            }
            Self::ExtendedGroups => {
                r"`(' and `)' make a group only with -E; add -E before the script, or write `\(' and `\)'"
            }
            Self::BasicGroups => {
                r"with -E, `\(' and `\)' are plain parentheses; write `(' and `)' for a group"
            }
            Self::CollationRange => {
                "ranges go by code point; write [a-zA-Z] or [[:alpha:]] for letters of both cases"
            }
            Self::PerlDigit => r"`\d' is no digit in sed; write [0-9] or [[:digit:]]",
        }
    }
}
