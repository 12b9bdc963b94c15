//! The options, defined once for parsing, `--help`, the man page and the completions.

use crate::audit::lint;
use crate::dialect::Dialect;

pub struct Definition {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    pub letters: &'static [u8],
    pub value: Option<Value>,
    /// The option that this one cancels, and is cancelled by, if it comes later.
    pub overrides: Option<&'static str>,
    pub help: &'static str,
}

#[derive(Clone, Copy)]
pub struct Value {
    pub name: &'static str,
    pub kind: Kind,
    /// If there is one, a value counts only when it is attached.
    pub default: Option<&'static str>,
    /// Whether each occurrence counts, and not only the last.
    pub adds_up: bool,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Bytes,
    File,
    Number,
    OneOf(&'static [&'static str]),
    /// Any of these, with commas between them.
    ListOf(&'static [&'static str]),
}

/// By the headings that `--help` gives them.
pub const SECTIONS: [(&str, &[Definition]); 4] = [
    ("Script options", SCRIPT),
    ("File options", FILES),
    ("Auditing options", AUDITING),
    ("Other options", OTHERS),
];

pub fn all() -> impl Iterator<Item = &'static Definition> {
    SECTIONS.iter().flat_map(|(_, options)| *options)
}

#[rustfmt::skip]
const SCRIPT: &[Definition] = &[
    option("expression", b"e", "Add SCRIPT to the commands")
        .taking("SCRIPT", Kind::Bytes).adding_up(),
    option("file", b"f", "Add the contents of FILE to the commands")
        .taking("FILE", Kind::File).adding_up(),
    option("quiet", b"n", "Print only what a command asks for").alias("silent"),
    option("regexp-extended", b"Er", "Read regexes as EREs"),
    option("enhanced", b"H", r"Also read \d, \D and *? in regexes, as macOS does"),
    option("line-length", b"l", "Wrap the output of `l' at N columns; with no N, as --line-buffered")
        .taking("N", Kind::Bytes),
    option("arg", b"", "Let ${NAME} in the script stand for VALUE, as plain text")
        .taking("NAME=VALUE", Kind::Bytes).adding_up(),
    option("arg-env", b"", "As --arg, with the value of the environment variable NAME")
        .taking("NAME", Kind::Bytes).adding_up(),
    option("arg-file", b"", "As --arg, with the contents of FILE")
        .taking("NAME=FILE", Kind::Bytes).adding_up(),
    option("require-match", b"", "Exit with status 3 unless every `s' and every regex address applied"),
    option("dialect", b"", "Whose reading wins where seds conflict")
        .taking("NAME", Kind::OneOf(&Dialect::NAMES)),
    option("posix", b"", "The same as --dialect=posix"),
    option("sandbox", b"", "Refuse the commands e, r, R, w and W"),
    option("work-limit", b"", "Allow back-references N steps per byte, instead of 2000")
        .taking("N", Kind::Number),
];

#[rustfmt::skip]
const FILES: &[Definition] = &[
    option("in-place", b"i", "Edit each file in place; with -iSUFFIX keep a backup")
        .taking("SUFFIX", Kind::Bytes).by_default(""),
    option("in-place-joined", b"I", "Edit in place, numbering lines across the files")
        .taking("SUFFIX", Kind::Bytes).overrides("in-place"),
    option("recursive", b"", "Take a folder for its text files, but not what git ignores; implies -s and --keep-unchanged"),
    option("include", b"", "With --recursive, take only the files whose names match GLOB")
        .taking("GLOB", Kind::Bytes).adding_up(),
    option("exclude", b"", "With --recursive, leave out the files whose names match GLOB")
        .taking("GLOB", Kind::Bytes).adding_up(),
    option("keep-unchanged", b"", "With -i, leave a file alone if its text would not change"),
    option("copy", b"c", "With -i, write into the file itself instead of renaming a new one over it"),
    option("follow-symlinks", b"", "Edit the file that a link leads to, and keep the link"),
    option("separate", b"s", "Give each file its own line numbers and last line"),
    option("null-data", b"z", "End lines with NUL instead of newline").alias("zero-terminated"),
    option("unbuffered", b"u", "Read no more than is used, and write each line at once"),
    option("line-buffered", b"", "Write each line at once"),
    option("open-late", b"a", "Create each `w' file on its first write"),
    option("jobs", b"", "Use at most N threads, instead of up to 4; 1 means no other thread")
        .taking("N", Kind::Bytes),
    option("as-text", b"", "Edit CRLF, CR, a byte-order mark and UTF-16 as plain lines, and keep each file's form"),
    option("binary", b"b", "Edit the bytes as they are, which is the default except on Windows"),
];

