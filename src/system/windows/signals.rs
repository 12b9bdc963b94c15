//! Ctrl+C, the closing of the console, and a closed pipe. The handler of the first two runs on a
//! thread of its own, and the process ends when it returns.

use super::names::path;
use crate::system::stopping::{self, Request};
use std::io::{self, Write};
use std::os::windows::io::AsRawHandle;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::{
    CTRL_BREAK_EVENT, CTRL_C_EVENT, CTRL_CLOSE_EVENT, ENABLE_VIRTUAL_TERMINAL_PROCESSING,
    GetConsoleMode, SetConsoleCtrlHandler, SetConsoleMode,
};
use windows_sys::Win32::System::Threading::ExitProcess;
use windows_sys::core::BOOL;

/// What a shell on Unix reports for SIGPIPE.
const CLOSED_PIPE_STATUS: u32 = 141;

struct State {
    /// How many calls of [`uninterrupted`] are under way.
    holds: usize,
    doomed_file: Option<PathBuf>,
}

static STATE: Mutex<State> = Mutex::new(State {
    holds: 0,
    doomed_file: None,
});
static IS_RELEASED: Condvar = Condvar::new();
static SURVIVES_CLOSED_PIPE: AtomicBool = AtomicBool::new(false);

/// Nothing allocates while it holds this, except to end the process.
fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lets a console show colours.
pub fn behave_like_a_filter() {
    for handle in [io::stdout().as_raw_handle(), io::stderr().as_raw_handle()] {
        let mut mode = 0;
        // SAFETY: Both calls fail on a handle that is no console's.
        unsafe {
            if GetConsoleMode(handle, &mut mode) != 0 {
                SetConsoleMode(handle, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
            }
        }
    }
}

pub fn uninterrupted<T>(action: impl FnOnce() -> T) -> T {
    handle_events();
    state().holds += 1;
    let result = action();
    state().holds -= 1;
    IS_RELEASED.notify_all();
    result
}

pub fn surviving_a_closed_pipe<T>(action: impl FnOnce() -> T) -> T {
    let before = SURVIVES_CLOSED_PIPE.swap(true, Ordering::SeqCst);
    let result = action();
    SURVIVES_CLOSED_PIPE.store(before, Ordering::SeqCst);
    result
}

/// Windows only fails the write. This does the rest of what SIGPIPE would.
pub(super) fn on_closed_pipe() {
    if SURVIVES_CLOSED_PIPE.load(Ordering::SeqCst) {
        return;
    }
    if !stopping::is_deferring() {
        exit(Some(state()), CLOSED_PIPE_STATUS);
    }
    stopping::note(Request::ClosedPipe);
}

/// The state stays locked, so that no other thread can begin what must not be interrupted.
fn exit(mut state: Option<MutexGuard<'_, State>>, status: u32) -> ! {
    if let Some(file) = state.as_mut().and_then(|state| state.doomed_file.take()) {
        let _ = std::fs::remove_file(file);
    }
    // SAFETY: This may be called at any time.
    unsafe { ExitProcess(status) }
}

/// If removing the file runs out of memory too, this is called again, and then leaves it.
#[cold]
pub fn die(message: &[u8]) -> ! {
    let _ = io::stderr().write_all(message);
    exit(STATE.try_lock().ok(), crate::diagnostics::SERIOUS.into())
}

extern "system" fn on_event(event: u32) -> BOOL {
    let request = match event {
        CTRL_C_EVENT => Request::Interrupt,
        CTRL_CLOSE_EVENT => Request::HangUp,
        _ => Request::Terminate,
    };
    if stopping::is_deferring() && event != CTRL_BREAK_EVENT {
        stopping::note(request);
        std::thread::sleep(Duration::from_secs(stopping::MOST_SECONDS.into()));
    }
    let state = (IS_RELEASED.wait_while(state(), |state| state.holds > 0))
        .unwrap_or_else(PoisonError::into_inner);
    exit(Some(state), STATUS_CONTROL_C_EXIT as u32)
}

fn handle_events() {
    static ONCE: Once = Once::new();
    // SAFETY: The handler lives as long as the process.
    ONCE.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(on_event), 1) });
}

pub fn defer() {
    stopping::set_deferring(true);
    handle_events();
}

pub fn stop_deferring() {
    stopping::set_deferring(false);
    match stopping::pending() {
        Some(Request::ClosedPipe) => exit(Some(state()), CLOSED_PIPE_STATUS),
        Some(_) => exit(Some(state()), STATUS_CONTROL_C_EXIT as u32),
        None => {}
    }
}

pub fn remove_on_signal(name: Option<&[u8]>) {
    handle_events();
    let file = name.map(|name| path(name).to_owned());
    state().doomed_file = file;
}
