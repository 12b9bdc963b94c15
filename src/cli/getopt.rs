//! Reads arguments with getopt's habits, and spells each option in full.
//!
//! clap alone cannot take `-iSUFFIX` or `-e=x`, and GNU's wording for mistakes is part of the
//! interface. It is left to check and to collect the values.

use super::options::{self, Definition, GNU_LONG_OPTIONS, LINT_OPTIONS, MACOS_LETTERS};
use crate::audit::lint::Spelling;
use crate::diagnostics::{Misuse, Result};
use crate::dialect::{Behaviour, Dialect};
use crate::system::names::path;
use std::collections::VecDeque;
use std::ops::Range;

/// One option or operand.
#[derive(Clone, Debug, PartialEq)]
pub enum Word {
    Option {
        name: &'static str,
        value: Option<Vec<u8>>,
    },
    /// `-i` with nothing attached, which BSD sed would give the next argument.
    BareInPlace,
    Operand(Vec<u8>),
}

impl Word {
    pub fn option(name: &'static str, value: Option<&[u8]>) -> Self {
        Self::Option {
            name,
            value: value.map(<[u8]>::to_vec),
        }
    }

    pub fn is_script_option(&self) -> bool {
        self.is_option("expression") || self.is_option("file")
    }

    pub fn is_lint_option(&self) -> bool {
        LINT_OPTIONS.iter().any(|option| self.is_option(option))
    }

    pub fn lints_files(&self) -> bool {
        self.is_option("lint-files") || self.is_option("lint-skip-unknown")
    }

    pub fn is_option(&self, wanted: &str) -> bool {
        matches!(self, Self::Option { name, .. } if *name == wanted)
    }
}

pub fn operands(words: &[Word]) -> Vec<&[u8]> {
    words
        .iter()
        .filter_map(|word| {
            if let Word::Operand(operand) = word {
                Some(&operand[..])
            } else {
                None
            }
        })
        .collect()
}

/// The dialect that the last `--dialect` or `--posix` names.
pub fn chosen_dialect(words: &[Word]) -> Option<Dialect> {
    words.iter().rev().find_map(|word| match word {
        Word::Option {
            name: "dialect",
            value: Some(value),
        } => Dialect::named(value),
        _ => word.is_option("posix").then_some(Dialect::Posix),
    })
}

/// The option that asks for editing in place, as it was typed.
pub struct TypedInPlace {
    pub spelling: Spelling,
    /// That of the argument that holds it.
    pub index: usize,
}

pub struct Getopt<'g> {
    behaviour: Behaviour,
    /// Whether `--help` and `--version` work even where GNU's options do not.
    answers_probes: bool,
    pub all: &'g [Vec<u8>],
    /// Those that are still to be read.
    arguments: VecDeque<&'g [u8]>,
    pub words: Vec<Word>,
    /// For each, the indexes of the arguments that it was read from.
    pub places: Vec<Range<usize>>,
    /// The last, which is the one that counts.
    pub in_place: Option<TypedInPlace>,
    /// The indexes of the arguments that have been read as long options.
    long_options: Vec<usize>,
}

impl<'g> Getopt<'g> {
    pub fn new(behaviour: Behaviour, answers_probes: bool, arguments: &'g [Vec<u8>]) -> Self {
        Self {
            behaviour,
            answers_probes,
            arguments: arguments.iter().map(Vec::as_slice).collect(),
            words: Vec::new(),
            places: Vec::new(),
            all: arguments,
            in_place: None,
            long_options: Vec::new(),
        }
    }

    /// Reads all the arguments, and returns the first mistake. `--help` and `--version` end it.
    pub fn read(&mut self) -> Result<()> {
        let mut outcome = Ok(());
        while let Some(argument) = self.arguments.pop_front() {
            match argument {
                b"--" => break,
                [b'-', b'-', long @ ..] => outcome = outcome.and(self.long_option(long)),
                [b'-', letters @ ..] if !letters.is_empty() => {
                    outcome = outcome.and(self.short_options(letters))
                }
                _ => {
                    self.push_operand(argument);
                    if !self.behaviour.options_after_operands {
                        outcome = outcome.and(self.operands());
                        break;
                    }
                }
            }
            if self
                .words
                .last()
                .is_some_and(|word| word.is_option("help") || word.is_option("version"))
            {
                return outcome;
            }
        }
        while let Some(operand) = self.arguments.pop_front() {
            self.push_operand(operand);
        }
        outcome
    }

