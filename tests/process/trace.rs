//! The trace tells the truth, changes nothing, and cannot be subverted by its input.

use crate::scratch::{SED, Scratch, text};
use quickcheck::{Arbitrary, Gen, QuickCheck};
use serde_json::Value;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

const ATOMS: [&str; 12] = [
    "a", "b*", "é", ".", "[ab]+", "a?", "(a|ab)", "(b)?", "(a*)*", r"\b", "$", "|",
];

#[derive(Clone, Debug)]
struct Edit {
    pattern: String,
    lines: Vec<String>,
    option: &'static str,
}

impl Arbitrary for Edit {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut some = |from: &[&str], most: u8| -> String {
            (0..u8::arbitrary(random) % most)
                .map(|_| *random.choose(from).expect("a choice"))
                .collect()
        };
        let pattern = format!(
            "({})({}){}",
            some(&ATOMS, 4),
            some(&ATOMS, 3),
            some(&["(a)?", r"\1", r"\2*", "b"], 3)
        );
        let lines = (0..12)
            .map(|_| some(&["a", "b", "ab", "é", " "], 6))
            .collect();
        Self {
            pattern,
            lines,
            option: if bool::arbitrary(random) {
                "--trace-regex"
            } else {
                "--trace-regex=steps"
            },
        }
    }
}

pub fn events(trace: &[u8]) -> Vec<Value> {
    let trace = str::from_utf8(trace).expect("UTF-8");
    trace
        .lines()
        .map(|line| serde_json::from_str(line).expect("a line of JSON"))
        .collect()
}

/// Does `s/…/<&|\1|\2>/g` on a line with nothing but the spans in the trace.
fn replay(line: &str, matches: impl Iterator<Item = Value>) -> String {
    let (mut edited, mut last_end) = (String::new(), None);
    for groups in matches {
        let span = |number: usize| {
            Some(groups[number][0].as_u64()? as usize..groups[number][1].as_u64()? as usize)
        };
        let whole = span(0).expect("the whole match");
        if last_end != Some(whole.end) {
            let [all, first, second] =
                [0, 1, 2].map(|number| span(number).map_or("", |span| &line[span]));
            edited += &format!(
                "{}<{all}|{first}|{second}>",
                &line[last_end.unwrap_or(0)..whole.start]
            );
        }
        last_end = Some(whole.end);
    }
    edited + &line[last_end.unwrap_or(0)..] + "\n"
}

#[test]
fn the_traced_spans_are_the_ones_that_the_edit_used() {
    fn property(
        Edit {
            pattern,
            lines,
            option,
        }: Edit,
    ) -> bool {
        let scratch = Scratch::with("f", lines.join("\n") + "\n");
        let script = format!(r"s/{pattern}/<&|\1|\2>/g");
        let (plain, traced) = (
            scratch.sed(&["-E", &script, "f"]),
            scratch.sed(&["-E", option, "--trace-format=json", &script, "f"]),
        );
        let events = events(&traced.stderr);
        let replayed = lines.iter().enumerate().map(|(index, line)| {
            let matches = events
                .iter()
                .filter(|event| event["event"] == "match" && event["line"] == index + 1);
            replay(line, matches.map(|event| event["groups"].clone()))
        });
        plain.status.success()
            && traced.status.success()
            && traced.stdout == plain.stdout
            && replayed.collect::<String>() == text(&plain.stdout)
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(10, 1))
        .tests(300)
        .quickcheck(property as fn(Edit) -> bool);
}

fn hostile_trace(format: &str) -> Vec<u8> {
    const HOSTILE: &[u8] = b"\x1B[2J\x07\r\x7F\xC2\x9B\xE2\x80\xAE\"&<\xFF";
    let scratch = Scratch::new();
    // The file systems of macOS refuse a name that is not UTF-8.
    let name =
        OsStr::from_bytes(&HOSTILE[..HOSTILE.len() - usize::from(cfg!(target_vendor = "apple"))]);
    std::fs::write(scratch.path("").join(name), [HOSTILE, b"\0\\\n"].concat()).expect("a file");
    let script = [
        br"/x\n/d;s/\(",
        &HOSTILE[..1],
        br"\[",
        &HOSTILE[2..],
        br"\).\\\1*//",
    ]
    .concat();
    let mut sed = scratch.command(SED);
    let output = sed
        .args(["--trace-regex=steps", format])
        .args((!format.ends_with("dot")).then_some("--trace-script=steps"))
        .arg(OsStr::from_bytes(&script))
        .arg(name)
        .output()
        .expect("sed runs");
    assert_eq!(
        (output.status.code(), &output.stdout[..]),
        (Some(0), &b"\n"[..])
    );
    output.stderr
}

