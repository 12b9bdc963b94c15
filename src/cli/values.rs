//! `--arg`, `--arg-env` and `--arg-file`. A value may be a secret, so no message shows one.

use super::getopt::Word;
use super::sources::Sources;
use crate::diagnostics::{Misuse, Result};
use crate::script::{Values, is_value_name};
use crate::system::names::path;

pub fn read(words: &[Word], sources: &mut Sources) -> Result<Values> {
    let mut values = Vec::new();
    for word in words {
        let Word::Option {
            name: option,
            value: Some(text),
        } = word
        else {
            continue;
        };
        values.push(match *option {
            "arg" => {
                let (name, value) = split(text).ok_or(Misuse::BadValue(
                    "--arg",
                    "NAME=VALUE, with a NAME as in the shell",
                ))?;
                (name, value.to_vec())
            }
            "arg-file" => {
                let (name, file) = split(text).ok_or(Misuse::BadValue(
                    "--arg-file",
                    "NAME=FILE, with a NAME as in the shell",
                ))?;
                (name, sources.read(file)?)
            }
            "arg-env" => {
                let name =
                    checked(text).ok_or(Misuse::BadValue("--arg-env", "the NAME of a variable"))?;
                let value =
                    std::env::var_os(&name).ok_or_else(|| Misuse::UnsetVariable(text.clone()))?;
                (name, value.into_encoded_bytes())
            }
            _ => continue,
        });
    }
    Ok(values.into())
}

/// The same names, each standing for itself.
pub fn masked(values: &Values) -> Values {
    values
        .iter()
        .map(|(name, _)| (name.clone(), format!("${{{name}}}").into()))
        .collect()
}

/// The names that the options give values to.
pub fn names(words: &[Word]) -> impl Iterator<Item = String> {
    words.iter().filter_map(|word| match word {
        Word::Option {
            name: "arg" | "arg-env" | "arg-file",
            value: Some(text),
        } => checked(text.split(|&byte| byte == b'=').next()?),
        _ => None,
    })
}

/// The files that the options take values from.
pub fn files(words: &[Word]) -> impl Iterator<Item = &[u8]> {
    words.iter().filter_map(|word| match word {
        Word::Option {
            name: "arg-file",
            value: Some(text),
        } => Some(split(text)?.1),
        _ => None,
    })
}

/// Whether an argument, up to any `=`, is one of these options or could be a slip for one.
fn resembles_option(option: &[u8]) -> bool {
    option == b"--a" || option.starts_with(b"--ar") || option.starts_with(b"-arg")
}

/// Refuses a command line in which `--arg NAME=VALUE` would be read as a script, a file name or a
/// suffix, any of which a message could show. `others` are the arguments that are no long option.
pub fn refuse_misplaced(arguments: &[Vec<u8>], others: impl Iterator<Item = usize>) -> Result<()> {
    for index in others {
        let argument = &arguments[index];
        let mut parts = argument.splitn(2, |&byte| byte == b'=');
        let option = parts.next().unwrap_or_default();
        let text = parts.next().or(arguments.get(index + 1).map(Vec::as_slice));
        let is_meant =
            option == b"--arg" || resembles_option(option) && text.and_then(split).is_some();
        if is_meant && !path(argument).exists() {
            return Err(Misuse::MisplacedOption(option.to_vec()).into());
        }
    }
    Ok(())
}

/// The arguments with each `NAME=VALUE` cut down to its name.
///
/// This goes by looks alone, so that it also hides a value whose option is misplaced or misspelt
/// and was read as something else. After one that is malformed, as in `--arg NAME VALUE`, any
/// argument could be the value, so the list ends there.
pub fn without_values(arguments: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let (mut shown, mut arguments) = (Vec::new(), arguments.iter());
    while let Some(argument) = arguments.next() {
        let mut parts = argument.splitn(2, |&byte| byte == b'=');
        let (option, attached) = (parts.next().unwrap_or_default(), parts.next());
        if !resembles_option(option) {
            shown.push(argument.clone());
            continue;
        }
        let text = attached.or_else(|| arguments.next().map(Vec::as_slice));
        let name = text.and_then(|text| match split(text) {
            Some((name, _)) => Some(name),
            None => checked(text).filter(|_| option.starts_with(b"--arg-e")),
        });
        match (name, attached) {
            (Some(name), Some(_)) => shown.push([option, b"=", name.as_bytes()].concat()),
            (Some(name), None) => shown.extend([option.to_vec(), name.into()]),
            (None, _) => return [shown, vec![option.to_vec()]].concat(),
        }
    }
    shown
}

fn split(text: &[u8]) -> Option<(String, &[u8])> {
    let equals = memchr::memchr(b'=', text)?;
    Some((checked(&text[..equals])?, &text[equals + 1..]))
}

fn checked(name: &[u8]) -> Option<String> {
    String::from_utf8(name.to_vec())
        .ok()
        .filter(|_| is_value_name(name))
}
