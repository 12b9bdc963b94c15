//! The options as clap sees them. It checks and collects their values, and describes them.

use super::getopt::Word;
use super::options::{self, Definition, Kind, SECTIONS};
use crate::diagnostics::{Misuse, Result};
use crate::system::names::os_string;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use std::any::Any;
use std::ffi::OsString;

const AFTER_HELP: &str = "\
It runs the scripts of GNU sed, and with --dialect those of POSIX, BSD and macOS.
Without -e or -f, the first operand is the script. The other operands are the input files;
with none, or for -, standard input is read. `sed --generate=man | man -l -` shows the manual.
With SED_LINT_LOG=FILE in the environment, every run appends its lint findings to FILE.";

/// The whole command line, for the help, the man page and the completions.
pub fn described() -> Command {
    let options = SECTIONS.iter().flat_map(|&(heading, options)| {
        (options.iter()).map(move |option| arg(option).help_heading(heading))
    });
    let operands = Arg::new("operands")
        .action(ArgAction::Append)
        .num_args(1..)
        .hide(true)
        .value_hint(ValueHint::FilePath);
    command(options)
        .about("stream editor with exact POSIX regular expressions")
        .override_usage("sed [OPTION]... {script-only-if-no-other-script} [input-file]...")
        .help_template("Usage: {usage}\n\n{all-args}{after-help}")
        .after_help(AFTER_HELP)
        .arg(operands)
}

fn command(options: impl Iterator<Item = Arg>) -> Command {
    Command::new("sed")
        .no_binary_name(true)
        .args_override_self(true)
        .disable_help_flag(true)
        .args(options)
}

fn arg(option: &Definition) -> Arg {
    let mut letters = option.letters.iter().map(|&letter| char::from(letter));
    let arg = Arg::new(option.name)
        .long(option.name)
        .visible_aliases(option.alias)
        .short(letters.next())
        .visible_short_aliases(letters)
        .overrides_with_all(option.overrides)
        .help(option.help);
    let Some(value) = option.value else {
        return arg.action(ArgAction::SetTrue);
    };
    let arg = match value.kind {
        Kind::Bytes => arg.value_parser(value_parser!(OsString)),
        Kind::File => (arg.value_parser(value_parser!(OsString))).value_hint(ValueHint::FilePath),
        Kind::Number => arg.value_parser(value_parser!(u64)),
        Kind::OneOf(choices) => arg.value_parser(choices.to_vec()),
        Kind::ListOf(choices) => (arg.value_parser(choices.to_vec()))
            .value_delimiter(',')
            .hide_possible_values(true),
    }
    .value_name(value.name);
    match value.default {
        Some(default) => (arg.num_args(0..=1).require_equals(true)).default_missing_value(default),
        None if value.adds_up => arg.action(ArgAction::Append),
        None => arg,
    }
}

/// The options that were given, checked.
pub struct Given<'w> {
    words: &'w [Word],
    matches: ArgMatches,
}

impl<'w> Given<'w> {
    /// clap is told only of the options in use, since setting up all would be a tenth of a short run.
    pub fn check(words: &'w [Word]) -> Result<Self> {
        let has_default =
            |name: &str| options::all().any(|option| option.name == name && option.value.is_some());
        // There is nothing to check in a flag or in a script, which is all that most runs have.
        let spelt = |word: &Word| match word {
            Word::Option {
                name,
                value: Some(value),
            } if !word.is_script_option() => Some([b"--", name.as_bytes(), b"=", value].concat()),
            Word::Option { name, value: None } if has_default(name) => {
                Some([b"--", name.as_bytes()].concat())
            }
            _ => None,
        };
        let arguments: Vec<_> = words.iter().filter_map(spelt).map(os_string).collect();
        if arguments.is_empty() {
            let matches = ArgMatches::default();
            return Ok(Self { words, matches });
        }
        let is_used = |option: &&Definition| words.iter().any(|word| word.is_option(option.name));
        let overridden: Vec<_> = options::all()
            .filter(is_used)
            .map(|o| o.overrides)
            .collect();
        let known = options::all()
            .filter(|option| is_used(option) || overridden.contains(&Some(option.name)));
        let matches = command(known.map(arg)).try_get_matches_from(arguments);
        let matches = matches.map_err(Misuse::Rejected)?;
        Ok(Self { words, matches })
    }

    pub fn value<T: Any + Clone + Send + Sync>(&self, option: &str) -> Option<&T> {
        debug_assert!(options::all().any(|known| known.name == option));
        self.matches.try_get_one(option).ok().flatten()
    }

    pub fn has(&self, flag: &str) -> bool {
        debug_assert!(options::all().any(|known| known.name == flag && known.value.is_none()));
        self.words.iter().any(|word| word.is_option(flag))
    }

    pub fn choice(&self, option: &str) -> Option<&str> {
        self.value(option).map(String::as_str)
    }

    /// Each item of an option that takes a list.
    pub fn choices(&self, option: &str) -> impl Iterator<Item = &String> {
        self.matches
            .try_get_many(option)
            .ok()
            .flatten()
            .into_iter()
            .flatten()
    }

    /// Each value of an option that adds up.
    pub fn all(&self, option: &str) -> impl Iterator<Item = &[u8]> {
        let values = self.matches.try_get_many::<OsString>(option).ok().flatten();
        values
            .into_iter()
            .flatten()
            .map(|value| value.as_encoded_bytes())
    }

    pub fn bytes(&self, option: &str) -> Option<Vec<u8>> {
        (self.value::<OsString>(option)).map(|value| value.as_encoded_bytes().to_vec())
    }
}
