//! Patterns that take other engines quadratic or exponential time. The work is counted, not timed.

use bre::{Batch, ErrorKind, Matcher, Options, Regex, Span, Syntax, Wanted};

const LENGTH: usize = 200_000;
/// Far below the `LENGTH / 2` steps for each byte that a quadratic search would take.
const STEPS_PER_BYTE: u64 = 40;

type Groups = Vec<Option<Span>>;

fn extended(pattern: &str) -> Result<Regex, ErrorKind> {
    Regex::new(pattern.as_bytes(), &Options::new(Syntax::Extended)).map_err(|error| error.kind())
}

/// Every match, which each automaton must find in linear time.
fn all_matches(pattern: &str, subject: &[u8]) -> Vec<Groups> {
    let [first, others @ ..] = [
        Matcher::Auto,
        Matcher::TaggedDfa,
        Matcher::Dfa,
        Matcher::Nfa,
    ]
    .map(|matcher| {
        let mut options = Options::new(Syntax::Extended);
        (options.matcher, options.minimal_repetitions) = (matcher, true);
        let regex = Regex::new(pattern.as_bytes(), &options).expect("a valid pattern");
        let mut searcher = regex.searcher();
        let mut search = searcher.search(subject);
        let (mut matches, mut groups, mut from) =
            (Vec::new(), vec![None; regex.group_count() + 1], 0);
        while let Some(span) = search.captures_at(from, &mut groups).expect("an answer") {
            from = span.end + usize::from(span.is_empty());
            matches.push(groups.clone());
            assert!(
                search.steps() <= STEPS_PER_BYTE * subject.len() as u64,
                "{matcher:?} on {pattern}"
            );
        }
        assert!(
            search.steps() <= STEPS_PER_BYTE * subject.len() as u64,
            "{matcher:?} on {pattern}"
        );
        matches
    });
    assert!(others.iter().all(|other| *other == first));
    first
}

fn only_a() -> Vec<u8> {
    vec![b'a'; LENGTH]
}

#[test]
fn failed_starts_do_not_add_up() {
    assert_eq!(
        all_matches("(a*)(a*)[bc]|a$", &only_a()),
        [[Some(LENGTH - 1..LENGTH), None, None]]
    );
    assert_eq!(all_matches("aa*a*a*[bc]", &only_a()).len(), 0);
    assert_eq!(all_matches("(a|aa)*[bc]", &only_a()).len(), 0);
}

#[test]
fn a_dfa_with_millions_of_states_stays_linear() {
    let mut state = 1u32;
    let random = std::iter::repeat_with(|| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        b"ab"[(state >> 31) as usize]
    });
    let mut subject: Vec<_> = random.take(LENGTH).collect();
    subject[LENGTH - 21] = b'a';
    assert_eq!(
        all_matches("[ab]*a([ab]{20})$", &subject),
        [[Some(0..LENGTH), Some(LENGTH - 20..LENGTH)]]
    );
    subject[LENGTH - 21] = b'b';
    assert_eq!(all_matches("[ab]*a([ab]{20})$", &subject).len(), 0);
}

#[test]
fn long_counts_stay_linear() {
    assert_eq!(all_matches("a{1,30}a{1,30}a{1,30}b", &only_a()).len(), 0);
    assert_eq!(all_matches("a{12,}[bc]", &only_a()).len(), 0);
}

/// Each iteration takes a note, and the tagged DFA has room for fewer than these.
#[test]
fn a_match_with_very_many_iterations_keeps_its_groups() {
    let subject = b"ab,".repeat(LENGTH / 3);
    let end = subject.len();
    assert_eq!(
        all_matches("((a)(b),)*", &subject)[0],
        [0..end, end - 3..end, end - 3..end - 2, end - 2..end - 1].map(Some)
    );
}

#[test]
fn a_whole_pass_is_linear() {
    for pattern in ["a|a*b", "a+?"] {
        assert!(
            all_matches(pattern, &only_a())
                .into_iter()
                .eq((0..LENGTH).map(|at| [Some(at..at + 1)]))
        );
    }
}

