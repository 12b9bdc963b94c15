//! The one place where errors become words and exit statuses. The wording is GNU sed's wherever
//! it has one, because scripts and people search for it.

use super::error::{
    BAD_INPUT, BAD_USAGE, Error, Failure, Fault, Hint, Misuse, Operation, SERIOUS, Warning,
};
use bre::ErrorKind;
use std::{fmt, io};

impl Error {
    /// The status with which `sed` exits: 1 for a bad script or usage, 2 for an input that cannot
    /// be opened, and 4 for an I/O error, an unknown label or a limit reached while running.
    pub fn exit_status(&self) -> u8 {
        match &*self.0 {
            Failure::Script { fault, .. } if fault.stands_alone() => SERIOUS,
            Failure::Usage(_) | Failure::Script { .. } | Failure::StrayByte(..) => BAD_USAGE,
            Failure::Io(Operation::OpenInput, ..) => BAD_INPUT,
            _ => SERIOUS,
        }
    }

    /// Empty if the usage text says it all.
    pub(crate) fn message(&self) -> Vec<u8> {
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
            Failure::NeedsCopy(cause) => around(
                "",
                &cause.message(),
                "\nsed: --copy would write into the file itself, and needs no rename",
            ),
            Failure::TornCopy(cause, whole) => [
                cause.message(),
                around("; the whole new text is in ", whole, ""),
            ]
            .concat(),
            Failure::ChangedMeanwhile(name) => around(
                "couldn't edit ",
                name,
                ": it has changed since it was read, and is left as it is",
            ),
            Failure::MalformedUtf16(name, offset) => around(
                "couldn't read ",
                name,
                &format!(" as text: malformed UTF-16 at byte offset {offset}"),
            ),
            Failure::NotUtf8(name) => around(
                "couldn't write to ",
                name,
                " as UTF-16: the edited text is not UTF-8; use a UTF-8 locale, and save the script as UTF-8",
            ),
            Failure::StrayByte(..) => Fault::StrayByte.message(),
            Failure::Abandoned => b"the work was abandoned".to_vec(),
            Failure::WorkLimit(location, _) => {
                let advice =
                    ": back-references reached the work limit; raise it with --work-limit=N";
                around("", &location.heading, advice)
            }
        }
    }

    /// Whether the command line's syntax is at fault, so that the usage text would help.
    pub(crate) fn calls_for_usage(&self) -> bool {
        matches!(&*self.0, Failure::Usage(misuse) if !matches!(misuse,
            Misuse::DoubtfulSuffix { .. } | Misuse::TraceFileIsUsed(_) | Misuse::MisplacedOption(_) | Misuse::UnknownDialect(_) | Misuse::ForeignOption(_) | Misuse::Rejected(_) | Misuse::BadValue(..) | Misuse::UnsetVariable(_) | Misuse::NoSuchRegex(..) | Misuse::Incompatible(..) | Misuse::Lacks(..)))
    }
}

