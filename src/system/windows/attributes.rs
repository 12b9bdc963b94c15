//! Carries a file's ACL, owner, attributes and time of creation over to the file that replaces it.

use super::calls::{basic_information, checked, is_one_of, set_basic_information};
use crate::system::terms::{Shortfall, Status};
use std::fs::File;
use std::io;
use std::os::windows::io::AsRawHandle;
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{
    ERROR_INSUFFICIENT_BUFFER, ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, LocalFree,
};
use windows_sys::Win32::Security::Authorization::{
    ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GROUP_SECURITY_INFORMATION, GetKernelObjectSecurity,
    GetSecurityDescriptorControl, OWNER_SECURITY_INFORMATION, SE_DACL_AUTO_INHERIT_REQ,
    SE_DACL_AUTO_INHERITED, SetKernelObjectSecurity, SetSecurityDescriptorControl,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_NOT_CONTENT_INDEXED,
    FILE_ATTRIBUTE_READONLY, FILE_ATTRIBUTE_SYSTEM, FILE_BASIC_INFO,
};
use windows_sys::core::w;

const INHERITED: u32 = FILE_ATTRIBUTE_READONLY
    | FILE_ATTRIBUTE_HIDDEN
    | FILE_ATTRIBUTE_SYSTEM
    | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;

/// Leaves a file to its owner, the administrators and the system, if its file system has ACLs.
pub(super) fn make_private(file: &File) {
    let (text, mut descriptor) = (w!("D:P(A;;FA;;;OW)(A;;FA;;;BA)(A;;FA;;;SY)"), null_mut());
    // SAFETY: The text ends in a zero. The first call allocates the descriptor, and the last frees it.
    unsafe {
        let (revision, place) = (SDDL_REVISION_1, &raw mut descriptor);
        if ConvertStringSecurityDescriptorToSecurityDescriptorW(text, revision, place, null_mut())
            != 0
        {
            SetKernelObjectSecurity(file.as_raw_handle(), DACL_SECURITY_INFORMATION, descriptor);
            LocalFree(descriptor);
        }
    }
}

/// A security descriptor with only this part. Zeros follow it.
fn security(file: &File, part: u32) -> io::Result<Vec<u64>> {
    let (mut descriptor, mut needed) = (Vec::<u64>::new(), 1024u32);
    loop {
        descriptor.resize(needed.div_ceil(8) as usize, 0);
        let (from, place) = (file.as_raw_handle(), descriptor.as_mut_ptr().cast());
        let size = size_of_val(&descriptor[..]) as u32;
        // SAFETY: The buffer has this size, and is aligned.
        match checked(unsafe { GetKernelObjectSecurity(from, part, place, size, &mut needed) }) {
            Err(error) if is_one_of(&error, &[ERROR_INSUFFICIENT_BUFFER]) && needed > size => {}
            result => return result.map(|()| descriptor),
        }
    }
}

/// Copies one part of a security descriptor, entry for entry.
fn copy_security(original: &File, file: &File, part: u32) -> io::Result<()> {
    let mut descriptor = security(original, part)?;
    let (descriptor, mut control, mut revision) = (descriptor.as_mut_ptr().cast(), 0, 0);
    // SAFETY: The system has filled the descriptor in.
    checked(unsafe {
        GetSecurityDescriptorControl(descriptor, &mut control, &mut revision);
        // Without this request, the file would lose the mark that says it inherits from its folder.
        if control & SE_DACL_AUTO_INHERITED != 0 {
            let request = SE_DACL_AUTO_INHERIT_REQ;
            SetSecurityDescriptorControl(descriptor, request, request);
        }
        SetKernelObjectSecurity(file.as_raw_handle(), part, descriptor)
    })
}

pub fn copy(original: &File, _status: &Status, file: &File) -> Result<(), Shortfall> {
    // These work only for an owner or group that is the user's own.
    let _ = copy_security(original, file, OWNER_SECURITY_INFORMATION);
    let _ = copy_security(original, file, GROUP_SECURITY_INFORMATION);
    let acl = |file| security(file, DACL_SECURITY_INFORMATION).ok();
    let shortfall = |widens_access| {
        move |cause| Shortfall {
            cause,
            widens_access,
        }
    };
    match copy_security(original, file, DACL_SECURITY_INFORMATION) {
        // FAT has none, and so nothing is lost.
        Err(cause) if is_one_of(&cause, &[ERROR_NOT_SUPPORTED, ERROR_INVALID_FUNCTION]) => {}
        // On a share that lets nobody set an ACL, most files have the one that a new file inherits.
        Err(_) if acl(original).is_some_and(|old| Some(old) == acl(file)) => {}
        result => result.map_err(shortfall(true))?,
    }
    let old = basic_information(original).map_err(shortfall(false))?;
    let new = FILE_BASIC_INFO {
        CreationTime: old.CreationTime,
        // Backup programs go by this mark, which any write sets.
        FileAttributes: old.FileAttributes & INHERITED | FILE_ATTRIBUTE_ARCHIVE,
        ..FILE_BASIC_INFO::default()
    };
    set_basic_information(file, &new).map_err(shortfall(false))
}