#[test]
fn iterations_are_divided_in_linear_time() {
    for pattern in ["^(a|a*b)*$", "^(a|a*b){2,}$", "^(a|b)*?$"] {
        assert_eq!(
            all_matches(pattern, &only_a()),
            [[Some(0..LENGTH), Some(LENGTH - 1..LENGTH)]]
        );
    }
}

#[test]
fn nested_stars_with_references_get_an_answer() {
    let regex = extended(r"^(a*)*(a*)*\1\2b*c*$").expect("a valid pattern");
    assert_eq!(regex.find(&[b'a'; 400]), Ok(Some(0..400)));
}

#[test]
fn ordinary_references_pass_on_a_huge_subject() {
    let half = b"the cat sat on a mat ".repeat(50_000);
    let subject = [&half[..], b"\n", &half, b"end end"].concat();
    let found = |pattern| extended(pattern).expect("a valid pattern").find(&subject);
    assert_eq!(found("^(.*)\n\\1"), Ok(Some(0..subject.len() - 7)));
    assert_eq!(
        found(r"\<([a-z]+)( \1)+\>"),
        Ok(Some(subject.len() - 7..subject.len()))
    );
    let long_words: String = (0..50_000)
        .map(|number| format!("{number:x<20} "))
        .collect();
    let doubled = extended(r"\<(\w+) \1\>").expect("a valid pattern");
    assert_eq!(doubled.find(long_words.as_bytes()), Ok(None));
    assert_eq!(found(r"(cat|dog).*\1\1"), Ok(None));
}

#[test]
fn runs_between_a_group_and_its_reference_do_not_multiply() {
    let subject = [&b"<a>x</a>\n"[..], &b"<b>y</b>\n".repeat(20_000)].concat();
    let end = subject.len();
    for (pattern, expected) in [
        (r"<(\w+).*>(.*)<\/\1>", &[0..8, 1..2, 3..4][..]),
        (r"<(\w+).*>.*(x|y).*\1>(.*)", &[0..end, 1..2, 3..4, 8..end]),
        (r"(<(\w+)>.*.*.*(\2|z)>)", &[0..8, 0..8, 1..2, 6..7]),
        (r"^<(a).*>.*(x).*</\1.*<.*\2?y", &[0..end - 5, 1..2, 3..4]),
    ] {
        let mut searcher = extended(pattern).expect("a valid pattern").searcher();
        let mut search = searcher.search(&subject);
        let mut groups = vec![None; expected.len()];
        search.captures_at(0, &mut groups).expect("an answer");
        assert!(
            groups.into_iter().eq(expected.iter().cloned().map(Some)),
            "{pattern}"
        );
        assert!(
            search.steps() < 5 * STEPS_PER_BYTE * end as u64,
            "{pattern}: {}",
            search.steps()
        );
    }
}

#[test]
fn minimal_repetitions_inside_others_are_linear() {
    assert_eq!(
        all_matches("^(a*?b|a)*$", &only_a()),
        [[Some(0..LENGTH), Some(LENGTH - 1..LENGTH)]]
    );
}

#[test]
fn a_group_is_not_tried_with_text_that_never_recurs() {
    let numbers = |count: u32, separator: &str| {
        let numbers: Vec<_> = (1..=count).map(|number| number.to_string()).collect();
        numbers.join(separator).into_bytes()
    };
    let find = |pattern, subject: &[u8]| extended(pattern).expect("a valid pattern").find(subject);
    assert_eq!(find(r"(.{30,}).*\1", &numbers(250, " ")), Ok(None));
    assert_eq!(find(r"^(.+) .* \1 ", &numbers(10_000, " ")), Ok(None));
    assert_eq!(find(r"\b(\w+)\b.*\b\1\b", &numbers(3_000, " ")), Ok(None));
    let (pattern, mut lines) = ("^(.*)\n(.*\n)?\\1(\n|$)", numbers(5_000, "\n"));
    assert_eq!(find(pattern, &lines), Ok(None));
    lines.extend(b"\n1\n2");
    assert_eq!(find(pattern, &lines), Ok(Some(0..lines.len())));
}

