//! Replaces a file so that its name always holds either the whole old text or the whole new one.

use super::input::folder_of;
use super::{attributes, path};
use crate::error::{Error, Operation, Result};
use crate::system;
use crate::system::signals::{remove_on_signal, uninterrupted};
use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Seek};
use std::os::unix::fs::{OpenOptionsExt, symlink};

const PRIVATE: u32 = 0o600;

/// The new text of a file. It is private until it is complete, and dropping it leaves no trace.
pub struct Replacement {
    file: File,
    /// `None` while the file has no name, in which case even SIGKILL leaves nothing behind.
    temporary_name: Option<Vec<u8>>,
    name: Vec<u8>,
}

impl Replacement {
    pub fn begin(name: &[u8]) -> Result<Self> {
        let (file, temporary_name) = match unnamed::create(folder_of(name)) {
            Some(file) => (file, None),
            None => {
                create_named(name).map(|(file, temporary_name)| (file, Some(temporary_name)))?
            }
        };
        Ok(Self {
            file,
            temporary_name,
            name: name.to_vec(),
        })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Puts the new text in place, after giving the old one a second name if `backup` has one.
    /// Returns what the user should be warned of.
    pub fn commit(mut self, original: File, backup: Option<&[u8]>) -> Result<Option<Error>> {
        let name = self.name.clone();
        let metadata = original.metadata().map_err(Operation::Read.on(&name))?;
        let mode = attributes::copy(&original, &metadata, &self.file);
        // Closing the original first keeps an edit to two descriptors.
        drop(original);
        // Some file systems report a failed write only when a descriptor is closed.
        (self.file.try_clone().and_then(system::close)).map_err(Operation::Close.on(&name))?;
        let is_done = uninterrupted(|| {
            let temporary = match self.temporary_name.take() {
                Some(temporary) => {
                    remove_on_signal(None);
                    temporary
                }
                None => match with_fresh_name(&name, |name| unnamed::link(&self.file, name)) {
                    (temporary, Ok(())) => temporary,
                    (_, Err(_)) => return Ok(false),
                },
            };
            (backup.map_or(Ok(()), |backup| self.keep_original_as(backup)))
                .and_then(|()| fs::rename(path(&temporary), path(&name)))
                .inspect_err(|_| discard(&temporary))
                .map(|()| true)
        });
        if is_done.map_err(Operation::Rename.on(&name))? {
            return Ok(mode.err().map(Operation::SetMode.on(&name)));
        }
        self.move_to_named_file()?;
        let original = File::open(path(&name)).map_err(Operation::Read.on(&name))?;
        self.commit(original, backup)
    }

    /// For a file system or a sandbox that makes unnamed files and then refuses to link them.
    fn move_to_named_file(&mut self) -> Result<()> {
        let (named, temporary_name) = create_named(&self.name)?;
        self.temporary_name = Some(temporary_name);
        let mut unnamed = std::mem::replace(&mut self.file, named);
        (unnamed
            .rewind()
            .and_then(|()| io::copy(&mut unnamed, &mut self.file)))
        .map(drop)
        .map_err(Operation::Write.on(&self.name))
    }

    /// A hard link makes the backup without the original ever leaving its name.
    fn keep_original_as(&self, backup: &[u8]) -> io::Result<()> {
        let original = path(&self.name);
        // Another user's symbolic link may not be linked to, but can be made again.
        let link = |name: &[u8]| match fs::hard_link(original, path(name)) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                symlink(fs::read_link(original)?, path(name))
            }
            linked => linked,
        };
        if link(backup).is_ok() {
            return Ok(());
        }
        let (temporary, filled) = match with_fresh_name(backup, link) {
            (temporary, Ok(())) => (temporary, Ok(())),
            _ => {
                let (temporary, copy) = with_fresh_name(backup, create_private);
                let mut copy = copy?;
                let copied = File::open(original).and_then(|mut text| {
                    io::copy(&mut text, &mut copy)?;
                    // A backup that stays private is still a backup.
                    let _ = attributes::copy(&text, &text.metadata()?, &copy);
                    Ok(())
                });
                (temporary, copied.and_then(|()| system::close(copy)))
            }
        };
        let renamed = filled.and_then(|()| fs::rename(path(&temporary), path(backup)));
        // Renaming one link onto another of the same file succeeds, but leaves both.
        discard(&temporary);
        renamed
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary_name {
            discard(temporary);
            remove_on_signal(None);
        }
    }
}

/// The name of a file's backup: `suffix` after the name, or with the name in place of each `*`.
pub fn backup_name(name: &[u8], suffix: &[u8]) -> Vec<u8> {
    if suffix.contains(&b'*') {
        suffix
            .split(|&byte| byte == b'*')
            .collect::<Vec<_>>()
            .join(name)
    } else {
        [name, suffix].concat()
    }
}

fn create_named(beside: &[u8]) -> Result<(File, Vec<u8>)> {
    uninterrupted(|| {
        let (name, created) = with_fresh_name(beside, create_private);
        let file = created.map_err(Operation::OpenTemporary.on(&name))?;
        remove_on_signal(Some(path(&name)));
        Ok((file, name))
    })
}

fn create_private(name: &[u8]) -> io::Result<File> {
    OpenOptions::new()
        .write(true)
        .create_new(true)
        .mode(PRIVATE)
        .open(path(name))
}

/// Calls `create` with random names in the folder of `beside` until one is free.
fn with_fresh_name<T>(
    beside: &[u8],
    create: impl Fn(&[u8]) -> io::Result<T>,
) -> (Vec<u8>, io::Result<T>) {
    const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    let folder = Some(folder_of(beside))
        .filter(|folder| !folder.is_empty())
        .unwrap_or(b"./");
    loop {
        let random = RandomState::new().hash_one(beside).to_le_bytes();
        let letters = random[..6]
            .iter()
            .map(|&byte| LETTERS[usize::from(byte) % LETTERS.len()]);
        let name = [folder, b"sed", &letters.collect::<Vec<_>>()].concat();
        match create(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return (name, result),
        }
    }
}

/// Removes a temporary name, which may be gone already.
fn discard(temporary: &[u8]) {
    let _ = fs::remove_file(path(temporary));
}

/// Files that have no name until they are complete.
#[cfg(target_os = "linux")]
mod unnamed {
    use super::{File, PRIVATE, io, path};
    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
    use std::os::fd::AsRawFd;
    use std::sync::OnceLock;

    pub fn create(folder: &[u8]) -> Option<File> {
        // Without /proc, the file could not be given a name later.
        static CAN_LINK: OnceLock<bool> = OnceLock::new();
        CAN_LINK
            .get_or_init(|| path(b"/proc/self/fd").is_dir())
            .then_some(())?;
        let folder = if folder.is_empty() { b"." } else { folder };
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        open(path(folder), flags, Mode::from_raw_mode(PRIVATE))
            .ok()
            .map(File::from)
    }

    pub fn link(file: &File, name: &[u8]) -> io::Result<()> {
        let through_proc = || {
            linkat(
                CWD,
                format!("/proc/self/fd/{}", file.as_raw_fd()),
                CWD,
                path(name),
                AtFlags::SYMLINK_FOLLOW,
            )
        };
        // The direct way needs a privilege on older kernels.
        Ok(linkat(file, "", CWD, path(name), AtFlags::EMPTY_PATH).or_else(|_| through_proc())?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, io};

    pub fn create(_folder: &[u8]) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _name: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
