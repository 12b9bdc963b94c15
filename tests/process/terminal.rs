//! What changes when a person is watching.

use crate::scratch::{SED, Scratch, finish, job, text};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{Winsize, tcsetwinsize};
use std::fs::File;
use std::io::Read;

/// What sed writes to a terminal that is 20 columns wide.
pub fn on_terminal(scratch: &Scratch, arguments: &[&str], environment: &[(&str, &str)]) -> String {
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).expect("a pseudo-terminal");
    grantpt(&master)
        .and_then(|()| unlockpt(&master))
        .expect("an unlocked terminal");
    let name = ptsname(&master, Vec::new())
        .expect("its name")
        .into_string()
        .expect("a plain name");
    let open = || {
        File::options()
            .write(true)
            .open(&name)
            .expect("the terminal")
    };
    let (output, errors) = (open(), open());
    tcsetwinsize(
        &output,
        Winsize {
            ws_row: 24,
            ws_col: 20,
            ws_xpixel: 0,
            ws_ypixel: 0,
        },
    )
    .expect("a size");
    let mut command = scratch.command(SED);
    command.args(arguments).envs(environment.iter().copied());
    // macOS drops what has not been read when a terminal is closed.
    let reader = std::thread::spawn(|| {
        let mut shown = Vec::new();
        // Linux ends a terminal that nobody holds with an error.
        let _ = File::from(master).read_to_end(&mut shown);
        shown
    });
    finish(job(command).stdout(output).stderr(errors));
    text(&reader.join().expect("a reader")).replace("\r\n", "\n")
}

fn plain(arguments: &[&str]) -> String {
    on_terminal(&Scratch::new(), arguments, &[("NO_COLOR", "1")])
}

#[test]
fn a_fault_gets_a_caret_that_lines_up() {
    let expected =
        "sed: -e expression #1, char 10: unknown option to `s'\n  s/語\\t/b/k\n           ^\n";
    assert_eq!(plain(&["s/語\t/b/k"]), expected);
}

#[test]
fn the_usual_slips_get_a_hint() {
    let cases = [
        (&["s/bin/usr/local/"][..], "another delimiter"),
        (&["/usr/lib/d"], r"\|/a/path|"),
        (&[r"s/(a)/\1/"], "add -E"),
        (&["/usr/bin/d"], r"\|/a/path|"),
        (&["s/a/b/\r"], "CRLF"),
        (&["‘s/a/b/’"], "curly quotes"),
        (&["-E", r"s/\(a\)/\1/"], "plain parentheses"),
        (&[r"s/\d\{2/x/"], "[0-9]"),
        (&["s/bin/usr/local/"], "--arg"),
        (&["s|a|b|c|"], "--arg"),
        (&["s/a/two\nlines/"], "--arg"),
        (&["s/two\nlines/b/"], "--arg"),
        (&["s,a,two\nlines,g"], "--arg"),
        (&["-E", "s/(?:a|b)c/x/"], "Perl"),
        (&["-E", "s/a(?=b)/x/"], "Perl"),
        (&["-E", "/(?i)a/d"], "Perl"),
        (&["-E", "/(?<!a)b/d"], "Perl"),
        (&["-E", r"s/[\w-.]+/x/"], "Perl"),
        (&["–n", "p"], "en or em dash"),
        (&["—version"], "en or em dash"),
        (&["1–3p"], "en or em dash"),
        (&["p", "–i"], "en or em dash"),
        (&["s/[a-z_-.]//"], "first or last"),
        (&["s/[[:alnum:]-_]//"], "first or last"),
        (&["/[a-z-9]/d"], "first or last"),
        (&["s//x/I"], "shell variable"),
    ];
    for (arguments, advice) in cases {
        let shown = plain(arguments);
        assert!(
            shown
                .lines()
                .last()
                .is_some_and(|hint| hint.starts_with("hint: ") && hint.contains(advice)),
            "{shown}"
        );
        assert_eq!(
            text(&Scratch::new().sed(arguments).stderr).lines().count(),
            1
        );
    }
}

#[test]
fn an_empty_regex_with_none_before_it_gets_a_hint_when_it_is_reached() {
    let scratch = Scratch::with("f", "a\n");
    let shown = on_terminal(&scratch, &["s//x/", "f"], &[]);
    let (message, hint) = shown.split_once('\n').expect("two lines");
    assert!(hint.starts_with("hint: ") && hint.contains("shell variable"));
    let unwatched = scratch.sed(&["s//x/", "f"]);
    assert_eq!(text(&unwatched.stderr), format!("{message}\n"));
    assert_eq!(on_terminal(&scratch, &["-n", "/a/s//x/", "f"], &[]), "");
}

#[test]
fn a_range_that_merely_runs_backwards_is_not_blamed_on_its_hyphen() {
    assert!(!plain(&["s/[z-a]//"]).contains("hint"));
}

