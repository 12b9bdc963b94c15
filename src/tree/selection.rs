//! `--recursive`: the files that the operands stand for. All are listed before any is edited, so
//! none of them is a temporary file or a new backup.

use super::git;
use super::glob::Glob;
use super::walk::{Entry, Walk, inside, is_version_control};
use crate::diagnostics::{Error, Warning};
use crate::io::{InPlace, Operand, entry_of, follow_links, link_chain};
use crate::system::files;
use crate::system::names::{folder_of, path, with_slashes};
use crate::text::Locale;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// `--include` and `--exclude` in their order, each with whether it includes.
#[derive(Default)]
pub struct Filter(pub Vec<(bool, NamePattern)>);

pub struct NamePattern {
    glob: Glob,
    scope: Scope,
}

/// Which part of a file's name a glob is held against.
enum Scope {
    /// It has no slash.
    OwnName,
    /// All that follows any folder from the operand down, or else the whole name.
    Tail,
    /// It starts with `./`: all that follows the operand, or else the whole name.
    Top,
}

impl NamePattern {
    pub fn new(pattern: &[u8], locale: &Locale) -> Option<Self> {
        // On Windows a backslash parts folders, and so escapes nothing.
        let mut pattern = with_slashes(pattern);
        pattern.extend(pattern.ends_with(b"/").then_some(b'*'));
        let (scope, pattern) = match pattern.strip_prefix(b"./") {
            Some(rest) => (Scope::Top, rest),
            None if pattern.contains(&b'/') => (Scope::Tail, &pattern[..]),
            None => (Scope::OwnName, &pattern[..]),
        };
        Glob::new(pattern, locale).map(|glob| Self { glob, scope })
    }

    /// The first `top` bytes of the name are those of the operand.
    fn matches(&mut self, name: &[u8], top: usize) -> bool {
        let depth = match self.scope {
            Scope::OwnName => return self.glob.matches(own_name(name)),
            Scope::Tail => usize::MAX,
            Scope::Top => 0,
        };
        let name = with_slashes(name);
        let below = &name[top..];
        let tails = memchr::memchr_iter(b'/', below).map(|slash| &below[slash + 1..]);
        ([name.strip_prefix(b"./").unwrap_or(&name), below]
            .into_iter()
            .chain(tails.take(depth)))
        .any(|part| self.glob.matches(part))
    }
}

impl Filter {
    /// The last that matches decides. If none does, a first `--include` leaves the file out.
    fn admits(&mut self, name: &[u8], top: usize) -> bool {
        let by_default = self.0.first().is_none_or(|(includes, _)| !includes);
        let decide = |(includes, pattern): &mut (bool, NamePattern)| {
            pattern.matches(name, top).then_some(*includes)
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
            if belongs_to_version_control(&root) {
                on_event(Event::Remark(Warning::VersionControlFolder(
                    folder.to_vec(),
                )));
                continue;
            }
            // The walk follows no link, so this is the one true name of each file.
            let entry = |name: &[u8]| {
                root.join(path(name).strip_prefix(path(folder)).unwrap_or(path(name)))
            };
            let top = inside(folder, b"").len();
            for found in Walk::new(folder) {
                on_event(match found {
                    Entry::File(name) => {
                        if self.filter.admits(&name, top)
                            && (taken.as_mut()).is_none_or(|taken| taken.insert(entry(&name)))
                        {
                            expanded.push(Operand::Found(name));
                        }
                        Event::Progress
                    }
                    Entry::Special(name) if self.filter.admits(&name, top) => Event::Skipped,
                    Entry::Special(_) => Event::Progress,
                    Entry::Unreadable(error) => Event::Unreadable(error),
                    Entry::Remark(warning) => Event::Remark(warning),
                });
            }
        }
        self.drop_backups(&mut expanded, on_event);
        if self.in_place.is_some_and(|in_place| in_place.copies) {
            drop_hard_links(&mut expanded);
        }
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
            Some(backups.filter_map(|name| {
                // A suffix such as `./*` names the file itself.
                let backup = real_name(&in_place.backup_of(&name)?)?;
                Some(backup).filter(|backup| Some(backup) != real_name(&name).as_ref())
            }))
        };
        let backups: HashSet<_> = operands.iter().filter_map(backup_of).flatten().collect();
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

fn belongs_to_version_control(folder: &Path) -> bool {
    // A work tree can lie within a bare repository.
    let mut ancestors = (folder.ancestors()).take_while(|above| !git::is_top_of_work_tree(above));
    ancestors.any(|above| {
        let name = above.file_name().unwrap_or_default().as_encoded_bytes();
        // People also keep their working copies in a folder called `CVS`.
        is_version_control(name) && (above == folder || !name[0].is_ascii_alphabetic())
            || git::is_repository(above)
    })
}

/// With `--copy`, the edit of one name is that of all its hard links.
fn drop_hard_links(operands: &mut Vec<Operand<'_>>) {
    let identity = |name: &[u8]| files::status_of(name).ok().map(|file| file.identity);
    let named = (operands.iter()).filter(|operand| !matches!(operand, Operand::Found(_)));
    let mut taken: HashSet<_> = named
        .filter_map(Operand::file_name)
        .filter_map(identity)
        .collect();
    operands.retain(|operand| match operand {
        Operand::Found(name) => identity(name).is_none_or(|file| taken.insert(file)),
        _ => true,
    });
}

fn own_name(name: &[u8]) -> &[u8] {
    &name[folder_of(name).len()..]
}

/// Of a regular file, as its file system spells it.
fn real_name(name: &[u8]) -> Option<PathBuf> {
    let is_file = (path(name).symlink_metadata()).is_ok_and(|file| file.is_file());
    is_file.then(|| path(name).canonicalize().unwrap_or_else(|_| entry_of(name)))
}
