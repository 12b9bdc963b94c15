//! Seeded properties that compare every matcher with brute force, and with each other.
//!
//! `BRE_SEED` and `BRE_CASES` choose another seed and a longer run.

mod batches;
mod check;
mod large;
mod oracle;
mod pattern;

use bre::{Charset, Matcher, Options, Regex, Syntax};
use check::{all_matches, check, groups_at};
use oracle::{Groups, Oracle};
use pattern::{Features, Generator, Pattern, below};
use quickcheck::{Arbitrary, Gen, TestResult};

#[derive(Clone)]
struct Case<const REFERENCES: bool, const MINIMAL: bool> {
    pattern: Pattern,
    text: String,
    options: Options,
    subject: String,
    /// Long enough for the vectorised scans and for the changes of stage.
    long_subject: Vec<u8>,
}

impl<const REFERENCES: bool, const MINIMAL: bool> Arbitrary for Case<REFERENCES, MINIMAL> {
    fn arbitrary(random: &mut Gen) -> Self {
        let features = Features {
            references: REFERENCES,
            minimal: MINIMAL,
            flat: below(random, 2) == 0,
        };
        let depth = below(random, 4);
        let pattern = Generator::new(random, features).pattern(depth);
        let basic = pattern
            .text(false)
            .filter(|_| !MINIMAL && below(random, 2) == 0);
        let mut options = Options::new(if basic.is_some() {
            Syntax::Basic
        } else {
            Syntax::Extended
        });
        options.charset = Charset::utf8();
        options.ignore_case = below(random, 6) == 0;
        options.multi_line = below(random, 4) == 0;
        options.minimal_repetitions = MINIMAL;
        let text = basic
            .or(pattern.text(true))
            .expect("every pattern has an ERE");

        let letters = ["a", "b", "a", "b", "a", " ", "é", "\n", "A", "É"];
        let variety = 1 + below(random, letters.len());
        let subject = (0..below(random, 8))
            .map(|_| letters[below(random, variety)])
            .collect();
        let mut long_subject = Vec::new();
        for _ in 0..below(random, if REFERENCES { 12 } else { 40 }) {
            let piece: &[u8] = match below(random, 24) {
                0 => b"\xC3",
                1 => b"\xA9",
                2 | 3 => b"\n",
                4 | 5 => b"-------",
                _ => letters[below(random, variety)].as_bytes(),
            };
            long_subject.extend(piece.repeat(1 + below(random, 3)));
        }
        Self {
            pattern,
            text,
            options,
            subject,
            long_subject,
        }
    }
}

impl<const REFERENCES: bool, const MINIMAL: bool> std::fmt::Debug for Case<REFERENCES, MINIMAL> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Options {
            syntax,
            ignore_case,
            multi_line,
            ..
        } = self.options;
        write!(
            f,
            "{syntax:?} /{}/ ignore_case={ignore_case} multi_line={multi_line} ",
            self.text
        )?;
        write!(
            f,
            "on {:?} and \"{}\"",
            self.subject,
            self.long_subject.escape_ascii()
        )
    }
}

impl<const REFERENCES: bool, const MINIMAL: bool> Case<REFERENCES, MINIMAL> {
    fn regex(&self, adjust: impl FnOnce(&mut Options)) -> Regex {
        let mut options = self.options.clone();
        options.work_limit = 20;
        adjust(&mut options);
        Regex::new(self.text.as_bytes(), &options).expect("a valid pattern")
    }
}

fn agrees_with_brute_force<const REFERENCES: bool, const MINIMAL: bool>(
    case: Case<REFERENCES, MINIMAL>,
) -> TestResult {
    let Options {
        ignore_case,
        multi_line,
        ..
    } = case.options;
    let oracle = Oracle {
        subject: &case.subject,
        ignore_case,
        multi_line,
        fuel: if MINIMAL { 20_000 } else { 200_000 }.into(),
        trail: Default::default(),
    };
    let expected = [0, 1].map(|from| oracle.find(&case.pattern, from));
    if oracle.fuel.get() == 0 {
        return TestResult::discard();
    }
    for &matcher in Matcher::ALL {
        let regex = case.regex(|options| (options.matcher, options.work_limit) = (matcher, 2_000));
        let mut searcher = regex.searcher();
        let mut search = searcher.search(case.subject.as_bytes());
        for (from, expected) in expected.iter().enumerate() {
            assert_eq!(
                groups_at(&regex, &mut search, from).as_ref(),
                Ok(expected),
                "{matcher:?} from {from} {case:?}"
            );
            assert_eq!(
                search.trace_at(from, true, &mut |_| {}).as_ref(),
                Ok(expected),
                "traced {matcher:?} {case:?}"
            );
        }
    }
    TestResult::passed()
}

