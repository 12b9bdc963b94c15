//! Edits that stay in memory.

use crate::io::names::path;
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::PathBuf;

/// A file's text before and after an edit that is not to be made.
pub struct Draft {
    pub name: Vec<u8>,
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

/// The texts that files would have by now. A file can be named twice, and is then edited twice.
#[derive(Default)]
pub struct Drafts(BTreeMap<PathBuf, Vec<u8>>);

impl Drafts {
    pub fn begin(&self, name: &[u8], mut file: impl Read) -> io::Result<Draft> {
        let mut old = Vec::new();
        match self.0.get(&identity(name)) {
            Some(edited) => old.clone_from(edited),
            None => drop(file.read_to_end(&mut old)?),
        }
        Ok(Draft {
            name: name.to_vec(),
            old,
            new: Vec::new(),
        })
    }

    /// Returns whether this is the first change to the file.
    pub fn remember(&mut self, draft: &Draft) -> bool {
        self.0
            .insert(identity(&draft.name), draft.new.clone())
            .is_none()
    }
}

/// The folder entry that a name stands for, which is what editing in place replaces.
pub(super) fn identity(name: &[u8]) -> PathBuf {
    let name = path(b".").join(path(name));
    let resolved = name
        .parent()
        .and_then(|folder| folder.canonicalize().ok())
        .zip(name.file_name());
    resolved.map_or_else(|| name.clone(), |(folder, file)| folder.join(file))
}