#[test]
fn the_work_limit_is_an_error_and_can_be_raised() {
    let subject = [&[b'a'; 41][..], b"b"].concat();
    let find = |work_limit| {
        let mut options = Options::new(Syntax::Extended);
        options.work_limit = work_limit;
        Regex::new(br"^(a|aa)*(a*)(a*)\1\2\3x|^(a*)(a*)(a*)\4\5\6b", &options)
            .expect("a valid pattern")
            .find(&subject)
    };
    assert!(find(1).is_err());
    assert_eq!(find(Options::DEFAULT_WORK_LIMIT), Ok(None));
}

#[test]
fn ambiguous_alternations_before_a_reference_do_not_multiply() {
    let subject = [&[b'a'; 36][..], b"bc"].concat();
    for pattern in [r"^(a|.a){24}(.)\2$", r"^(a|aa){24}(.)\2$"] {
        let mut searcher = extended(pattern).expect("a valid pattern").searcher();
        let mut search = searcher.search(&subject);
        assert_eq!(search.find_at(0), Ok(None));
        assert!(search.steps() < 200_000, "{pattern}: {}", search.steps());
    }
}

/// The matches among many lines, and the steps that finding them took.
fn search_lines(pattern: &str, subject: &[u8]) -> (Vec<Span>, u64) {
    let mut options = Options::new(Syntax::Extended);
    options.record_separator = Some(b'\n');
    let regex = Regex::new(pattern.as_bytes(), &options).expect("a valid pattern");
    let mut searcher = regex.searcher();
    let (mut search, mut found) = (searcher.search(subject), Vec::<Span>::new());
    while let Some(span) =
        (search.find_at(found.last().map_or(0, |last| last.end))).expect("an answer")
    {
        found.push(span);
    }
    (found, search.steps())
}

#[test]
fn one_hard_line_does_not_slow_down_the_others() {
    let easy = "nothing of note, nor here\n".repeat(4_000);
    let hard = format!("{}foo x\n", "word ".repeat(8));
    let subject = [&easy, &hard, &easy, "x,bar bar", "\n", &easy, "abar abar"].concat();
    let (found, steps) = search_lines(r"(([^,]+|\w*)*(foo|bar)) \1", subject.as_bytes());
    let found: Vec<_> = found.into_iter().map(|span| &subject[span]).collect();
    assert_eq!(found, ["bar bar", "abar abar"]);
    assert!(steps < subject.len() as u64 / 10, "{steps}");
}

#[test]
fn each_short_line_bounds_the_work_on_its_references() {
    let line = "A quick brown fox jumps over the lazy dog, 0123456789\n";
    let subject = line.repeat(2_000) + "the same or the same";
    let (found, steps) = search_lines(r"(\b.{3,}[^,]+).*\1", subject.as_bytes());
    let found: Vec<_> = found.into_iter().map(|span| &subject[span]).collect();
    assert_eq!(found, ["the same or the same"]);
    assert!(steps < 1_000 * subject.len() as u64, "{steps}");
}

#[test]
fn a_line_end_that_text_must_follow_is_looked_for_as_a_newline() {
    let mut options = Options::new(Syntax::Extended);
    options.multi_line = true;
    let regex = Regex::new(br"(\w+)$\s*\1", &options).expect("a valid pattern");
    let subject = "some more words ".repeat(10_000) + "end\nend";
    let mut searcher = regex.searcher();
    let mut search = searcher.search(subject.as_bytes());
    assert_eq!(search.find_at(0), Ok(Some(160_000..160_007)));
    assert!(search.steps() < 100, "{}", search.steps());
}

