//! Batches against single searches by the plain automata, on subjects of many vectors.

use crate::check::{all_matches, check, setting};
use crate::pattern::{Features, Generator, below, pick};
use bre::{Batch, Charset, Matcher, Options, Regex, Span, Syntax, Wanted};
use quickcheck::{Arbitrary, Gen, TestResult};

const EDGES: [&str; 8] = ["", "", "", "^", "$", r"\b", r"\<", r"\>"];
const SIMPLE_ITEMS: [&str; 20] = [
    "a",
    "b",
    "ab",
    "é",
    " ",
    "[ab]",
    "[ab]",
    "[ab]+",
    "[ab]{2}",
    "([ab]{2,})",
    "(a)",
    "a*",
    " *",
    "[^a]*",
    "[^a]+",
    ".",
    r"\w+",
    "[-,a]",
    "[ A]?",
    "()",
];
const PIECES: [&[u8]; 12] = [
    b"a",
    b"b",
    b" ",
    b"\n",
    b"ab",
    b"-",
    b"A",
    b"aaaaaaaaab",
    &[b'-'; 90],
    b"\xC3\xA9",
    b"\xA9",
    b"\xC3",
];

#[derive(Clone, Debug)]
struct Case {
    pattern: String,
    options: Options,
    wanted: Wanted,
    groups: usize,
    subject: Vec<u8>,
}

impl Arbitrary for Case {
    fn arbitrary(random: &mut Gen) -> Self {
        let middle = if below(random, 4) == 0 {
            let features = Features {
                references: true,
                minimal: false,
                flat: true,
            };
            let pattern = Generator::new(random, features).pattern(1);
            pattern.text(true).expect("every pattern has an ERE")
        } else {
            (0..below(random, 4))
                .map(|_| pick(random, &SIMPLE_ITEMS))
                .collect()
        };
        let mut options = Options::new(Syntax::Extended);
        options.charset = if below(random, 3) == 0 {
            Charset::bytes()
        } else {
            Charset::utf8()
        };
        options.ignore_case = below(random, 6) == 0;
        options.multi_line = below(random, 8) == 0;
        options.record_separator = pick(random, &[Some(b'\n'), Some(b'\n'), None]);
        options.work_limit = 20;
        let (variety, most) = (
            1 + below(random, PIECES.len()),
            pick(random, &[4, 40, 40, 900]),
        );
        Self {
            pattern: format!("{}{middle}{}", pick(random, &EDGES), pick(random, &EDGES)),
            options,
            wanted: pick(
                random,
                &[
                    Wanted::Matches,
                    Wanted::Matches,
                    Wanted::Only(1),
                    Wanted::Only(2),
                    Wanted::From(2),
                    Wanted::Records,
                ],
            ),
            groups: below(random, 4),
            subject: (0..below(random, most))
                .flat_map(|_| pick(random, &PIECES[..variety]))
                .copied()
                .collect(),
        }
    }
}

impl Case {
    fn regex(&self, matcher: Matcher) -> Regex {
        let mut options = self.options.clone();
        options.matcher = matcher;
        Regex::new(self.pattern.as_bytes(), &options).expect("a valid pattern")
    }

    fn expected(&self) -> Option<Vec<Span>> {
        let mut matches = all_matches(&self.regex(Matcher::Dfa), &self.subject)?;
        let whole = |groups: &[Option<Span>]| groups[0].clone().expect("the whole match");
        matches.dedup_by(|later, earlier| whole(later).end == whole(earlier).end);
        let (mut spans, mut start) = (Vec::new(), 0);
        let mut matches = matches.into_iter().peekable();
        for record in self
            .subject
            .split(|&byte| Some(byte) == self.options.record_separator)
        {
            let end = start + record.len();
            let inside = std::iter::from_fn(|| matches.next_if(|groups| whole(groups).end <= end));
            for (number, mut groups) in (1..).zip(inside) {
                groups.resize(1 + self.groups, None);
                match self.wanted {
                    Wanted::Records => spans.extend((number == 1).then_some(start..end)),
                    Wanted::Only(wanted) if number != wanted => {}
                    Wanted::From(wanted) if number < wanted => {}
                    _ => spans.extend(groups.into_iter().map(Option::unwrap_or_default)),
                }
            }
            start = end + 1;
        }
        Some(spans)
    }

    /// `None` at the work limit.
    fn found(&self) -> Option<Vec<Span>> {
        let mut searcher = self.regex(Matcher::Auto).searcher();
        let mut search = searcher.search(&self.subject);
        let (mut batch, mut spans) = (Batch::default(), Vec::new());
        batch.restart(self.wanted, self.groups);
        while search.next_batch(&mut batch).ok()? {
            spans.extend_from_slice(batch.spans());
        }
        Some(spans)
    }
}

fn holds_what_single_searches_find(case: Case) -> TestResult {
    let Some((found, expected)) = case.found().zip(case.expected()) else {
        return TestResult::discard();
    };
    assert_eq!(
        found,
        expected,
        "/{}/ on \"{}\"",
        case.pattern,
        case.subject.escape_ascii()
    );
    TestResult::passed()
}

#[test]
fn a_batch_holds_what_single_searches_find() {
    check(20_000, holds_what_single_searches_find);
}

