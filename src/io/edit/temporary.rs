//! A private file that leaves no trace unless it is given its final name.

use crate::diagnostics::{Operation, Result};
use crate::io::names::{folder_of, path};
use crate::system::signals::{remove_on_signal, uninterrupted};
use rustix::io::Errno;
use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{FileExt, OpenOptionsExt};

const PRIVATE: u32 = 0o600;

/// At most one can have a name at a time, since a fatal signal removes only one.
pub struct Temporary {
    pub file: File,
    /// `None` while it has no name, in which case even SIGKILL leaves nothing behind.
    name: Option<Vec<u8>>,
}

impl Temporary {
    /// In the folder of `beside`, if the system can do that.
    pub fn unnamed(beside: &[u8]) -> Option<Self> {
        unnamed::create(folder_of(beside)).map(|file| Self { file, name: None })
    }

    pub fn named(beside: &[u8]) -> Result<Self> {
        uninterrupted(|| {
            let (name, created) = with_fresh_name(beside, create_private);
            let file = created.map_err(Operation::OpenTemporary.on(&name))?;
            remove_on_signal(Some(path(&name)));
            Ok(Self {
                file,
                name: Some(name),
            })
        })
    }

    /// Removes its name, and keeps the text for as long as this lives.
    pub fn unlink(&mut self) {
        if let Some(name) = self.name.take() {
            discard(&name);
            remove_on_signal(None);
        }
    }

    /// Hands its name over, after making one beside a file if need be. Signals must be held back
    /// until the caller has dealt with it. `None` means that the system refuses to link it.
    pub fn take_name(&mut self, beside: &[u8]) -> Option<Vec<u8>> {
        if self.name.is_some() {
            remove_on_signal(None);
            return self.name.take();
        }
        let (name, linked) = with_fresh_name(beside, |name| unnamed::link(&self.file, name));
        linked.ok().map(|()| name)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        self.unlink();
    }
}

pub fn create_private(name: &[u8]) -> io::Result<File> {
    OpenOptions::new()
        .read(true)
        .write(true)
        .create_new(true)
        .mode(PRIVATE)
        .open(path(name))
}

/// Calls `create` with random names in the folder of `beside` until one is free.
pub fn with_fresh_name<T>(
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
pub fn discard(temporary: &[u8]) {
    let _ = fs::remove_file(path(temporary));
}

/// A name in the folder that TMPDIR names.
pub fn in_temporary_folder() -> Vec<u8> {
    std::env::temp_dir().join("sed").into_os_string().into_vec()
}

/// Copies a range of one file to the same place in another.
pub fn copy_range(from: &File, to: &File, range: Range<u64>) -> io::Result<()> {
    const PIECE: u64 = 256 << 10;
    let mut buffer = vec![0; PIECE.min(range.end - range.start) as usize];
    for at in range.clone().step_by(PIECE as usize) {
        let piece = &mut buffer[..PIECE.min(range.end - at) as usize];
        from.read_exact_at(piece, at)?;
        to.write_all_at(piece, at)?;
    }
    Ok(())
}

/// Waits until a file's text is on the disk, if its file system can do that.
pub fn sync(file: &File) -> io::Result<()> {
    const REFUSALS: [Errno; 6] = [
        Errno::INVAL,
        Errno::ROFS,
        Errno::PERM,
        Errno::NOSYS,
        Errno::NOTSUP,
        Errno::OPNOTSUPP,
    ];
    file.sync_data()
        .or_else(|error| match Errno::from_io_error(&error) {
            Some(cause) if REFUSALS.contains(&cause) => Ok(()),
            _ => Err(error),
        })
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
        if !CAN_LINK.get_or_init(|| path(b"/proc/self/fd").is_dir()) {
            return None;
        }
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
