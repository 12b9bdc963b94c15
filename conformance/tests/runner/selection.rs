use crate::project::{Project, TWO_CASES};

#[test]
fn selecting_no_case_is_status_2() {
    let project = Project::new(TWO_CASES);
    for args in [
        "no-such-case",
        "--skip t::",
        "--profile sun",
        "--sed ./t.run",
    ] {
        let run = project.run(&format!("--sed ./cat {args}"));
        assert_eq!(run.status, 2, "{args}");
        assert!(run.stderr.starts_with("sed-conformance: "), "{run:?}");
    }
}

#[test]
fn the_start_of_a_topic_selects_only_such_topics() {
    let run = Project::new("").run_corpus("--list posix-");
    assert!(run.stdout.lines().count() > 100);
    assert!(run.stdout.lines().all(|line| line.starts_with("posix-")));
}

#[test]
fn a_filter_does_not_match_the_name_of_a_sed() {
    let project = Project::new(TWO_CASES);
    project.write_sed("doubles", "exec cat");
    let seds = "--sed ./cat --sed ./doubles";
    assert_eq!(
        project.results(&format!("{seds} doubles")),
        ["t::doubles failed"; 2]
    );
    assert_eq!(
        project.results(&format!("{seds} --skip doubles")),
        ["t::copies passed"; 2]
    );
}

#[test]
fn each_profile_judges_a_failure_in_its_own_way() {
    let project = Project::new(
        "format: run 2\nsource: test\nprofiles: posix gnu exact-sed\n\
         case: wording\nargs: 1\nstderr: other\nstatus: 1\n\
         case: status\nargs: 7\nstderr: *\nstatus: 1\n\
         case: success\nargs: 0\nstderr: *\nstatus: 1\n\
         case: warning\nargs: 0\n",
    );
    project.write_sed("fails", "echo oops >&2; exit $1");
    let passed = |profile| {
        let mut results = project.results(&format!("--sed ./fails --profile {profile}"));
        results.retain(|result| result.ends_with("passed"));
        results
    };
    assert_eq!(
        passed("posix"),
        ["t::wording passed", "t::status passed", "t::warning passed"]
    );
    assert_eq!(passed("gnu"), ["t::wording passed"]);
    assert!(passed("exact-sed").is_empty());
}

#[test]
fn a_profile_chooses_the_dialect_through_the_environment() {
    let project = Project::new(
        "format: run 2\nsource: test\n\
         case: p\nprofiles: posix\nstdout: posix1\n\
         case: m\nprofiles: macos\nstdout: macos\n\
         case: own\n",
    );
    project.write_sed("tells", r#"printf %s "$SED_DIALECT$POSIXLY_CORRECT$*""#);
    assert_eq!(
        project.results("--sed ./tells --profile posix --profile macos"),
        [
            "t::p passed",
            "t::own passed",
            "t::m passed",
            "t::own passed"
        ]
    );
}

#[test]
fn exact_sed_must_pass_a_posix_case_in_both_dialects() {
    let project = Project::new("format: run 2\nsource: test\nprofiles: posix exact-sed\ncase: c\n");
    project.write_sed("default-only", r#"test -z "$SED_DIALECT""#);
    project.write_sed("posix-only", r#"test -n "$SED_DIALECT""#);
    assert_eq!(
        project.results("--sed ./default-only --sed ./posix-only --sed ./cat"),
        ["t::c failed", "t::c failed", "t::c passed"]
    );
}

#[test]
fn the_sed_s_own_arguments_come_first_and_are_in_the_command() {
    let project = Project::new(
        "format: run 1\nsource: test\ncase: c\nargs: p\nstdout: \"--help -n --tap p\\n\"\n",
    );
    project.write_sed("sed", r#"printf '%s\n' "$*""#);
    let args = "--sed ./sed --sed-arg --help --sed-arg=-n";
    assert_eq!(
        project.results(&format!("{args} --sed-arg --tap")),
        ["t::c passed"]
    );
    assert!(project.run(args).stdout.contains("sed --help -n p\n"));
}

#[test]
fn another_sed_is_told_that_the_default_profile_is_not_for_it() {
    let project = Project::new("format: run 1\n");
    project.write_sed("ours", "echo 'sed (exact-sed) 1'");
    for (args, is_told) in [
        ("./cat", true),
        ("./cat --profile exact-sed", false),
        ("./ours", false),
    ] {
        let run = project.run_corpus(&format!("posix-hold:: --sed {args}"));
        assert_eq!(run.stderr.contains("not meant for ./"), is_told, "{run:?}");
    }
}

#[test]
fn a_case_in_the_c_locale_cannot_reach_the_host_s_archive_of_locales() {
    let project = Project::new(
        "format: run 1\nsource: test\ncase: c\nstdout: /dev/null\ncase: utf8\nenv: LC_ALL=C.UTF-8\n",
    );
    project.write_sed("sed", r#"printf %s "$LOCPATH""#);
    assert_eq!(
        project.results("--sed ./sed"),
        ["t::c passed", "t::utf8 passed"]
    );
}