#[test]
fn a_dollar_that_text_must_follow_is_not_looked_for() {
    let subject = "some x, and more x 12\n".repeat(10_000) + "x 1,x";
    for (pattern, count) in [("(([^,]?|[^ ]+)$) x", 0), (".*[0-9](,|$)x", 1)] {
        let (found, steps) = search_lines(pattern, subject.as_bytes());
        assert_eq!(found.len(), count, "{pattern}");
        assert!(steps < 100, "{pattern}: {steps}");
    }
}

#[test]
fn the_end_of_a_subject_is_tried_only_if_it_looks_like_the_end_of_a_match() {
    let search = |ending| {
        let subject = "x".repeat(5_000) + ending;
        search_lines(r"\S+(tion|also)(,|$)", subject.as_bytes())
    };
    assert_eq!(search("also").0.first(), Some(&(0..5_004)));
    assert_eq!(search("tion").0.first(), Some(&(0..5_004)));
    assert_eq!(search("ion"), (Vec::new(), 0));
}

#[test]
fn starts_before_a_reference_are_marked_only_while_that_rules_them_out() {
    let subject = "1995-03-04,Name,some more words,12,345.67,shipped ".repeat(2_000);
    // Wasted steps are counted afresh for each subject, so only the marking adds up.
    let marks_again = |pattern| {
        let mut searcher = extended(pattern).expect("a valid pattern").searcher();
        let [first, second] = [(); 2].map(|()| {
            let mut search = searcher.search(subject.as_bytes());
            assert_eq!(search.find_at(0), Ok(None));
            search.steps()
        });
        second > first + subject.len() as u64 / 2
    };
    assert!(marks_again(r"(.{1,8}[a-z] *[0-9]-*[a-z]).*\1"));
    assert!(!marks_again(r"(.)(.)\2\1"));
}

#[test]
fn starts_that_each_read_to_the_end_of_a_line_are_soon_marked() {
    let line = "stop here; the others went on to some farther place\n";
    let subject = line.repeat(4_000) + "and then they stood";
    let pattern = "[^ ]{3,}([0-9]+|[^,])+(the|other|went|on|to|some|stood|far|her)$";
    let (found, steps) = search_lines(pattern, subject.as_bytes());
    let found: Vec<_> = found.into_iter().map(|span| &subject[span]).collect();
    assert_eq!(found, ["and then they stood"]);
    assert!(steps < 2 * subject.len() as u64, "{steps}");
}

#[test]
fn a_failed_start_rules_out_the_rest_of_a_run_with_a_lower_bound() {
    let subject = "-".repeat(LENGTH) + "the end,-the,---the";
    let (found, steps) = search_lines("[^,]{3,}the(,|$)", subject.as_bytes());
    let found: Vec<_> = found.into_iter().map(|span| &subject[span]).collect();
    assert_eq!(found, ["---the"]);
    assert!(steps < subject.len() as u64 / 4, "{steps}");
}

#[test]
fn runs_are_scanned_only_while_they_are_long() {
    let long_run = format!("<{}one", "-".repeat(8_000));
    let steps_after = |lines: &[(&str, usize)]| {
        let regex = extended("(<)(.*)(one|two|six|ten)").expect("a valid pattern");
        let mut searcher = regex.searcher();
        let mut steps = |subject: &str| {
            let (mut search, mut groups) = (searcher.search(subject.as_bytes()), vec![None; 4]);
            search.captures_at(0, &mut groups).expect("an answer");
            let (word, end) = (subject.len() - 3, subject.len());
            assert_eq!(groups, [0..end, 0..1, 1..word, word..end].map(Some));
            search.steps()
        };
        let lines = (lines.iter()).flat_map(|&(line, count)| std::iter::repeat_n(line, count));
        let before = lines.map(&mut steps).last();
        steps(&long_run) - before.expect("some lines")
    };
    let short_runs = ("<-o--t-s--o-t--s-o--t-s--ten", 2_000);
    assert!(steps_after(&[(&long_run, 100)]) < 2_000);
    assert!(steps_after(&[short_runs]) >= 8_000);
    assert!(steps_after(&[short_runs, (&long_run, 100)]) < 2_000);
}

