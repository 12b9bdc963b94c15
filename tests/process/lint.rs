//! The lint's page and its log. What each finding says is in the corpus.

use crate::scratch::{SED, Scratch, finish, job, text};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Output;

const PAGE: &str = include_str!("../../docs/lint.md");

fn objects(lines: &[u8]) -> Vec<Value> {
    let parse = |line| serde_json::from_str(line).expect("a whole JSON object");
    text(lines).lines().map(parse).collect()
}

fn codes(findings: &[Value]) -> Vec<&str> {
    (findings
        .iter()
        .map(|finding| finding["code"].as_str().expect("a code")))
    .collect()
}

/// The severity, code, example and fix in each row of the page's last two tables.
fn documented() -> Vec<[String; 4]> {
    let (_, tables) = PAGE.split_once("## Mistakes").expect("the mistakes");
    let (mistakes, portability) = tables.split_once("## Portability").expect("the others");
    let rows = |severity: &'static str, table: &'static str| {
        let rows = table.lines().filter_map(|row| row.strip_prefix("| `"));
        rows.map(move |row| {
            let cells: Vec<_> = row.trim_end_matches(" |").split(" | ").collect();
            [severity, cells[0], cells[2], cells[3]]
                .map(|cell| cell.trim_matches('`').replace(r"\|", "|"))
        })
    };
    rows("mistake", mistakes)
        .chain(rows("portability", portability))
        .collect()
}

/// Runs a command of the page with more options.
fn run_documented(command: &str, options: &str) -> Output {
    let command = command.replacen("sed", &format!("sed {options}"), 1);
    let scratch = Scratch::with("f", "a\n");
    let mut bash = scratch.command("bash");
    bash.args(["-c", &command]);
    finish(job(bash))
}

#[test]
fn the_page_and_the_man_page_list_every_code() {
    let refusal = text(&Scratch::new().sed(&["--lint-allow=none", "p"]).stderr);
    let (_, names) = refusal.split_once("possible values: ").expect("the list");
    let names: BTreeSet<_> = names.trim_end_matches([']', '\n']).split(", ").collect();
    let rows = documented();
    let listed = rows
        .iter()
        .flat_map(|[severity, code, ..]| [&severity[..], code]);
    assert_eq!(listed.collect::<BTreeSet<_>>(), names);
    let man = text(&Scratch::new().sed(&["--generate=man"]).stdout).replace(r"\-", "-");
    assert_eq!(names.iter().find(|&name| !man.contains(name)), None);
}

#[test]
fn each_example_raises_its_code_and_its_fix_raises_none() {
    for [severity, code, example, fix] in documented() {
        let findings = objects(&run_documented(&example, "--lint-format=json").stdout);
        assert_eq!(codes(&findings), [&code], "{example}");
        assert_eq!(findings[0]["severity"], severity, "{example}");
        let names_macos = findings[0]["message"].to_string().contains("macOS");
        assert_eq!(names_macos, severity == "portability", "{example}");
        let fixed = run_documented(&fix, "--lint");
        assert_eq!(
            (text(&fixed.stdout), fixed.status.code()),
            (String::new(), Some(0)),
            "{fix}"
        );
    }
}

#[test]
fn the_macos_dialect_refuses_just_what_the_lint_says_that_macos_does() {
    for [severity, code, example, fix] in documented() {
        // These three can fail later, on what macOS takes for the script or a file.
        if severity == "portability"
            && !matches!(
                &code[..],
                "gnu-in-place" | "unfinished-text" | "attached-file-name"
            )
        {
            let said = text(&run_documented(&example, "--lint-format=line").stdout);
            let runs = |command| run_documented(command, "--dialect=macos").status.success();
            assert_eq!(runs(&example), !said.contains("macOS refuses"), "{example}");
            assert!(runs(&fix), "{fix}");
        }
    }
}

fn logged(scratch: &Scratch, log: &str, arguments: &[&str]) -> Output {
    let mut command = scratch.command(SED);
    command.env("SED_LINT_LOG", log).env("pw", "hunter2");
    command.args(arguments);
    finish(job(command))
}

