use crate::project::Project;

#[test]
fn a_value_can_stand_in_a_file_beside_the_table() {
    let project = Project::new("format: run 1\n");
    project.write("edit.sed", "s/a/b/\n");
    project.write("cases/in put", "a\n");
    project.write("cases/expected", "b\n");
    project.write(
        "cases/own.run",
        "format: run 2\nsource: test\ncase: edits\nargs: -f script\n\
         file script: < ../edit.sed\nstdin: < 'in put'\nstdout: < expected\n",
    );
    assert_eq!(project.results("--sed sed"), ["own::edits passed"]);
    project.write("edit.sed", "s/a/c/\n");
    assert_eq!(project.results("--sed sed"), ["own::edits failed"]);

    assert_eq!(
        project.run("--sed sed --record --reference test").status,
        101
    );
    assert_eq!(project.read("cases/expected"), "b\n");
}

#[test]
fn version_1_reads_a_less_than_sign_as_text() {
    let project = Project::new("format: run 1\nsource: test\ncase: c\nstdin: < a\nstdout: '<a'\n");
    assert_eq!(project.results("--sed ./cat"), ["t::c passed"]);
}

#[test]
fn a_malformed_table_is_named_with_its_line() {
    for (version, field, message) in [
        (1, "profiles: posix", "t.run:4: `profiles:` needs version 2"),
        (2, "profiles: sun", "t.run:4: `sun` is no profile"),
        (2, "tests: nothing", "t.run:4: `nothing` is not in the list"),
        (2, "stdin: < missing", "t.run:4: missing: No such file"),
        (2, "stdin: <a>", "t.run:4: expected `< PATH`"),
        (2, "mode f: 644", "t.run:4: a mode needs version 3"),
        (2, "file-size-limit: 0", "t.run:4: `file-size-limit:` needs"),
        (2, "interpretation: x", "t.run:4: `interpretation:` needs"),
        (3, "mode f: 9", "t.run:4: a mode is an octal number"),
        (3, "mode f: 644", "t.run:3: f has a mode, but is no file"),
        (3, "file-size-limit: 1", "t.run:4: the limit is a number"),
        (4, "", "t.run:1: expected `format: run N`"),
    ] {
        let project = Project::new(&format!(
            "format: run {version}\nsource: test\ncase: c\n{field}\n"
        ));
        let run = project.run("--sed ./cat");
        assert_eq!(run.status, 2);
        assert!(run.stderr.contains(message), "{run:?}");
    }
}

#[test]
fn recording_fills_in_values_and_keeps_the_rest() {
    let table = "format: run 2\nsource: test\n# Stays.\ncase: c\nargs: p\nstdin: \"a\\n\"\n";
    let project = Project::new(table);
    let rows = |answer| {
        format!("format: regex 2\nsource: test\nrow B 'b*c' abc {answer}  bre-star list\n")
    };
    project.write("r.regex", &rows("NOMATCH"));
    assert_eq!(project.run("--sed sed --record --reference test").status, 0);
    assert_eq!(
        project.read("t.run"),
        format!("{table}stdout:\n  | a\n  | a\n")
    );
    assert_eq!(project.read("r.regex"), rows("(1,3)"));
}

#[test]
fn recording_keeps_a_byte_order_mark_and_crlf() {
    let table = "\u{feff}format: run 2\r\nsource: test\r\ncase: c\r\nargs: p\r\nstdin: \"a\\n\"";
    let project = Project::new(table);
    let rows =
        |answer| format!("\u{feff}format: regex 2\r\nsource: test\r\nrow B b ab {answer}\r\n");
    project.write("r.regex", &rows("NOMATCH"));
    assert_eq!(project.run("--sed sed --record --reference test").status, 0);
    let added = "\r\nstdout:\r\n  | a\r\n  | a\r\n";
    assert_eq!(project.read("t.run"), format!("{table}{added}"));
    assert_eq!(project.read("r.regex"), rows("(1,2)"));
    assert_eq!(project.run("--sed sed").status, 0);
}

#[test]
fn recording_knows_a_sed_by_its_version_or_says_what_to_do() {
    let project = Project::new("format: run 1\nsource: maker sed 1.2\ncase: c\n");
    for (banner, status) in [
        ("sed (maker sed) 1.2", 0),
        ("sed 1.2 (maker)", 0),
        ("sed 1.3 (maker)", 2),
        ("no name", 2),
    ] {
        project.write_sed("sed", &format!("[ $# = 0 ] || echo '{banner}'"));
        let run = project.run("--sed ./sed --record");
        assert_eq!(run.status, status, "{run:?}");
        let advises = run.stderr.contains("--reference") && run.stderr.contains("`maker sed 1.2`");
        assert_eq!(advises, status == 2, "{run:?}");
    }
}

#[test]
fn a_mode_is_set_and_must_stay_unless_the_case_says_otherwise() {
    let table = "format: run 3\nsource: test\ncase: c\nfile d/f: a\nmode d/f: 0\nmode d: 750\n";
    let project = Project::new(table);
    project.write_sed("chmod", "chmod 640 d/f");
    assert_eq!(
        project.results("--sed ./cat --sed ./chmod"),
        ["t::c passed", "t::c failed"]
    );
    project.run("--sed ./chmod --record --reference test");
    assert_eq!(
        project.read("t.run"),
        format!("{table}after mode d/f: 640\n")
    );
    assert_eq!(
        project.results("--sed ./cat --sed ./chmod"),
        ["t::c failed", "t::c passed"]
    );
}

#[test]
fn a_write_beyond_the_size_limit_fails_without_a_signal() {
    let project = Project::new(&format!(
        "format: run 3\nsource: test\ncase: c\nfile-size-limit: 512\nstdin: {}\n\
         stderr: *\nstatus: 1\nafter out: {}\n",
        "x".repeat(513),
        "x".repeat(512)
    ));
    project.write_sed("sed", "exec cat >out");
    assert_eq!(project.results("--sed ./sed"), ["t::c passed"]);
}
