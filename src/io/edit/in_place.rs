//! Replaces a file so that its name always holds either the whole old text or the whole new one.

use super::backup;
use super::copy_back::{self, Original};
use super::temporary::{Temporary, copy_range, discard, in_temporary_folder};
use super::unchanged::{self, Digests};
use crate::diagnostics::{Error, Failure, Operation, Result};
use crate::io::settings::{InPlace, Notice, Treatment};
use crate::system::names::path;
use crate::system::signals::uninterrupted;
use crate::system::{Status, attributes, files, replacing};
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Seek, SeekFrom, Write};
use std::sync::Arc;

/// The edit of one file. Until it is committed the file is untouched, and dropping it leaves no trace.
pub struct FileEdit {
    name: Vec<u8>,
    original: Arc<File>,
    status: Status,
    settings: InPlace,
    /// `None` for as long as the new text is the start of the old, if such a file is to be kept.
    new: Option<Temporary>,
    length: u64,
    digests: Option<Box<Digests>>,
}

impl FileEdit {
    pub fn begin(
        name: &[u8],
        original: Arc<File>,
        status: Status,
        settings: &InPlace,
    ) -> Result<Self> {
        let mut edit = Self {
            name: name.to_vec(),
            original,
            status,
            settings: settings.clone(),
            new: None,
            length: 0,
            digests: settings.keeps_unchanged.then(Box::default),
        };
        if !settings.keeps_unchanged {
            edit.new = Some(edit.create()?);
        }
        Ok(edit)
    }

    /// An edit that is ready to commit, made without any change that others could see. `None` if
    /// that cannot be done.
    pub fn staged(
        name: &[u8],
        original: File,
        status: Status,
        settings: &InPlace,
        [old, text]: [&[u8]; 2],
    ) -> Option<Self> {
        let new = if settings.keeps_unchanged && old == text {
            None
        } else {
            let mut new = Temporary::unnamed(name)?;
            new.file.write_all(text).ok()?;
            Some(new)
        };
        Some(Self {
            name: name.to_vec(),
            original: original.into(),
            status,
            settings: settings.clone(),
            new,
            length: text.len() as u64,
            digests: None,
        })
    }

    fn create(&self) -> Result<Temporary> {
        if self.settings.copies {
            return Temporary::named(&self.name)
                .or_else(|_| Temporary::named(&in_temporary_folder()));
        }
        match Temporary::unnamed(&self.name) {
            Some(new) => Ok(new),
            None => Temporary::named(&self.name).map_err(|error| advise_copying(error, &self.name)),
        }
    }

    /// Takes the new file out. If there is none yet, the text so far is copied from the original.
    fn take_new(&mut self) -> Result<Temporary> {
        if let Some(new) = self.new.take() {
            return Ok(new);
        }
        let mut new = self.create()?;
        let recovered = (self.digests.as_mut()).map_or(Ok(()), |digests| {
            digests.recover(&self.original, self.length, &new.file)
        });
        (recovered.and_then(|()| new.file.seek(SeekFrom::Start(self.length))))
            .map_err(Operation::Write.on(&self.name))?;
        Ok(new)
    }

    /// Moves the text so far to a file with a name, beside the one of this name.
    fn moved(&self, mut old: Temporary, beside: &[u8]) -> Result<Temporary> {
        old.unlink();
        let mut new = Temporary::named(beside)?;
        copy_range(&old.file, &new.file, 0..self.length)
            .and_then(|()| new.file.seek(SeekFrom::Start(self.length)))
            .map_err(Operation::Write.on(&self.name))?;
        Ok(new)
    }

    pub fn name(&self) -> &[u8] {
        &self.name
    }

    pub fn must_see_all_that_is_read(&self) -> bool {
        self.digests.is_some()
    }

    pub fn note_read(&mut self, text: &[u8]) {
        self.digests
            .iter_mut()
            .for_each(|digests| digests.note_read(text));
    }

    pub fn write(&mut self, bytes: &[u8], operation: Operation) -> Result<()> {
        if self.new.is_some() || !unchanged::holds(&self.original, bytes, self.length) {
            let mut new = self.take_new()?;
            let mut written = new.file.write_all(bytes);
            // The file's own disk need not have room for both texts.
            if self.settings.copies && written.as_ref().is_err_and(is_lack_of_room) {
                new = self.moved(new, &in_temporary_folder())?;
                written = new.file.write_all(bytes);
            }
            written.map_err(operation.on(&self.name))?;
            self.new = Some(new);
        }
        self.digests
            .iter_mut()
            .for_each(|digests| digests.note_written(bytes));
        self.length += bytes.len() as u64;
        Ok(())
    }

    /// The length that the file had when it was opened.
    pub fn first_length(&self) -> u64 {
        self.status.length
    }

    /// Whether its name is still that of the file that was read, as it was then.
    pub fn is_current(&self) -> bool {
        files::status_of_entry(&self.name).is_ok_and(|now| {
            now.identity == self.status.identity && now.has_same_text(&self.status)
        })
    }

