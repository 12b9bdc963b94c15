//! What the calls of Windows have in common.

use std::fs::File;
use std::io;
use std::os::windows::io::AsRawHandle;
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_BASIC_INFO, FileBasicInfo, GetFileInformationByHandle,
    GetFileInformationByHandleEx, SetFileInformationByHandle,
};
use windows_sys::core::BOOL;

/// The error of a call that has just returned 0.
pub fn checked(result: BOOL) -> io::Result<()> {
    match result {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

pub fn error(code: u32) -> io::Error {
    io::Error::from_raw_os_error(code as i32)
}

pub fn is_one_of(error: &io::Error, codes: &[u32]) -> bool {
    (error.raw_os_error()).is_some_and(|code| codes.contains(&(code as u32)))
}

/// A file's short number, and its count of links.
pub fn numbers(file: &File) -> io::Result<BY_HANDLE_FILE_INFORMATION> {
    let mut information = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: The pointer is valid.
    checked(unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut information) })?;
    Ok(information)
}

/// A file's times and attributes.
pub fn basic_information(file: &File) -> io::Result<FILE_BASIC_INFO> {
    let mut information = FILE_BASIC_INFO::default();
    // SAFETY: The class is that of the struct, whose size is given.
    checked(unsafe {
        GetFileInformationByHandleEx(
            file.as_raw_handle(),
            FileBasicInfo,
            (&raw mut information).cast(),
            size_of_val(&information) as u32,
        )
    })?;
    Ok(information)
}

/// A field that is 0 changes nothing.
pub fn set_basic_information(file: &File, information: &FILE_BASIC_INFO) -> io::Result<()> {
    // SAFETY: As for reading it.
    checked(unsafe {
        SetFileInformationByHandle(
            file.as_raw_handle(),
            FileBasicInfo,
            std::ptr::from_ref(information).cast(),
            size_of_val(information) as u32,
        )
    })
}
