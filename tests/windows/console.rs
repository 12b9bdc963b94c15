//! The console, and its events.

use crate::scratch::{Scratch, finish, printed, run};
use std::fs::File;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::process::Command;
use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::{
    COORD, CTRL_C_EVENT, GenerateConsoleCtrlEvent, INPUT_RECORD, KEY_EVENT,
    ReadConsoleOutputCharacterW, SetConsoleCP, SetConsoleCtrlHandler, SetConsoleOutputCP,
    WriteConsoleInputW,
};
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

/// Runs the calling test again, in a process that has a console to itself.
fn in_own_console(name: &str, test: impl FnOnce()) {
    const MARK: &str = "HAS_OWN_CONSOLE";
    if std::env::var_os(MARK).is_some() {
        return test();
    }
    let output = Command::new(std::env::current_exe().expect("this program"))
        .args(["--exact", &format!("console::{name}")])
        .env(MARK, "1")
        .creation_flags(CREATE_NO_WINDOW)
        .output()
        .expect("it starts");
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(said.contains("1 passed"), "{said}");
}

fn open(device: &str) -> File {
    (File::options().read(true).write(true).open(device)).expect("a console")
}

fn type_in(console: &File, text: &str) {
    for unit in text.encode_utf16() {
        let mut record = INPUT_RECORD {
            EventType: KEY_EVENT as u16,
            ..INPUT_RECORD::default()
        };
        record.Event.KeyEvent.bKeyDown = 1;
        record.Event.KeyEvent.wRepeatCount = 1;
        // The code of the Enter key is that of its character.
        record.Event.KeyEvent.wVirtualKeyCode = if unit == 13 { unit } else { 0 };
        record.Event.KeyEvent.uChar.UnicodeChar = unit;
        // SAFETY: The pointer is to one record.
        assert!(unsafe { WriteConsoleInputW(console.as_raw_handle(), &record, 1, &mut 0) } != 0);
    }
}

#[test]
fn the_console_is_unicode_whatever_its_code_page() {
    in_own_console("the_console_is_unicode_whatever_its_code_page", || {
        // SAFETY: These only change settings.
        assert!(unsafe { SetConsoleOutputCP(437) != 0 && SetConsoleCP(437) != 0 });
        let (scratch, keyboard, screen) = (Scratch::with(&[]), open("CONIN$"), open("CONOUT$"));
        type_in(&keyboard, "жé\r");
        let mut command = scratch.command(&[r"s/.*/<\U&>\xFF/;q", "-", "λ"]);
        command.stdin(keyboard).stdout(open("CONOUT$"));
        assert_eq!(finish(command.spawn().expect("sed starts")).0, 0);
        type_in(&open("CONIN$"), "яü\r");
        let typed = run(&mut scratch.command(&["-u", "R /dev/tty"]), "a\n");
        assert_eq!(typed, printed("a\nяü\n"));
        let failed = scratch
            .command(&["p", "λ"])
            .stderr(open("CONOUT$"))
            .status();
        assert_eq!(failed.expect("sed runs").code(), Some(2));
        let (mut cells, corner) = ([0; 1000], COORD { X: 0, Y: 0 });
        assert!(
            // SAFETY: The buffer has room for this many.
            unsafe {
                ReadConsoleOutputCharacterW(
                    screen.as_raw_handle(),
                    cells.as_mut_ptr(),
                    1000,
                    corner,
                    &mut 0,
                )
            } != 0
        );
        let shown = String::from_utf16_lossy(&cells);
        assert!(
            shown.contains("<ЖÉ>\u{FFFD}") && shown.contains("can't read λ"),
            "{shown}"
        );
    });
}

#[test]
fn ctrl_c_leaves_the_file_and_a_partial_summary() {
    extern "system" fn survive(_: u32) -> i32 {
        1
    }
    in_own_console("ctrl_c_leaves_the_file_and_a_partial_summary", || {
        // SAFETY: The handler does nothing. The first call undoes any ignoring that was inherited.
        assert!(unsafe {
            SetConsoleCtrlHandler(None, 0) != 0 && SetConsoleCtrlHandler(Some(survive), 1) != 0
        });
        for option in ["-s", "--trace-script"] {
            let scratch = Scratch::with(&[("f", "a\r\n")]);
            let arguments = [
                option,
                "-u",
                "-i",
                "-e",
                "w /dev/stdout",
                "-e",
                ":a;ba",
                "f",
            ];
            let mut child = scratch.command(&arguments).spawn().expect("sed starts");
            let stdout = child.stdout.as_mut().expect("a pipe");
            std::io::Read::read_exact(stdout, &mut [0]).expect("a line");
            let names = scratch.names();
            // SAFETY: This only sends an event, to the two processes of this console.
            assert!(unsafe { GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) } != 0);
            let (status, _, said) = finish(child);
            assert_eq!((status, names.len()), (STATUS_CONTROL_C_EXIT, 2));
            assert_eq!(
                said.contains("SIGINT"),
                option == "--trace-script",
                "{said}"
            );
            assert_eq!(
                (scratch.read("f"), scratch.names()),
                ("a\r\n".into(), vec!["f".into()])
            );
        }
    });
}
