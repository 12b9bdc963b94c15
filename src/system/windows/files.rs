//! Opening files, and asking about them. Unix's names for the standard streams work too.

use super::calls::{basic_information, checked, error, is_one_of, numbers};
use super::names::path;
use super::{attributes, streams};
use crate::system::terms::{Access, Identity, Kind, Standard, Status};
use std::fs::{self, DirEntry, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::{AsRawHandle, IntoRawHandle};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use windows_sys::Win32::Foundation::{
    CloseHandle, ERROR_CANT_RESOLVE_FILENAME, ERROR_CRC, ERROR_INVALID_FUNCTION, ERROR_IO_DEVICE,
    ERROR_NO_SYSTEM_RESOURCES, ERROR_NOT_ENOUGH_MEMORY, ERROR_NOT_SUPPORTED, ERROR_OUTOFMEMORY,
    ERROR_TOO_MANY_OPEN_FILES, GENERIC_WRITE,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_APPEND_DATA, FILE_ATTRIBUTE_HIDDEN, FILE_FLAG_BACKUP_SEMANTICS,
    FILE_FLAG_OPEN_REPARSE_POINT, FILE_ID_INFO, FILE_READ_ATTRIBUTES, FILE_REMOTE_PROTOCOL_INFO,
    FILE_TYPE_DISK, FILE_TYPE_PIPE, FileIdInfo, FileRemoteProtocolInfo,
    GetFileInformationByHandleEx, GetFinalPathNameByHandleW, SYNCHRONIZE, VOLUME_NAME_NT,
    WRITE_DAC,
};
use xxhash_rust::xxh3::xxh3_128;

fn stream_named(name: &[u8]) -> Option<Standard> {
    match name {
        b"/dev/stdin" | b"/dev/fd/0" => Some(Standard::Input),
        b"/dev/stdout" | b"/dev/fd/1" => Some(Standard::Output),
        b"/dev/stderr" | b"/dev/fd/2" => Some(Standard::Error),
        _ => None,
    }
}

pub fn open(name: &[u8], access: Access) -> io::Result<File> {
    if let Some(stream) = stream_named(name) {
        return streams::standard(stream).try_clone();
    }
    let (reads, mut options) = (
        matches!(access, Access::Read | Access::ReadAtOnce),
        File::options(),
    );
    if name == b"/dev/tty" {
        let console = if reads { "CONIN$" } else { "CONOUT$" };
        return options.read(true).write(true).open(console);
    }
    let private_rights = match access {
        Access::CreatePrivately => Some(GENERIC_WRITE),
        Access::AppendPrivatelyAtOnce => Some(FILE_APPEND_DATA | SYNCHRONIZE),
        _ => None,
    };
    if let Some(rights) = private_rights
        && let Ok(file) = (File::options().write(true).create_new(true))
            .access_mode(rights | WRITE_DAC)
            .open(path(name))
    {
        // A device opens as if it were new, and its ACL is the whole machine's.
        if streams::can_seek(&file) {
            attributes::make_private(&file);
        }
        return Ok(file);
    }
    let file = match access {
        // Without this flag, a folder cannot be opened.
        Access::Read | Access::ReadAtOnce => {
            options.read(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        }
        Access::WriteAtOnce => options.write(true),
        Access::Create | Access::CreatePrivately => options.write(true).create(true),
        Access::AppendPrivatelyAtOnce => options.append(true).create(true),
    }
    .open(path(name))?;
    // A device cannot be emptied.
    if matches!(access, Access::Create | Access::CreatePrivately) && streams::can_seek(&file) {
        file.set_len(0)?;
    }
    Ok(file)
}

/// A server is sent the text only when the last handle is closed, and its answer is then dropped.
pub fn close(file: File) -> io::Result<()> {
    let mut protocol = FILE_REMOTE_PROTOCOL_INFO::default();
    let (handle, size) = (file.as_raw_handle(), size_of_val(&protocol) as u32);
    let place = (&raw mut protocol).cast();
    // SAFETY: The class is that of the struct, whose size is given. A local file has none.
    if unsafe { GetFileInformationByHandleEx(handle, FileRemoteProtocolInfo, place, size) } != 0 {
        sync(&file)?;
    }
    // SAFETY: The file gave its handle up, so nothing else will use or close it.
    checked(unsafe { CloseHandle(file.into_raw_handle()) })
}

fn identity(file: &File) -> io::Result<Identity> {
    let (handle, mut long) = (file.as_raw_handle(), FILE_ID_INFO::default());
    let (place, size) = ((&raw mut long).cast(), size_of_val(&long) as u32);
    // SAFETY: The class is that of the struct, whose size is given.
    if unsafe { GetFileInformationByHandleEx(handle, FileIdInfo, place, size) } != 0
        && let number = u128::from_le_bytes(long.FileId.Identifier)
        && ![0, u128::MAX].contains(&number)
    {
        return Ok((long.VolumeSerialNumber, number));
    }
    // Only ReFS needs the long numbers, and FAT lacks them.
    let short = numbers(file)?;
    let number = match u64::from(short.nFileIndexHigh) << 32 | u64::from(short.nFileIndexLow) {
        // These say that the file system has none. Its files then have one name each.
        0 | u64::MAX => {
            let mut name = vec![0u16; 1 << 15];
            let (place, room) = (name.as_mut_ptr(), name.len() as u32);
            // SAFETY: The buffer has room for this many.
            let length = unsafe { GetFinalPathNameByHandleW(handle, place, room, VOLUME_NAME_NT) };
            checked(length as i32)?;
            let units = name.iter().take(length as usize);
            xxh3_128(
                &units
                    .flat_map(|unit| unit.to_le_bytes())
                    .collect::<Vec<_>>(),
            )
        }
        number => number.into(),
    };
    Ok((short.dwVolumeSerialNumber.into(), number))
}

/// Pipes and devices have no number, and so one is made up.
fn of_special(kind: Kind, number: u128) -> Status {
    Status {
        kind,
        identity: (u64::MAX, number),
        length: 0,
        modified: None,
        changed: (0, 0),
    }
}

pub fn status(file: &File) -> io::Result<Status> {
    let number = file.as_raw_handle().addr() as u128;
    match streams::type_of(file) {
        FILE_TYPE_DISK => {}
        FILE_TYPE_PIPE => return Ok(of_special(Kind::Pipe, number)),
        _ => return Ok(of_special(Kind::Other, number)),
    }
    let metadata = file.metadata()?;
    Ok(Status {
        kind: match metadata.file_type() {
            kind if kind.is_symlink() => Kind::Link,
            kind if kind.is_dir() => Kind::Folder,
            _ => Kind::Regular,
        },
        identity: identity(file)?,
        length: metadata.len(),
        modified: metadata.modified().ok(),
        changed: (basic_information(file)?.ChangeTime, 0),
    })
}

fn status_with(name: &[u8], flags: u32) -> io::Result<Status> {
    if let Some(stream) = stream_named(name) {
        return status(&streams::standard(stream));
    }
    // Opening a named pipe would connect to it.
    if (name.get(..9)).is_some_and(|start| start.eq_ignore_ascii_case(br"\\.\pipe\")) {
        return Ok(of_special(Kind::Pipe, xxh3_128(name)));
    }
    let file = File::options()
        .access_mode(FILE_READ_ATTRIBUTES)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS | flags)
        .open(path(name))?;
    status(&file)
}

pub fn status_of(name: &[u8]) -> io::Result<Status> {
    status_with(name, 0)
}

pub fn status_of_entry(name: &[u8]) -> io::Result<Status> {
    status_with(name, FILE_FLAG_OPEN_REPARSE_POINT)
}

pub fn is_hidden(entry: &DirEntry) -> bool {
    (entry.metadata()).is_ok_and(|file| file.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0)
}

pub fn link_target(name: &[u8]) -> io::Result<Option<PathBuf>> {
    (status_of_entry(name)?.kind == Kind::Link)
        .then(|| fs::read_link(path(name)))
        .transpose()
}

/// Windows has no call that leaves a file's position alone, and copies of a handle share one.
fn at<T>(
    mut file: &File,
    offset: u64,
    transfer: impl FnOnce(&mut &File) -> io::Result<T>,
) -> io::Result<T> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let position = file.stream_position()?;
    file.seek(SeekFrom::Start(offset))?;
    let result = transfer(&mut file);
    file.seek(SeekFrom::Start(position)).and(result)
}

pub fn read_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    at(file, offset, |file| file.read(room))
}

pub fn read_exact_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<()> {
    at(file, offset, |file| file.read_exact(room))
}

pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    at(file, offset, |file| file.write_all(bytes))
}

pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_data() {
        Err(cause) if is_one_of(&cause, &[ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED]) => Ok(()),
        result => result,
    }
}

pub fn is_fault_of_system(error: &io::Error) -> bool {
    const CAUSES: [u32; 6] = [
        ERROR_TOO_MANY_OPEN_FILES,
        ERROR_NOT_ENOUGH_MEMORY,
        ERROR_OUTOFMEMORY,
        ERROR_NO_SYSTEM_RESOURCES,
        ERROR_CRC,
        ERROR_IO_DEVICE,
    ];
    is_one_of(error, &CAUSES)
}

pub fn too_many_links() -> io::Error {
    error(ERROR_CANT_RESOLVE_FILENAME)
}
