//! The contents of a case's working folder, as a value that can be written, read and compared.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::process::DEFAULT_OUTPUT_CAP;

/// Entries by relative path. Each entry's parent is present as a folder, and sorts before it.
pub type Tree = BTreeMap<PathBuf, Entry>;

/// The permission bits of files and folders.
pub type Modes = BTreeMap<PathBuf, u32>;

pub const MODE_BITS: u32 = 0o7777;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Entry {
    File(Vec<u8>),
    Folder,
    Symlink(PathBuf),
}

/// Adds or replaces an entry, and adds the folders above it.
pub fn insert(tree: &mut Tree, path: PathBuf, entry: Entry) -> Result<(), String> {
    for parent in path.ancestors().skip(1) {
        let is_root = parent.as_os_str().is_empty();
        if !is_root && *tree.entry(parent.to_owned()).or_insert(Entry::Folder) != Entry::Folder {
            return Err(format!("{} is not a folder", parent.display()));
        }
    }
    tree.insert(path, entry);
    Ok(())
}

/// The paths at which two trees differ.
pub fn differences<'a>(left: &'a Tree, right: &'a Tree) -> BTreeSet<&'a PathBuf> {
    (left.keys().chain(right.keys()))
        .filter(|&path| left.get(path) != right.get(path))
        .collect()
}

pub fn write(tree: &Tree, modes: &Modes, root: &Path) -> io::Result<()> {
    fs::create_dir(root)?;
    for (path, entry) in tree {
        let path = root.join(path);
        match entry {
            Entry::File(contents) => fs::write(path, contents)?,
            Entry::Folder => fs::create_dir(path)?,
            Entry::Symlink(target) => std::os::unix::fs::symlink(target, path)?,
        }
    }
    // A folder comes after what it holds, since its mode may shut us out.
    (modes.iter().rev()).try_for_each(|(path, &mode)| set_mode(&root.join(path), mode))
}

fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, PermissionsExt::from_mode(mode))
}

/// Also gives the owner what rights it takes to read and remove each entry.
pub fn read(root: &Path) -> io::Result<(Tree, Modes)> {
    let (mut tree, mut modes) = (Tree::new(), Modes::new());
    let mut unread_folders = vec![PathBuf::new()];
    while let Some(folder) = unread_folders.pop() {
        for child in fs::read_dir(root.join(&folder))? {
            let child = child?;
            let path = folder.join(child.file_name());
            let kind = child.file_type()?;
            if kind.is_dir() || kind.is_file() {
                let mode = child.metadata()?.permissions().mode() & MODE_BITS;
                let needed = if kind.is_dir() { 0o700 } else { 0o400 };
                if mode & needed != needed {
                    set_mode(&child.path(), mode | needed)?;
                }
                modes.insert(path.clone(), mode);
            }
            let entry = if kind.is_dir() {
                unread_folders.push(path.clone());
                Entry::Folder
            } else if kind.is_symlink() {
                Entry::Symlink(fs::read_link(child.path())?)
            } else if kind.is_file() {
                Entry::File(read_capped(File::open(child.path())?)?)
            } else {
                let message = format!("{} is a special file", path.display());
                return Err(io::Error::other(message));
            };
            tree.insert(path, entry);
        }
    }
    Ok((tree, modes))
}

fn read_capped(file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    (file.take(DEFAULT_OUTPUT_CAP as u64 + 1)).read_to_end(&mut bytes)?;
    if bytes.len() > DEFAULT_OUTPUT_CAP {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, flood_message()));
    }
    Ok(bytes)
}

pub fn flood_message() -> String {
    format!("more than {} MiB of output", DEFAULT_OUTPUT_CAP >> 20)
}
