//! A request to stop that has been put off, so that the run can unwind and report first. A
//! platform's `signals` notes it here.

use crate::diagnostics::{Failure, Result};
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

/// A run that has not answered by then is ended all the same.
pub(super) const MOST_SECONDS: u8 = 5;

/// Windows has an event for each of these too.
#[derive(Clone, Copy)]
pub(super) enum Request {
    HangUp = 1,
    Interrupt,
    ClosedPipe,
    Terminate,
}

static IS_DEFERRING: AtomicBool = AtomicBool::new(false);
/// The first request since then, or 0.
static PENDING: AtomicU8 = AtomicU8::new(0);

pub(super) fn set_deferring(is_on: bool) {
    IS_DEFERRING.store(is_on, Ordering::SeqCst);
}

pub(super) fn is_deferring() -> bool {
    IS_DEFERRING.load(Ordering::SeqCst)
}

/// Returns whether it is the first. This is allowed in a signal handler.
pub(super) fn note(request: Request) -> bool {
    (PENDING.compare_exchange(0, request as u8, Ordering::SeqCst, Ordering::SeqCst)).is_ok()
}

#[inline]
pub(super) fn pending() -> Option<Request> {
    match PENDING.load(Ordering::Relaxed) {
        0 => None,
        1 => Some(Request::HangUp),
        2 => Some(Request::Interrupt),
        3 => Some(Request::ClosedPipe),
        _ => Some(Request::Terminate),
    }
}

/// The name of the signal that waits to end the process.
#[inline]
pub fn deferred() -> Option<&'static str> {
    pending().map(|request| match request {
        Request::HangUp => "SIGHUP",
        Request::Interrupt => "SIGINT",
        Request::ClosedPipe => "SIGPIPE",
        Request::Terminate => "SIGTERM",
    })
}

#[inline]
pub fn check() -> Result<()> {
    pending().map_or(Ok(()), |_| Err(Failure::Abandoned.into()))
}

/// Makes a call that may wait, again if a signal cuts it short. It fails as interrupted only if a
/// signal waits to end the process.
pub fn retrying<T, E: Into<io::Error>>(
    mut call: impl FnMut() -> std::result::Result<T, E>,
) -> io::Result<T> {
    while pending().is_none() {
        match call().map_err(E::into) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
    Err(io::Error::new(
        io::ErrorKind::Interrupted,
        "Interrupted system call",
    ))
}

/// All that `read` gives. Unlike the standard library's loop, it heeds a request to stop.
pub fn read_to_end(mut read: impl FnMut(&mut [u8]) -> io::Result<usize>) -> io::Result<Vec<u8>> {
    let (mut text, mut piece) = (Vec::new(), [0; 16 << 10]);
    while let length @ 1.. = retrying(|| read(&mut piece))? {
        text.extend_from_slice(&piece[..length]);
    }
    Ok(text)
}
