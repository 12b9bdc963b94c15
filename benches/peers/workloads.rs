//! The scripts that are timed, by kind. A name is `kind/script`.

use crate::inputs::Input;
use crate::inputs::Kind::{self, Chinese, Csv, EucJpLog, NonLatin, Numbers, Prose, WebLog};
use crate::vocabulary::Vocabulary;

#[derive(Hash)]
pub struct Workload {
    pub name: &'static str,
    pub input: Input,
    pub feed: Feed,
    pub arguments: Vec<String>,
    /// The contents of the file `script`, for rules that are too many for an argument.
    pub script: String,
}

/// How the input reaches sed.
#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Feed {
    File,
    Pipe,
    /// Split into this many files, which are edited in place.
    InPlace(usize),
    /// As a file, but many times over, because one run is too short to time.
    Repeated(u32),
}

pub fn all() -> Vec<Workload> {
    let groups = [scans(), patterns(), programs(), plumbing(), everyday()];
    groups.into_iter().flatten().collect()
}

#[rustfmt::skip]
fn scans() -> Vec<Workload> {
    vec![
        on("pass/empty-script", Prose, 40, &[""]),
        on("pass/late-range", Prose, 40, &["-n", "600000,600100p"]),
        on("pass/count-lines", Prose, 40, &["-n", "$="]),
        on("literal/rare", Prose, 40, &["s/lighthouse/beacon/g"]),
        on("literal/dense", Prose, 40, &["s/the/THE/g"]),
        on("filter/rare", WebLog, 37, &["-n", "/\" 503 /p"]),
        on("filter/common", WebLog, 37, &["-n", "/POST/p"]),
        on("words/ignore-case", Prose, 40, &["s/government/council/gI"]),
        on("words/alternatives", Prose, 40, &["-E", "s/river|garden|winter|doctor/[&]/g"]),
        on("anchored/blank-lines", Prose, 40, &["/^$/d"]),
        on("anchored/strip-cr", Csv, 15, &[r"s/\r$//"]),
        on("anchored/trim", Numbers, 8, &["s/^[[:blank:]]*//;s/[[:blank:]]*$//"]),
        on("y/upper-case", Prose, 40, &["y/abcdefghijklmnopqrstuvwxyz/ABCDEFGHIJKLMNOPQRSTUVWXYZ/"]),
        on("y/separators", Csv, 15, &["y/,./;,/"]),
    ]
}

