//! Text, names, wildcards and commands.

use crate::scratch::{Scratch, printed, run};
use std::ffi::OsString;
use std::io::Read;
use std::os::windows::ffi::OsStringExt;

#[test]
fn files_are_text_unless_b_is_given() {
    let scratch = Scratch::with(&[("dos", "\u{FEFF}a\r\n"), ("unix", "a\n\x1A\n")]);
    assert_eq!(scratch.sed(&["s/^a$/b/", "dos"]), printed("\u{FEFF}b\r\n"));
    assert_eq!(scratch.sed(&["s/^a$/b/", "unix"]), printed("b\n\x1A\n"));
    assert_eq!(
        scratch.sed(&["-b", r"s/\r$//", "dos"]),
        printed("\u{FEFF}a\n")
    );
}

#[test]
fn text_arguments_and_names_are_unicode() {
    let scratch = Scratch::with(&[("語 😀.txt", "éя\n")]);
    let script = r"F;s/./\U&😀/g;w ж.txt";
    assert_eq!(
        scratch.sed(&[script, "語 😀.txt"]),
        printed("語 😀.txt\nÉ😀Я😀\n")
    );
    assert_eq!(scratch.read("ж.txt"), "É😀Я😀\n");
    let mut in_c = scratch.command(&["s/./x/g"]);
    assert_eq!(run(in_c.env("LC_ALL", "C"), "é\n"), printed("xx\n"));
}

#[test]
fn a_name_that_is_no_text_is_an_error() {
    let scratch = Scratch::with(&[]);
    std::fs::write(scratch.path("script"), b"w \xFF\n").expect("a script");
    assert_eq!(scratch.sed(&["-f", "script"]).0, 4);
    let half_a_pair = OsString::from_wide(&[0xD800]);
    assert_eq!(run(scratch.command(&["p"]).arg(half_a_pair), "").0, 2);
    assert_eq!(scratch.names(), ["script"]);
}

#[test]
fn wildcards_are_expanded_in_file_operands_alone() {
    let names = [
        "b.TXT",
        "a.txt",
        "[c].log",
        "plain",
        "d.txt/e.txt",
        "g/e.txt",
        "px",
    ];
    let scratch = Scratch::with(&names.map(|name| (name, "1\n")));
    for (operand, names) in [
        ("*.txt", "a.txt b.TXT"),
        ("?.t?t", "a.txt b.TXT"),
        ("[c].*", "[c].log"),
        ("p*.*", "plain px"),
        ("*.", "plain px"),
        (r"*\e.txt", r"d.txt\e.txt g\e.txt"),
        (r".\g/*", r".\g/e.txt"),
    ] {
        let expected = format!("{names}\n").replace(' ', "\n");
        assert_eq!(
            scratch.sed(&["-n", "F", operand]),
            printed(&expected),
            "{operand}"
        );
    }
    assert_eq!(
        scratch.sed(&["--recursive", "-n", "F", "d*"]),
        printed("d.txt/e.txt\n")
    );
    let (status, _, said) = scratch.sed(&["p", "*.none"]);
    assert!(status == 2 && said.contains("can't read *.none"), "{said}");
    // Each script would match the name of a file.
    assert_eq!(scratch.sed(&["a*", "px"]), printed("1\n*\n"));
    assert_eq!(
        scratch.sed(&["-e", "a*", "-e", "r p?", "px"]),
        printed("1\n*\n")
    );
}

#[test]
fn a_tree_is_edited_with_globs_of_either_slash_and_any_case() {
    let names = ["src/a.C", "src/b.h", "src/vendor/c.c", "src/.git/d.c"];
    let scratch = Scratch::with(&names.map(|name| (name, "a\r\n")));
    let arguments = [
        "-i",
        "--recursive",
        "--include=*.c",
        r"--exclude=vendor\*",
        "s/a$/b/",
        r".\src\",
    ];
    assert_eq!(scratch.sed(&arguments), printed(""));
    assert_eq!(
        names.map(|name| scratch.read(name)),
        ["b\r\n", "a\r\n", "a\r\n", "a\r\n"]
    );
}