impl Warning {
    pub(crate) fn message(&self) -> Vec<u8> {
        let words = match self {
            Self::UnusedLabel(label) => return around("unused label '", label, "'"),
            Self::NothingReplaced(regex) => return around("`s' replaced nothing: /", regex, "/"),
            Self::NothingSelected(regex) => {
                return around("the address selected no line: /", regex, "/");
            }
            Self::AnchorBeforeCrlf => {
                r"this regex does not match where lines end in CRLF: a carriage return stands before `$' and `\n'; use --as-text"
            }
            Self::AnchorBeforeMark => {
                "a byte-order mark keeps this regex from matching the first line; use --as-text"
            }
            Self::MixedByEdit(name, more) => {
                let rest = format!("{}; --as-text keeps them alike", and_more(*more));
                return around(
                    "the edit has mixed CRLF and LF line ends in the text of ",
                    name,
                    &rest,
                );
            }
            Self::Utf16LeftOut(name, more) => {
                let rest = format!("{}; --as-text edits such files", and_more(*more));
                return around("UTF-16 has been left out as binary, in ", name, &rest);
            }
            Self::VersionControlFolder(name) => {
                return around("", name, " belongs to version control, and is left out");
            }
            Self::LooksLikeUtf16(name) => {
                return around(
                    "",
                    name,
                    " looks like UTF-16, which is edited as bytes; use --as-text",
                );
            }
            Self::WouldStop(name) => {
                return around(
                    "-i would stop at ",
                    name,
                    ", and edit neither that nor any later file",
                );
            }
            Self::Emptied(name, true) => {
                return around(
                    "",
                    name,
                    " is now empty: -n prints nothing by itself, and the script printed nothing",
                );
            }
            Self::Emptied(name, false) => {
                return around(
                    "",
                    name,
                    " is now empty: -n prints nothing by itself, and the script has no `p'",
                );
            }
            Self::ReplacedLink(name) => {
                return around(
                    "",
                    name,
                    " was a symbolic link, and is now a file; --follow-symlinks or --copy edits its target",
                );
            }
            Self::NameAsScript(name) => {
                return around(
                    "--lint takes `",
                    name,
                    "' for the script itself; to check that file, use --lint-files",
                );
            }
            Self::NotLinted(name) => {
                return around(
                    "--lint skips ",
                    name,
                    ", as it does all input; if that is a script, use --lint-files",
                );
            }
            Self::OptionAsSuffix(suffix) => {
                return around(
                    "-i takes `",
                    suffix,
                    "' as the suffix of a backup, not as an option; write the option before -i",
                );
            }
            Self::FromGit(line) => return around("git: ", line, ""),
            Self::BlankAfterLabel => "the blank at the end is part of the label",
            Self::BlankAfterFileName => "the blank at the end is part of the file name",
            Self::MixedLineEnds => {
                "only some lines end in CRLF, so this carriage return is part of the script"
            }
            Self::LegacyEncoding => {
                "this is not UTF-8, so its bytes are taken as they are; save the file as UTF-8"
            }
        };
        words.into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(&self.message()))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &*self.0 {
            Failure::Script {
                fault: Fault::Regex(cause),
                ..
            } => Some(cause),
            Failure::WorkLimit(_, cause) => Some(cause),
            _ => Some(self.io_error()?),
        }
    }
}

fn and_more(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!(" and {count} more"),
    }
}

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
            Self::MisplacedOption(option) => around(
                "",
                option,
                " would not be read as an option here; write it first, before the other options",
            ),
            Self::BadValue(option, form) => format!("{option} takes {form}").into(),
            Self::UnsetVariable(name) => around("--arg-env: the variable ", name, " is not set"),
            Self::NoSuchRegex(number, count) => {
                format!("--trace-only: there is no regex {number}; the script has {count}").into()
            }
            Self::Incompatible(first, second) => {
                format!("{first} cannot be used with {second}").into()
            }
            Self::Lacks(option, needed) => format!("{option} needs {needed}").into(),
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
        matches!(self, Self::UnknownLabel(_)) || self.is_regex(ErrorKind::ClassOutsideBracket)
    }

    pub(crate) fn is_regex(&self, kind: ErrorKind) -> bool {
        matches!(self, Self::Regex(error) if error.kind() == kind)
    }

    pub(crate) fn message(&self) -> Vec<u8> {
        let words = match self {
            Self::Regex(error) => &error.to_string(),
            Self::StrictRegex(kind) => &kind.to_string(),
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
            Self::StrayByte => "RE error: illegal byte sequence",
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
            Self::CommandInDryRun(option) => {
                &format!("{option} refuses `e', which could change files")
            }
            Self::UnknownValue(name) => return around("no --arg gives a value to ${", name, "}"),
            Self::MisplacedValue(name, place) => {
                return around("${", name, &format!("}} cannot stand in {place}"));
            }
        };
        words.into()
    }
}

impl Hint {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::SlashInPath => {
                r"write `\/' for a `/' inside a path, or use another delimiter: s|/old|/new|; for a shell variable, use --arg"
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
            Self::StrayDelimiter => {
                "the delimiter occurs in the text; escape it, or pass the text with --arg NAME=VALUE and write ${NAME}"
            }
            Self::NewlineInValue => {
                "a newline ends the command; if it comes from a shell variable, pass that with --arg NAME=VALUE and write ${NAME}"
            }
            Self::PerlSyntax => {
                r"this is Perl's syntax: sed has no (?...), no lazy *?, and no \w or \d inside brackets"
            }
            Self::TypesetDash => {
                "this is an en or em dash, as word processors and web pages make of `-' and `--'; type it again"
            }
            Self::HyphenInBracket => {
                "a `-' between two items of a bracket makes a range; for a plain hyphen, put it first or last, as in [_.-]"
            }
            Self::EmptyVariable => {
                "an empty regex means the last one used; if it comes from a shell variable, that is empty or unset"
            }
            Self::StrayByte => "with LC_ALL=C, every byte is a character",
            Self::PerlDigit => r"`\d' is no digit in sed; write [0-9] or [[:digit:]]",
        }
    }
}
