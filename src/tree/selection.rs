//! `--recursive`: the files that the operands stand for. All are listed before any is edited, so
//! none of them is a temporary file or a new backup.

use super::glob::Glob;
use super::walk::{Entry, Walk, is_version_control};
use crate::diagnostics::{Error, Warning};
use crate::io::{InPlace, Operand, entry_of, follow_links, link_chain};
use crate::system::names::{folder_of, path, with_slashes};
use crate::text::Locale;
use std::collections::HashSet;
use std::path::PathBuf;

/// `--include` and `--exclude` in their order, each with whether it includes.
#[derive(Default)]
pub struct Filter(pub Vec<(bool, NamePattern)>);

pub struct NamePattern {
    glob: Glob,
    /// Whether it has a slash. If not, it sees only a file's own name.
    sees_folders: bool,
}

impl NamePattern {
    pub fn new(pattern: &[u8], locale: &Locale) -> Option<Self> {
        // On Windows a backslash parts folders, and so escapes nothing.
        let pattern = with_slashes(pattern);
        Some(Self {
            sees_folders: pattern.contains(&b'/'),
            // The files of `.` have no such start.
            glob: Glob::new(pattern.strip_prefix(b"./").unwrap_or(&pattern), locale)?,
        })
    }
}

impl Filter {
    /// The last that matches decides. If none does, a first `--include` leaves the file out.
    fn admits(&mut self, name: &[u8]) -> bool {
        let by_default = self.0.first().is_none_or(|(includes, _)| !includes);
        let decide = |(includes, pattern): &mut (bool, NamePattern)| {
            let is_match = if pattern.sees_folders {
                pattern.glob.matches(&with_slashes(name))
            } else {
                pattern.glob.matches(own_name(name))
            };
            is_match.then_some(*includes)
        };
        (self.0.iter_mut().rev().find_map(decide)).unwrap_or(by_default)
    }
}

/// What the listing meets, besides the files that it takes.
pub enum Event {
    /// It has taken or dropped another file.
    Progress,
    Skipped,
    Unreadable(Error),
    Remark(Warning),
}

pub struct Selection<'s> {
    pub filter: &'s mut Filter,
    pub in_place: Option<&'s InPlace>,
    /// Whether the edit of a symbolic link goes to its target.
    pub follows_links: bool,
}

impl Selection<'_> {
    /// Puts the files of each folder in its place. No file is taken twice, nor if it is also named.
    pub fn expand<'a>(
        self,
        operands: Vec<Operand<'a>>,
        on_event: &mut dyn FnMut(Event),
    ) -> Vec<Operand<'a>> {
        let is_folder = |name: &[u8]| path(name).is_dir();
        let named =
            (operands.iter().filter_map(Operand::file_name)).filter(|name| !is_folder(name));
        let most_links = if self.follows_links { usize::MAX } else { 1 };
        let mut taken: Option<HashSet<_>> = (operands.len() > 1)
            .then(|| (named.flat_map(|name| link_chain(name).take(most_links))).collect());
        let mut expanded = Vec::new();
        for operand in operands {
            let Some(folder) = operand.file_name().filter(|name| is_folder(name)) else {
                expanded.push(operand);
                continue;
            };
            let root = path(folder).canonicalize().unwrap_or_default();
            if (root.file_name()).is_some_and(|name| is_version_control(name.as_encoded_bytes())) {
                on_event(Event::Remark(Warning::VersionControlFolder(
                    folder.to_vec(),
                )));
                continue;
            }
            // The walk follows no link, so this is the one true name of each file.
            let entry = |name: &[u8]| {
                root.join(path(name).strip_prefix(path(folder)).unwrap_or(path(name)))
            };
            for found in Walk::new(folder) {
                on_event(match found {
                    Entry::File(name) => {
                        if self.filter.admits(&name)
                            && (taken.as_mut()).is_none_or(|taken| taken.insert(entry(&name)))
                        {
                            expanded.push(Operand::Found(name));
                        }
                        Event::Progress
                    }
                    Entry::Special(name) if self.filter.admits(&name) => Event::Skipped,
                    Entry::Special(_) => Event::Progress,
                    Entry::Unreadable(error) => Event::Unreadable(error),
                    Entry::Remark(warning) => Event::Remark(warning),
                });
            }
        }
        self.drop_backups(&mut expanded, on_event);
        expanded
    }

    /// A backup from an earlier run may be replaced by this one before its turn comes.
    fn drop_backups(&self, operands: &mut Vec<Operand<'_>>, on_event: &mut dyn FnMut(Event)) {
        let Some(in_place) = self.in_place.filter(|in_place| in_place.backup.is_some()) else {
            return;
        };
        let backup_of = |operand: &Operand<'_>| {
            let name = operand.file_name()?;
            let target = (self.follows_links && matches!(operand, Operand::Named(_)))
                .then(|| follow_links(name).ok());
            let backups = [Some(name.to_vec()), target.flatten()]
                .into_iter()
                .flatten();
            Some(backups.filter_map(|name| in_place.backup_of(&name)))
        };
        let backups: HashSet<_> = (operands.iter().filter_map(backup_of).flatten())
            .filter_map(|backup| real_name(&backup))
            .collect();
        let own_names: HashSet<_> = (backups.iter())
            .filter_map(|backup| Some(backup.file_name()?.as_encoded_bytes()))
            .collect();
        operands.retain(|operand| {
            let is_backup = matches!(operand, Operand::Found(name)
                if own_names.contains(own_name(name))
                    && real_name(name).is_some_and(|name| backups.contains(&name)));
            if is_backup {
                on_event(Event::Skipped);
            }
            !is_backup
        });
    }
}

fn own_name(name: &[u8]) -> &[u8] {
    &name[folder_of(name).len()..]
}

/// Of a regular file, as its file system spells it.
fn real_name(name: &[u8]) -> Option<PathBuf> {
    let is_file = (path(name).symlink_metadata()).is_ok_and(|file| file.is_file());
    is_file.then(|| path(name).canonicalize().unwrap_or_else(|_| entry_of(name)))
}