fn matchers_agree<const REFERENCES: bool, const MINIMAL: bool>(
    case: Case<REFERENCES, MINIMAL>,
) -> TestResult {
    for subject in [case.subject.as_bytes(), &case.long_subject] {
        let answers: Vec<_> = (Matcher::ALL.iter())
            .map(|&matcher| all_matches(&case.regex(|options| options.matcher = matcher), subject))
            .collect();
        let Some(expected) = &answers[1] else {
            return TestResult::discard();
        };
        for text in case.regex(|_| {}).required_texts() {
            for span in expected.iter().filter_map(|groups| groups[0].clone()) {
                let mut pieces = subject[span].windows(text.len());
                assert!(pieces.any(|piece| piece == text), "{text:?} {case:?}");
            }
        }
        for (matcher, answer) in Matcher::ALL.iter().zip(&answers) {
            let Some(answer) = answer else { continue };
            for index in 0..answer.len().max(expected.len()) {
                assert_eq!(
                    answer.get(index),
                    expected.get(index),
                    "{matcher:?} {case:?}"
                );
            }
        }
    }
    TestResult::passed()
}

/// Ignoring case turns off the pruning of groups that do not recur, and changes nothing else here.
fn pruning_changes_nothing(mut case: Case<true, false>) -> TestResult {
    let (start, end) = case.long_subject.split_at(case.long_subject.len() / 2);
    let mut subject = [start, &b"ab".repeat(9), end, b"b a", start, start].concat();
    subject.retain(|byte| b"ab -\n".contains(byte));
    case.options.ignore_case = true;
    let Some(expected) = all_matches(&case.regex(|_| {}), &subject) else {
        return TestResult::discard();
    };
    case.options.ignore_case = false;
    for matcher in [Matcher::Auto, Matcher::Backtracker] {
        let found = all_matches(&case.regex(|options| options.matcher = matcher), &subject);
        assert!(
            found.is_none_or(|found| found == expected),
            "{matcher:?} {case:?}"
        );
    }
    TestResult::passed()
}

#[test]
fn a_nested_group_may_recur_beyond_the_group_around_it() {
    let subject = format!("hello{}hello", "0".repeat(70));
    for pattern in [
        r"^((hello)(0|1+)*)\2",
        r"(([a-z]+)(0|1+)*)\2",
        r"(([a-z]+)0*)\2",
    ] {
        for &matcher in Matcher::ALL {
            let mut options = Options::new(Syntax::Extended);
            options.matcher = matcher;
            let regex = Regex::new(pattern.as_bytes(), &options).expect("a valid pattern");
            let groups = all_matches(&regex, subject.as_bytes())
                .expect("an answer")
                .remove(0);
            assert_eq!(
                groups[..3],
                [Some(0..80), Some(0..75), Some(0..5)],
                "{pattern}"
            );
        }
    }
}

#[test]
fn a_counted_group_may_recur_from_any_start() {
    for (least, lead) in (1..8).flat_map(|least| (0..8).map(move |lead| (least, lead))) {
        let subject = format!("{}abcdefgabcdefghijklmn", &"stuvwxyz"[..lead]);
        let pattern = format!(r"([a-z]{{{least},}})\1");
        for &matcher in Matcher::ALL {
            let mut options = Options::new(Syntax::Extended);
            options.matcher = matcher;
            let regex = Regex::new(pattern.as_bytes(), &options).expect("a valid pattern");
            let found = regex.find(subject.as_bytes());
            assert_eq!(
                found,
                Ok(Some(lead..lead + 14)),
                "{pattern} {subject} {matcher:?}"
            );
        }
    }
}

#[test]
fn a_repeated_repetition_is_divided_as_if_it_were_in_a_group() {
    const COUNTS: [&str; 6] = ["*", "+", "?", "{2}", "{2,}", "{0,2}"];
    let pairs = COUNTS
        .iter()
        .flat_map(|inner| COUNTS.map(|outer| (inner, outer)));
    for (inner, outer) in pairs {
        for (atom, matcher) in ["(a)", "(a|ab)", "(a*)"]
            .iter()
            .flat_map(|atom| Matcher::ALL.iter().map(move |&matcher| (atom, matcher)))
        {
            let mut options = Options::new(Syntax::Extended);
            options.matcher = matcher;
            let [stacked, mut grouped] = [
                format!("{atom}{inner}{outer}"),
                format!("({atom}{inner}){outer}"),
            ]
            .map(|pattern| {
                let regex = Regex::new(pattern.as_bytes(), &options).expect("a valid pattern");
                all_matches(&regex, b"a aa aaab abab").expect("an answer")
            });
            for groups in &mut grouped {
                groups.remove(1);
            }
            assert_eq!(stacked, grouped, "{atom}{inner}{outer} {matcher:?}");
        }
    }
}