#[test]
fn batches_hold_at_every_width() {
    for width in 1..=70 {
        let subject: String = (width - 1..=width + 1)
            .map(|length| "a".repeat(length) + "\n")
            .collect();
        let shapes = [
            "a".repeat(width),
            format!("[ab]{{{width}}}"),
            format!("^a{{{width}}}$"),
            format!("a{{{width},}}"),
        ];
        for pattern in shapes {
            let mut options = Options::new(Syntax::Extended);
            options.record_separator = Some(b'\n');
            let subject = subject.repeat(40).into();
            let case = Case {
                pattern,
                options,
                wanted: Wanted::Matches,
                groups: 0,
                subject,
            };
            assert_eq!(case.found(), case.expected(), "{}", case.pattern);
        }
    }
}

/// Each of `shapes` with each class, on subjects whose characters and runs cross every boundary
/// between vectors. Returns how many patterns had the matcher of this name.
fn count_on_classes(shapes: &[&str], matcher: &str) -> usize {
    const CLASSES: [&str; 8] = [
        "[ab]",
        "[^a]",
        ".",
        r"\w",
        r"\W",
        "[[:punct:]]",
        "[a一-龥]",
        "[ -a]",
    ];
    const WIDE: [&str; 4] = ["語", "😀", "，", "éééééééééééééééééééééééééééééééééééé"];
    let (random, mut count) = (
        &mut Gen::from_size_and_seed(10, setting("BRE_SEED").unwrap_or(1)),
        0,
    );
    let pieces = [&PIECES[..], &WIDE.map(str::as_bytes)].concat();
    for (shape, class) in shapes
        .iter()
        .flat_map(|shape| CLASSES.map(|class| (shape, class)))
    {
        for _ in 0..40 {
            let mut case = Case::arbitrary(random);
            case.pattern = shape.replace('X', class);
            let length = below(random, 400);
            case.subject = (0..length)
                .flat_map(|_| pick(random, &pieces))
                .copied()
                .collect();
            count += usize::from(case.regex(Matcher::Auto).strategy().matcher.name == matcher);
            let [single, plain] = [Matcher::Auto, Matcher::Dfa]
                .map(|matcher| all_matches(&case.regex(matcher), &case.subject));
            assert_eq!(single, plain, "{case:?}");
            assert_eq!(case.found(), case.expected(), "{case:?}");
        }
    }
    count
}

#[test]
fn a_class_scan_lists_what_the_automata_find() {
    assert!(count_on_classes(&["X", "X+", "XX*"], "class scan") > 800);
}

#[test]
fn a_literal_at_an_end_of_a_line_is_listed_as_the_automata_find_it() {
    let shapes = ["^", "$", "^$", "^a", "^ab$", "-$", "é$", "^語", "^--"];
    assert!(count_on_classes(&shapes, "substring search") > 1_800);
}

#[test]
fn a_run_at_an_end_of_a_line_is_listed_as_the_automata_find_it() {
    let shapes = [
        "^X",
        "^X*",
        "^X+$",
        "^aX{2,40}",
        "^X{1,77}$",
        "^ +",
        "X$",
        "X*$",
        "XX*-$",
        "X{3}$",
        "X?X?$",
        "-{2,}$",
    ];
    assert!(count_on_classes(&shapes, "substring search") > 3_000);
}

#[test]
fn a_long_count_is_matched_as_the_automata_match_it() {
    let shapes = [
        "X{12}",
        "(X{13,40})(b?)",
        "^(X{1,77})$",
        r"(X{20,})\b",
        "a(X{0,30})(X{2})-",
        "(X*)a(.{12})b",
        "(X{1,20})( |b|$)",
    ];
    assert_eq!(count_on_classes(&shapes, "quick backtracking"), 7 * 8 * 40);
}

#[test]
fn the_last_of_a_byte_is_found_as_the_automata_find_it() {
    let shapes = [
        ".*-X",
        "^(.*) (X{2})",
        r"\b([^a]+)b(X)",
        r"(.{3,})-X\>",
        "(.*)aX(.*)",
    ];
    // With case ignored, a letter is more than one byte.
    assert!(count_on_classes(&shapes, "quick backtracking") > 4 * 8 * 40);
}

#[test]
fn a_run_after_a_look_is_skipped_only_where_no_match_can_start() {
    let shapes = [r"\bX{12,}b", r"\<(X{13,})-", r"\B(X*)a.{12}", r"^X{14}b"];
    assert_eq!(count_on_classes(&shapes, "quick backtracking"), 4 * 8 * 40);
}

#[test]
fn a_factor_that_may_end_the_subject_is_found_as_the_automata_find_it() {
    let shapes = [
        "X*(ab|-)(,|$)",
        "(X+é|bb)( |$)",
        "X{2}(a$|ab-|$)",
        "(X|-)+(ab$|語$|b )",
        "(aX$|A)(b|$)",
    ];
    assert_eq!(count_on_classes(&shapes, "tagged DFA"), 5 * 8 * 40);
}

#[test]
fn the_tagged_dfa_divides_runs_as_the_automata_do() {
    let shapes = [
        "(X*)(X|ab)(X*)",
        "((X+)(-|b)?)+$",
        r"(X+)\>(.?)",
        "(X{1,3}|(a+))*b",
        "(.*)(X)(.*)a",
    ];
    assert_eq!(count_on_classes(&shapes, "tagged DFA"), 5 * 8 * 40);
}
