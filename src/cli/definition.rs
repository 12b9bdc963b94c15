//! The options, defined once for parsing, `--help`, the man page and the completions.

use crate::dialect::Dialect;
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use std::ffi::OsString;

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

/// Scripts look here for "GNU".
pub const VERSION: &str = concat!(
    "sed (exact-sed, compatible with GNU sed 4.9) ",
    env!("CARGO_PKG_VERSION")
);

const AFTER_HELP: &str = "\
Without -e or -f, the first operand is the script. The other operands are the input files;
with none, or for -, standard input is read. `sed --generate=man | man -l -` shows the manual.";

pub fn command() -> Command {
    Command::new("sed")
        .about("stream editor with exact POSIX regular expressions")
        .override_usage("sed [OPTION]... {script-only-if-no-other-script} [input-file]...")
        .help_template("Usage: {usage}\n\n{all-args}{after-help}")
        .after_help(AFTER_HELP)
        .no_binary_name(true)
        .args_override_self(true)
        .disable_help_flag(true)
        .next_help_heading("Script options")
        .args(script_options())
        .next_help_heading("File options")
        .args(file_options())
        .next_help_heading("Auditing options")
        .args(audit_options())
        .next_help_heading("Other options")
        .args(about_options())
        .arg(
            bytes(Arg::new("operands"))
                .action(ArgAction::Append)
                .num_args(1..)
                .hide(true)
                .value_hint(ValueHint::FilePath),
        )
}

fn option(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help)
}

fn flag(name: &'static str, help: &'static str) -> Arg {
    option(name, help).action(ArgAction::SetTrue)
}

fn bytes(arg: Arg) -> Arg {
    arg.value_parser(value_parser!(OsString))
}

fn optional_value(arg: Arg, default: &'static str) -> Arg {
    arg.num_args(0..=1)
        .require_equals(true)
        .default_missing_value(default)
}

fn script_options() -> [Arg; 9] {
    let list = |name, help| bytes(option(name, help)).action(ArgAction::Append);
    [
        list("expression", "Add SCRIPT to the commands")
            .short('e')
            .value_name("SCRIPT"),
        list("file", "Add the contents of FILE to the commands")
            .short('f')
            .value_name("FILE")
            .value_hint(ValueHint::FilePath),
        flag("quiet", "Print only what a command asks for")
            .short('n')
            .visible_alias("silent"),
        flag("regexp-extended", "Read regexes as EREs")
            .short('E')
            .visible_short_alias('r'),
        option(
            "line-length",
            "Wrap the output of `l' at N columns; with no N, as --line-buffered",
        )
        .short('l')
        .value_name("N"),
        option("dialect", "Whose reading wins where seds conflict")
            .value_name("NAME")
            .value_parser(Dialect::NAMES)
            .overrides_with("posix"),
        flag("posix", "The same as --dialect=posix"),
        flag("sandbox", "Refuse the commands e, r, R, w and W"),
        option(
            "work-limit",
            "Allow back-references N steps per byte, instead of 2000",
        )
        .value_name("N")
        .value_parser(value_parser!(u64)),
    ]
}

fn file_options() -> [Arg; 9] {
    let suffix = |name, help| bytes(option(name, help)).value_name("SUFFIX");
    [
        optional_value(
            suffix(
                "in-place",
                "Edit each file in place; with -iSUFFIX keep a backup",
            )
            .short('i'),
            "",
        ),
        suffix(
            "in-place-joined",
            "Edit in place, numbering lines across the files",
        )
        .short('I')
        .overrides_with("in-place"),
        flag(
            "follow-symlinks",
            "Edit the file that a link leads to, and keep the link",
        ),
        flag(
            "separate",
            "Give each file its own line numbers and last line",
        )
        .short('s'),
        flag("null-data", "End lines with NUL instead of newline")
            .short('z')
            .visible_alias("zero-terminated"),
        flag(
            "unbuffered",
            "Read no more than is used, and write each line at once",
        )
        .short('u'),
        flag("line-buffered", "Write each line at once"),
        flag("open-late", "Create each `w' file on its first write").short('a'),
        flag("binary", "Do nothing: all files are read as they are").short('b'),
    ]
}

fn audit_options() -> [Arg; 6] {
    let trace = option(
        "trace-regex",
        "Show on standard error why each regex matched as it did",
    );
    [
        optional_value(
            trace.value_name("LEVEL").value_parser(["matches", "steps"]),
            "matches",
        ),
        option("trace-format", "Write the trace in this form")
            .value_name("FORM")
            .value_parser(["text", "json", "dot"]),
        bytes(option("trace-file", "Write the trace to FILE"))
            .value_name("FILE")
            .value_hint(ValueHint::FilePath),
        flag(
            "lint",
            "Report what is not POSIX or is a likely mistake, and run nothing",
        ),
        flag("diff", "Show what -i would change, and write no file"),
        flag("debug", "Show the script, and each command as it runs"),
    ]
}

fn about_options() -> [Arg; 3] {
    [
        option("generate", "Print the man page, or completions for a shell")
            .value_name("WHAT")
            .value_parser(["man", "bash", "zsh", "fish"]),
        flag("help", "Print this summary"),
        flag("version", "Print the version"),
    ]
}
