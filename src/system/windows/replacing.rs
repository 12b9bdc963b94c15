//! Putting one file in the place of another. Windows refuses that while the old one is read-only, or
//! is open in a program that does not share it. `ReplaceFile` is not used, since it leaves the name
//! without a file for a moment.

use super::attributes::make_private;
use super::calls::{basic_information, error, is_one_of, numbers, set_basic_information};
use super::names::{folder_of, is_verbatim, path};
use std::fs::{self, File};
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::time::Duration;
use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_INVALID_NAME, ERROR_SHARING_VIOLATION, GENERIC_READ, GENERIC_WRITE,
};
use windows_sys::Win32::Storage::FileSystem::{
    DELETE, FILE_ADD_FILE, FILE_ATTRIBUTE_ENCRYPTED, FILE_ATTRIBUTE_NORMAL,
    FILE_ATTRIBUTE_READONLY, FILE_BASIC_INFO, FILE_FLAG_BACKUP_SEMANTICS,
    FILE_FLAG_OPEN_REPARSE_POINT, FILE_READ_ATTRIBUTES, FILE_SHARE_DELETE, FILE_WRITE_ATTRIBUTES,
    WRITE_DAC, WRITE_OWNER,
};

pub fn create_unnamed(_folder: &[u8]) -> Option<File> {
    None
}

pub fn give_name(_file: &File, _name: &[u8]) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

fn has_attribute(name: &[u8], attribute: u32) -> bool {
    (path(name).symlink_metadata()).is_ok_and(|file| file.file_attributes() & attribute != 0)
}

/// It is encrypted from the start if `model` is.
pub fn create_private(name: &[u8], model: &[u8]) -> io::Result<File> {
    let is_encrypted = has_attribute(model, FILE_ATTRIBUTE_ENCRYPTED);
    let create = |rights| {
        (File::options().read(true).write(true).create_new(true))
            .access_mode(GENERIC_READ | GENERIC_WRITE | rights)
            // So nobody can open it before it is private.
            .share_mode(FILE_SHARE_DELETE)
            .attributes(if is_encrypted {
                FILE_ATTRIBUTE_ENCRYPTED
            } else {
                FILE_ATTRIBUTE_NORMAL
            })
            .open(path(name))
    };
    // A network share can withhold these rights even from a file's creator.
    let file = create(WRITE_DAC | WRITE_OWNER).or_else(|cause| match cause.kind() {
        io::ErrorKind::PermissionDenied => create(0),
        _ => Err(cause),
    })?;
    make_private(&file);
    Ok(file)
}

fn open_entry(name: &[u8], rights: u32) -> io::Result<File> {
    File::options()
        .access_mode(rights)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_REPARSE_POINT)
        .open(path(name))
}

fn set_read_only(name: &[u8], is_on: bool) -> io::Result<()> {
    let file = open_entry(name, FILE_READ_ATTRIBUTES | FILE_WRITE_ATTRIBUTES)?;
    let others = basic_information(&file)?.FileAttributes & !FILE_ATTRIBUTE_READONLY;
    let information = FILE_BASIC_INFO {
        FileAttributes: match (is_on, others) {
            (true, _) => others & !FILE_ATTRIBUTE_NORMAL | FILE_ATTRIBUTE_READONLY,
            (false, 0) => FILE_ATTRIBUTE_NORMAL,
            (false, _) => others,
        },
        ..FILE_BASIC_INFO::default()
    };
    set_basic_information(&file, &information)
}

/// Whether a change of its attributes or ACL reaches no other name.
fn has_one_name(file: &File) -> bool {
    numbers(file).is_ok_and(|file| file.nNumberOfLinks <= 1)
}

/// Does something that takes a file's name away. If that fails, the file is as it was.
fn despite_read_only(name: &[u8], action: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let is_lifted = has_attribute(name, FILE_ATTRIBUTE_READONLY)
        && open_entry(name, FILE_READ_ATTRIBUTES).is_ok_and(|file| has_one_name(&file))
        && set_read_only(name, false).is_ok();
    action().inspect_err(|_| {
        if is_lifted {
            let _ = set_read_only(name, true);
        }
    })
}

/// Virus scanners and indexers hold a file open for a moment.
fn patiently(action: impl Fn() -> io::Result<()>) -> io::Result<()> {
    for milliseconds in [10, 30, 100, 300] {
        match action() {
            Err(cause) if is_one_of(&cause, &[ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION]) => {
                std::thread::sleep(Duration::from_millis(milliseconds))
            }
            result => return result,
        }
    }
    action()
}

/// A file that takes the ACL of one that may not be deleted could not be removed again either.
pub fn await_replaceable(name: &[u8]) -> io::Result<()> {
    patiently(|| try_replaceable(name))
}

pub fn is_held_elsewhere(error: &io::Error) -> bool {
    is_one_of(error, &[ERROR_SHARING_VIOLATION])
}

fn try_replaceable(name: &[u8]) -> io::Result<()> {
    let file = open_entry(name, DELETE | FILE_READ_ATTRIBUTES)?;
    if has_attribute(name, FILE_ATTRIBUTE_READONLY) && !has_one_name(&file) {
        return Err(error(ERROR_ACCESS_DENIED));
    }
    Ok(())
}

pub fn rename(from: &[u8], to: &[u8]) -> io::Result<()> {
    // Windows drops these, so that the backup `f.` would be `f` itself.
    if matches!(to, [.., b'.' | b' ']) && !is_verbatim(to) {
        return Err(error(ERROR_INVALID_NAME));
    }
    patiently(|| despite_read_only(to, || fs::rename(path(from), path(to))))
}

pub fn remove(name: &[u8]) -> io::Result<()> {
    let remove = || despite_read_only(name, || fs::remove_file(path(name)));
    remove().or_else(|cause| {
        // Its owner can take back an ACL that it was given, and that forbids this.
        let file = open_entry(name, WRITE_DAC | FILE_READ_ATTRIBUTES).ok();
        let is_denied = cause.kind() == io::ErrorKind::PermissionDenied;
        make_private(
            &file
                .filter(|file| is_denied && has_one_name(file))
                .ok_or(cause)?,
        );
        remove()
    })
}

pub fn link(original: &[u8], name: &[u8]) -> io::Result<()> {
    // All names of a file share this attribute, and replacing the file lifts it.
    if has_attribute(original, FILE_ATTRIBUTE_READONLY) {
        return Err(error(ERROR_ACCESS_DENIED));
    }
    fs::hard_link(path(original), path(name))
}

pub fn refusal_to_write(name: &[u8]) -> Option<io::Error> {
    File::options().write(true).open(path(name)).err()
}

pub fn refusal_to_replace(name: &[u8]) -> Option<io::Error> {
    let folder = Some(folder_of(name)).filter(|folder| !folder.is_empty());
    match try_replaceable(name) {
        Ok(()) if path(name).is_dir() => Some(error(ERROR_ACCESS_DENIED)),
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Some(cause),
        _ => open_entry(folder.unwrap_or(b"."), FILE_ADD_FILE).err(),
    }
}
