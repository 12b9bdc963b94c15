//! Bulk handling, the rule index and threads against going line by line.

use super::runs::{FLAGS, IDIOMS, Outcome, PIECES, REGEXES, REPLACEMENTS, Run, check, pick};
use crate::codec::tests::{ENCODINGS, saved};
use crate::dialect::Dialect;
use crate::io::{InPlace, Operand, StreamSettings};
use crate::run::settings::{Jobs, RunSettings};
use crate::run::shortcut::{Shortcut, TAKEN};
use quickcheck::{Arbitrary, Gen};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;

thread_local! {
    /// For each shortcut, how many of this test's cases have taken it.
    static CASES: RefCell<BTreeMap<Shortcut, u64>> = RefCell::default();
}

/// Whether the plain way, which must take no shortcut, and each of the others give one outcome.
fn agree<const N: usize>(
    plain: impl FnOnce() -> Outcome,
    others: [&dyn Fn() -> Outcome; N],
) -> bool {
    TAKEN.take();
    let expected = plain();
    assert_eq!(TAKEN.take(), [].into());
    let is_same = others.iter().all(|other| other() == expected);
    for shortcut in TAKEN.take() {
        CASES.with_borrow_mut(|cases| *cases.entry(shortcut).or_default() += 1);
    }
    is_same
}

fn is_as_line_by_line(run: &Run) -> bool {
    agree(
        || run.outcome(false, 1 << 16),
        [&|| run.outcome(true, run.block_size)],
    )
}

fn assert_taken(shortcut: Shortcut, fewest_cases: u64) {
    let cases = CASES.with_borrow(|cases| cases.get(&shortcut).copied().unwrap_or(0));
    assert!(
        cases >= fewest_cases,
        "{shortcut:?} ran in only {cases} cases"
    );
}

const WORDS: [&str; 5] = ["ab", "xyz", "é", "A", "b "];

/// Megabytes of short lines, with stray bytes and a few lines that are longer than any block.
fn large_text(random: &mut Gen) -> Vec<u8> {
    let pieces: Vec<_> = (0..1 << 16).map(|_| pick(random, PIECES)).collect();
    let mut text = Vec::new();
    while text.len() < 9 << 19 {
        let start = usize::from(u16::arbitrary(random)) / 2;
        let is_long = text.len() % 64 == 0;
        let is_kept = |piece: &&&[u8]| !is_long || !b"\n\0".contains(&piece[0]);
        let part: Vec<_> = pieces[start..start + 9_000]
            .iter()
            .filter(is_kept)
            .copied()
            .collect();
        text.extend(part.concat().repeat(if is_long { 25 } else { 1 }));
    }
    text
}

#[test]
fn threads_and_shortcuts_change_nothing_at_full_size() {
    let random = &mut Gen::from_size_and_seed(20, 1);
    let mut file = tempfile::NamedTempFile::new().expect("a scratch file");
    std::io::Write::write_all(&mut file, &large_text(random)).expect("room for the text");
    let name = file.path().as_os_str().as_encoded_bytes();
    let cases =
        std::env::var("FULL_SIZE_COUNT").map_or(30, |count| count.parse().expect("a number"));
    for case in 0..cases {
        // The others copy what they have gathered for each line, or try every end for every start.
        let is_linear = |run: &Run| {
            IDIOMS.contains(&&*run.script)
                || !["H", "N", "a.*b"]
                    .iter()
                    .any(|part| run.script.contains(part))
        };
        let mut runs = std::iter::repeat_with(|| Run::arbitrary(random));
        let mut run = runs.find(is_linear).expect("no end of runs");
        if case % 6 == 3 {
            run.script = format!(
                "/xyzxyz/d\ns/{}/<&>/g\n1d\ny/ab/ba/",
                REGEXES[case as usize % (REGEXES.len() - 1)]
            );
        } else if case % 6 == 0 {
            let rule = |number: usize| {
                format!(
                    "s/{}{}/<{number}>/{}\n",
                    WORDS[number % 5],
                    WORDS[number / 5 % 5].repeat(1 + number / 25),
                    ["g", "", "I"][number % 3]
                )
            };
            run.script
                .insert_str(0, &(0..80).map(rule).collect::<String>());
        }
        let outcome = |takes_shortcuts, jobs| {
            let settings = RunSettings {
                takes_shortcuts,
                jobs,
                ..RunSettings::default()
            };
            run.outcome_of(
                vec![Operand::Named(name.to_vec())],
                settings,
                run.streams(StreamSettings::default().block_size),
            )
        };
        let three = Jobs::AtMost(3.try_into().expect("not zero"));
        assert!(
            agree(
                || outcome(false, Jobs::ONE),
                [&|| outcome(true, Jobs::ONE), &|| outcome(true, three)]
            ),
            "{:?}",
            Run {
                files: Vec::new(),
                ..run.clone()
            }
        );
    }
    assert_taken(Shortcut::SharedBlocks, cases / 3);
    assert_taken(Shortcut::SkippedLines, cases / 10);
    assert_taken(Shortcut::BulkEdit, cases / 10);
    assert_taken(Shortcut::SkippedRules, cases / 10);
}

