//! Seeded properties that hold each fast path to the plain one.

use super::space::Space;
use super::{Jobs, Observers, RunSettings, run};
use crate::compile::{Program, Transliterator};
use crate::diagnostics::Fragment;
use crate::dialect::Dialect;
use crate::io::{Notice, Operand, Output, StreamSettings, Streams};
use crate::script::{self, Action, Settings};
use crate::text::Locale;
use bre::Charset;
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

const REGEXES: &[&str] = &[
    "a",
    "ab",
    "é",
    "a*",
    "^",
    "$",
    "^$",
    "^a",
    "b$",
    " *$",
    "^ *",
    "[ab]+",
    "[^a]",
    ".",
    r"\n",
    r"a\nb",
    "a|b$",
    "^ +|b+$",
    r"\<.",
    r"\b",
    r"(a|é)(.*)",
    r"(.)\1",
    r"\`a",
    r"b\'",
    r"\W",
    "(ab)*",
    "a.*b",
    "[^ ]*",
    "",
];
const REPLACEMENTS: &[&str] = &["", "X", "&&", "[&]", r"\n", r"\x00", r"\u&", "a", "é", "b "];
const FLAGS: &[&str] = &[
    "", "", "g", "g", "g", "2", "2g", "2gM", "3gM", "p", "gp", "gI", "gM", "M",
];
const ADDRESSES: &[&str] = &["1", "7", "12", "30", "$", "0~5", "3~9"];
const RANGE_ENDS: &[&str] = &["+3", "~8", "20", "9", "$"];
const COMMANDS: &[&str] = &[
    "d",
    "d",
    "p",
    "p",
    "b",
    "t",
    "T",
    "y/ab/ba/",
    "y/aé/éa/",
    r"y/a\n/\na/",
    "=",
    "n",
    "N",
    "h",
    "$G",
    "q",
    "a X\n",
    "c X\n",
    "$x",
    "H",
];
const IDIOMS: &[&str] = &[
    ":a;N;$!ba",
    ":a;$!{N;ba}",
    ":a;N;$bz;ba;:z;=",
    "H;$!d;x",
    "1h;1!H;${x;=}",
    "/./{H;$!d};x",
];
const PIECES: &[&[u8]] = &[
    b"a",
    b"b",
    b"ab",
    b" ",
    "é".as_bytes(),
    b"A",
    b"\xC3",
    b"\n",
    b"\0",
    b"xyz",
    b"------------",
];

const WORDS: [&str; 5] = ["ab", "xyz", "é", "A", "b "];

fn below(random: &mut Gen, bound: usize) -> usize {
    *random
        .choose(&(0..bound).collect::<Vec<_>>())
        .expect("a bound above zero")
}

fn pick<T: Copy>(random: &mut Gen, from: &[T]) -> T {
    from[below(random, from.len())]
}

fn check(cases: u64, property: impl Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(20, 1))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(property);
}

#[derive(Clone, Debug)]
struct Run {
    script: String,
    files: Vec<Vec<u8>>,
    delimiter: u8,
    utf8: bool,
    quiet: bool,
    separate: bool,
    block_size: usize,
}

fn address(random: &mut Gen) -> String {
    if bool::arbitrary(random) {
        pick(random, ADDRESSES).to_owned()
    } else {
        format!("/{}/", pick(random, REGEXES))
    }
}

fn command(random: &mut Gen) -> String {
    if below(random, 5) == 0 {
        return format!(
            "/{}/{}",
            pick(random, REGEXES),
            pick(random, &["d", "!d", "p", "!p"])
        );
    }
    if below(random, 8) == 0 {
        let mut edit = || {
            format!(
                "s/{}/{}/{}",
                pick(random, REGEXES),
                pick(random, REPLACEMENTS),
                pick(random, FLAGS)
            )
        };
        let edits = [edit(), edit()];
        let body = match below(random, 3) {
            0 => format!("{{{};y/ab/ba/;{}\n}}", edits[0], edits[1]),
            _ => edits[0].clone(),
        };
        return format!(
            "/{}/{}{body}",
            pick(random, REGEXES),
            pick(random, &["", "", "!"])
        );
    }
    let selector = match below(random, 8) {
        0 | 1 => address(random),
        2 => format!("{},{}", address(random), address(random)),
        3 => format!("{},{}", address(random), pick(random, RANGE_ENDS)),
        _ => String::new(),
    };
    let negation = if !selector.is_empty() && below(random, 3) == 0 {
        "!"
    } else {
        ""
    };
    let action = match below(random, 8) {
        0 => format!("{{{};{}\n}}", command(random), command(random)),
        1..4 => pick(random, COMMANDS).to_owned(),
        _ => format!(
            "s/{}/{}/{}",
            pick(random, REGEXES),
            pick(random, REPLACEMENTS),
            pick(random, FLAGS)
        ),
    };
    format!("{selector}{negation}{action}")
}

