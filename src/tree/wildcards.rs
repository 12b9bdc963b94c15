//! Expands `*` and `?` in an operand, where the shell does not.

use super::glob::Glob;
use crate::system::files::is_hidden;
use crate::system::names::{folder_of, path};
use crate::text::Locale;
use std::fs;

/// The names that an operand stands for, in order. One that matches nothing stands for itself.
/// Hidden files never match, and folders only `with_folders`.
pub fn expand(operand: Vec<u8>, with_folders: bool, locale: &Locale) -> Vec<Vec<u8>> {
    let is_wanted =
        |name: &Vec<u8>| (path(name).metadata()).is_ok_and(|file| with_folders || !file.is_dir());
    let mut names = matches(&operand, locale);
    if names[..] != [&operand[..]] {
        names.retain(is_wanted);
    }
    if names.is_empty() {
        vec![operand]
    } else {
        names
    }
}

fn matches(pattern: &[u8], locale: &Locale) -> Vec<Vec<u8>> {
    // The question mark of a long name's `\\?\` is no wildcard.
    let start = if pattern.starts_with(br"\\?\") { 4 } else { 0 };
    let Some(last) = memchr::memrchr2(b'*', b'?', &pattern[start..]) else {
        return vec![pattern.to_vec()];
    };
    let (folders, rest) = pattern.split_at(folder_of(&pattern[..start + last]).len());
    let (part, after) = rest.split_at(memchr::memchr2(b'/', b'\\', rest).unwrap_or(rest.len()));
    let Some(mut glob) = Glob::of_wildcards(part, locale) else {
        return Vec::new();
    };
    let mut names = Vec::new();
    for folder in matches(folders, locale) {
        let entries = fs::read_dir(path(if folder.is_empty() { b"." } else { &folder }));
        let mut found: Vec<_> = (entries.into_iter().flatten().flatten())
            .filter(|entry| !is_hidden(entry))
            .map(|entry| entry.file_name().into_encoded_bytes())
            .filter(|name| glob.matches(name))
            .collect();
        found.sort();
        names.extend(found.iter().map(|name| [&folder, name, after].concat()));
    }
    names
}