#[test]
fn views_and_block_edges_change_nothing() {
    fn property(run: Run) -> bool {
        is_as_line_by_line(&run)
    }
    check(15_000, property as fn(Run) -> bool);
    assert_taken(Shortcut::JoinedViews, 4_000);
}

#[test]
fn looking_ahead_and_bulk_handling_change_nothing() {
    /// Lines that few regexes match lie between those of the run, so that there is room to skip.
    fn property(mut run: Run, gaps: Vec<u8>, block_size: u8) -> bool {
        let (filler, mut gaps) = (
            [b"---x", &[run.delimiter][..]].concat(),
            gaps.iter().cycle(),
        );
        for file in &mut run.files {
            let lines = file.split_inclusive(|&byte| byte == run.delimiter);
            let mut gap = || {
                gaps.next()
                    .map_or(0, |&gap| usize::from(gap).saturating_sub(128))
            };
            *file = lines
                .flat_map(|line| [filler.repeat(gap()), line.to_vec()])
                .flatten()
                .collect();
        }
        run.block_size = [300, 1_000, 4_096, 1 << 16][usize::from(block_size) % 4];
        is_as_line_by_line(&run)
    }
    check(6_000, property as fn(Run, Vec<u8>, u8) -> bool);
    assert_taken(Shortcut::LookedAhead, 2_000);
    assert_taken(Shortcut::SkippedLines, 1_500);
    assert_taken(Shortcut::BulkEdit, 600);
}