    /// The indexes of the arguments that are no long options, and that a message could show.
    pub fn others(&self) -> impl Iterator<Item = usize> {
        let has = |test: fn(&Word) -> bool| self.words.iter().any(test);
        // A lint of a script that an option gives names no operand that does not exist.
        let ignores_operands =
            has(Word::is_lint_option) && has(Word::is_script_option) && !has(Word::lints_files);
        let last_operands = self
            .words
            .iter()
            .rev()
            .take_while(|word| matches!(word, Word::Operand(_)));
        let unshown = self.arguments.len() + last_operands.filter(|_| ignores_operands).count();
        (0..self.all.len() - unshown)
            .filter(|index| self.long_options.binary_search(index).is_err())
    }

    /// Reads what follows the first operand. Where long options are ours alone, one spelled in full
    /// still counts, since taking `--diff` for a file would edit the others.
    fn operands(&mut self) -> Result<()> {
        while !self.behaviour.gnu_options
            && let Some(argument) = self.arguments.pop_front()
        {
            if own_option(argument).is_some() {
                self.long_option(&argument[2..])?;
            } else {
                self.push_operand(argument);
            }
        }
        Ok(())
    }

    /// Notes the argument last taken.
    fn note_in_place(&mut self, spelling: Spelling) {
        let index = self.taken() - 1;
        self.in_place = Some(TypedInPlace { spelling, index });
    }

    fn taken(&self) -> usize {
        self.all.len() - self.arguments.len()
    }

    /// Adds a word that began in the argument with this index.
    fn push(&mut self, word: Word, index: usize) {
        self.words.push(word);
        self.places.push(index..self.taken());
    }

    fn push_operand(&mut self, operand: &[u8]) {
        self.push(Word::Operand(operand.to_vec()), self.taken() - 1);
    }

    fn long_option(&mut self, text: &'g [u8]) -> Result<()> {
        let index = self.taken() - 1;
        self.long_options.push(index);
        let (typed, attached) = match memchr::memchr(b'=', text) {
            Some(equals) => (&text[..equals], Some(&text[equals + 1..])),
            None => (text, None),
        };
        let (name, option) = resolve(typed, text)?;
        let is_about_us = self.answers_probes && matches!(name, "help" | "version");
        if !self.behaviour.gnu_options && GNU_LONG_OPTIONS.contains(&name) && !is_about_us {
            return Err(Misuse::ForeignOption([b"--", typed].concat()).into());
        }
        match name {
            "in-place" => self.note_in_place(Spelling::Long),
            "in-place-joined" => self.note_in_place(Spelling::Joined),
            _ => {}
        }
        let value = match attached {
            Some(_) if option.value.is_none() => {
                return Err(Misuse::UnwantedArgument(name.into()).into());
            }
            None if option.needs_value() => Some(
                self.arguments
                    .pop_front()
                    .ok_or_else(|| Misuse::LongOptionLacksArgument(name.into()))?,
            ),
            attached => attached,
        };
        self.push(Word::option(option.name, value), index);
        Ok(())
    }

    fn short_options(&mut self, mut letters: &'g [u8]) -> Result<()> {
        let index = self.taken() - 1;
        while let Some((&letter, rest)) = letters.split_first() {
            letters = rest;
            let option = options::all()
                .find(|option| option.letters.contains(&letter))
                .ok_or(Misuse::UnknownShortOption(letter))?;
            if !self.behaviour.gnu_options && !MACOS_LETTERS.contains(&letter) {
                return Err(Misuse::ForeignOption(vec![b'-', letter]).into());
            }
            let (name, attached) = (option.name, Some(rest).filter(|rest| !rest.is_empty()));
            match (letter, attached) {
                (b'I', _) => self.note_in_place(Spelling::Joined),
                (b'i', Some(_)) => self.note_in_place(Spelling::Attached),
                (b'i', None) if self.behaviour.bsd_option_arguments => {
                    self.note_in_place(Spelling::Separate)
                }
                (b'i', None) => self.note_in_place(Spelling::Bare),
                _ => {}
            }
            let word = match letter {
                b'l' if !self.offers_line_length(attached) => Word::option("line-buffered", None),
                b'i' if attached.is_none() && !self.behaviour.bsd_option_arguments => {
                    Word::BareInPlace
                }
                _ if option.value.is_some() => {
                    let value = attached.or_else(|| self.arguments.pop_front());
                    // Taking `--diff` for a suffix would edit the files.
                    if let (b'i' | b'I', None, Some(option)) =
                        (letter, attached, value.and_then(own_option))
                    {
                        return Err(Misuse::MisplacedOption(option.to_vec()).into());
                    }
                    letters = b"";
                    Word::option(
                        name,
                        Some(value.ok_or(Misuse::ShortOptionLacksArgument(letter))?),
                    )
                }
                _ => Word::option(name, None),
            };
            self.push(word, index);
        }
        Ok(())
    }

