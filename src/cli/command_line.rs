//! Reads a command line in its dialect.

use super::command::Given;
use super::documents::Document;
use super::getopt::{Getopt, TypedInPlace, Word, chosen_dialect};
use super::job::Job;
use super::sources::Sources;
use super::{bsd_suffix, values};
use crate::audit::lint::Spelling;
use crate::diagnostics::{Misuse, Result};
use crate::dialect::{Behaviour, Dialect};
use crate::script::{self, Settings};
use crate::text::Locale;
use std::env::var_os;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

pub enum Request {
    Show(Document),
    Work(Box<Job>),
}

pub struct CommandLine {
    words: Vec<Word>,
    in_place: Option<TypedInPlace>,
    /// The first mistake found so far.
    outcome: Result<()>,
    pub behaviour: Behaviour,
}

impl CommandLine {
    /// The dialect decides how options are read and is itself an option, so they may be read twice.
    pub fn new(arguments: &[Vec<u8>]) -> Self {
        let named = var_os("SED_DIALECT")
            .map(OsString::into_vec)
            .filter(|name| !name.is_empty());
        let default = named.as_deref().and_then(Dialect::named);
        let first = Self::read(arguments, default.unwrap_or_default(), false);
        match (chosen_dialect(&first.words), named) {
            (Some(dialect), _) => Self::in_dialect(arguments, dialect),
            (None, Some(name)) if default.is_none() => Self {
                outcome: Err(Misuse::UnknownDialect(name).into()),
                ..first
            },
            _ => first,
        }
    }

    /// Whatever dialect the arguments or the environment name.
    pub fn in_dialect(arguments: &[Vec<u8>], dialect: Dialect) -> Self {
        Self::read(arguments, dialect, true)
    }

    fn read(arguments: &[Vec<u8>], dialect: Dialect, is_explicit: bool) -> Self {
        let behaviour = dialect.behaviour(var_os("POSIXLY_CORRECT").is_some());
        let mut getopt = Getopt::new(behaviour, is_explicit, arguments);
        Self {
            outcome: getopt
                .read()
                .and_then(|()| values::refuse_misplaced(arguments, getopt.others())),
            words: getopt.words,
            in_place: getopt.in_place,
            behaviour,
        }
    }

    pub fn request(mut self, locale: &Locale, sources: &mut Sources) -> Result<Request> {
        self.outcome?;
        for (option, document) in [("help", Document::Help), ("version", Document::Version)] {
            if self.words.iter().any(|word| word.is_option(option)) {
                return Ok(Request::Show(document));
            }
        }
        if self.words.iter().any(|word| word.is_option("enhanced")) {
            self.behaviour = self.behaviour.enhanced();
        }
        let settings = Settings {
            values: values::read(&self.words, sources)?,
            ..Settings::new(self.behaviour, locale.clone())
        };
        let extended = self
            .words
            .iter()
            .any(|word| word.is_option("regexp-extended"));
        let is_script = |text: &[u8]| script::is_valid(text, extended, &settings);
        let count = self.words.len();
        let needs_file = !self.words.iter().any(Word::is_lint_option);
        bsd_suffix::settle(&mut self.words, needs_file, is_script)?;
        if let Some(typed) = &mut self.in_place
            && typed.spelling == Spelling::Bare
            && self.words.len() < count
        {
            typed.spelling = Spelling::Separate;
        }
        let given = Given::check(&self.words)?;
        Ok(match given.choice("generate") {
            Some(what) => Request::Show(
                what.parse()
                    .map_or(Document::ManPage, Document::Completions),
            ),
            None => Request::Work(Box::new(Job::new(
                &given,
                &self.words,
                self.in_place,
                settings,
                sources,
            )?)),
        })
    }
}
