//! A value given with `--arg` is only ever text, and no message shows it.

use crate::scratch::{SED, Scratch, finish, job, text};
use exact_sed::{Dialect, Editor, Options};
use quickcheck::{Arbitrary, Gen, QuickCheck};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

const DIALECTS: [(&str, Dialect); 4] = [
    ("gnu", Dialect::Gnu),
    ("posix", Dialect::Posix),
    ("bsd", Dialect::Bsd),
    ("macos", Dialect::Macos),
];

/// Gathers the whole input, and then uses the value in each place that can hold one.
const SCRIPT: &str = r":a
$!{
N
ba
}
/^<${v}>$/!d
s/<${v}>/[${v}]/
i\
${v}
a\
(${v})
p
c\
${v}${v}
";

/// Any bytes, among which those that mean something in a script are common.
#[derive(Clone, Debug)]
struct Value(Vec<u8>);

impl Arbitrary for Value {
    fn arbitrary(random: &mut Gen) -> Self {
        #[rustfmt::skip]
        let pieces: [&[u8]; 30] = [
            b"/", b"&", b"\\", b"\n", b"\0", b"\r", b" ", b"\t", b";", b"}", b".", b"*", b"[", b"]", b"^", b"$",
            b"(", b"|", b"{2}", b"?", br"\1", br"\n", br"\U", br"\x41", b"${v}", b"${w}", b"a",
            b"\xC3", b"\xA9", "語".as_bytes(),
        ];
        let mut bytes = Vec::new();
        for _ in 0..u8::arbitrary(random) % 10 {
            if u8::arbitrary(random) % 4 == 0 {
                bytes.push(u8::arbitrary(random));
            } else {
                bytes.extend(*random.choose(&pieces).expect("a piece"));
            }
        }
        Self(bytes)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

fn input(value: &[u8]) -> Vec<u8> {
    [b"<", value, b">\n"].concat()
}

fn expected(value: &[u8]) -> Vec<u8> {
    [&b""[..], b"\n[", b"]\n", b"", b"\n(", b")\n"].join(value)
}

/// Each dialect, with and without EREs and UTF-8. A Mac can search stray bytes only as bytes.
fn readings(texts: [&[u8]; 2]) -> impl Iterator<Item = ((&'static str, Dialect), bool, bool)> {
    let is_utf8 = texts.iter().all(|text| str::from_utf8(text).is_ok());
    DIALECTS.into_iter().flat_map(move |dialect| {
        [(false, false), (false, true), (true, false), (true, true)].map(|(extended, utf8)| {
            (
                dialect,
                extended,
                utf8 && (is_utf8 || dialect.1 != Dialect::Macos),
            )
        })
    })
}

fn check(tests: u64, property: impl quickcheck::Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(10, 1))
        .tests(tests)
        .quickcheck(property);
}

#[test]
fn in_the_library_any_bytes_match_themselves_alone_and_come_out_unchanged() {
    fn property(Value(value): Value, Value(other): Value) {
        for ((name, dialect), extended, utf8) in readings([&value, &other]) {
            let mut options = Options::default();
            (options.dialect, options.extended, options.utf8) = (dialect, extended, utf8);
            options.args.push(("v".into(), value.clone()));
            let editor = Editor::new(SCRIPT, &options).expect("a good script");
            let edit = |subject| {
                let mut output = Vec::new();
                editor
                    .edit(&input(subject)[..], &mut output)
                    .expect("a run");
                output
            };
            assert_eq!(edit(&value), expected(&value), "{name} {extended} {utf8}");
            assert!(
                other == value || edit(&other).is_empty(),
                "{name} {extended} {utf8}"
            );
        }
    }
    check(1500, property as fn(Value, Value));
}

#[test]
fn on_the_command_line_any_bytes_match_themselves_and_come_out_unchanged() {
    fn property(Value(bytes): Value) {
        // Neither an argument nor a variable can hold a NUL.
        let word: Vec<_> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
        let argument = [b"--arg=v=", &word[..]].concat();
        let scratch = Scratch::with("value", &bytes);
        for ((name, _), extended, utf8) in readings([&bytes, &word]) {
            for (option, value) in [
                (&argument[..], &word),
                (b"--arg-env=v", &word),
                (b"--arg-file=v=value", &bytes),
            ] {
                let mut command = scratch.command(SED);
                command
                    .env("LC_ALL", if utf8 { "C.UTF-8" } else { "C" })
                    .env("SED_DIALECT", name)
                    .env("v", OsStr::from_bytes(&word))
                    .args(extended.then_some("-E"))
                    .args([OsStr::from_bytes(option), OsStr::new(SCRIPT)]);
                let shown = format!("{command:?}");
                let output = finish(job(command).input(&input(value)));
                assert_eq!(
                    (output.status.code(), text(&output.stderr), output.stdout),
                    (Some(0), String::new(), expected(value)),
                    "{shown}"
                );
            }
        }
    }
    check(20, property as fn(Value));
}

#[test]
fn a_value_of_a_hundred_kilobytes_is_still_only_text() {
    let value = "a/b&c\\1.*\n".repeat(10_000);
    let scratch = Scratch::with("value", &value);
    scratch.write("f", input(value.as_bytes()));
    let output = scratch.sed(&["--arg-file", "v=value", SCRIPT, "f"]);
    assert_eq!(text(&output.stderr), "");
    assert!(output.stdout == expected(value.as_bytes()));
}

#[test]
fn no_message_shows_a_value() {
    let scratch = Scratch::with("f", "x\r\n");
    scratch.write("secret", "QJZ");
    // With these the script names the value, and so does what is said of it.
    let naming = [
        &["s/${v}/${v}/", "--require-match"][..],
        &["/${v}$/p", "--require-match"],
        &["s/${v}/${v}/;2a ${v}", "--debug"],
        &[r"s/${v}\+/${v}/;2a ${v}", "--lint"],
        &["s/${v}/${v}/I", "--trace-regex"],
        &["s/x${v}*y/z/", "--trace-regex=steps"],
        &[r"s/\(x\)\1*${v}/z/", "--trace-regex=steps"],
        &["s/${v}/${v}/", "--trace-regex=summary"],
        &["s/${v}/${v}/", "--trace-regex=steps", "--trace-format=json"],
        &["s/${v}/${v}/", "--trace-format=dot"],
        &["s/[${v}]//"],
        &["w ${v}"],
    ];
    let failing = [
        &[r"s/${v}\(//"][..],
        &["s/${v}/${w}/"],
        &["s/${v}/${v}/k"],
        &["s/${v}\\{99999\\}//"],
        &["p", "--arg", "QJZ"],
        &["p", "--arg", "1=QJZ"],
        &["p", "--ar=w=QJZ"],
        &["p", "--args=w=QJZ"],
        &["p", "--arg-env", "w=QJZ"],
    ];
    for source in ["--arg=v=QJZ", "--arg-file=v=secret"] {
        for arguments in naming.iter().chain(&failing) {
            let output = scratch.sed(&[&[source], *arguments, &["f"]].concat());
            let said = text(&[output.stdout, output.stderr].concat());
            // A trace might spell it a character at a time.
            let spellings = ["QJZ", "\"Q\"", "'Q'", "=Q", " Q "];
            assert!(
                !spellings.iter().any(|part| said.contains(part)),
                "{arguments:?}: {said}"
            );
            if naming.contains(arguments) {
                assert!(said.contains("${v}"), "{arguments:?}: {said}");
            } else {
                assert_eq!(output.status.code(), Some(1), "{arguments:?}");
            }
        }
    }
}

#[test]
fn a_value_is_not_shown_or_logged_when_its_option_is_read_as_something_else() {
    let scratch = Scratch::with("f", "x\n");
    for command in [
        "sed --dialect=macos -i --arg pw=QJZ 's/x/${pw}/' f",
        "sed --dialect=bsd -i --arg=pw=QJZ p f",
        "sed --dialect=macos -ni --ar pw=QJZ -e p f",
        "sed --compare=macos -i --arg pw=QJZ 's/x/${pw}/' f",
        "sed --compare=macos -i --arg=pw=QJZ 's/x/${pw}/' f",
        "sed --compare=macos -i --arg pw=QJZ -e 's/x/${pw}/' f",
        "sed -I --arg pw=QJZ p f",
        "sed -e --arg pw=QJZ f",
        "sed -f --arg=pw=QJZ f",
        "sed --dialect --arg=pw=QJZ p f",
        "sed --lint --trace-file --arg pw=QJZ f",
        "sed p f -- --arg pw=QJZ",
        "sed --agr=pw=QJZ p f",
        "POSIXLY_CORRECT=1 sed p f --arg pw=QJZ",
    ] {
        let said = scratch.shell(&format!(
            ": >log; SED_LINT_LOG=log {command} || echo failed; cat log; ls"
        ));
        assert!(
            !said.contains("QJZ") && said.contains("failed\n") && said.ends_with("\nf\nlog\n"),
            "{command}: {said}"
        );
        assert_eq!(scratch.read("f"), b"x\n");
    }
}
