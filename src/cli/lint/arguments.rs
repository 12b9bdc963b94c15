//! Tells which arguments of a call are what, though some have holes.

use crate::calls::{HOLE, Word as ShellWord, looks_like_script};
use crate::cli::getopt::{Getopt, Word};
use crate::script::Settings;

/// A fragment of the script, or the name of a file of it.
pub struct Given<'w> {
    pub word: &'w ShellWord,
    /// Where it starts in the word, which may begin with its option.
    pub start: usize,
    /// Whether a `-E` has come before it.
    pub extended: bool,
}

#[derive(Default)]
pub struct Parts<'w> {
    pub fragments: Vec<Given<'w>>,
    pub files: Vec<Given<'w>>,
    /// Whether the one fragment is an operand.
    pub is_operand: bool,
    /// Whether a variable before the last operand could be more options `-e`.
    pub may_go_on: bool,
}

impl Given<'_> {
    pub fn bytes(&self) -> &[u8] {
        &self.word.bytes()[self.start..]
    }
}

pub fn parts<'w>(getopt: &Getopt<'_>, words: &[&'w ShellWord]) -> Parts<'w> {
    let (mut parts, mut operands, mut extended) = (Parts::default(), Vec::new(), false);
    for (read, place) in getopt.words.iter().zip(&getopt.places) {
        let word = words[place.end - 1];
        match read {
            Word::Option {
                name: name @ ("expression" | "file"),
                value: Some(value),
            } => {
                let list = if *name == "file" {
                    &mut parts.files
                } else {
                    &mut parts.fragments
                };
                let start = word.bytes().len() - value.len();
                list.push(Given {
                    word,
                    start,
                    extended,
                });
            }
            Word::Operand(_) => operands.push(word),
            _ => extended |= read.is_option("regexp-extended"),
        }
    }
    parts.is_operand = parts.fragments.is_empty() && parts.files.is_empty();
    if parts.is_operand {
        let start = 0;
        parts.fragments.extend(operands.first().map(|&word| Given {
            word,
            start,
            extended,
        }));
    } else {
        parts.may_go_on =
            (operands.iter().rev().skip(1)).any(|word| word.is_hole() && !word.is_quoted);
    }
    parts
}

/// For each argument, whether it is likely to hold options that cannot be told.
pub fn unknown_options(words: &[ShellWord], settings: &Settings) -> Vec<bool> {
    let mut is_unknown: Vec<_> = words.iter().map(has_hole_among_letters).collect();
    let spelt = |(word, &is_unknown): (&ShellWord, &bool)| {
        if is_unknown { &[HOLE] } else { word.bytes() }.to_vec()
    };
    let arguments: Vec<_> = words.iter().zip(&is_unknown).map(spelt).collect();
    let mut getopt = Getopt::new(settings.behaviour, true, &arguments);
    // The caller meets any mistake again.
    let _ = getopt.read();
    let read = || getopt.words.iter().zip(&getopt.places);
    let operands = || {
        read()
            .filter(|(word, _)| matches!(word, Word::Operand(_)))
            .map(|(_, place)| place.start)
    };
    // The value of an option is none itself.
    (read().filter(|(_, place)| place.len() > 1))
        .for_each(|(_, place)| is_unknown[place.end - 1] = false);
    // A hole is taken for options if the script comes after it.
    let last_script_option = read()
        .filter(|(word, _)| word.is_script_option())
        .map(|(_, place)| place.start)
        .next_back();
    let script = last_script_option.or_else(|| {
        let is_told = |&index: &usize| {
            !is_unknown[index] && !words[index].is_hole() && !words[index].bytes().is_empty()
        };
        operands()
            .find(is_told)
            .filter(|&index| looks_like_script(&words[index]))
    });
    for index in operands().take_while(|&index| Some(index) < script) {
        is_unknown[index] |= words[index].is_hole();
    }
    is_unknown
}

/// As in `-$flags`, and unlike `-i$suffix` and `--file=$name`.
fn has_hole_among_letters(word: &ShellWord) -> bool {
    let Some(hole) = memchr::memchr(HOLE, word.bytes()) else {
        return false;
    };
    match &word.bytes()[..hole] {
        [b'-', b'-', name @ ..] => !name.contains(&b'='),
        [b'-', letters @ ..] => !letters.iter().any(|letter| b"efiIl".contains(letter)),
        _ => false,
    }
}
