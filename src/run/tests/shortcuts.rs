//! Bulk handling, the rule index and threads against going line by line.

use super::runs::{FLAGS, IDIOMS, PIECES, REGEXES, REPLACEMENTS, Run, check, pick};
use crate::io::{Operand, StreamSettings};
use crate::run::settings::{Jobs, RunSettings};
use quickcheck::{Arbitrary, Gen};

const WORDS: [&str; 5] = ["ab", "xyz", "é", "A", "b "];

/// Megabytes of short lines, with stray bytes and a few lines that are longer than any block.
fn large_text(random: &mut Gen) -> Vec<u8> {
    let pieces: Vec<_> = (0..1 << 16).map(|_| pick(random, PIECES)).collect();
    let mut text = Vec::new();
    while text.len() < 9 << 19 {
        let start = usize::from(u16::arbitrary(random)) / 2;
        let is_long = text.len() % 64 == 0;
        let is_kept = |piece: &&&[u8]| !is_long || !b"\n\0".contains(&piece[0]);
        let stretch: Vec<_> = pieces[start..start + 9_000]
            .iter()
            .filter(is_kept)
            .copied()
            .collect();
        text.extend(stretch.concat().repeat(if is_long { 25 } else { 1 }));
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
        std::env::var("FULL_SIZE_COUNT").map_or(40, |count| count.parse().expect("a number"));
    for case in 0..cases {
        let mut run = Run::arbitrary(random);
        if case % 10 == 0 {
            let rule = |number: usize| {
                format!(
                    "s/{}{}/<{number}>/{}\n",
                    WORDS[number % 5],
                    WORDS[number / 5 % 5].repeat(1 + number / 25),
                    ["g", "", "I"][number % 3]
                )
            };
            run.script
                .insert_str(0, &(0..200).map(rule).collect::<String>());
        }
        // These copy what they have gathered for each line, or try every end for every start.
        if ["H", "N", "a.*b"]
            .iter()
            .any(|command| run.script.contains(command))
            && !IDIOMS.contains(&&*run.script)
        {
            continue;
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
                StreamSettings::default().block_size,
            )
        };
        let expected = outcome(false, Jobs::ONE);
        for jobs in [Jobs::ONE, Jobs::AtMost(3.try_into().expect("not zero"))] {
            assert!(
                outcome(true, jobs) == expected,
                "{jobs:?}: {:?}",
                Run {
                    files: Vec::new(),
                    ..run.clone()
                }
            );
        }
    }
}

#[test]
fn bulk_handling_and_block_edges_change_nothing() {
    fn property(run: Run) -> bool {
        run.outcome(true, run.block_size) == run.outcome(false, 1 << 16)
    }
    check(30_000, property as fn(Run) -> bool);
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
        run.outcome(true, run.block_size) == run.outcome(false, 1 << 16)
    }
    check(2_000, property as fn(Run, Vec<(u8, u8)>) -> bool);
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
        run.outcome(true, run.block_size) == run.outcome(false, 1 << 16)
    }
    check(1_500, property as fn(Run, (u8, Option<u8>)) -> bool);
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
        run.outcome(true, run.block_size) == run.outcome(false, 1 << 16)
    }
    check(200, property as fn(Run, u8) -> bool);
}

#[test]
fn an_edit_too_large_for_one_go_is_done_in_smaller_ones() {
    let script = format!("s/./{}/g", "&".repeat(100));
    let files = vec![b"abcdefghi\n".repeat(8_000)];
    let run = Run {
        script,
        files,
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
                delimiter: b'\n',
                utf8: false,
                quiet: false,
                separate: false,
                block_size: 1 << 16,
            };
            assert!(
                run.outcome(true, run.block_size) == run.outcome(false, run.block_size),
                "{}",
                run.script
            );
        }
    }
}
