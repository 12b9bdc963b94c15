use std::process::Command;

use serde_json::Value;

use crate::project::{Project, TWO_CASES};

/// What would end or corrupt an element, a string, a line of TAP or a block of code.
const HOSTILE: &str =
    r#"printf '\0\1\33[31m\377\303\357\277\277]]></failure>&"\r\nok 9\nBail out!\n```\n\302\205'"#;

fn hostile_project() -> Project {
    let project = Project::new(&TWO_CASES.replace("doubles", "<&\"#SKIP\u{1}"));
    project.write(
        "r.regex",
        "format: regex 1\nsource: test\nrow B a a (0,1)\n",
    );
    project.write_sed(
        "noisy",
        &format!("{HOSTILE}; {HOSTILE} >&2; {HOSTILE} > \"$({HOSTILE} | tr -d '/\\0')\""),
    );
    project.write_sed("crash<&", &format!("{HOSTILE} >&2; kill -KILL $$"));
    project
}

const HOSTILE_SEDS: &str = "--sed ./noisy --sed ./crash<&";

#[test]
fn the_files_stay_valid_whatever_a_sed_prints() {
    let project = hostile_project();
    let run = project.run(&format!(
        "{HOSTILE_SEDS} --junit out/x --json out/j --markdown out/m"
    ));
    assert_eq!(run.status, 101);

    let xml = project.read("out/x");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let count = |name| {
        document
            .descendants()
            .filter(|node| node.has_tag_name(name))
            .count()
    };
    assert_eq!(
        [count("testsuite"), count("testcase"), count("failure")],
        [2, 6, 6]
    );
    assert_eq!(document.root_element().attribute("failures"), Some("6"));

    let report: Value = serde_json::from_str(&project.read("out/j")).unwrap();
    assert_eq!(report["version"], 1);
    assert_eq!(report["runs"][1]["sed"], "./crash<&");
    assert_eq!(report["runs"][1]["score"]["failed"], 3);

    let page = project.read("out/m");
    assert!(!page.contains(|c: char| c.is_control() && c != '\n'));
    let mut open_fence = None;
    for line in page.lines() {
        match open_fence {
            None if line.starts_with("```") => {
                open_fence = Some(line.trim_end_matches(char::is_alphabetic))
            }
            None => assert!(!line.contains("</failure>"), "{line}"),
            Some(fence) if line.starts_with(fence) => open_fence = None,
            Some(_) => {}
        }
    }
    assert_eq!(open_fence, None);
}

#[test]
fn tap_is_all_that_is_on_standard_output() {
    let run = hostile_project().run(&format!("{HOSTILE_SEDS} --tap"));
    let lines: Vec<&str> = run
        .stdout
        .lines()
        .filter(|line| !line.starts_with("# "))
        .collect();
    assert_eq!(lines[..2], ["TAP version 13", "1..6"]);
    assert_eq!(lines.len(), 8);
    for (line, number) in lines[2..].iter().zip(1..) {
        assert!(line.starts_with(&format!("not ok {number} - ")), "{line}");
        assert!(!line.replace(r"\#", "").contains('#'), "{line}");
    }
}

#[test]
fn json_events_are_all_that_is_on_standard_output() {
    let run = hostile_project().run("--sed ./noisy --format json");
    let events: Vec<Value> = run
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(events.last().unwrap()["failed"], 3);
}

#[test]
fn a_known_failure_turns_no_report_red() {
    let project = Project::new(TWO_CASES);
    project.write("known", "t::doubles\n");
    let run = project.run("--sed ./cat --baseline known --tap --junit x");
    assert!(
        run.stdout.contains("\nnot ok 2 - t::doubles # TODO"),
        "{run:?}"
    );
    assert!(
        project
            .read("x")
            .contains(r#"tests="2" failures="0" errors="0" skipped="1""#)
    );
}

#[test]
fn a_broken_statement_comes_with_its_smallest_case_as_a_command() {
    let project = Project::new("");
    let run = project.run_corpus("--sed ./cat --profile posix --json j posix-lines::");
    assert!(
        run.stdout
            .contains("Broken: command-p (XCU sed, Editing Commands in sed)")
    );
    let report: Value = serde_json::from_str(&project.read("j")).unwrap();
    let statements = report["runs"][0]["requirements"].as_array().unwrap();
    let failure =
        |id: &str| &statements.iter().find(|s| s["id"] == id).unwrap()["smallest_failure"];
    assert!(failure("default-output").is_null());
    assert_eq!(failure("command-p")["name"], "posix-lines::p");

    let command = failure("command-p")["command"].as_str().unwrap();
    let output = Command::new("sh").args(["-c", command]).output().unwrap();
    assert_eq!(output.stdout, b"a\nb\n");
}

#[test]
fn a_report_that_cannot_be_written_is_status_2_and_loses_no_other() {
    let project = Project::new(TWO_CASES);
    assert_eq!(
        project.run("--sed ./cat --junit t.run/x --json j").status,
        2
    );
    assert!(project.read("j").contains("t::copies"));
}

#[test]
fn only_a_single_suite_counts_its_skipped_tests() {
    let project = Project::new(TWO_CASES);
    project.run("--sed ./cat --junit junit.xml");
    let xml = project.read("junit.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let names: Vec<_> = document
        .root_element()
        .attributes()
        .map(|a| a.name())
        .collect();
    assert_eq!(names, ["name", "tests", "failures", "errors"]);
}

#[test]
fn an_interpretation_is_counted_apart_and_breaks_no_statement() {
    let table = (TWO_CASES.replace("run 1", "run 3"))
        .replace("case: copies", "case: copies\ntests: command-p")
        .replace(
            "case: doubles",
            "case: doubles\ntests: command-p\ninterpretation: XCU sed: a reading",
        );
    let project = Project::new(&table);
    let run = project.run("--sed ./cat --profile posix --json report.json");
    for part in [
        "1 of 1 statements",
        "1 of the 1 cases that the text requires",
        "0 of the 1 cases that rest on an interpretation",
        "Read otherwise: XCU sed: a reading\n    t::doubles\n",
    ] {
        assert!(run.stdout.contains(part), "{part}: {run:?}");
    }
    let report: serde_json::Value = serde_json::from_str(&project.read("report.json")).unwrap();
    let run = &report["runs"][0];
    let failed =
        ["score", "required", "interpretations"].map(|score| run[score]["failed"].as_u64());
    assert_eq!(failed, [1, 0, 1].map(Some));
    assert_eq!(run["cases"][1]["interpretation"], "XCU sed: a reading");
}