impl Arbitrary for Run {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut commands: Vec<_> = (0..below(random, 4)).map(|_| command(random)).collect();
        if below(random, 5) == 0 {
            commands.insert(
                below(random, commands.len() + 1),
                pick(random, IDIOMS).to_owned(),
            );
        }
        // Among other commands, `D` could start its cycle again for ever.
        if below(random, 20) == 0 {
            commands = vec![pick(random, &["$!N;s/a/X/;P;D", "$!N;P;D", "N;N;P;D"]).to_owned()];
        }
        let delimiter = pick(random, b"\n\n\n\0");
        let file = |random: &mut Gen| {
            let mut text = Vec::new();
            for _ in 0..below(random, 80) {
                (0..below(random, 5)).for_each(|_| text.extend(pick(random, PIECES)));
                text.push(delimiter);
            }
            text.truncate(text.len().saturating_sub(below(random, 2)));
            text
        };
        Self {
            script: commands.join("\n"),
            files: (0..=below(random, 3)).map(|_| file(random)).collect(),
            delimiter,
            utf8: bool::arbitrary(random),
            quiet: below(random, 3) == 0,
            separate: below(random, 3) == 0,
            block_size: pick(random, &[1, 2, 3, 7, 16, 33, 64, 100, 4096]),
        }
    }
}

fn settings(utf8: bool) -> Settings {
    Settings::new(
        Dialect::Gnu.behaviour(false),
        Locale::new(if utf8 {
            Charset::utf8()
        } else {
            Charset::bytes()
        }),
    )
}

type Outcome = (Result<u8, String>, Vec<u8>);

impl Run {
    fn outcome(&self, takes_shortcuts: bool, block_size: usize) -> Outcome {
        let operands = self
            .files
            .iter()
            .map(|file| Operand::Stream(Box::new(&file[..]), b"-".to_vec()));
        let settings = RunSettings {
            takes_shortcuts,
            ..RunSettings::default()
        };
        self.outcome_of(operands.collect(), settings, block_size)
    }

    fn outcome_of(
        &self,
        operands: Vec<Operand<'_>>,
        run_settings: RunSettings,
        block_size: usize,
    ) -> Outcome {
        let mut output = Vec::new();
        let settings = Settings {
            delimiter: self.delimiter,
            ..settings(self.utf8)
        };
        let fragments = vec![Fragment::expression(self.script.as_bytes(), true)];
        let status = script::parse(fragments, &settings).and_then(|script| {
            let program = Program::new(&script, false);
            let stream_settings = StreamSettings {
                separate: self.separate,
                block_size,
                ..StreamSettings::default()
            };
            let on_notice = &mut |_: Notice<'_>| {};
            let streams = Streams::open(
                operands,
                Output::stream(&mut output),
                &program,
                stream_settings,
                on_notice,
            )?;
            let settings = RunSettings {
                quiet: self.quiet,
                ..run_settings
            };
            Ok(run(&program, settings, streams, Observers::default())?.status)
        });
        (status.map_err(|error| error.to_string()), output)
    }
}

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

#[test]
fn every_kind_of_map_transliterates_character_by_character() {
    const LETTERS: [char; 20] = [
        'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'A', 'B', 'C', 'D', '0', '5', ' ', ',', 'é', 'ж',
        '語', '😀',
    ];
    fn property(pairs: Vec<(u8, u8)>, text: Vec<u8>, is_ascii: bool) -> bool {
        let letter = |index: u8| LETTERS[usize::from(index) % if is_ascii { 16 } else { 20 }];
        let (from, to): (String, String) = pairs
            .iter()
            .map(|&(from, to)| (letter(from), letter(to)))
            .unzip();
        let text = text
            .iter()
            .map(|&index| LETTERS[usize::from(index) % 20])
            .collect::<String>()
            .repeat(5);
        let mapped = |c| {
            from.chars()
                .zip(to.chars())
                .find(|pair| pair.0 == c)
                .map_or(c, |pair| pair.1)
        };
        let fragment = Fragment::expression(format!("y/{from}/{to}/").as_bytes(), false);
        let script = script::parse(vec![fragment], &settings(true)).expect("a valid script");
        let Action::Transliterate(map) = &script.commands[0].action else {
            return false;
        };
        let mut out = Vec::new();
        Transliterator::new(map, &script.settings).apply(
            text.as_bytes(),
            &script.settings.locale,
            &mut out,
        );
        out == text.chars().map(mapped).collect::<String>().as_bytes()
    }
    check(2_000, property as fn(Vec<(u8, u8)>, Vec<u8>, bool) -> bool);
}

#[test]
fn a_space_behaves_like_a_plain_vector() {
    const DELIMITER: u8 = 0;
    fn property(edits: Vec<(u8, u8, Vec<u8>)>) -> bool {
        let (mut space, mut model) = (Space::default(), Vec::new());
        edits.into_iter().all(|(first, second, mut new)| {
            let start = usize::from(first) % (model.len() + 1);
            let end = start + usize::from(second) % (model.len() - start + 1);
            match second % 5 {
                0 => {
                    let end = model.iter().position(|&byte| byte == DELIMITER);
                    assert_eq!(space.remove_first_line(DELIMITER), end.is_some());
                    model.drain(..end.map_or(0, |end| end + 1));
                }
                1 => {
                    new.retain(|&byte| byte != DELIMITER);
                    new = new.repeat(first.into());
                    space.add_delimiter(DELIMITER);
                    space.push(&new);
                    model.push(DELIMITER);
                    model.extend(new);
                }
                2 => {
                    space.clear();
                    model.clear();
                }
                _ => {
                    model.splice(start..end, new.clone());
                    space.replace(start..end, &mut new);
                }
            }
            space.text() == model
        })
    }
    check(2_000, property as fn(Vec<(u8, u8, Vec<u8>)>) -> bool);
}
