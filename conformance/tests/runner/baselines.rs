use crate::project::{Project, TWO_CASES};

#[test]
fn only_a_new_failure_fails_the_run() {
    let project = Project::new(TWO_CASES);
    assert_eq!(project.run("--sed ./cat").status, 101);
    assert_eq!(project.run("--sed ./cat --write-baseline known").status, 0);
    assert_eq!(project.read("known"), "# format: baseline 1\nt::doubles\n");
    assert_eq!(project.run("--sed ./cat --baseline known").status, 0);

    project.write_sed("mute", ":");
    let args = "--sed ./mute --baseline known";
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
    let expected = "t::copies sed=./mute\nt::doubles sed=./cat\nt::doubles sed=./mute\n";
    assert_eq!(
        project.read("known"),
        format!("# format: baseline 1\n{expected}")
    );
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
    project.write("later", "# format: baseline 2\n");
    project.write("prose", "some words\n");
    for name in ["missing", "later", "prose"] {
        let run = project.run(&format!("--sed ./cat --baseline {name}"));
        assert_eq!(run.status, 2);
        assert!(run.stderr.contains(name), "{run:?}");
    }
}