    /// Puts the new text in place, after making the backup if there is to be one. The new text
    /// stands for the first `old_length` bytes of the file, which may have grown since.
    pub fn commit(mut self, old_length: u64, on_notice: &mut dyn FnMut(Notice<'_>)) -> Result<()> {
        let is_same =
            (self.digests.as_ref()).map_or(self.new.is_none(), |digests| digests.are_equal());
        if is_same && self.length >= old_length {
            on_notice(Notice::Done(Treatment::Unchanged));
            return Ok(());
        }
        let (new, name) = (self.take_new()?, self.name.clone());
        if (self.digests.as_ref()).is_some_and(|digests| digests.has_lost_text) {
            return Err(Failure::ChangedMeanwhile(name).into());
        }
        let backup = self.settings.backup_of(&name);
        let is_emptied = self.length == 0 && old_length > 0;
        if self.settings.copies {
            let original = Original {
                name: &name,
                file: &self.original,
                status: &self.status,
            };
            let make_room = |new| self.moved(new, &in_temporary_folder());
            copy_back::commit(new, self.length, &original, backup.as_deref(), make_room)?;
        } else {
            let is_link = io::stderr().is_terminal() && path(&name).is_symlink();
            if let Err(error) = self.rename(new, backup.as_deref())? {
                on_notice(Notice::Imperfect(Operation::SetMode.on(&name)(error)));
            }
            if is_link {
                on_notice(Notice::ReplacedLink(&name));
            }
        }
        if is_emptied {
            on_notice(Notice::Emptied(&name));
        }
        on_notice(Notice::Done(Treatment::Changed));
        Ok(())
    }

    /// The inner result says whether the file has kept its mode.
    fn rename(mut self, mut new: Temporary, backup: Option<&[u8]>) -> Result<io::Result<()>> {
        let name = std::mem::take(&mut self.name);
        let refused =
            |operation: Operation, cause| advise_copying(operation.on(&name)(cause), &name);
        replacing::await_replaceable(&name).map_err(|cause| refused(Operation::Rename, cause))?;
        // A mode that has been narrowed since the file was opened must stay so.
        let now = files::status(&self.original);
        let status = now.as_ref().unwrap_or(&self.status);
        let mode = match attributes::copy(&self.original, status, &new.file) {
            Err(lack) if lack.widens_access => return Err(refused(Operation::SetMode, lack.cause)),
            copied => copied.map_err(|lack| lack.cause),
        };
        let Self {
            original,
            status,
            settings,
            length,
            ..
        } = self;
        // Closing the original first keeps an edit to two descriptors.
        drop(original);
        // Some file systems report a failed write only when a descriptor is closed.
        (new.file.try_clone().and_then(files::close)).map_err(Operation::Close.on(&name))?;
        let renamed = uninterrupted(|| {
            let temporary = new.take_name(&name)?;
            let renamed = replace(&name, &temporary, backup);
            Some(renamed.inspect_err(|_| discard(&temporary)))
        });
        if let Some(renamed) = renamed {
            return renamed.map(|()| mode);
        }
        // Some file systems and sandboxes make unnamed files, and then refuse to link them.
        let original = File::open(path(&name))
            .map_err(Operation::Read.on(&name))?
            .into();
        let edit = Self {
            name,
            original,
            status,
            settings,
            new: None,
            length,
            digests: None,
        };
        let named = edit.moved(new, &edit.name)?;
        edit.rename(named, backup)
    }
}

fn is_lack_of_room(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded
    )
}

/// Renames `temporary` over `name`. If that is refused, a backup that replaced nothing goes too.
fn replace(name: &[u8], temporary: &[u8], backup: Option<&[u8]>) -> Result<()> {
    let refused = |error| advise_copying(Operation::Rename.on(name)(error), name);
    let is_fresh = backup.map_or(Ok(false), |backup| backup::by_link(name, backup));
    let is_fresh = is_fresh.map_err(Operation::Rename.on(name))?;
    replacing::rename(temporary, name).map_err(|error| {
        backup.filter(|_| is_fresh).into_iter().for_each(discard);
        refused(error)
    })
}

/// A mount point cannot be renamed over. Nor can a file whose folder may not be changed, or on Windows
/// one that is open.
fn advise_copying(error: Error, name: &[u8]) -> Error {
    let is_curable = error.io_error().is_some_and(|cause| {
        replacing::is_held_elsewhere(cause)
            || matches!(
                cause.kind(),
                ErrorKind::ResourceBusy
                    | ErrorKind::CrossesDevices
                    | ErrorKind::PermissionDenied
                    | ErrorKind::ReadOnlyFilesystem
            )
    });
    if is_curable && replacing::refusal_to_write(name).is_none() {
        Failure::NeedsCopy(error).into()
    } else {
        error
    }
}
