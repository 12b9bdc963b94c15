use std::process::Command;

use crate::project::{Project, TWO_CASES};

/// Runs the exported `cases.sh`, and gives its status and its TAP without comments.
fn exported(project: &Project, shell: &str, sed: &str) -> (i32, Vec<String>) {
    let mut command = Command::new(shell);
    command
        .arg("cases.sh")
        .env("SED", sed)
        .current_dir(project.path(""));
    project.write("scratch/.keep", "");
    let output = command.env("TMPDIR", "scratch").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(project.path("scratch").read_dir().unwrap().count(), 1);
    let status = output.status.code().unwrap();
    (status, verdicts(&String::from_utf8(output.stdout).unwrap()))
}

fn verdicts(tap: &str) -> Vec<String> {
    let lines = tap.lines().filter(|line| !line.starts_with('#'));
    lines.map(str::to_owned).collect()
}

const EVERY_FIELD: &str = r#"format: run 3
source: test
case: plain#1
profiles: posix gnu exact-sed
stdin: "-%\\'\0\xff\n"
stdout: "-%\\'\0\xff\n"
case: refused
profiles: posix gnu exact-sed
args: refuse
stderr: "no\n"
status: 1
case: files
file d/!: a
file "-\n": ""
mode d/!: 640
symlink link: -gone
case: limited
args: write
file-size-limit: 0
stdin: a
stderr: *
status: 1
after out: ""
"#;

#[test]
fn the_script_judges_each_kind_of_fault_as_the_runner_does() {
    let project = Project::new(EVERY_FIELD);
    let profiles = "--profile posix --profile gnu --profile exact-sed";
    assert_eq!(
        project
            .run(&format!("{profiles} --export-sh cases.sh"))
            .status,
        0
    );
    let right = "case $1 in refuse) echo no >&2; exit 1;; write) exec cat >out;; esac; cat";
    let mut seen = Vec::new();
    for fault in [
        ":",
        "echo",
        "echo warning >&2",
        "exec 2>/dev/null",
        "trap 'exit 4' EXIT",
        "[ $# = 0 ] || { echo no >&2; kill -KILL $$; }",
        ": >.stray",
        "[ ! -d d ] || : >d/stray",
        "[ ! -d d ] || echo b >d/!",
        "[ ! -d d ] || chmod 644 d/!",
        "[ ! -d d ] || rm ./-?",
        "[ ! -d d ] || ln -sf other link",
        "[ ! -d d ] || exec yes",
    ] {
        project.write_sed("sed", &format!("{fault}\n{right}"));
        let run = project.run(&format!("{profiles} --sed ./sed --tap"));
        let expected = verdicts(&run.stdout.replace(" on ./sed", ""));
        let found = exported(&project, "sh", "./sed");
        assert_eq!(found, (i32::from(fault != ":"), expected), "{fault}");
        seen.push(found.1);
    }
    seen.dedup();
    assert!(seen.len() >= 8);
}

#[test]
fn the_script_takes_a_command_a_baseline_and_the_sed_s_arguments() {
    let project = Project::new(TWO_CASES);
    project.write("known", "t::doubles\n");
    project.write_sed("box", r#"[ "$1 $2" = "applet -x" ] && exec cat"#);
    project.run("--baseline known --sed-arg -x --export-sh cases.sh");
    let (status, tap) = exported(&project, "sh", "./box applet");
    assert_eq!(status, 0);
    assert_eq!(
        tap[2..],
        [
            "ok 1 - t::copies",
            "not ok 2 - t::doubles # TODO known failure"
        ]
    );
    project.write_sed("a folder/box", "exec cat");
    for sed in ["nice ./box applet", "'a folder/box' applet", "a folder/box"] {
        assert_eq!(exported(&project, "sh", sed), (0, tap.clone()), "{sed}");
    }
    let (status, tap) = exported(&project, "sh", "./missing");
    assert!(status == 2 && tap[0].starts_with("Bail out!"));
}

#[test]
fn the_script_refuses_a_temporary_folder_in_which_it_could_reach_another_sed() {
    let project = Project::new(TWO_CASES);
    project.run("--export-sh cases.sh");
    project.write("co:lon/.keep", "");
    for folder in ["co:lon", "missing"] {
        let mut shell = Command::new("sh");
        shell.arg("cases.sh").current_dir(project.path(""));
        assert_eq!(
            shell.env("TMPDIR", folder).output().unwrap().status.code(),
            Some(2)
        );
    }
}

#[test]
#[ignore = "needs dash, GNU sed and BusyBox"]
fn the_script_gives_the_runner_s_verdicts_on_the_corpus() {
    let project = Project::new("");
    for (selection, sed) in [
        ("--profile posix", "/usr/bin/sed"),
        ("--profile posix", "busybox"),
        ("--profile gnu gnu-in-place::", "busybox"),
    ] {
        project.run_corpus(&format!("{selection} --export-sh cases.sh"));
        let run = project.run_corpus(&format!("{selection} --sed {sed} --tap"));
        assert!(run.status == 101 && run.stdout.contains("\nok "));
        assert_eq!(exported(&project, "dash", sed), (1, verdicts(&run.stdout)));
    }
}

#[test]
fn regex_rows_are_written_for_testregex() {
    let project = Project::new(TWO_CASES);
    project.write(
        "r.regex",
        r#"format: regex 3
source: test
wide    Eu  .        é       (0,2)
plain   Bi  '\(a\)*' ''      (0,0)(?,?)
bad     E   '('      a       ERROR
escaped B   "\\.\t"  "\x01a" NOMATCH
word    B   a        NULL    NOMATCH
nul     B   a        "\0"    NOMATCH
interpretation: a reading
read    E   'a|b'    'a b'   (0,1)
"#,
    );
    assert_eq!(project.run("--export-testregex rows.dat").status, 0);
    let text = project.read("rows.dat");
    assert!(text.contains("cannot hold NUL: r::nul"));
    let rows = text
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let rows: Vec<Vec<_>> = rows.map(|row| row.split('\t').collect()).collect();
    let expected: [&[&str]; 8] = [
        &["Bi", r"\(a\)*", "NULL", "(0,0)(?,?)", "r::plain"],
        &["E", "(", "a", "BADPAT", "r::bad"],
        &["B$", r"\\.\t", r"\x01\x61", "NOMATCH", "r::escaped"],
        &["B$", "a", r"\x4e\x55\x4c\x4c", "NOMATCH", "r::word"],
        &["Eu", "a|b", "a b", "(0,1)", "r::read"],
        &["{C", "C.UTF-8"],
        &["E$", ".", r"\xc3\xa9", "(0,2)", "r::wide"],
        &["}"],
    ];
    assert_eq!(rows, expected);
}

#[test]
fn an_export_that_would_be_empty_or_drop_a_report_is_status_2() {
    let project = Project::new(TWO_CASES);
    for args in [
        "--export-sh out nothing",
        "--export-testregex out",
        "--export-sh out --tap",
    ] {
        assert_eq!(project.run(args).status, 2, "{args}");
        assert!(!project.path("out").exists());
    }
}