#[test]
fn a_run_that_works_but_surprises_gets_a_hint_only_for_a_person() {
    let cases = [
        (
            &["-ir", "s/a/b/", "f"][..],
            Some("-i takes `r' as the suffix"),
        ),
        (&["-iE", "s/a/b/", "f"], Some("-i takes `E' as the suffix")),
        (&["-ie", "s/a/b/", "f"], Some("-i takes `e' as the suffix")),
        (&["-i.e", "s/a/b/", "f"], None),
        (&["-Ei", "s/a/b/", "f"], None),
        (&["-i", "s/a/b/", "link"], Some("link was a symbolic link")),
        (&["-i", "--follow-symlinks", "s/a/b/", "link"], None),
        (&["-i", "--copy", "s/a/b/", "link"], None),
        (&["-i", "--keep-unchanged", "s/z/b/", "link"], None),
        (&["-i", "s/a$/b/", "dos"], Some("CRLF")),
        (&["-i", "/^$/d", "dos"], Some("CRLF")),
        (&["-i", "-E", "s/(z|a$)/b/", "dos"], Some("CRLF")),
        (&["-i", "s/z$/b/", "f"], None),
        (&["-i", "s/z/b/", "dos"], None),
        (&["-i", r"s/z\$/b/", "dos"], None),
        (&["-i", r"s/z\r$/b/", "dos"], None),
        (&["-i", "s/.$/b/", "dos"], None),
    ];
    for (arguments, advice) in cases {
        let [watched, unwatched] = [(); 2].map(|()| {
            let scratch = Scratch::with("f", "a\n");
            scratch.write("dos", "a\r\n\r\n");
            std::os::unix::fs::symlink("f", scratch.path("link")).expect("a link");
            scratch
        });
        let shown = on_terminal(&watched, arguments, &[("NO_COLOR", "1")]);
        let is_right = advice.map_or(shown.is_empty(), |advice| {
            shown.lines().count() == 1 && shown.contains("hint: ") && shown.contains(advice)
        });
        assert!(is_right, "{arguments:?}: {shown}");
        let output = unwatched.sed(arguments);
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
        let files = |scratch: &Scratch| {
            let names = scratch.names().into_iter();
            names
                .map(|name| (scratch.read(&name), name))
                .collect::<Vec<_>>()
        };
        assert_eq!(files(&watched), files(&unwatched), "{arguments:?}");
    }
}

#[test]
fn the_line_that_a_fault_is_shown_in_names_a_value_and_does_not_show_it() {
    let shown = plain(&["--arg", "v=secret", "s/${v}/${v}/k"]);
    assert!(
        shown.contains("  s/${v}/${v}/k\n") && !shown.contains("secret"),
        "{shown}"
    );
}

#[test]
fn utf16_input_is_pointed_out_only_to_a_person() {
    let scratch = Scratch::with("f", b"\xFF\xFEa\0\n\0");
    let shown = on_terminal(&scratch, &["d", "f"], &[]);
    assert!(
        shown.starts_with("sed: f looks like UTF-16")
            && shown.contains("--as-text")
            && shown.lines().count() == 1,
        "{shown}"
    );
    let output = scratch.sed(&["", "f"]);
    assert_eq!(
        (output.stdout, output.stderr),
        (scratch.read("f"), Vec::new())
    );
}

#[test]
fn audits_are_coloured_unless_that_is_refused() {
    let scratch = Scratch::with("f", "ab\n");
    for option in ["--trace-regex", "--diff", "--lint"] {
        let arguments = [option, r"s/a\+/x/", "f"];
        assert!(
            on_terminal(&scratch, &arguments, &[]).contains("\x1B["),
            "{option}"
        );
        assert!(
            !on_terminal(&scratch, &arguments, &[("NO_COLOR", "1")]).contains('\x1B'),
            "{option}"
        );
    }
}

#[test]
fn a_diff_cannot_drive_the_terminal() {
    let scratch = Scratch::with("f", "a\t\x1B[2J\n");
    let shown = on_terminal(&scratch, &["--diff", "s/a/b/", "f"], &[("NO_COLOR", "1")]);
    assert!(shown.ends_with("-a\t\\x1b[2J\n+b\t\\x1b[2J\n"), "{shown}");
}

#[test]
fn bsd_listing_wraps_at_the_terminal() {
    let scratch = Scratch::with("f", "x".repeat(30));
    let expected = format!("{}\\\n{}$\n", "x".repeat(19), "x".repeat(11));
    assert_eq!(
        on_terminal(&scratch, &["--dialect=bsd", "-n", "l", "f"], &[]),
        expected
    );
}

#[test]
fn a_file_that_is_emptied_gets_a_warning_even_if_the_script_could_print() {
    for arguments in [
        &["-n", "-i", "/absent/p", "f"][..],
        &["-c", "-i", "#n\ns/absent//p", "f"],
    ] {
        assert_eq!(
            on_terminal(&Scratch::with("f", "a\n"), arguments, &[]),
            "sed: warning: f is now empty: -n prints nothing by itself, and the script printed nothing\n"
        );
    }
    assert_eq!(Scratch::with("f", "a\n").shell("sed -n -i /absent/p f"), "");
}

#[test]
fn a_stray_byte_on_a_mac_gets_its_place_and_the_cure() {
    assert_eq!(
        on_terminal(
            &Scratch::with("f", b"a\n\xFF\n"),
            &["--dialect=macos", "/a/d", "f"],
            &[]
        ),
        "sed: RE error: illegal byte sequence\nhint: at f:2; with LC_ALL=C, every byte is a character\n"
    );
}