#[test]
fn the_log_has_the_findings_of_a_run_that_is_otherwise_as_usual() {
    for (arguments, expected) in [
        (&["s/a/b/", "f"][..], &[][..]),
        (&[r"s/a\+/b/;q5", "f"], &["gnu-operator", "number-argument"]),
        (&["--dialect=macos", "z", "f"], &["gnu-command"]),
        (&["z", "missing"], &["gnu-command"]),
        (
            &["-iE", r"s/(a)/\1/", "f"],
            &["option-as-suffix", "ere-operator"],
        ),
        (&["s/a/b", "f"], &["invalid-script"]),
        (&["--lint", "z"], &["gnu-command"]),
        (&["--lint-files", "f"], &["one-line-text"]),
    ] {
        let scratch = Scratch::with("f", "aa\n");
        assert_eq!(logged(&scratch, "log", arguments), scratch.sed(arguments));
        let findings = objects(&scratch.read("log"));
        assert_eq!(codes(&findings), expected);
        let folder = scratch.path("").canonicalize().expect("the folder");
        for finding in findings {
            assert_eq!(finding["command"], json!([&["sed"], arguments].concat()));
            assert_eq!(finding["folder"], json!(folder));
        }
        let log = fs::metadata(scratch.path("log")).expect("the log");
        assert_eq!(log.permissions().mode() & 0o077, 0);
    }
}

#[test]
fn a_script_on_standard_input_is_logged_and_still_runs() {
    let scratch = Scratch::with("f", "aa\n");
    assert_eq!(
        scratch.shell(r"printf %s 's/a\+/b/' | SED_LINT_LOG=log sed -f - f"),
        "b\n"
    );
    assert_eq!(codes(&objects(&scratch.read("log"))), ["gnu-operator"]);
}

#[test]
fn parallel_runs_keep_their_lines_together() {
    const RUNS: usize = 24;
    const FINDINGS: usize = 300;
    let scratch = Scratch::with("s", "z\n".repeat(FINDINGS));
    let runs = format!(
        "for n in $(seq {RUNS}); do SED_LINT_LOG=log sed --work-limit=$n -f s & done; wait"
    );
    assert_eq!(scratch.shell(&runs), "");
    let findings = objects(&scratch.read("log"));
    let runs = findings.chunk_by(|a, b| a["command"] == b["command"]);
    assert_eq!(runs.map(<[_]>::len).collect::<Vec<_>>(), [FINDINGS; RUNS]);
}

#[test]
fn a_log_that_cannot_be_written_changes_nothing() {
    let scratch = Scratch::with("f", "aa\n");
    assert_eq!(scratch.shell("mkfifo pipe; mkdir folder"), "");
    let arguments = [r"s/a\+/b/", "f"];
    for log in ["missing/log", "folder", "pipe", ""] {
        assert_eq!(
            logged(&scratch, log, &arguments),
            scratch.sed(&arguments),
            "{log}"
        );
    }
    let limited = r"ulimit -f 0; SED_LINT_LOG=log sed 's/a\+/b/' f; echo $?";
    assert_eq!(scratch.shell(limited), "b\n0\n");
}

