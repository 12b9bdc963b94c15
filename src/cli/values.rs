//! `--arg`, `--arg-env` and `--arg-file`. A value may be a secret, so no message shows one.

use super::getopt::Word;
use super::sources::Sources;
use crate::diagnostics::{Misuse, Result};
use crate::script::{Values, is_value_name};
use std::os::unix::ffi::OsStringExt;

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
                (name, value.into_vec())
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

fn split(text: &[u8]) -> Option<(String, &[u8])> {
    let equals = memchr::memchr(b'=', text)?;
    Some((checked(&text[..equals])?, &text[equals + 1..]))
}

fn checked(name: &[u8]) -> Option<String> {
    String::from_utf8(name.to_vec())
        .ok()
        .filter(|_| is_value_name(name))
}
