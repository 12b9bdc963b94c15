//! Decides whether the argument after a bare `-i` is a BSD-style suffix.
//!
//! GNU's reading, as the script or a file, wins wherever it works. BSD's is taken only where it
//! cannot harm a file that was not named.

use super::getopt::{Getopt, Word, operands};
use crate::audit::lint::Spelling;
use crate::diagnostics::{Misuse, Result};
use crate::system::names::path;

/// Gives each bare `-i` its suffix. `is_script` tells whether a text would parse as the script.
/// Without `needs_file`, the words are read as if a file followed.
pub fn settle(
    getopt: &mut Getopt<'_>,
    needs_file: bool,
    is_script: impl Fn(&[u8]) -> bool,
) -> Result<()> {
    let Getopt {
        words,
        places,
        in_place,
        ..
    } = getopt;
    let has_script_option = words.iter().any(Word::is_script_option);
    while let Some(index) = words.iter().position(|word| *word == Word::BareInPlace) {
        let mut suffix = Vec::new();
        if let Some(Word::Operand(next)) = words.get(index + 1) {
            let [before, mut after] = [&words[..index], &words[index + 2..]].map(operands);
            after.extend((!needs_file).then_some(&b"-"[..]));
            let is_suffix = if has_script_option {
                is_suffix_among_files(next, &[before, after].concat())?
            } else if let [_script, files @ ..] = &before[..] {
                is_suffix_among_files(next, &[files, &after].concat())?
            } else {
                matches!(after[..], [script, _, ..] if is_suffix_before_script(next, script, &is_script))
            };
            if is_suffix {
                suffix.clone_from(next);
                words.remove(index + 1);
                places[index].end = places.remove(index + 1).end;
                if let Some(typed) = in_place
                    .as_mut()
                    .filter(|typed| typed.index == places[index].start)
                {
                    typed.spelling = Spelling::Separate;
                }
            }
        }
        words[index] = Word::option("in-place", Some(&suffix));
    }
    Ok(())
}

fn exists(name: &[u8]) -> bool {
    path(name).symlink_metadata().is_ok()
}

fn is_plain_name(text: &[u8]) -> bool {
    text.iter()
        .all(|byte| byte.is_ascii_alphanumeric() || b"._-~+:".contains(byte))
}

/// Whether a word is one that people give to backups and not to files, unlike `.env` or `.profile`.
/// Replacing an earlier backup is then what was asked for.
fn is_plainly_suffix(word: &[u8]) -> bool {
    const STEMS: [&str; 20] = [
        "b", "back", "backup", "bak", "bck", "bk", "bkp", "bkup", "bu", "copy", "old", "org",
        "orig", "original", "prev", "sav", "save", "saved", "temp", "tmp",
    ];
    // What is left without marks and numbers, as in `~`, `.bak2` and `.2026-01-31`.
    let mut stems = word
        .split(|byte| !byte.is_ascii_alphabetic())
        .filter(|stem| !stem.is_empty());
    let is_known = |stem: &[u8]| {
        STEMS
            .iter()
            .any(|known| stem.eq_ignore_ascii_case(known.as_bytes()))
    };
    stems.clone().next().is_none() || stems.any(is_known)
}

/// GNU sed would take `candidate` for a file. It may be one that the user only thinks is there.
fn is_suffix_among_files(candidate: &[u8], files: &[&[u8]]) -> Result<bool> {
    let looks_like_suffix = matches!(
        candidate,
        [] | [b'.' | b'~', ..] | b"bak" | b"_bak" | b"orig" | b"_orig"
    ) && is_plain_name(candidate);
    if !looks_like_suffix || files.is_empty() || exists(candidate) {
        return Ok(false);
    }
    if is_plainly_suffix(candidate) {
        return Ok(true);
    }
    match files
        .iter()
        .map(|file| [file, candidate].concat())
        .find(|backup| !candidate.is_empty() && exists(backup))
    {
        Some(backup) => Err(Misuse::DoubtfulSuffix {
            suffix: candidate.to_vec(),
            backup,
        }
        .into()),
        None => Ok(true),
    }
}

/// GNU sed would take `candidate` for the script, and `script` for a file.
fn is_suffix_before_script(
    candidate: &[u8],
    script: &[u8],
    is_script: impl Fn(&[u8]) -> bool,
) -> bool {
    // `a.txt` parses as a command with text, but is far more likely a file that is missing.
    let may_be_file_name = matches!(
        script,
        [b'a' | b'c' | b'e' | b'i' | b'r' | b'R' | b'w' | b'W', ..]
    ) && is_plain_name(script);
    match candidate {
        _ if !is_plain_name(candidate) || may_be_file_name => false,
        [] => !exists(script),
        [b'.', ..] => !(exists(script) && exists(candidate)),
        _ => !exists(script) && !is_script(candidate) && is_script(script),
    }
}
