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
        (
            3,
            "",
            "t.run:1: expected `format: run 1` or `format: run 2`",
        ),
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
