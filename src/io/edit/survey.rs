//! What a dry run remembers from file to file. Operands can lead to one file, by being named twice
//! or through links, and the later edit then starts from the result of the earlier.

use super::draft::Draft;
use super::spool::{Spool, Text};
use crate::io::input::follow_links;
use crate::io::names::{entry_of, link_chain};
use crate::io::settings::{DryRun, InPlace};
use crate::system::{Identity, Status, files};
use crate::text::Locale;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

/// What an edit gives a new text to.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    /// A rename replaces one entry of a folder.
    Entry(PathBuf),
    /// `--copy` reaches every name of the file.
    Inode(Identity),
}

pub struct Survey {
    dry_run: DryRun,
    copies: bool,
    /// The operands of each file that has several.
    aliases: BTreeMap<Identity, Vec<Vec<u8>>>,
    /// What those files would hold by now.
    texts: BTreeMap<Holder, Range<u64>>,
    spool: Rc<RefCell<Spool>>,
    /// If the file being edited is one of them: which, and where its new text starts in the spool.
    pending: Option<(Identity, u64)>,
    listed: BTreeSet<PathBuf>,
}

impl Survey {
    pub fn new<'n>(
        names: impl Iterator<Item = &'n [u8]>,
        dry_run: DryRun,
        in_place: &InPlace,
    ) -> Self {
        let mut aliases = BTreeMap::<_, Vec<_>>::new();
        for name in names {
            if let Ok(status) = files::status_of(name) {
                (aliases.entry(status.identity).or_default()).push(name.to_vec());
            }
        }
        aliases.retain(|_, names| names.len() > 1);
        Self {
            dry_run,
            copies: in_place.copies,
            aliases,
            texts: BTreeMap::new(),
            spool: Rc::default(),
            pending: None,
            listed: BTreeSet::new(),
        }
    }

    /// Returns the text that the script is to read, and the draft that takes its result.
    pub fn begin(
        &mut self,
        name: &[u8],
        file: Arc<File>,
        status: &Status,
        locale: &Locale,
    ) -> (Text, Draft) {
        let (inode, spool) = (status.identity, || Rc::clone(&self.spool));
        let is_shared = self.aliases.contains_key(&inode);
        let earlier = is_shared.then(|| {
            (link_chain(name).map(Holder::Entry))
                .chain([Holder::Inode(inode)])
                .find_map(|holder| self.texts.get(&holder))
        });
        let old = match earlier.flatten() {
            Some(range) => Text::Spooled(spool(), range.clone()),
            None => Text::OnDisk(file, 0),
        };
        let draft = Draft::new(
            name,
            old.clone(),
            self.dry_run,
            locale,
            is_shared.then(spool),
        );
        self.pending = is_shared.then(|| (inode, self.spool.borrow().length));
        (old, draft)
    }

    /// Ends the draft of `name`. Returns the names under which to report it, if it has changed.
    pub fn finish(&mut self, name: &[u8], has_changed: bool) -> Vec<Vec<u8>> {
        let mut names = vec![name.to_vec()];
        let pending = self.pending.take();
        if let Some((inode, start)) = pending {
            let holder = if self.copies {
                names.clone_from(&self.aliases[&inode]);
                Holder::Inode(inode)
            } else {
                Holder::Entry(entry_of(name))
            };
            self.texts.insert(holder, start..self.spool.borrow().length);
        }
        if !has_changed {
            return Vec::new();
        }
        // `--copy` changes what a symbolic link leads to, which is also what `patch` must be told.
        if self.copies && self.dry_run == DryRun::Diff {
            for name in &mut names {
                *name = follow_links(name).unwrap_or_else(|_| std::mem::take(name));
            }
        }
        // A list names a file once, and a diff has each of its edits.
        if self.dry_run != DryRun::Names {
            self.listed.clear();
        }
        names.retain(|name| pending.is_none() || self.listed.insert(entry_of(name)));
        names
    }
}