#[rustfmt::skip]
fn patterns() -> Vec<Workload> {
    vec![
        on("classes/numbers", Csv, 15, &["s/[0-9][0-9]*/N/g"]),
        on("classes/ip-addresses", WebLog, 37, &["-E", r"s/([0-9]{1,3}\.){3}[0-9]{1,3}/x.x.x.x/g"]),
        on("groups/date", Csv, 15, &["-E", r"s|([0-9]{4})-([0-9]{2})-([0-9]{2})|\3/\2/\1|"]),
        on("groups/greedy-fields", Csv, 15, &[r"s/\(.*\),\(.*\),\(.*\)/\2,\1,\3/"]),
        on("groups/log-fields", WebLog, 10, &["-E", r#"s/^([^ ]+) [^"]*"([A-Z]+) ([^ ]+)[^"]*" ([0-9]+).*/\4 \2 \3 \1/"#]),
        on("groups/alternatives", WebLog, 10, &["-E", r#"s/^(\S+) .*" ([0-9]+) ([0-9]+|-) ("[^"]*"|-).*/\1 \2 \3 \4/"#]),
        on("back-reference/doubled-words", Prose, 1, &[r"s/\b\([a-z][a-z]*\) \1\b/\1/g"]),
        on("back-reference/doubled-letters", Prose, 1, &["-n", r"/\([a-z]\)\1/p"]),
        on("non-latin/title-case", NonLatin, 9, &[r"s/\<./\u&/g"]),
        on("non-latin/whole-word", NonLatin, 9, &[r"s/\bгород\b/\u&/g"]),
    ]
}

#[rustfmt::skip]
fn programs() -> Vec<Workload> {
    let fibonacci = include_str!("programs/fibonacci.sed");
    let collatz = include_str!("programs/collatz.sed");
    let tally = "x".repeat(200).leak();
    vec![
        on("multi-line/uniq-window", Numbers, 1, &[r"$!N;/^\(.*\)\n\1$/!P;D"]),
        on("multi-line/join-window", Prose, 10, &[r"$!N;s/,\n/, /;P;D"]),
        on("multi-line/slurp", Prose, 40, &[r":a;N;$!ba;s/\n/ /g"]),
        on("multi-line/paragraphs", Prose, 20, &["/./{H;$!d;};x;/harbour/!d"]),
        on("rules/literals", Prose, 1, &[&rules(|word| format!("s/{word}/{}/g\n", word.to_uppercase()))]),
        on("rules/whole-words", Prose, 1, &[&rules(|word| format!("s/\\b{word}s*\\b/<&>/g\n"))]),
        on("rules/with-addresses", Prose, 1, &[&rules(|word| format!("/{word}/s/e/E/\n"))]),
        on_line("program/fibonacci", tally, &[fibonacci]),
        on_line("program/collatz", "837799", &["-E", collatz]),
    ]
}

#[rustfmt::skip]
fn plumbing() -> Vec<Workload> {
    let line = "prefix = /usr/local";
    vec![
        on("in-place/small-files", Prose, 5, &["-i", "s/the/THE/g"]).fed(Feed::InPlace(5000)),
        on("pipe/literal", Prose, 40, &["s/lighthouse/beacon/g"]).fed(Feed::Pipe),
        on("pipe/filter", WebLog, 37, &["-n", "/POST/p"]).fed(Feed::Pipe),
        on_line("start-up/literal", line, &["s/local/share/"]).fed(Feed::Repeated(100)),
        on_line("start-up/groups", line, &[r"s/^\([a-z_]*\) *= *\(.*\)$/\2:\1/"]).fed(Feed::Repeated(100)),
    ]
}

/// Scripts as people write them, of the kinds that a shortcut for one shape would miss.
#[rustfmt::skip]
fn everyday() -> Vec<Workload> {
    let english = Vocabulary::english();
    let words = english.by_rank();
    let filter = |count: usize| format!("/{}/d", words[1000..][..count].join("|"));
    let many = |count: usize, flags: &str| -> String {
        (0..count).map(|index| format!("s/{}{}/<{index}>/{flags}\n", words[index % 5000], index / 5000)).collect()
    };
    let addresses: String = (0..1000).map(|index| format!("s/10\\.{}\\.{}\\.7 /host{index} /\n", index / 40, index % 40)).collect();
    let han = |first: u32| (first..first + 3000).filter_map(char::from_u32).collect::<String>();
    let (file, line) = (&["-E", "-f", "script"], "prefix = /usr/local");
    vec![
        on("everyday/wide-brackets", Chinese, 20, &["s/[“”]/\"/g"]),
        on("everyday/wide-class", NonLatin, 2, &["s/[[:upper:]]/_/g"]),
        on("everyday/filter-100", Prose, 10, file).with(filter(100)),
        on("everyday/filter-3000", Prose, 1, file).with(filter(3000)),
        on_line("everyday/rules-50000", line, file).with(many(50_000, "g")),
        on_line("everyday/rules-5000-caseless", line, file).with(many(5000, "gI")),
        on("everyday/addresses-1000", WebLog, 1, file).with(addresses),
        Workload::new("everyday/y-3000", Input::Generated { kind: Chinese, kilobytes: 200 }, file).with(format!("y/{}/{}/", han(0x4E00), han(0x6000))),
        on("everyday/euc-jp-append", EucJpLog, 10, &["/ERROR/a x"]),
        on("everyday/every-third", Prose, 20, &["n;n;s/e/E/"]),
        on("everyday/squeeze-blank", Prose, 20, &["/./,/^$/!d"]),
        on("everyday/step", Prose, 20, &["-n", "1~4p"]),
        on("everyday/change", WebLog, 20, &["/POST/c hidden"]),
        on("everyday/double-space", Prose, 20, &["G"]),
        on("everyday/read-file", Csv, 2, &["/pending/r script"]).with("included\n".into()),
        on("everyday/quoted-strings", WebLog, 2, &["-E", r#"s/"(([^"\\]|\\.)*)"/<\1>/g"#]),
        on("everyday/thousands", Numbers, 1, &["-E", r":a;s/([0-9])([0-9]{3})($|[^0-9])/\1,\2\3/;ta"]),
        on("everyday/anchor-in-branch", Prose, 2, &["-E", r"s/(^|-)([a-z])/\1\U\2/g"]),
        on("everyday/repeated-reference", Prose, 1, &["-E", r"s/\b(\w+)( \1\b)+/\1/gI"]),
        on("everyday/bracket-of-one", Prose, 10, &["s/[ ]/_/g"]),
        on("everyday/trim-in-group", Numbers, 4, &["-E", "s/(^ +| +$)//g"]),
        Workload::new("everyday/loop-on-long-line", Input::Generated { kind: Csv, kilobytes: 300 }, &["-z", ":a;s/shipped/sent it/;ta"]),
    ]
}

/// A glossary of 200 rules, for words of middling frequency.
fn rules(rule: impl Fn(&str) -> String) -> String {
    let english = Vocabulary::english();
    let words = &english.by_rank()[150..350];
    words.iter().map(|word| rule(word)).collect()
}

fn on(name: &'static str, kind: Kind, megabytes: usize, arguments: &[&str]) -> Workload {
    Workload::new(
        name,
        Input::Generated {
            kind,
            kilobytes: megabytes * 1000,
        },
        arguments,
    )
}

fn on_line(name: &'static str, line: &'static str, arguments: &[&str]) -> Workload {
    Workload::new(name, Input::Line(line), arguments)
}

impl Workload {
    pub fn new(name: &'static str, input: Input, arguments: &[&str]) -> Self {
        Self {
            name,
            input,
            feed: Feed::File,
            script: String::new(),
            arguments: arguments.iter().map(|&argument| argument.into()).collect(),
        }
    }

    fn with(self, script: String) -> Self {
        Self { script, ..self }
    }

    fn fed(self, feed: Feed) -> Self {
        Self { feed, ..self }
    }
}
