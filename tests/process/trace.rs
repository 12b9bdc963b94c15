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

fn events(trace: &[u8]) -> Vec<Value> {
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
    let name = OsStr::from_bytes(HOSTILE);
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