    /// GNU's `-l` takes a number, and reads any other word as 0. BSD's takes nothing.
    fn offers_line_length(&self, attached: Option<&[u8]>) -> bool {
        let is_number =
            |value: &[u8]| str::from_utf8(value).is_ok_and(|value| value.parse::<i128>().is_ok());
        if self.behaviour.bsd_option_arguments {
            return false;
        }
        if let Some(value) = attached {
            return is_number(value) || value[0].is_ascii_digit();
        }
        let Some(&value) = self.arguments.front() else {
            // With nothing else on the line, neither reading works, and GNU's names the fault.
            return self.words.is_empty();
        };
        // For BSD's reading to work, the value must be an option, a file, or else the only script.
        let is_option = |word: &[u8]| word.starts_with(b"-");
        let is_file = |word: &[u8]| path(word).exists();
        let has_script = self.words.iter().any(Word::is_script_option);
        let next = self.arguments.iter().skip(1).find(|word| !is_flags(word));
        let is_before_script = next.is_some_and(|word| !is_option(word) && !is_file(word));
        is_number(value)
            || value.is_empty()
            || !is_option(value) && !is_file(value) && (has_script || is_before_script)
    }
}

/// The argument up to any `=`, if that is one of our own long options, spelled in full.
fn own_option(argument: &[u8]) -> Option<&[u8]> {
    let option = argument.split(|&byte| byte == b'=').next()?;
    let name = option.strip_prefix(b"--")?;
    (options::all().map(|option| option.name))
        .any(|known| known.as_bytes() == name && !GNU_LONG_OPTIONS.contains(&known))
        .then_some(option)
}

/// Whether a word is short options that have no claim on the word after them.
fn is_flags(word: &[u8]) -> bool {
    let is_flag = |letter| {
        options::all().any(|option| option.letters.contains(letter) && option.value.is_none())
    };
    matches!(word, [b'-', letters @ ..] if !letters.is_empty() && letters.iter().all(is_flag))
}

/// The long option that `typed` abbreviates, and which of its names that is.
fn resolve(typed: &[u8], text: &[u8]) -> Result<(&'static str, &'static Definition)> {
    let names = options::all().flat_map(|option| {
        [option.name]
            .into_iter()
            .chain(option.alias)
            .map(move |name| (name, option))
    });
    let mut fitting: Vec<_> = names
        .filter(|(name, _)| name.as_bytes().starts_with(typed))
        .collect();
    let gnu_rank = |name: &str| GNU_LONG_OPTIONS.iter().position(|gnu| *gnu == name);
    if let Some(&exact) = fitting.iter().find(|(name, _)| name.len() == typed.len()) {
        return Ok(exact);
    }
    if fitting.iter().any(|(name, _)| gnu_rank(name).is_some()) {
        fitting.retain(|(name, _)| gnu_rank(name).is_some());
        fitting.sort_by_key(|(name, _)| gnu_rank(name));
    }
    // What follows a misspelt `--arg=` may be a secret.
    let has_value = text.iter().filter(|&&byte| byte == b'=').count() > 1;
    let shown: &[u8] = if has_value || typed == b"a" || typed.starts_with(b"ar") {
        typed
    } else {
        text
    };
    let option = [&b"--"[..], shown].concat();
    match fitting[..] {
        [only] => Ok(only),
        [] => Err(Misuse::UnknownLongOption(option).into()),
        _ => Err(Misuse::AmbiguousOption(
            option,
            fitting.iter().map(|(name, _)| (*name).to_owned()).collect(),
        )
        .into()),
    }
}
