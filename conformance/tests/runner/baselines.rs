use crate::project::{Project, TWO_CASES};

const HEADER: &str = "# format: baseline 2\n";

/// The entries of a baseline, without their manners.
fn entries(project: &Project, name: &str) -> Vec<String> {
    let text = project.read(name);
    let lines = text.strip_prefix(HEADER).unwrap().lines();
    lines
        .map(|line| line.split(" fails=").next().unwrap().to_owned())
        .collect()
}

#[test]
fn only_a_new_failure_fails_the_run() {
    let project = Project::new(TWO_CASES);
    assert_eq!(project.run("--sed ./cat").status, 101);
    assert_eq!(project.run("--sed ./cat --write-baseline known").status, 0);
    // Stored baselines hold this sum, so it may never change.
    let entry = "t::doubles fails=stdout:63849a18\n";
    assert_eq!(project.read("known"), format!("{HEADER}{entry}"));
    assert_eq!(project.run("--sed ./cat --baseline known").status, 0);

    project.write_sed("other", r#"[ $# = 0 ] || exec cat"#);
    let args = "--sed ./other --baseline known";
    assert_eq!(project.run(args).status, 101);
    assert_eq!(
        project.results(args),
        ["t::copies failed", "t::doubles known-failure"]
    );
}

#[test]
fn a_case_that_now_passes_is_named() {
    let project = Project::new(TWO_CASES);
    project.write("known", "t::copies\nt::doubles\n");
    let run = project.run("--sed ./cat --baseline known");
    assert_eq!(run.status, 0);
    assert!(
        run.stdout
            .ends_with("can leave the baseline:\n    t::copies\n"),
        "{run:?}"
    );
}

#[test]
fn a_matrix_keeps_its_seds_apart() {
    let project = Project::new(TWO_CASES);
    project.write_sed("mute", ":");
    let seds = "--sed ./mute --sed ./cat";
    project.run(&format!("{seds} --write-baseline known"));
    let expected = [
        "t::copies sed=./mute",
        "t::doubles sed=./cat",
        "t::doubles sed=./mute",
    ];
    assert_eq!(entries(&project, "known"), expected);
    // A part of the matrix rewrites only its own entries.
    project.run("--sed ./mute --write-baseline known");
    assert_eq!(entries(&project, "known"), expected);
    assert_eq!(project.run(&format!("{seds} --baseline known")).status, 0);
    project.write_sed("cat", ":");
    assert_eq!(project.run(&format!("{seds} --baseline known")).status, 101);
}

#[test]
fn an_odd_name_is_read_back() {
    let project = Project::new(&TWO_CASES.replace("doubles", "it's#\\\"é"));
    project.write("# two words.run", TWO_CASES);
    project.run("--sed ./cat --write-baseline known");
    assert_eq!(project.run("--sed ./cat --baseline known").status, 0);
}

#[test]
fn a_baseline_that_cannot_be_used_is_status_2() {
    let project = Project::new(TWO_CASES);
    project.write("later", "# format: baseline 3\n");
    project.write("prose", "some words\n");
    for name in ["missing", "later", "prose"] {
        let run = project.run(&format!("--sed ./cat --baseline {name}"));
        assert_eq!(run.status, 2);
        assert!(run.stderr.contains(name), "{run:?}");
    }
}

#[test]
fn another_failure_of_a_listed_case_is_new() {
    let project = Project::new(TWO_CASES);
    let seds = [
        "cat",
        "echo other",
        "cat; : >stray",
        "cat; echo text >stray",
        "cat; exit 1",
        "cat; exit 2",
        "cat; echo warning >&2",
        "kill -KILL $$",
        "exec yes",
    ];
    for known in seds {
        project.write_sed("sed", known);
        project.run("--sed ./sed --write-baseline known doubles");
        for found in seds {
            project.write_sed("sed", found);
            let run = project.run("--sed ./sed --baseline known doubles");
            let expected = if found == known { 0 } else { 101 };
            assert_eq!(run.status, expected, "{known}, then {found}");
            assert_eq!(
                run.stdout.contains("otherwise than the baseline"),
                found != known
            );
        }
    }
}

#[test]
fn another_wrong_match_of_a_listed_row_is_new() {
    let project = Project::new("format: run 1\n");
    project.write(
        "r.regex",
        "format: regex 1\nsource: test\nrow B '\\(b\\)' abc (1,2)(1,2)\n",
    );
    let seds = [
        ":",
        r"printf '\1a\1a\1bc\n'",
        r"printf 'a\1b\1\1c\n'",
        r"printf 'a\1b\1c\1c\n'",
        "echo x",
    ];
    for known in seds {
        project.write_sed("sed", known);
        project.run("--sed ./sed --write-baseline known");
        for found in seds {
            project.write_sed("sed", found);
            let status = project.run("--sed ./sed --baseline known").status;
            assert_eq!(status == 0, found == known, "{known}, then {found}");
        }
    }
}

#[test]
fn what_differs_from_run_to_run_is_the_same_failure() {
    let project = Project::new(TWO_CASES);
    project.write_sed("sed", "cat; : >temporary$$; echo $$ >&2");
    project.run("--sed ./sed --write-baseline known");
    assert_eq!(project.run("--sed ./sed --baseline known").status, 0);
}

#[test]
fn version_1_accepts_any_failure_however_it_was_saved() {
    let project = Project::new(TWO_CASES);
    project.write_sed("mute", ":");
    for text in [
        "# format: baseline 1\nt::doubles\n",
        "\u{feff}# format: baseline 1\r\nt::doubles\r\n",
        "\u{feff}t::doubles",
    ] {
        project.write("known", text);
        let args = "--sed ./mute --sed ./cat --baseline known doubles";
        assert_eq!(project.run(args).status, 0, "{text:?}");
    }
}

#[test]
fn writing_under_a_filter_keeps_the_entries_that_did_not_run() {
    let project = Project::new(TWO_CASES);
    let old = "# format: baseline 1\nt::copies\nt::doubles\nt::removed\nunloaded::case\n";
    project.write("known", old);
    project.run("--sed ./cat --baseline known --write-baseline copy copies");
    assert_eq!(entries(&project, "copy"), ["t::doubles", "unloaded::case"]);
    project.run("--sed ./cat --write-baseline known doubles");
    assert_eq!(
        entries(&project, "known"),
        ["t::copies", "t::doubles", "unloaded::case"]
    );
    assert_eq!(project.read("known").matches("fails=").count(), 1);
}

#[test]
fn a_damaged_baseline_is_not_written_over() {
    let project = Project::new(TWO_CASES);
    for damaged in [
        &format!("{HEADER}t::copies\n<<<<<<< ours\n"),
        "t::copies\nsome words\n",
        "t\0:\0:\0c\0\n\0",
    ] {
        project.write("known", damaged);
        assert_eq!(project.run("--sed ./cat --write-baseline known").status, 2);
        assert_eq!(project.read("known"), damaged);
    }
}

#[test]
fn a_comment_in_another_encoding_or_a_part_of_a_matrix_loses_no_entry() {
    let project = Project::new(TWO_CASES);
    std::fs::write(
        project.path("known"),
        b"# caf\xe9\nt::copies\nt::doubles sed=other\n",
    )
    .unwrap();
    project.run("--sed ./cat --write-baseline known");
    let expected = ["t::copies", "t::doubles sed=./cat", "t::doubles sed=other"];
    assert_eq!(entries(&project, "known"), expected);
}
