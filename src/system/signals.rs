//! How the process meets signals, and standard streams that it was started without.

use crate::diagnostics::{Failure, Result};
use libc::{c_char, c_int};
use std::ffi::CString;
use std::io;
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, Ordering};

const FATAL_SIGNALS: [c_int; 5] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGPIPE,
];

/// Makes a closed pipe end the run silently, and makes a size limit or a closed stream an error.
pub fn behave_like_a_filter() {
    // A handler, unlike ignoring the signal, is not passed on to the commands that `e` runs.
    extern "C" fn do_nothing(_: c_int) {}
    // SAFETY: Neither disposition runs any code that could be unsafe in a handler.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::signal(libc::SIGXFSZ, do_nothing as *const () as libc::sighandler_t);
    }
    for (fd, wrong_way) in [
        (0, libc::O_WRONLY),
        (1, libc::O_RDONLY),
        (2, libc::O_RDONLY),
    ] {
        // SAFETY: Asking for a descriptor's flags is harmless. If it is closed, it is the lowest
        // that is, so the stand-in takes its number: no file can, and every transfer fails.
        unsafe {
            if libc::fcntl(fd, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), wrong_way);
            }
        }
    }
}

/// Runs `action` with signals held back, so that only SIGKILL can stop it halfway.
pub fn uninterrupted<T>(action: impl FnOnce() -> T) -> T {
    let (mut all, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: `sigfillset` initialises `all`, and `pthread_sigmask` initialises `before`.
    unsafe {
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_BLOCK, all.as_ptr(), before.as_mut_ptr());
    }
    let result = action();
    // SAFETY: `before` was initialised above.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), null_mut()) };
    result
}

/// Runs `action` so that writing to a closed pipe is an error, and not the end of the process.
pub fn surviving_a_closed_pipe<T>(action: impl FnOnce() -> T) -> T {
    // SAFETY: Ignoring a signal runs no code.
    let before = unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    let result = action();
    // SAFETY: This is the disposition that was in force.
    unsafe { libc::signal(libc::SIGPIPE, before) };
    result
}

/// The file that a fatal signal removes, or null. Whoever swaps the pointer out owns it.
static DOOMED_FILE: AtomicPtr<c_char> = AtomicPtr::new(null_mut());

/// For a process that is about to die. This is allowed in a signal handler, and allocates nothing.
fn remove_doomed_file() {
    let path = DOOMED_FILE.swap(null_mut(), Ordering::SeqCst);
    if !path.is_null() {
        // SAFETY: A pointer that is not null is a live C string.
        unsafe { libc::unlink(path) };
    }
}

/// Ends the process from a place that can return no error. It allocates nothing, so it cannot go
/// through `diagnostics`.
#[cold]
pub(super) fn die(message: &[u8]) -> ! {
    remove_doomed_file();
    let _ = rustix::io::write(io::stderr(), message);
    // SAFETY: `_exit` runs no further code of this process.
    unsafe { libc::_exit(crate::diagnostics::SERIOUS.into()) }
}

/// Whether a signal that asks the run to stop is only noted for now, and the first that was.
static DEFERS: AtomicBool = AtomicBool::new(false);
static DEFERRED: AtomicI32 = AtomicI32::new(0);

/// A handler for this signal, which cuts a system call short.
fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: Zeros are an empty mask and no flags. Each handler here makes only the calls that are
    // allowed in one, as `sigaction` is.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        libc::sigaction(signal, &action, null_mut());
    }
}

fn die_of(signal: c_int) {
    remove_doomed_file();
    // SAFETY: Both calls are allowed in a signal handler.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Each second after a deferred signal. It wakes a call that began to wait just after the signal
/// came, and in the end it stops a run that cannot answer. A second signal cannot serve for that,
/// since `timeout` sends two.
extern "C" fn on_alarm(_: c_int) {
    const MOST_SECONDS: i32 = 5;
    static SECONDS: AtomicI32 = AtomicI32::new(0);
    if SECONDS.fetch_add(1, Ordering::SeqCst) + 1 == MOST_SECONDS {
        return die_of(DEFERRED.load(Ordering::SeqCst));
    }
    // SAFETY: This is allowed in a signal handler.
    unsafe { libc::alarm(1) };
}

extern "C" fn on_fatal_signal(signal: c_int) {
    if signal == libc::SIGQUIT || !DEFERS.load(Ordering::SeqCst) {
        die_of(signal);
    } else if (DEFERRED.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst)).is_ok() {
        handle(libc::SIGALRM, on_alarm);
        // SAFETY: This is allowed in a signal handler.
        unsafe { libc::alarm(1) };
    }
}

/// A signal that was ignored stays so.
fn handle_fatal_signals() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        for signal in FATAL_SIGNALS {
            // SAFETY: This only reads the disposition, into a struct for which zeros are valid.
            let is_ignored = unsafe {
                let mut before: libc::sigaction = std::mem::zeroed();
                libc::sigaction(signal, std::ptr::null(), &mut before);
                before.sa_sigaction == libc::SIG_IGN
            };
            if !is_ignored {
                handle(signal, on_fatal_signal);
            }
        }
    });
}

/// From now on a fatal signal other than SIGQUIT makes [`check`] and [`retrying`] fail, and ends the
/// process only in [`stop_deferring`], or after a few seconds.
pub fn defer() {
    DEFERS.store(true, Ordering::SeqCst);
    handle_fatal_signals();
}

pub fn stop_deferring() {
    DEFERS.store(false, Ordering::SeqCst);
    if let signal @ 1.. = DEFERRED.load(Ordering::SeqCst) {
        die_of(signal);
    }
}

/// The name of the signal that waits to end the process.
#[inline]
pub fn deferred() -> Option<&'static str> {
    match DEFERRED.load(Ordering::Relaxed) {
        0 => None,
        libc::SIGHUP => Some("SIGHUP"),
        libc::SIGINT => Some("SIGINT"),
        libc::SIGPIPE => Some("SIGPIPE"),
        _ => Some("SIGTERM"),
    }
}

#[inline]
pub fn check() -> Result<()> {
    deferred().map_or(Ok(()), |_| Err(Failure::Abandoned.into()))
}

/// Makes a call that may wait, again if a signal cuts it short. It fails as interrupted only if a
/// signal waits to end the process.
pub fn retrying<T, E: Into<io::Error>>(
    mut call: impl FnMut() -> std::result::Result<T, E>,
) -> io::Result<T> {
    while deferred().is_none() {
        match call().map_err(E::into) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
    Err(io::Error::from_raw_os_error(libc::EINTR))
}

/// Has a fatal signal remove this file, in place of any named before.
pub fn remove_on_signal(path: Option<&Path>) {
    handle_fatal_signals();
    let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
    let earlier = DOOMED_FILE.swap(path.map_or(null_mut(), CString::into_raw), Ordering::SeqCst);
    if !earlier.is_null() {
        // SAFETY: It came from `into_raw`, and the swap made this the only owner.
        drop(unsafe { CString::from_raw(earlier) });
    }
}