#[test]
fn the_index_of_rules_changes_nothing() {
    const PATTERNS: &[&str] = &[
        "ab", "ba", "bb", "a b", "aé", "^ab", r"a\nb", "(ab)+a", "ab?a", "Xa|b ", "zx",
    ];
    const CHANGES: &[&str] = &["x", "x", "g", "h;z;G", "$!N", "y/ab/ba/", "s/a/b/g", "$!n"];
    fn property(mut run: Run, rules: Vec<(u8, u8)>) -> bool {
        let nth = |list: &[&'static str], index: usize| list[index % list.len()];
        let rule = |(first, second): (usize, usize)| match (second % 7, nth(PATTERNS, first)) {
            (0, _) => nth(CHANGES, first).to_owned(),
            (1 | 2, pattern) => format!("s/{pattern}/{}/", nth(REPLACEMENTS, second / 7)),
            (4, pattern) => format!(
                "/{pattern}/,{}=",
                nth(&["/ba/", "+1", "7", "$", "~3"], second / 7)
            ),
            (_, pattern) => format!("/{pattern}/P"),
        };
        let rules = rules
            .iter()
            .map(|&(first, second)| (first.into(), second.into()));
        let rules: Vec<_> = rules
            .chain((0..16).map(|first| (first, 3)))
            .map(rule)
            .collect();
        run.script = rules.join("\n");
        is_as_line_by_line(&run)
    }
    check(2_000, property as fn(Run, Vec<(u8, u8)>) -> bool);
    assert_taken(Shortcut::SkippedRules, 1_500);
}

#[test]
fn a_loop_over_a_long_line_finds_what_starting_again_would() {
    const RULES: &[&str] = &[
        "s/a/X/",
        "s/ab/b/",
        "s/ba/ab/",
        "s/aab|é/ /",
        r"s/\bb/-/",
        r"s/a\B/ /",
        "s/^a|b$//",
        "s/[ab]{3}/a/",
        r"s/(.)\1/\1/",
        "s/a/é/I",
        "s/b +/b/",
    ];
    fn property(mut run: Run, rules: (u8, Option<u8>)) -> bool {
        let rule = |index: u8| RULES[usize::from(index) % RULES.len()];
        // The second rule only ever shortens the text, so that the loop ends.
        let second = rules.1.map_or("", |index| {
            ["s/X-//", "s/ A//", "x;x"][usize::from(index) % 3]
        });
        run.script = format!(":a;{};{second};ta", rule(rules.0));
        run.files
            .iter_mut()
            .for_each(|file| file.retain(|byte| !b"\n\0".contains(byte)));
        is_as_line_by_line(&run)
    }
    check(1_500, property as fn(Run, (u8, Option<u8>)) -> bool);
    assert_taken(Shortcut::ResumedSearch, 200);
}

#[test]
fn a_long_space_is_moved_only_where_no_command_could_tell() {
    const SCRIPTS: &[&str] = &[
        "1!G;h;$!d",
        "1!G;h;$p",
        "G;h;d;p",
        "G;h;$!d;s/a/X/",
        "G;h;$=;$!d",
        "G;$h;$!{h;d}",
        "G;h;3~50!d",
        "G;/a/h;$!d",
        "G;x;$!d;x",
        "G;h;$!P;$!d",
        "G;h;$!g;$!d",
        "N;G;h;$!d;G",
    ];
    fn property(mut run: Run, choice: u8) -> bool {
        run.script = SCRIPTS[usize::from(choice) % SCRIPTS.len()].into();
        for file in &mut run.files {
            *file = [&b"a".repeat(2100)[..], &file[..file.len().min(400)]].concat();
        }
        is_as_line_by_line(&run)
    }
    check(600, property as fn(Run, u8) -> bool);
    assert_taken(Shortcut::MovedSpace, 100);
}

#[test]
fn a_huge_line_is_printed_as_if_it_had_been_replaced_whole() {
    const SCRIPTS: &[&str] = &[
        "s/a/X/g",
        "s/a/X/",
        "s/b/<&>/3g",
        "s/(a+)(b|é)/\\2\\U\\1/g",
        "s/x*/-/g",
        "s/q|$/Z/g",
        "s/^|Q//g",
        "p;a text\ns/ab/\\n/g",
        "$!N;s/nowhere/X/",
        "s/Q/R/g",
        "s/a/X/g;s/b/Y/gp",
        "s/(a)\\1/X/g",
    ];
    let random = &mut Gen::from_size_and_seed(20, 1);
    for script in SCRIPTS.repeat(3) {
        let mut run = Run::arbitrary(random);
        let mut part: Vec<u8> = (0..20_000)
            .flat_map(|_| pick(random, PIECES))
            .copied()
            .collect();
        part.retain(|byte| !b"\n\0".contains(byte));
        let line = [&part[..], b"Q"]
            .concat()
            .repeat((1 << 20) / part.len() + 2);
        run.files = vec![[&line[..], b"\n\0ab\n\0", &line].concat(), b"ab".to_vec()];
        (run.script, run.block_size) = (script.into(), 1 << 16);
        assert!(is_as_line_by_line(&run), "{script}");
    }
    assert_taken(Shortcut::PrintedInPieces, 10);
}

#[test]
fn a_large_regex_is_the_same_on_one_line_and_on_several() {
    fn property(mut run: Run, choice: u8) -> bool {
        let padding: String = (0..300).map(|number| format!("|q{number}")).collect();
        let regex = format!(
            "({}{padding})",
            REGEXES[usize::from(choice) % (REGEXES.len() - 1)].replace(r"\1", r"\2")
        );
        run.script = format!(
            "2~3{{$!N}};/{regex}/=;s/{regex}/<&>/{}",
            FLAGS[usize::from(choice) % FLAGS.len()]
        );
        is_as_line_by_line(&run)
    }
    check(200, property as fn(Run, u8) -> bool);
    assert_taken(Shortcut::SharedSearcher, 150);
}

#[test]
fn an_edit_too_large_for_one_go_is_done_in_smaller_ones() {
    let script = format!("s/./{}/g", "&".repeat(100));
    let files = vec![b"abcdefghi\n".repeat(8_000)];
    let run = Run {
        script,
        files,
        dialect: Dialect::Gnu,
        delimiter: b'\n',
        utf8: false,
        quiet: false,
        separate: false,
        block_size: 1 << 16,
    };
    let expected = [
        b"abcdefghi".map(|letter| [letter; 100]).concat(),
        vec![b'\n'],
    ]
    .concat()
    .repeat(8_000);
    assert!(run.outcome(true, run.block_size) == (Ok(0), expected));
    assert!(TAKEN.take().contains(&Shortcut::BulkEdit));
}

#[test]
fn moves_of_a_fixed_size_hold_at_every_length() {
    let lines = (0..130).map(|length| format!("{}a{}\n", "-".repeat(length), "b".repeat(length)));
    let files = vec![lines.collect::<String>().into_bytes()];
    for length in 0..70 {
        let literal = "X".repeat(length);
        for script in [
            format!("s/a/{literal}/g"),
            format!("s/a(b*)/{literal}\\1{literal}/"),
            format!("/-{{{length}}}a/d"),
        ] {
            let run = Run {
                script,
                files: files.clone(),
                dialect: Dialect::Gnu,
                delimiter: b'\n',
                utf8: false,
                quiet: false,
                separate: false,
                block_size: 1 << 16,
            };
            assert!(is_as_line_by_line(&run), "{}", run.script);
        }
    }
    assert_taken(Shortcut::BulkEdit, 210);
}

#[test]
fn no_shortcut_passes_a_stray_byte_that_ends_a_run_on_a_mac() {
    const RULES: &[&str] = &[
        "s/a/X/g",
        "/b/d",
        "s/é/\\xC3/",
        "y/ab/ba/",
        "3,5s/ //",
        "$!N",
        "/a/,/b/p",
    ];
    fn property(mut run: Run, rules: Vec<u8>, has_many: bool) -> bool {
        let rules = rules
            .iter()
            .take(3)
            .map(|&index| RULES[usize::from(index) % RULES.len()].to_owned());
        let idle = (0..20)
            .filter(|_| has_many)
            .map(|number| format!("s/q{number}/x/"));
        run.script = idle.chain(rules).collect::<Vec<_>>().join("\n");
        (run.dialect, run.utf8, run.delimiter) = (Dialect::Macos, true, b'\n');
        // Only the last few lines keep their stray bytes.
        for file in &mut run.files {
            let late = file.split_off(file.len() * 9 / 10);
            *file = [String::from_utf8_lossy(file).repeat(3).as_bytes(), &late].concat();
        }
        is_as_line_by_line(&run)
    }
    check(3_000, property as fn(Run, Vec<u8>, bool) -> bool);
    assert_taken(Shortcut::SkippedLines, 30);
    assert_taken(Shortcut::BulkEdit, 30);
    assert_taken(Shortcut::SkippedRules, 600);
}

#[test]
fn files_that_are_shared_among_threads_are_edited_as_one_by_one() {
    fn property(run: Run, is_found: bool, as_text: bool) -> bool {
        let edit = |takes_shortcuts, jobs: usize| {
            let folder = tempfile::tempdir().expect("a scratch folder");
            let names: Vec<_> = (0..9)
                .map(|number| folder.path().join(number.to_string()))
                .collect();
            for (number, (name, text)) in names.iter().zip(run.files.iter().cycle()).enumerate() {
                // Of the files that a walk finds, only those with no NUL are edited.
                let clean = String::from_utf8_lossy(text).replace('\0', "");
                let text = match number {
                    0..3 => text.clone(),
                    3 => clean.replacen('\n', "\r\n", 2).into(),
                    _ => saved(&clean.replace('\n', "\r\n"), ENCODINGS[number % 4]),
                };
                std::fs::write(name, text).expect("room for the text");
            }
            let kind = if is_found {
                Operand::Found
            } else {
                Operand::Named
            };
            let operand = |name: &PathBuf| kind(name.as_os_str().as_encoded_bytes().to_vec());
            let settings = RunSettings {
                takes_shortcuts,
                jobs: Jobs::AtMost(jobs.try_into().expect("not zero")),
                ..RunSettings::default()
            };
            let streams = StreamSettings {
                in_place: Some(InPlace {
                    keeps_unchanged: is_found,
                    ..InPlace::default()
                }),
                separate: true,
                as_text,
                ..StreamSettings::default()
            };
            let (status, _) =
                run.outcome_of(names.iter().map(operand).collect(), settings, streams);
            let folder = folder.path().display().to_string();
            let status = status.map_err(|message| message.replace(&folder, ""));
            let texts: Vec<_> = names
                .iter()
                .map(|name| std::fs::read(name).expect("the file"))
                .collect();
            (status, texts.join(&b"next file"[..]))
        };
        agree(|| edit(false, 1), [&|| edit(true, 3)])
    }
    check(800, property as fn(Run, bool, bool) -> bool);
    assert_taken(Shortcut::SiftedFiles, 150);
    let folder = std::env::temp_dir().into_os_string();
    if crate::system::replacing::create_unnamed(folder.as_encoded_bytes()).is_some() {
        assert_taken(Shortcut::SharedFiles, 150);
    }
}