#[test]
fn marks_that_served_one_early_match_are_not_made_for_the_next() {
    let page = "one two three four five six seven eight nine ten\n".repeat(19) + "page 7\n";
    let subject = "w ".repeat(6_000) + "7\n" + &page.repeat(100);
    let regex = extended(r"(\S+\s+){8}[0-9]").expect("a valid pattern");
    let (mut searcher, mut batch) = (regex.searcher(), Batch::default());
    let [first, second] = [0, 12_002].map(|from| {
        let mut search = searcher.search(&subject.as_bytes()[from..]);
        batch.restart(Wanted::Only(1), 0);
        search.next_batch(&mut batch).expect("an answer");
        assert_eq!(batch.spans().len(), 1);
        search.steps()
    });
    assert!(first > subject.len() as u64, "{first}");
    assert!(second < first + 20_000, "{first} {second}");
}

#[test]
fn the_last_slash_of_a_long_line_is_found_from_its_end() {
    let subject = "/some/folder".repeat(100_000);
    let (found, steps) = search_lines("^.*/", subject.as_bytes());
    assert_eq!(found.first(), Some(&(0..subject.len() - "folder".len())));
    assert!(steps < 10, "{steps}");
}

#[test]
fn an_early_match_leaves_the_rest_of_a_long_subject_unread() {
    let steps = |pattern, subject: String| {
        let mut searcher = extended(pattern).expect("a valid pattern").searcher();
        let mut search = searcher.search(subject.as_bytes());
        assert_eq!(search.is_match(), Ok(true));
        search.steps()
    };
    let doubled = "abcdefg hij ".repeat(200) + "xyxy" + &" klmnopqrs tuvw,".repeat(50_000);
    assert!(steps(r"(..)\1", doubled) < 20_000);
    // From the end, each comma would be a retreat.
    assert!(steps("^.*,[A-Z]", "a,B".to_owned() + &",b".repeat(200_000)) < 1_000);
}

#[test]
fn oversized_patterns_are_refused() {
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(
        extended("((a{1,1000}){1,1000}){1,1000}").err(),
        Some(ErrorKind::TooManyStates)
    );
    assert_eq!(
        extended(&nested(30_000)).err(),
        Some(ErrorKind::NestedTooDeeply)
    );
    assert_eq!(
        extended(&format!("a{}", "*".repeat(30_000))).err(),
        Some(ErrorKind::NestedTooDeeply)
    );
    assert_eq!(extended("a{32768}").err(), Some(ErrorKind::CountTooLarge));
}

#[test]
fn nested_pluses_beside_a_minimal_repetition_count_as_written_out() {
    let mut options = Options::new(Syntax::Extended);
    options.minimal_repetitions = true;
    let regex = |depth: usize| {
        let pattern = format!("a*?{}b{}", "(".repeat(depth), ")+".repeat(depth));
        Regex::new(pattern.as_bytes(), &options).map_err(|error| error.kind())
    };
    assert_eq!(regex(42).err(), Some(ErrorKind::TooManyStates));
    assert_eq!(regex(6).map(|regex| regex.find(b"abb")), Ok(Ok(Some(0..3))));
}

#[test]
fn patterns_at_the_limits_work() {
    let deepest = format!("{}a{}", "(x|y?".repeat(999), ")".repeat(999));
    for matcher in [Matcher::Auto, Matcher::Backtracker] {
        let mut options = Options::new(Syntax::Extended);
        options.matcher = matcher;
        let regex = Regex::new(deepest.as_bytes(), &options).expect("a valid pattern");
        assert_eq!(regex.captures(b"a"), Ok(Some(vec![Some(0..1); 1_000])));
    }
    let longest = extended("^(a|bc){32767}$").expect("a valid pattern");
    assert_eq!(
        longest.captures(&[b'a'; 32_767]),
        Ok(Some(vec![Some(0..32_767), Some(32_766..32_767)]))
    );
}
