//! The options on the `#!` line of a script file, as far as they matter to `--lint-files`.

use super::getopt::{Getopt, Word, chosen_dialect};
use super::values;
use crate::audit::lint::{Code, Finding, InPlaceOption, Site};
use crate::script::Settings;
use std::iter;

#[derive(Default)]
pub struct Shebang {
    pub extended: bool,
    pub quiet: bool,
    pub in_place: Option<InPlaceOption>,
    /// An option that sed would refuse.
    pub fault: Option<Finding<Site>>,
}

/// Also changes `settings` as the options would. It reads no file or variable that they name.
pub fn read(name: &[u8], text: &[u8], settings: &mut Settings) -> Shebang {
    let (offsets, mut arguments): (Vec<_>, Vec<_>) = arguments(text).unzip();
    let Some(&first) = offsets.first() else {
        return Shebang::default();
    };
    // The system adds this, for the `-f` at the end of the line.
    arguments.push(b"-".to_vec());
    let mut getopt = Getopt::new(settings.behaviour, true, &arguments);
    let fault = getopt.read().err().map(|error| {
        let site = Site::of_interpreter_option(name, first, b"#!");
        Finding::new(Code::InvalidScript, site, error.message(), "")
    });
    let words = &getopt.words;
    let has = |option| words.iter().any(|word: &Word| word.is_option(option));
    if let Some(dialect) = chosen_dialect(words) {
        settings.behaviour = dialect.behaviour(false);
    }
    if has("enhanced") {
        settings.behaviour = settings.behaviour.enhanced();
    }
    if has("null-data") {
        settings.delimiter = 0;
    }
    settings.sandbox |= has("sandbox");
    let names = values::names(words).zip(iter::repeat(Vec::new()));
    settings.values = names.chain(settings.values.iter().cloned()).collect();
    Shebang {
        extended: has("regexp-extended"),
        quiet: has("quiet"),
        in_place: getopt.in_place.as_ref().map(|typed| {
            let offset = offsets.get(typed.number - 1).unwrap_or(&first);
            typed.for_lint(
                words,
                Site::of_interpreter_option(name, *offset, &typed.text),
            )
        }),
        fault,
    }
}

/// The words after the name of a sed, which `env -S` may stand before, each with its offset.
fn arguments(text: &[u8]) -> impl Iterator<Item = (usize, Vec<u8>)> {
    let line = text.strip_prefix(b"#!").unwrap_or_default();
    let line = &line[..memchr::memchr(b'\n', line).unwrap_or(line.len())];
    let words = line.split(u8::is_ascii_whitespace).scan(2, |next, word| {
        Some((std::mem::replace(next, *next + word.len() + 1), word))
    });
    words
        .filter(|(_, word)| !word.is_empty())
        .skip_while(|(_, word)| !word.ends_with(b"sed") || word.contains(&b'='))
        .skip(1)
        .map(|(offset, word)| (offset, word.to_vec()))
}
