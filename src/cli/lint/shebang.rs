//! The options on the `#!` line of a script file, as far as they matter to `--lint-files`.

use super::reading::Reading;
use crate::audit::lint::{Code, Finding, Site, TypedOptions};
use crate::cli::getopt::Getopt;
use crate::cli::typed;
use crate::script::Settings;

pub struct Shebang {
    pub reading: Reading,
    pub options: TypedOptions,
    /// An option that sed would refuse.
    pub fault: Option<Finding<Site>>,
}

pub fn read(name: &[u8], text: &[u8], settings: &Settings) -> Option<Shebang> {
    let mut words = arguments(text);
    let (_, program) = words.next()?;
    let (offsets, mut arguments): (Vec<_>, Vec<_>) = words.unzip();
    let first = *offsets.first()?;
    // The system adds this, for the `-f` at the end of the line.
    arguments.push(b"script".to_vec());
    let mut getopt = Getopt::new(settings.behaviour, true, &arguments);
    let fault = getopt.read().err().map(|error| {
        let site = Site::of_interpreter_option(name, first, b"#!");
        Finding::new(Code::InvalidScript, site, error.message(), "")
    });
    let mut options = typed::options(&getopt, |index, option| {
        Site::of_interpreter_option(name, *offsets.get(index).unwrap_or(&first), option)
    });
    if program.ends_with(b"gsed") {
        options.oddities.clear();
    }
    Some(Shebang {
        reading: Reading::of(&getopt.words),
        options,
        fault,
    })
}

/// The name of a sed, which `env -S` may stand before, and the words after it, each with its offset.
fn arguments(text: &[u8]) -> impl Iterator<Item = (usize, Vec<u8>)> {
    let line = text.strip_prefix(b"#!").unwrap_or_default();
    let line = &line[..memchr::memchr(b'\n', line).unwrap_or(line.len())];
    let words = line.split(u8::is_ascii_whitespace).scan(2, |next, word| {
        Some((std::mem::replace(next, *next + word.len() + 1), word))
    });
    words
        .filter(|(_, word)| !word.is_empty())
        .skip_while(|(_, word)| !word.ends_with(b"sed") || word.contains(&b'='))
        .map(|(offset, word)| (offset, word.to_vec()))
}