#[rustfmt::skip]
const AUDITING: &[Definition] = &[
    option("trace-regex", b"", "Show on standard error why each regex matched as it did")
        .taking("LEVEL", Kind::OneOf(&["matches", "steps", "summary", "disputed"])).by_default("matches"),
    option("trace-script", b"", "Show on standard error how often each command ran, or each step")
        .taking("LEVEL", Kind::OneOf(&["summary", "steps"])).by_default("summary"),
    option("trace-format", b"", "Write the trace in this form")
        .taking("FORM", Kind::OneOf(&["text", "json", "dot", "html"])),
    option("trace-file", b"", "Write the trace to FILE").taking("FILE", Kind::File),
    option("trace-lines", b"", "Trace only line N of each file, or the lines N to M")
        .taking("N[,M]", Kind::Bytes).adding_up(),
    option("trace-only", b"", "Trace only the regex with the number K").taking("K", Kind::Bytes).adding_up(),
    option("compare", b"", "Show where the result would differ in another dialect, and write no file")
        .taking("DIALECT", Kind::OneOf(&Dialect::NAMES)),
    option("lint", b"", "Report what is not portable or is a mistake, and run nothing"),
    option("lint-files", b"", "Lint the sed scripts and the calls of sed in these files and folders"),
    option("lint-skip-unknown", b"", "As --lint-files, but skip a named file of no known kind"),
    option("lint-target", b"", "Lint, and call portable what POSIX promises, or what acts alike on macOS")
        .taking("TARGET", Kind::OneOf(&["posix", "macos"])),
    option("lint-format", b"", "Lint, and write the findings in this form")
        .taking("FORM", Kind::OneOf(&lint::Format::NAMES)),
    option("lint-allow", b"", "Lint, but leave out these codes, or all of `portability' or `mistake'")
        .taking("CODE,...", Kind::ListOf(lint::ALLOWABLE)).adding_up(),
    option("diff", b"", "Show what -i would change, and write no file"),
    option("check", b"", "Name the files that -i would change, with status 3 if any, and write none"),
    option("debug", b"", "Show the script, and each command as it runs"),
];

#[rustfmt::skip]
const OTHERS: &[Definition] = &[
    option("generate", b"", "Print the man page, or completions for a shell")
        .taking("WHAT", Kind::OneOf(&["man", "bash", "zsh", "fish"])),
    option("help", b"", "Print this summary"),
    option("version", b"", "Print the version"),
];

/// GNU sed's long options, in the order in which it lists them. An abbreviation that fits one of
/// these never means any other.
pub const GNU_LONG_OPTIONS: [&str; 18] = [
    "binary",
    "regexp-extended",
    "debug",
    "expression",
    "file",
    "in-place",
    "line-length",
    "null-data",
    "zero-terminated",
    "quiet",
    "posix",
    "silent",
    "sandbox",
    "separate",
    "unbuffered",
    "version",
    "help",
    "follow-symlinks",
];

/// Each of these asks for a lint instead of a run.
pub const LINT_OPTIONS: [&str; 6] = [
    "lint",
    "lint-files",
    "lint-skip-unknown",
    "lint-target",
    "lint-format",
    "lint-allow",
];

/// The letters that Apple's sed has.
pub const MACOS_LETTERS: &[u8] = b"EHIaefilnru";

const fn option(name: &'static str, letters: &'static [u8], help: &'static str) -> Definition {
    Definition {
        name,
        alias: None,
        letters,
        value: None,
        overrides: None,
        help,
    }
}

impl Definition {
    const fn alias(mut self, alias: &'static str) -> Self {
        self.alias = Some(alias);
        self
    }

    const fn overrides(mut self, overrides: &'static str) -> Self {
        self.overrides = Some(overrides);
        self
    }

    const fn taking(mut self, name: &'static str, kind: Kind) -> Self {
        self.value = Some(Value {
            name,
            kind,
            default: None,
            adds_up: false,
        });
        self
    }

    const fn adding_up(mut self) -> Self {
        if let Some(value) = &mut self.value {
            value.adds_up = true;
        }
        self
    }

    const fn by_default(mut self, default: &'static str) -> Self {
        if let Some(value) = &mut self.value {
            value.default = Some(default);
        }
        self
    }

    pub fn needs_value(&self) -> bool {
        self.value.is_some_and(|value| value.default.is_none())
    }
}
