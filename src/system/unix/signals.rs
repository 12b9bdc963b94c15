//! How the process meets signals, and standard streams that it was started without.

use crate::system::stopping::{self, Request};
use libc::{c_char, c_int};
use std::ffi::CString;
use std::io;
use std::mem::MaybeUninit;
use std::ptr::null_mut;
use std::sync::Once;
use std::sync::atomic::{AtomicPtr, AtomicU8, Ordering};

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
pub fn die(message: &[u8]) -> ! {
    remove_doomed_file();
    let _ = rustix::io::write(io::stderr(), message);
    // SAFETY: `_exit` runs no further code of this process.
    unsafe { libc::_exit(crate::diagnostics::SERIOUS.into()) }
}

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

fn die_if_asked() {
    match stopping::pending() {
        Some(Request::HangUp) => die_of(libc::SIGHUP),
        Some(Request::Interrupt) => die_of(libc::SIGINT),
        Some(Request::ClosedPipe) => die_of(libc::SIGPIPE),
        Some(Request::Terminate) => die_of(libc::SIGTERM),
        None => {}
    }
}

/// Each second after a deferred signal. It wakes a call that began to wait just after the signal
/// came, and in the end it stops a run that cannot answer. A second signal cannot serve for that,
/// since `timeout` sends two.
extern "C" fn on_alarm(_: c_int) {
    static SECONDS: AtomicU8 = AtomicU8::new(0);
    if SECONDS.fetch_add(1, Ordering::SeqCst) + 1 == stopping::MOST_SECONDS {
        return die_if_asked();
    }
    // SAFETY: This is allowed in a signal handler.
    unsafe { libc::alarm(1) };
}

extern "C" fn on_fatal_signal(signal: c_int) {
    let request = match signal {
        libc::SIGHUP => Request::HangUp,
        libc::SIGINT => Request::Interrupt,
        libc::SIGPIPE => Request::ClosedPipe,
        _ => Request::Terminate,
    };
    if signal == libc::SIGQUIT || !stopping::is_deferring() {
        die_of(signal);
    } else if stopping::note(request) {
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

/// From now on a fatal signal other than SIGQUIT is noted in `stopping`, and ends the process only in
/// [`stop_deferring`], or after a few seconds.
pub fn defer() {
    stopping::set_deferring(true);
    handle_fatal_signals();
}

pub fn stop_deferring() {
    stopping::set_deferring(false);
    die_if_asked();
}

/// Has a fatal signal remove this file, in place of any named before.
pub fn remove_on_signal(name: Option<&[u8]>) {
    handle_fatal_signals();
    let path = name.and_then(|name| CString::new(name).ok());
    let earlier = DOOMED_FILE.swap(path.map_or(null_mut(), CString::into_raw), Ordering::SeqCst);
    if !earlier.is_null() {
        // SAFETY: It came from `into_raw`, and the swap made this the only owner.
        drop(unsafe { CString::from_raw(earlier) });
    }
}
