//! The standard streams, pipes and the console, which speaks UTF-16 whatever its code page.

use super::calls::{checked, error, is_one_of};
use super::signals;
use crate::system::terms::Standard;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Write};
use std::mem::ManuallyDrop;
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::ptr::{null, null_mut};
use std::sync::{Mutex, PoisonError};
use windows_sys::Win32::Foundation::{ERROR_INVALID_HANDLE, ERROR_OPERATION_ABORTED};
use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::{
    CONSOLE_SCREEN_BUFFER_INFO, GetConsoleMode, GetConsoleScreenBufferInfo, ReadConsoleW,
    WriteConsoleW,
};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

pub fn standard(stream: Standard) -> ManuallyDrop<File> {
    let handle = match stream {
        Standard::Input => io::stdin().as_raw_handle(),
        Standard::Output => io::stdout().as_raw_handle(),
        Standard::Error => io::stderr().as_raw_handle(),
    };
    // SAFETY: Nothing closes these three, and this file is never dropped. A stream that the process
    // lacks is null, with which every call fails.
    ManuallyDrop::new(unsafe { File::from_raw_handle(handle) })
}

pub(super) fn type_of(file: &File) -> u32 {
    // SAFETY: This only asks about the handle.
    unsafe { GetFileType(file.as_raw_handle()) }
}

fn is_console(file: &File) -> bool {
    // SAFETY: The call fails on any other handle.
    unsafe { GetConsoleMode(file.as_raw_handle(), &mut 0) != 0 }
}

pub fn read(mut file: &File, room: &mut [u8]) -> io::Result<usize> {
    if !can_seek(file) && is_console(file) {
        return read_from_console(file, room);
    }
    file.read(room).map_err(|cause| match file.metadata() {
        Ok(metadata) if metadata.is_dir() => {
            io::Error::new(io::ErrorKind::IsADirectory, "Is a directory")
        }
        _ => cause,
    })
}

/// Ctrl+Z at the start of a line ends the input.
fn read_from_console(console: &File, room: &mut [u8]) -> io::Result<usize> {
    /// What has been typed and not yet taken, and the first half of a pair that a read has cut.
    static TYPED: Mutex<(VecDeque<u8>, Option<u16>)> = Mutex::new((VecDeque::new(), None));
    let (text, half) = &mut *TYPED.lock().unwrap_or_else(PoisonError::into_inner);
    while text.is_empty() {
        let (mut units, mut count) = ([0u16; 4096], 0);
        let (handle, place) = (console.as_raw_handle(), units.as_mut_ptr().cast());
        // SAFETY: The buffer has room for this many.
        checked(unsafe { ReadConsoleW(handle, place, units.len() as u32, &mut count, null()) })?;
        let mut units = match &units[..count as usize] {
            // Ctrl+C has cut the read short.
            [] if is_one_of(&io::Error::last_os_error(), &[ERROR_OPERATION_ABORTED]) => {
                return Err(io::ErrorKind::Interrupted.into());
            }
            [] | [0x1A, ..] => return Ok(0),
            units => [half.as_slice(), units].concat(),
        };
        *half = units.pop_if(|unit| (0xD800..0xDC00).contains(unit));
        text.extend(String::from_utf16_lossy(&units).as_bytes());
    }
    text.read(room)
}

pub fn write(mut file: &File, bytes: &[u8]) -> io::Result<usize> {
    if !can_seek(file) && is_console(file) {
        return write_to_console(file, bytes);
    }
    file.write(bytes).inspect_err(|cause| {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            signals::on_closed_pipe();
        }
    })
}

/// A byte that is part of no character shows as U+FFFD.
fn write_to_console(console: &File, bytes: &[u8]) -> io::Result<usize> {
    /// Older consoles refuse a long write.
    const LONGEST: usize = 8 << 10;
    /// The start of a character, whose end the next write should bring.
    static UNFINISHED: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    let (bytes, mut text) = (
        &bytes[..bytes.len().min(LONGEST)],
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner),
    );
    text.extend_from_slice(bytes);
    let last = (text.utf8_chunks().last()).map_or(&[][..], |chunk| chunk.invalid());
    let may_go_on = str::from_utf8(last).is_err_and(|fault| fault.error_len().is_none());
    let whole = text.len() - if may_go_on { last.len() } else { 0 };
    let units: Vec<_> = (String::from_utf8_lossy(&text[..whole]).encode_utf16()).collect();
    text.drain(..whole);
    let mut rest = &units[..];
    while !rest.is_empty() {
        let (handle, count, mut written) = (console.as_raw_handle(), rest.len() as u32, 0);
        // SAFETY: The pointer is to this many units.
        checked(unsafe { WriteConsoleW(handle, rest.as_ptr(), count, &mut written, null_mut()) })?;
        rest = (rest.get(written as usize..).filter(|_| written > 0))
            .ok_or(io::ErrorKind::WriteZero)?;
    }
    Ok(bytes.len())
}

pub fn write_all(file: &File, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match write(file, bytes)? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            written => bytes = &bytes[written..],
        }
    }
    Ok(())
}

pub fn not_open_for_writing() -> io::Error {
    error(ERROR_INVALID_HANDLE)
}

/// Seeking in a pipe succeeds, and does nothing.
pub fn can_seek(file: &File) -> bool {
    type_of(file) == FILE_TYPE_DISK
}

pub fn is_ready(file: &File) -> bool {
    let (handle, none, mut waiting) = (file.as_raw_handle(), null_mut(), 0);
    // SAFETY: It is asked only for the count. If it fails, so will the read, at once.
    type_of(file) == FILE_TYPE_PIPE
        && (unsafe { PeekNamedPipe(handle, null_mut(), 0, none, &mut waiting, none) } == 0
            || waiting > 0)
}

pub fn terminal_width(file: &File) -> Option<u64> {
    let mut screen = CONSOLE_SCREEN_BUFFER_INFO::default();
    // SAFETY: The call fails on a handle that is no console's.
    checked(unsafe { GetConsoleScreenBufferInfo(file.as_raw_handle(), &mut screen) }).ok()?;
    u64::try_from(screen.srWindow.Right - screen.srWindow.Left + 1).ok()
}

/// A process can have millions of handles.
pub fn has_free(_count: usize) -> bool {
    true
}