#[test]
fn a_tree_can_have_a_verbatim_name() {
    let scratch = Scratch::with(&[("d/e/f", "a\r\n")]);
    let top = format!(r"\\?\{}", scratch.path("d").display());
    let (status, _, said) = scratch.sed(&["--check", "--recursive", "s/a/b/", &top]);
    assert_eq!((status, &said[..]), (3, ""));
    assert_eq!(
        scratch.sed(&["-i", "--recursive", "s/a/b/", &top]),
        printed("")
    );
    assert_eq!(scratch.read("d/e/f"), "b\r\n");
}

#[test]
fn e_runs_cmd() {
    let scratch = Scratch::with(&[("f", "echo \"a  b\"& echo %OS%\n")]);
    assert_eq!(scratch.sed(&["e", "f"]), printed("\"a  b\"\nWindows_NT\n"));
    assert_eq!(scratch.sed(&["-n", "1e echo x", "f"]), printed("x\n"));
}

#[test]
fn the_names_of_the_standard_streams_work() {
    let scratch = Scratch::with(&[("f", "a\n")]);
    let sed = |arguments: &[&str], input| run(&mut scratch.command(arguments), input);
    assert_eq!(sed(&["w /dev/stdout", "f"], ""), printed("a\na\n"));
    assert_eq!(
        sed(&["-n", "w /dev/stderr", "f"], ""),
        (0, String::new(), "a\n".into())
    );
    assert_eq!(
        sed(&["-e", "w /dev/null", "-e", "w NUL", "f", "/dev/null"], ""),
        printed("a\n")
    );
    for script in ["r /dev/stdin", "R /dev/stdin"] {
        assert_eq!(sed(&[script, "f"], "b\r\n"), printed("a\nb\n"));
    }
    assert_eq!(sed(&["", "f", "/dev/stdin"], "b\n"), printed("a\nb\n"));
    assert_eq!(
        sed(&["-f", "/dev/stdin", "f"], "s/a/b/\r\n"),
        printed("b\n")
    );
    let (status, trace, _) = sed(&["-n", "--trace-file=/dev/stdout", "/a/d", "f"], "");
    assert!(status == 0 && trace.contains("regex 1 matches"), "{trace}");
    assert_eq!(sed(&["-i", "p", "/dev/stdin"], "").0, 4);
    assert_eq!(scratch.names(), ["f"]);
}

#[test]
fn a_folder_is_no_file() {
    let scratch = Scratch::with(&[("d/f", "a\n")]);
    let said = |message: &str| (4, String::new(), format!("sed: {message}\n"));
    assert_eq!(
        scratch.sed(&["p", "d"]),
        said("read error on d: Is a directory")
    );
    assert_eq!(
        scratch.sed(&["-i", "p", "d"]),
        said("couldn't edit d: not a regular file")
    );
}

#[test]
fn a_closed_pipe_ends_the_run_silently() {
    let scratch = Scratch::with(&[("f", "a\n")]);
    let mut child = (scratch.command(&[":a;p;ba", "f"]).spawn()).expect("sed starts");
    let mut stdout = child.stdout.take().expect("a pipe");
    stdout.read_exact(&mut [0]).expect("some output");
    drop(stdout);
    let output = child.wait_with_output().expect("sed ends");
    assert_eq!(
        (output.status.code(), output.stderr),
        (Some(141), Vec::new())
    );
}

#[test]
fn the_stack_holds_the_deepest_regex() {
    let script = format!("s/{}a{}/b/", "(".repeat(999), ")".repeat(999));
    let scratch = Scratch::with(&[("f", "a\n")]);
    assert_eq!(scratch.sed(&["-E", &script, "f"]), printed("b\n"));
}

#[test]
fn threads_that_share_a_file_leave_its_position_alone() {
    let text: String = (0..600_000)
        .map(|number| format!("line {number}\r\n"))
        .collect();
    let scratch = Scratch::with(&[("f", &text)]);
    let expected = text.replace("line", "row");
    assert!(scratch.sed(&["--jobs=3", "s/line/row/", "f"]) == printed(&expected));
    // Until the last line, the new text is compared with the file that is being read.
    assert_eq!(
        scratch.sed(&["-i", "--keep-unchanged", "$a end", "f"]),
        printed("")
    );
    assert!(scratch.read("f") == text + "end\r\n");
}