#[test]
fn input_cannot_drive_the_terminal_or_break_a_format() {
    for format in [
        "--trace-format=text",
        "--trace-format=json",
        "--trace-format=dot",
    ] {
        let trace = hostile_trace(format);
        assert!(
            trace
                .iter()
                .all(|&byte| byte == b'\n' || matches!(byte, b' '..=b'~')),
            "{}",
            trace.escape_ascii()
        );
    }
    let events = events(&hostile_trace("--trace-format=json"));
    assert!(events.iter().all(|event| event["event"].is_string()));
    assert!(
        events
            .iter()
            .any(|event| event["text_hex"] == "1b5b324a070d7fc29be280ae22263cff005c")
    );
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_accepts_the_graph() {
    let scratch = Scratch::with("graph", hostile_trace("--trace-format=dot"));
    assert_eq!(
        scratch.shell("dot -Tsvg graph | grep -c '<title>cluster_'"),
        "2\n"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_trace_that_cannot_be_written_changes_nothing() {
    assert_eq!(
        Scratch::new().shell("echo a | sed --trace-file=/dev/full s/a/b/; echo $?"),
        "b\n0\n"
    );
}

#[test]
fn the_trace_file_is_never_one_that_the_run_uses() {
    for script in [
        "p <f",
        "'r f' g",
        "'0r f' g",
        "'R f' g",
        "'w ./f' g",
        "-f f g",
    ] {
        let scratch = Scratch::with("f", "p\n");
        assert_eq!(
            scratch.shell(&format!("sed --trace-file=f {script}; echo $?; cat f")),
            "sed: the trace would overwrite f, which this run uses\n1\np\n",
            "{script}"
        );
    }
}

#[test]
fn a_trace_that_nobody_reads_does_not_stop_the_edit() {
    let scratch = Scratch::with("f", "a\n".repeat(20_000));
    scratch.shell("sed -i --trace-regex s/a/b/ f 2>&1 | sed q");
    assert!(scratch.read("f") == b"b\n".repeat(20_000));
}

/// Rules of many kinds, and enough of them that the run indexes them by their literals.
fn rules() -> String {
    let literals: String = (0..30)
        .map(|number| format!("s/w{number}x/<&>/g\n"))
        .collect();
    literals
        + r"/^c/d
/^ab/,/b$/s/(a|ab)(b?)/\2\1/g
s/(x)?b*/&/g
s/a/A/2
/(a)\1/s//\1/
s/\<b/B/g
:again
s/ (a(b)?)+/\2/
t again
"
}

fn varied_lines(count: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let words = ["a", "ab", "b", " ", " ", "c", "é", "w7x", "w21x"];
    let line = |_| {
        let words = (0..random.usize(..12)).map(|_| words[random.usize(..words.len())]);
        words.chain(["\n"]).collect::<String>()
    };
    (0..count).map(line).collect()
}

/// The trace of `rules()` on the file `f`, which must leave the output as it is.
fn trace_of_rules(scratch: &Scratch, options: &[&str]) -> Vec<u8> {
    let (script, common) = (rules(), ["-E", "-e"]);
    let [plain, traced] =
        [&[], options].map(|options| scratch.sed(&[options, &common, &[&script, "f"]].concat()));
    assert!(plain.status.success() && traced.status.success());
    assert!(plain.stdout == traced.stdout, "{options:?}");
    traced.stderr
}

#[test]
fn the_summary_counts_what_a_full_trace_shows_in_every_format() {
    let scratch = Scratch::with("f", varied_lines(400));
    for lines in ["--trace-lines=1,400", "--trace-lines=150,300"] {
        let trace = |options: &[&str]| trace_of_rules(&scratch, &[options, &[lines]].concat());
        // For each regex: subjects, matches and disputes.
        let (mut counts, mut last_end) = (Vec::new(), Value::Null);
        for event in events(&trace(&["--trace-format=json"])) {
            let id = event["regex"]
                .as_u64()
                .map_or(0, |number| number as usize - 1);
            match event["event"].as_str() {
                Some("regex") => counts.push([0_u64; 3]),
                Some("subject") => (counts[id][0], last_end) = (counts[id][0] + 1, Value::Null),
                // An empty match that touches the one before does not count.
                Some("match") if event["groups"][0][1] != last_end => {
                    last_end = event["groups"][0][1].clone();
                    counts[id][1] += 1;
                    counts[id][2] += u64::from(event["disputed"] == true);
                }
                _ => {}
            }
        }
        let disputes: u64 = counts.iter().map(|count| count[2]).sum();
        assert!(
            disputes > 20 && counts[7][1] > 20 && counts[8][1] == 0,
            "{counts:?}"
        );

        let json = events(&trace(&["--trace-regex=summary", "--trace-format=json"]));
        let rows = json.iter().filter(|event| event["event"] == "summary");
        let rows = rows.map(|row| {
            ["subjects", "matches", "disputed"].map(|name| row[name].as_u64().expect("a count"))
        });
        assert_eq!(rows.collect::<Vec<_>>(), counts);

        let numbers = |cells: &[&str]| {
            [0, 1, 2].map(|at| cells[at].replace(',', "").parse::<u64>().expect("a count"))
        };
        let table = text(&trace(&["--trace-regex=summary"]));
        let rows = table
            .lines()
            .skip(1)
            .map(|row| numbers(&row.split_whitespace().collect::<Vec<_>>()[2..]));
        assert_eq!(rows.collect::<Vec<_>>(), counts);

        let page = text(&trace(&["--trace-format=html"]));
        for (count, number) in counts.iter().zip(1..) {
            let (_, row) = page
                .split_once(&format!("<td><a href=\"#regex-{number}\">"))
                .expect("a row");
            assert_eq!(
                &numbers(&row.split("<td>").skip(3).take(3).collect::<Vec<_>>()),
                count
            );
        }

        let disputed = events(&trace(&["--trace-regex=disputed", "--trace-format=json"]));
        let matches: Vec<_> = disputed
            .iter()
            .filter(|event| event["event"] == "match")
            .collect();
        assert!(
            matches.len() as u64 == disputes
                && matches.iter().all(|event| event["disputed"] == true)
        );
    }
}

#[test]
fn a_narrowed_trace_is_that_part_of_the_full_one() {
    let scratch = Scratch::with("f", varied_lines(1_000));
    let trace = |options: &[&str]| {
        events(&trace_of_rules(
            &scratch,
            &[options, &["--trace-format=json"]].concat(),
        ))
    };
    let mut expected = trace(&[]);
    expected.retain(|event| {
        event["regex"]
            .as_u64()
            .is_none_or(|regex| matches!(regex, 8 | 34))
            && event["line"]
                .as_u64()
                .is_none_or(|line| matches!(line, 1 | 700..=760 | 1_000))
    });
    assert!(expected.len() > 100);
    let lines = [
        "--trace-lines=700,760",
        "--trace-lines=1000",
        "--trace-lines=1",
    ];
    assert!(trace(&[&lines[..], &["--trace-only=34", "--trace-only=8"]].concat()) == expected);
}

#[test]
fn a_late_line_is_found_among_those_handled_in_bulk() {
    let scratch = Scratch::new();
    let traced = scratch.shell("seq 300000 >f; sed --trace-format=json --trace-lines=270000 s/0/o/g f f 2>&1 >out | grep '\"subject\"'");
    let event = r#"{"event":"subject","text":"270000","regex":1,"file":"f","line":270000}"#;
    assert_eq!(traced, format!("{event}\n{event}\n"));
    assert_eq!(scratch.shell("cat f f | tr 0 o | cmp - out"), "");
}

#[test]
fn a_trace_file_is_private_and_takes_the_place_of_no_other() {
    let scratch = Scratch::with("f", "a\n");
    scratch.write("value", "secret");
    let logged = scratch
        .shell("ln -s f .link; ln -s new .dangling; SED_LINT_LOG=value sed --trace-file=value p f");
    assert!(logged.ends_with("which this run uses\n"), "{logged}");
    for arguments in [
        "--arg-file v=value --trace-file=./value p f",
        "--trace-file=./new 'w new' f",
        "--trace-file=f.bak -i.bak p f",
        "--trace-file=f.bak -i.bak --follow-symlinks p .link",
        "--trace-file=.dangling 'w new' f",
    ] {
        let said = scratch.shell(&format!("sed {arguments}; echo $?; cat *"));
        assert!(
            said.ends_with("which this run uses\n1\na\nsecret"),
            "{arguments}: {said}"
        );
    }
    let private = scratch.shell("umask 0; sed -n --trace-file=t /a/d f; ls -l t");
    assert!(private.starts_with("-rw-------"), "{private}");
    let appended =
        scratch.shell("echo earlier >log; sed --trace-file=/dev/stdout s/a/b/ f >>log; cat log");
    assert!(
        appended.starts_with("earlier\nregex 1") && appended.ends_with("\nb\n"),
        "{appended}"
    );
}