fn records_match_like_separate_subjects(mut case: Case<true, false>) -> TestResult {
    case.options.multi_line = false;
    let by_record = case.regex(|options| options.record_separator = Some(b'\n'));
    let Some(found) = all_matches(&by_record, &case.long_subject) else {
        return TestResult::discard();
    };
    let (plain, mut expected, mut offset) = (case.regex(|_| {}), Vec::new(), 0);
    for record in case.long_subject.split(|&byte| byte == b'\n') {
        let Some(mut matches) = all_matches(&plain, record) else {
            return TestResult::discard();
        };
        matches
            .iter_mut()
            .flatten()
            .flatten()
            .for_each(|span| *span = span.start + offset..span.end + offset);
        expected.extend(matches);
        offset += record.len() + 1;
    }
    assert_eq!(found, expected, "{case:?}");
    TestResult::passed()
}

#[test]
fn every_matcher_follows_the_posix_rule() {
    check(10_000, agrees_with_brute_force::<false, false>);
}

#[test]
fn every_matcher_follows_the_posix_rule_with_back_references() {
    check(10_000, agrees_with_brute_force::<true, false>);
}

#[test]
fn every_matcher_follows_the_rule_for_minimal_repetitions() {
    check(10_000, agrees_with_brute_force::<false, true>);
    check(10_000, agrees_with_brute_force::<true, true>);
}

#[test]
fn a_minimal_repetition_of_what_is_absent_changes_nothing() {
    fn property((mut case, seed): (Case<true, false>, u64)) -> TestResult {
        let pattern = case
            .pattern
            .with_repeated_x(&mut Gen::from_size_and_seed(10, seed));
        let minimal = pattern.text(true).expect("every pattern has an ERE");
        let greedy = minimal
            .replace("x*?", "x*")
            .replace("x+?", "x+")
            .replace("x??", "x?");
        (case.options.syntax, case.options.minimal_repetitions) = (Syntax::Extended, true);
        let subjects = [case.subject.clone().into_bytes(), case.long_subject.clone()];
        let [minimal, greedy] = [minimal, greedy].map(|text| {
            case.text = text;
            subjects
                .each_ref()
                .map(|subject| all_matches(&case.regex(|_| {}), subject))
        });
        for pair in minimal.into_iter().zip(greedy) {
            let (Some(minimal), Some(greedy)) = pair else {
                return TestResult::discard();
            };
            assert_eq!(minimal, greedy, "{pattern:?} {case:?}");
        }
        TestResult::passed()
    }
    check(5_000, property);
}

#[test]
fn iterators_give_the_matches_of_single_searches() {
    fn property(case: Case<true, true>) -> TestResult {
        let regex = case.regex(|_| {});
        let Some(mut expected) = all_matches(&regex, &case.long_subject) else {
            return TestResult::discard();
        };
        let end = |groups: &Groups| groups[0].clone().map(|span| span.end);
        expected.dedup_by_key(|groups| end(groups));
        let spans = expected
            .iter()
            .filter_map(|groups| groups[0].clone())
            .collect();
        assert_eq!(
            regex
                .find_iter(&case.long_subject)
                .collect::<Result<Vec<_>, _>>(),
            Ok(spans),
            "{case:?}"
        );
        assert_eq!(
            regex
                .captures_iter(&case.long_subject)
                .collect::<Result<Vec<_>, _>>(),
            Ok(expected),
            "{case:?}"
        );
        TestResult::passed()
    }
    check(2_000, property);
}

#[test]
fn matchers_agree_on_long_subjects() {
    check(1_500, matchers_agree::<false, false>);
    check(1_500, matchers_agree::<true, false>);
}

#[test]
fn matchers_agree_on_minimal_repetitions() {
    check(2_000, matchers_agree::<false, true>);
    check(1_000, matchers_agree::<true, true>);
}

#[test]
fn groups_that_do_not_recur_can_be_pruned() {
    check(3_000, pruning_changes_nothing);
}

#[test]
fn a_record_separator_divides_the_subject() {
    check(3_000, records_match_like_separate_subjects);
}
