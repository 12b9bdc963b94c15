//! Goes through a tree in the order of its names. It follows no symbolic link, so it always ends.

use super::git;
use crate::diagnostics::{Error, Operation, Warning};
use crate::system::names::{self, path};
use std::fs::{self, FileType};
use std::io;

pub fn is_version_control(name: &[u8]) -> bool {
    matches!(
        name,
        b".git" | b".hg" | b".svn" | b".bzr" | b".jj" | b".pijul" | b"_darcs" | b"CVS" | b"RCS"
    )
}

pub enum Entry {
    /// A regular file.
    File(Vec<u8>),
    /// A symbolic link, a FIFO, a socket or a device.
    Special(Vec<u8>),
    Unreadable(Error),
    Remark(Warning),
}

enum Pending {
    Entry(Entry),
    Folder { name: Vec<u8>, asks_git: bool },
}

/// What is still to come, last first.
pub struct Walk(Vec<Pending>);

/// Whether a file that starts so is no text. UTF-16 is full of zeros, and is known by its mark.
pub fn is_binary(start: &[u8]) -> bool {
    start.contains(&0) && !matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
}

impl Walk {
    /// The names of the files begin with that of the folder, unless that is `.`.
    pub fn new(folder: &[u8]) -> Self {
        Self(vec![Pending::Folder {
            name: folder.to_vec(),
            asks_git: git::is_in_work_tree(path(folder)),
        }])
    }

    fn open(&mut self, folder: &[u8], asks_git: bool) {
        let listing = asks_git.then(|| git::list(path(folder)));
        let (names, complaint) =
            listing.map_or_else(Default::default, |of| (of.names, of.complaint));
        let entries = match names {
            Some(names) => Ok(listed(folder, names)),
            None => read(folder),
        };
        match entries {
            Ok(entries) if is_repository(folder, &entries) => {}
            Ok(entries) => {
                (entries.into_iter().rev()).for_each(|(name, kind)| self.add(name, kind))
            }
            Err(error) => self.add(folder.to_vec(), Err(error)),
        }
        let lines = complaint.split(|&byte| byte == b'\n').rev();
        for line in lines.filter(|line| !line.trim_ascii().is_empty()) {
            let unread = git::unread_folder(path(folder), line).map(|name| inside(folder, &name));
            let entry = match unread.and_then(|name| Some((fs::read_dir(path(&name)).err()?, name)))
            {
                Some((error, name)) => Entry::Unreadable(Operation::Open.on(&name)(error)),
                None => Entry::Remark(Warning::FromGit(line.trim_ascii().to_vec())),
            };
            self.0.push(Pending::Entry(entry));
        }
    }

    fn add(&mut self, name: Vec<u8>, kind: io::Result<FileType>) {
        use io::ErrorKind::{NotADirectory, NotFound};
        self.0.push(match kind {
            Ok(kind) if kind.is_file() => Pending::Entry(Entry::File(name)),
            Ok(kind) if kind.is_dir() => Pending::Folder {
                asks_git: git::is_top_of_work_tree(path(&name)),
                name,
            },
            Ok(_) => Pending::Entry(Entry::Special(name)),
            Err(error) if !matches!(error.kind(), NotFound | NotADirectory) => {
                Pending::Entry(Entry::Unreadable(Operation::Open.on(&name)(error)))
            }
            _ => return,
        });
    }
}

impl Iterator for Walk {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            match self.0.pop()? {
                Pending::Entry(entry) => return Some(entry),
                Pending::Folder { name, asks_git } => self.open(&name, asks_git),
            }
        }
    }
}

type Entries = Vec<(Vec<u8>, io::Result<FileType>)>;

pub fn inside(folder: &[u8], name: &[u8]) -> Vec<u8> {
    match folder {
        b"." => name.to_vec(),
        _ => names::inside(folder, name),
    }
}

/// Whether these are the entries of a bare repository, which can have any name.
fn is_repository(folder: &[u8], entries: &Entries) -> bool {
    entries.iter().any(|(name, _)| name.ends_with(b"HEAD")) && git::is_repository(path(folder))
}

fn read(folder: &[u8]) -> io::Result<Entries> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(path(folder))? {
        let entry = entry?;
        let name = entry.file_name();
        if !is_version_control(name.as_encoded_bytes()) {
            entries.push((inside(folder, name.as_encoded_bytes()), entry.file_type()));
        }
    }
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(entries)
}

/// What git has listed, in the order of a plain walk. A file in conflict is listed several times.
fn listed(folder: &[u8], mut names: Vec<Vec<u8>>) -> Entries {
    fn parts(name: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
        name.split(|&byte| byte == b'/')
    }
    // A submodule that is not checked out lists itself.
    names.retain(|name| !parts(name).any(|part| part == b"." || is_version_control(part)));
    names.sort_by(|a, b| parts(a).cmp(parts(b)));
    names.dedup();
    let (mut entries, mut way) = (Vec::new(), vec![Listed::new(folder.to_vec(), b"")]);
    'names: for name in &names {
        let name = name.strip_suffix(b"/").unwrap_or(name);
        let mut folders = parts(name);
        let own = folders.next_back().unwrap_or_default();
        let shared = (folders.clone().zip(&way[1..])).take_while(|(part, open)| *part == open.part);
        way.truncate(1 + shared.count());
        for part in folders.skip(way.len() - 1) {
            let (name, kind) = way[way.len() - 1].entry(part);
            // A folder that git knows may since have become a link.
            if kind.is_ok_and(|kind| kind.is_symlink()) {
                continue 'names;
            }
            way.push(Listed::new(name, part));
        }
        if way[1..].iter().any(|folder| folder.is_repository) {
            continue;
        }
        let (name, kind) = way[way.len() - 1].entry(own);
        // A file that git knows may since have become a folder, whose own files are listed anyway.
        let is_folder = kind.as_ref().is_ok_and(FileType::is_dir);
        if !is_folder || git::is_top_of_work_tree(path(&name)) {
            entries.push((name, kind));
        }
    }
    entries
}

/// A folder on the way to a name that git has listed. Reading it once tells the kinds of its files far
/// sooner than asking about each.
struct Listed<'l> {
    name: Vec<u8>,
    /// The last part of that name.
    part: &'l [u8],
    entries: Entries,
    is_repository: bool,
}

impl<'l> Listed<'l> {
    fn new(name: Vec<u8>, part: &'l [u8]) -> Self {
        let entries = read(&name).unwrap_or_default();
        Self {
            is_repository: is_repository(&name, &entries),
            name,
            part,
            entries,
        }
    }

    fn entry(&self, part: &[u8]) -> (Vec<u8>, io::Result<FileType>) {
        let name = inside(&self.name, part);
        let place = self.entries.binary_search_by(|entry| entry.0.cmp(&name));
        let kind = match place.map(|index| &self.entries[index].1) {
            Ok(Ok(kind)) => Ok(*kind),
            // The file system may spell it differently, or the folder may not be readable.
            _ => fs::symlink_metadata(path(&name)).map(|metadata| metadata.file_type()),
        };
        (name, kind)
    }
}
