//! How the process meets signals, and standard streams that it was started without.

use libc::{c_char, c_int};
use std::ffi::CString;
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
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

/// A bit for each of standard input and output that was closed at start-up.
static CLOSED_STREAMS: AtomicU8 = AtomicU8::new(0);

/// Rust's runtime puts `/dev/null` in the place of a closed stream, where output would vanish
/// without an error. This runs before the runtime does.
#[used]
#[cfg_attr(
    target_vendor = "apple",
    unsafe(link_section = "__DATA,__mod_init_func")
)]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static NOTE_CLOSED_STREAMS: extern "C" fn() = {
    extern "C" fn note() {
        // SAFETY: Asking for a descriptor's flags is harmless whether or not it is open.
        let closed = [0, 1].map(|fd| u8::from(unsafe { libc::fcntl(fd, libc::F_GETFD) } == -1));
        CLOSED_STREAMS.store(closed[0] | closed[1] << 1, Ordering::Relaxed);
    }
    note
};

/// Makes a closed pipe end the run silently, and makes a size limit or a closed stream an error.
pub fn behave_like_a_filter() {
    // A handler, unlike ignoring the signal, is not passed on to the commands that `e` runs.
    extern "C" fn do_nothing(_: c_int) {}
    // SAFETY: Neither disposition runs any code that could be unsafe in a handler.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::signal(libc::SIGXFSZ, do_nothing as *const () as libc::sighandler_t);
    }
    for (fd, wrong_way) in [(0, libc::O_WRONLY), (1, libc::O_RDONLY)] {
        if CLOSED_STREAMS.load(Ordering::Relaxed) >> fd & 1 == 1 {
            // SAFETY: This swaps the runtime's stand-in, which nothing has used, for one on which
            // every transfer fails. The descriptor stays open throughout.
            unsafe {
                let stand_in = libc::open(c"/dev/null".as_ptr(), wrong_way);
                libc::dup2(stand_in, fd);
                libc::close(stand_in);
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
pub(super) fn remove_doomed_file() {
    let path = DOOMED_FILE.swap(null_mut(), Ordering::SeqCst);
    if !path.is_null() {
        // SAFETY: A pointer that is not null is a live C string.
        unsafe { libc::unlink(path) };
    }
}

/// Has a fatal signal remove this file, in place of any named before.
pub fn remove_on_signal(path: Option<&Path>) {
    extern "C" fn remove_and_die(signal: c_int) {
        remove_doomed_file();
        // SAFETY: Both calls are allowed in a signal handler.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
    static INSTALL_HANDLERS: Once = Once::new();
    INSTALL_HANDLERS.call_once(|| {
        for signal in FATAL_SIGNALS {
            // SAFETY: The handler is sound, as argued above. A signal that was ignored stays so.
            unsafe {
                if libc::signal(signal, remove_and_die as *const () as libc::sighandler_t)
                    == libc::SIG_IGN
                {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
        }
    });
    let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
    let earlier = DOOMED_FILE.swap(path.map_or(null_mut(), CString::into_raw), Ordering::SeqCst);
    if !earlier.is_null() {
        // SAFETY: It came from `into_raw`, and the swap made this the only owner.
        drop(unsafe { CString::from_raw(earlier) });
    }
}
