//! Reads a command line in its dialect.

use super::command::Given;
use super::documents::Document;
use super::getopt::{Getopt, Word, chosen_dialect};
use super::job::Job;
use super::sources::Sources;
use super::{bsd_suffix, values};
use crate::diagnostics::{Misuse, Result};
use crate::dialect::{Behaviour, Dialect};
use crate::script::{self, Settings};
use crate::text::Locale;
use std::env::var_os;
use std::ffi::OsString;

pub enum Request {
    Show(Document),
    Work(Box<Job>),
}

pub struct CommandLine<'c> {
    getopt: Getopt<'c>,
    /// The first mistake found so far.
    outcome: Result<()>,
    pub behaviour: Behaviour,
}

impl<'c> CommandLine<'c> {
    /// The dialect decides how options are read and is itself an option, so they may be read twice.
    pub fn new(arguments: &'c [Vec<u8>]) -> Self {
        let named = var_os("SED_DIALECT")
            .map(OsString::into_encoded_bytes)
            .filter(|name| !name.is_empty());
        let default = named.as_deref().and_then(Dialect::named);
        let first = Self::read(arguments, default.unwrap_or_default(), false);
        match (chosen_dialect(&first.getopt.words), named) {
            (Some(dialect), _) => Self::in_dialect(arguments, dialect),
            (None, Some(name)) if default.is_none() => Self {
                outcome: Err(Misuse::UnknownDialect(name).into()),
                ..first
            },
            _ => first,
        }
    }

    /// Whatever dialect the arguments or the environment name.
    pub fn in_dialect(arguments: &'c [Vec<u8>], dialect: Dialect) -> Self {
        Self::read(arguments, dialect, true)
    }

    fn read(arguments: &'c [Vec<u8>], dialect: Dialect, is_explicit: bool) -> Self {
        let behaviour = dialect.behaviour(var_os("POSIXLY_CORRECT").is_some());
        let mut getopt = Getopt::new(behaviour, is_explicit, arguments);
        Self {
            outcome: getopt
                .read()
                .and_then(|()| values::refuse_misplaced(arguments, getopt.others())),
            getopt,
            behaviour,
        }
    }

    pub fn request(mut self, locale: &Locale, sources: &mut Sources) -> Result<Request> {
        self.outcome?;
        for (option, document) in [("help", Document::Help), ("version", Document::Version)] {
            if self.getopt.words.iter().any(|word| word.is_option(option)) {
                return Ok(Request::Show(document));
            }
        }
        if self
            .getopt
            .words
            .iter()
            .any(|word| word.is_option("enhanced"))
        {
            self.behaviour = self.behaviour.enhanced();
        }
        let settings = Settings {
            values: values::read(&self.getopt.words, sources)?,
            ..Settings::new(self.behaviour, locale.clone())
        };
        let extended = self
            .getopt
            .words
            .iter()
            .any(|word| word.is_option("regexp-extended"));
        let is_script = |text: &[u8]| script::is_valid(text, extended, &settings);
        let needs_file = !self.getopt.words.iter().any(Word::is_lint_option);
        bsd_suffix::settle(&mut self.getopt, needs_file, is_script)?;
        let given = Given::check(&self.getopt.words)?;
        Ok(match given.choice("generate") {
            Some(what) => Request::Show(
                what.parse()
                    .map_or(Document::ManPage, Document::Completions),
            ),
            None => Request::Work(Box::new(Job::new(&given, &self.getopt, settings, sources)?)),
        })
    }
}