#[test]
fn a_value_is_never_logged_or_shown() {
    for (options, shown) in [
        (&["--arg", "pw=hunter2"][..], &["--arg", "pw"][..]),
        (&["--arg=pw=hunter2"], &["--arg=pw"]),
        (&["--arg", "pw=a=hunter2"], &["--arg", "pw"]),
        (&["--arg-env", "pw"], &["--arg-env", "pw"]),
        (&["--arg-e=pw"], &["--arg-e=pw"]),
        (&["--arg-file", "pw=hunter2"], &["--arg-file", "pw"]),
        (&["--arg-f=pw=hunter2"], &["--arg-f=pw"]),
        (&["--", "--arg", "pw=hunter2"], &["--", "--arg", "pw"]),
        (&["--", "--ar=pw=hunter2"], &["--", "--ar=pw"]),
        (&["--", "--arg", "pw", "hunter2"], &["--", "--arg"]),
    ] {
        let scratch = Scratch::with("hunter2", "hunter2");
        let before = ["--lint", "-e", r"s/${pw}\+/${pw}\n/"];
        let output = logged(&scratch, "log", &[&before, options].concat());
        let log = scratch.read("log");
        assert_eq!(
            objects(&log)[0]["command"],
            json!([&["sed"][..], &before, shown].concat())
        );
        assert!(
            !text(&[log, output.stdout].concat()).contains("hunter2"),
            "{options:?}"
        );
    }
    let scratch = Scratch::with(
        "s",
        "#!/usr/bin/env -S sed --arg pw=hunter2 -i -f\ns/a/${pw}/\n",
    );
    for format in ["--lint-format=text", "--lint-format=json"] {
        let said = text(&scratch.sed(&["--lint-files", format, "s"]).stdout);
        assert!(
            said.contains("gnu-in-place") && !said.contains("hunter2"),
            "{said}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_log_names_the_caller_and_none_of_its_values() {
    let scratch = Scratch::with("plain", "sed z; :");
    scratch.write("valued", r#"sed --arg pw="$1" z; :"#);
    let calls = r#"export SED_LINT_LOG=log; sh plain one; sh valued hunter2
        sh -c 'sed z; sed --arg pw=hunter2 z; :'"#;
    assert_eq!(scratch.shell(calls), "");
    let findings = objects(&scratch.read("log"));
    assert_eq!(
        Value::from_iter(findings.iter().map(|finding| finding["caller"].clone())),
        json!([
            ["sh", "plain", "one"],
            ["sh", "valued"],
            ["sh", "-c", "sed z; sed "],
            ["sh"]
        ])
    );
}

#[test]
fn the_advice_for_line_zero_gives_a_script_that_runs() {
    let scratch = Scratch::with("f", "x\na\na\n");
    let said = text(&scratch.sed(&["--lint", "0,/a/s//b/"]).stdout);
    assert!(
        said.contains("1,/re/ with each empty regex written out"),
        "{said}"
    );
    assert_eq!(
        scratch.shell("sed --dialect=macos '1,/a/s/a/b/' f"),
        "x\nb\na\n"
    );
}

#[test]
fn a_sarif_log_keeps_names_and_scripts_as_text() {
    let scratch = Scratch::with("a b#.sh", "sed 's/é[0-9]{2}//'\nsed 'b[a](b)'\n");
    let output = scratch.sed(&[
        "--lint-files",
        "--lint-format=sarif",
        "./a b#.sh",
        "missing",
    ]);
    let [log] = &objects(&output.stdout)[..] else {
        panic!("one document");
    };
    let (run, results) = (&log["runs"][0], &log["runs"][0]["results"]);
    assert_eq!(
        (&log["version"], output.status.code()),
        (&json!("2.1.0"), Some(4))
    );
    assert_eq!(
        run["invocations"],
        json!([{ "executionSuccessful": false }])
    );
    assert_eq!(
        results[0]["locations"][0]["physicalLocation"],
        json!({
            "artifactLocation": { "uri": "a%20b%23.sh" },
            "region": { "startLine": 1, "startColumn": 14, "endColumn": 17 },
        })
    );
    for (index, code, words) in [
        (0, "ere-operator", "`{{2}}' is"),
        (1, "invalid-script", r"`\[a\](b)'"),
    ] {
        let result = &results[index];
        let rule = &run["tool"]["driver"]["rules"]
            [result["ruleIndex"].as_u64().expect("an index") as usize];
        assert_eq!(
            [&result["ruleId"], &rule["id"], &result["level"]],
            [code, code, "error"]
        );
        assert!(
            result["message"]["text"]
                .as_str()
                .is_some_and(|text| text.contains(words)),
            "{result}"
        );
    }
}

#[test]
fn a_long_command_is_cut_in_the_log() {
    let scratch = Scratch::new();
    logged(&scratch, "log", &[&format!("z;{}", "p;".repeat(5000))]);
    let log = scratch.read("log");
    assert_eq!(objects(&log)[0]["command_is_cut"], true);
    assert!(log.len() < 5000);
}

#[test]
fn every_finding_in_a_long_script_has_its_place() {
    const RULES: usize = 5000;
    let scratch = Scratch::with("lines", "p;z\n".repeat(RULES));
    scratch.write("line", "p;z;".repeat(RULES));
    let output = scratch.sed(&["--lint-format=json", "--lint-files", "lines", "line"]);
    let place = |finding: &Value| json!([finding["line"], finding["column"]]);
    let expected = (0..RULES).map(|n| json!([n + 1, 3]));
    let expected = expected.chain((0..RULES).map(|n| json!([1, 4 * n + 3])));
    assert!(objects(&output.stdout).iter().map(place).eq(expected));
}
