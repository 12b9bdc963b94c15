//! The command line and the environment, turned into what to do.

mod bsd_suffix;
mod command;
mod documents;
mod getopt;
mod job;
mod options;

pub use documents::Document;
pub use job::Job;

use crate::dialect::{Behaviour, Dialect};
use crate::error::{Misuse, Result};
use crate::locale::Locale;
use crate::script::{self, Settings};
use command::Given;
use getopt::{Getopt, Word};
use std::env::var_os;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

pub enum Request {
    Show(Document),
    Work(Box<Job>),
}

pub struct CommandLine {
    words: Vec<Word>,
    /// The first mistake found so far.
    outcome: Result<()>,
    pub behaviour: Behaviour,
}

impl CommandLine {
    /// The dialect decides how options are read and is itself an option, so they may be read twice.
    pub fn new(arguments: &[Vec<u8>]) -> Self {
        let posixly_correct = var_os("POSIXLY_CORRECT").is_some();
        let read = |dialect: Dialect, is_explicit| {
            let mut getopt =
                Getopt::new(dialect.behaviour(posixly_correct), is_explicit, arguments);
            let outcome = getopt.read();
            (getopt.words, outcome)
        };
        let named = var_os("SED_DIALECT")
            .map(OsString::into_vec)
            .filter(|name| !name.is_empty());
        let default = named.as_deref().and_then(Dialect::named);
        let (mut words, mut outcome) = read(default.unwrap_or_default(), false);
        let chosen = words.iter().rev().find_map(|word| match word {
            Word::Option {
                name: "dialect",
                value: Some(value),
            } => Dialect::named(value),
            _ => word.is_option("posix").then_some(Dialect::Posix),
        });
        match (chosen, named) {
            (Some(dialect), _) => (words, outcome) = read(dialect, true),
            (None, Some(name)) if default.is_none() => {
                outcome = Err(Misuse::UnknownDialect(name).into())
            }
            _ => {}
        }
        let behaviour = chosen
            .or(default)
            .unwrap_or_default()
            .behaviour(posixly_correct);
        Self {
            words,
            outcome,
            behaviour,
        }
    }

    pub fn request(mut self, locale: &Locale) -> Result<Request> {
        self.outcome?;
        for (option, document) in [("help", Document::Help), ("version", Document::Version)] {
            if self.words.iter().any(|word| word.is_option(option)) {
                return Ok(Request::Show(document));
            }
        }
        if self.words.iter().any(|word| word.is_option("enhanced")) {
            self.behaviour = self.behaviour.enhanced();
        }
        let settings = Settings::new(self.behaviour, locale.clone());
        let extended = self
            .words
            .iter()
            .any(|word| word.is_option("regexp-extended"));
        let is_script = |text: &[u8]| script::is_valid(text, extended, &settings);
        bsd_suffix::settle(&mut self.words, is_script)?;
        let given = Given::check(&self.words)?;
        Ok(match given.choice("generate") {
            Some(what) => Request::Show(
                what.parse()
                    .map_or(Document::ManPage, Document::Completions),
            ),
            None => Request::Work(Box::new(Job::new(&given, &self.words, settings)?)),
        })
    }
}
