//! The scripts that are timed, by kind. A name is `kind/script`.

use crate::inputs::Input;
use crate::inputs::Kind::{self, Csv, NonLatin, Numbers, Prose, WebLog};
use crate::vocabulary::Vocabulary;

#[derive(Hash)]
pub struct Workload {
    pub name: &'static str,
    /// How many times faster than the fastest peer we mean to be.
    pub aim: u8,
    pub input: Input,
    pub feed: Feed,
    pub arguments: Vec<String>,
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
    let groups = [scans(), patterns(), programs(), plumbing()];
    groups.into_iter().flatten().collect()
}

#[rustfmt::skip]
fn scans() -> Vec<Workload> {
    vec![
        on("pass/empty-script", 4, Prose, 40, &[""]),
        on("pass/late-range", 4, Prose, 40, &["-n", "600000,600100p"]),
        on("pass/count-lines", 4, Prose, 40, &["-n", "$="]),
        on("literal/rare", 6, Prose, 40, &["s/lighthouse/beacon/g"]),
        on("literal/dense", 6, Prose, 40, &["s/the/THE/g"]),
        on("filter/rare", 3, WebLog, 37, &["-n", "/\" 503 /p"]),
        on("filter/common", 3, WebLog, 37, &["-n", "/POST/p"]),
        on("words/ignore-case", 6, Prose, 40, &["s/government/council/gI"]),
        on("words/alternatives", 6, Prose, 40, &["-E", "s/river|garden|winter|doctor/[&]/g"]),
        on("anchored/blank-lines", 6, Prose, 40, &["/^$/d"]),
        on("anchored/strip-cr", 6, Csv, 15, &[r"s/\r$//"]),
        on("anchored/trim", 6, Numbers, 8, &["s/^[[:blank:]]*//;s/[[:blank:]]*$//"]),
        on("y/upper-case", 4, Prose, 40, &["y/abcdefghijklmnopqrstuvwxyz/ABCDEFGHIJKLMNOPQRSTUVWXYZ/"]),
        on("y/separators", 4, Csv, 15, &["y/,./;,/"]),
    ]
}

#[rustfmt::skip]
fn patterns() -> Vec<Workload> {
    vec![
        on("classes/numbers", 8, Csv, 15, &["s/[0-9][0-9]*/N/g"]),
        on("classes/ip-addresses", 8, WebLog, 37, &["-E", r"s/([0-9]{1,3}\.){3}[0-9]{1,3}/x.x.x.x/g"]),
        on("groups/date", 15, Csv, 15, &["-E", r"s|([0-9]{4})-([0-9]{2})-([0-9]{2})|\3/\2/\1|"]),
        on("groups/greedy-fields", 15, Csv, 15, &[r"s/\(.*\),\(.*\),\(.*\)/\2,\1,\3/"]),
        on("groups/log-fields", 15, WebLog, 10, &["-E", r#"s/^([^ ]+) [^"]*"([A-Z]+) ([^ ]+)[^"]*" ([0-9]+).*/\4 \2 \3 \1/"#]),
        on("groups/alternatives", 15, WebLog, 10, &["-E", r#"s/^(\S+) .*" ([0-9]+) ([0-9]+|-) ("[^"]*"|-).*/\1 \2 \3 \4/"#]),
        on("back-reference/doubled-words", 3, Prose, 1, &[r"s/\b\([a-z][a-z]*\) \1\b/\1/g"]),
        on("back-reference/doubled-letters", 3, Prose, 1, &["-n", r"/\([a-z]\)\1/p"]),
        on("non-latin/title-case", 5, NonLatin, 9, &[r"s/\<./\u&/g"]),
        on("non-latin/whole-word", 5, NonLatin, 9, &[r"s/\bгород\b/\u&/g"]),
    ]
}

#[rustfmt::skip]
fn programs() -> Vec<Workload> {
    let fibonacci = include_str!("programs/fibonacci.sed");
    let collatz = include_str!("programs/collatz.sed");
    let tally = "x".repeat(200).leak();
    vec![
        on("multi-line/uniq-window", 5, Numbers, 1, &[r"$!N;/^\(.*\)\n\1$/!P;D"]),
        on("multi-line/join-window", 5, Prose, 10, &[r"$!N;s/,\n/, /;P;D"]),
        on("multi-line/slurp", 5, Prose, 40, &[r":a;N;$!ba;s/\n/ /g"]),
        on("multi-line/paragraphs", 5, Prose, 20, &["/./{H;$!d;};x;/harbour/!d"]),
        on("rules/literals", 8, Prose, 1, &[&rules(|word| format!("s/{word}/{}/g\n", word.to_uppercase()))]),
        on("rules/whole-words", 8, Prose, 1, &[&rules(|word| format!("s/\\b{word}s*\\b/<&>/g\n"))]),
        on("rules/with-addresses", 8, Prose, 1, &[&rules(|word| format!("/{word}/s/e/E/\n"))]),
        on_line("program/fibonacci", 3, tally, &[fibonacci]),
        on_line("program/collatz", 3, "837799", &["-E", collatz]),
    ]
}

#[rustfmt::skip]
fn plumbing() -> Vec<Workload> {
    let line = "prefix = /usr/local";
    vec![
        on("in-place/small-files", 1, Prose, 5, &["-i", "s/the/THE/g"]).fed(Feed::InPlace(5000)),
        on("pipe/literal", 6, Prose, 40, &["s/lighthouse/beacon/g"]).fed(Feed::Pipe),
        on("pipe/filter", 3, WebLog, 37, &["-n", "/POST/p"]).fed(Feed::Pipe),
        on_line("start-up/literal", 1, line, &["s/local/share/"]).fed(Feed::Repeated(100)),
        on_line("start-up/groups", 1, line, &[r"s/^\([a-z_]*\) *= *\(.*\)$/\2:\1/"]).fed(Feed::Repeated(100)),
    ]
}

/// A glossary of 200 rules, for words of middling frequency.
fn rules(rule: impl Fn(&str) -> String) -> String {
    let english = Vocabulary::english();
    let words = &english.by_rank()[150..350];
    words.iter().map(|word| rule(word)).collect()
}

fn on(name: &'static str, aim: u8, kind: Kind, megabytes: usize, arguments: &[&str]) -> Workload {
    Workload::new(name, aim, Input::Generated { kind, megabytes }, arguments)
}

fn on_line(name: &'static str, aim: u8, line: &'static str, arguments: &[&str]) -> Workload {
    Workload::new(name, aim, Input::Line(line), arguments)
}

impl Workload {
    fn new(name: &'static str, aim: u8, input: Input, arguments: &[&str]) -> Self {
        Self {
            name,
            aim,
            input,
            feed: Feed::File,
            arguments: arguments.iter().map(|&argument| argument.into()).collect(),
        }
    }

    fn fed(self, feed: Feed) -> Self {
        Self { feed, ..self }
    }
}
