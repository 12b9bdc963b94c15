//! Holds the prefilters and the other shortcuts to the plain DFA, at the sizes of real scripts.

use crate::check::setting;
use crate::pattern::{below, pick};
use bre::{Charset, Class, Encoding, Locale, Matcher, Options, Regex, Syntax};
use quickcheck::Gen;

const ALPHABETS: [&str; 5] = [
    "abcdeks",
    "abks01 .",
    "абвгдБГ",
    "語注（）“”",
    "aAéÉſıKß–—😀",
];
const SETS: [&str; 12] = [
    "[“”]",
    "[а-в]",
    "[a-cé]",
    "[^a-c語]",
    "[[:punct:]]",
    "[[:upper:]]",
    "[–—.]",
    "[一-龥]",
    "[a-z]",
    r"\w",
    "[0-9]",
    "[é😀注]",
];

fn word(random: &mut Gen, letters: &[char], shortest: usize) -> String {
    (0..shortest + below(random, 7))
        .map(|_| pick(random, letters))
        .collect()
}

fn pattern(random: &mut Gen, letters: &[char]) -> String {
    let (count, shortest) = (
        pick(random, &[1, 2, 3, 8, 13, 40, 100, 400]),
        1 + below(random, 5),
    );
    let mut words: Vec<_> = (0..count)
        .map(|_| word(random, letters, shortest).replace('.', r"\."))
        .collect();
    if below(random, 4) == 0 {
        words[0] += pick(random, &SETS);
    }
    let (words, set, other) = (words.join("|"), pick(random, &SETS), pick(random, &SETS));
    match below(random, 14) {
        0 => format!(r"\b({words})\b"),
        1 => format!("{set}+({words})({other}?)"),
        2 => format!("(^|{set})({words})"),
        3 => format!("(^{set}+|{words}|{other}+$)"),
        4 => format!("({set}){other}{{1,3}}"),
        5 => format!("{set}$"),
        6 => format!("^({set}*)(({words}){other}*)+"),
        7 => set.to_owned(),
        8 => format!("{set}*{other}+({words}|$)"),
        9 => format!("({words}){set}?({other}|$)"),
        10 => format!("({set}+)(.*)({words})"),
        11 => format!("{set}{{2,}}([^ ]|{other})+({words})$"),
        _ => words,
    }
}

/// Short lines and a long one, in several scripts, with stray bytes.
fn text(random: &mut Gen, letters: &[char], all: &[char]) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < 24_000 {
        match below(random, 40) {
            0 => text.push(pick(random, b"\xC3\xA9\xE2\x80\xFF")),
            1..5 if text.len() < 16_000 => text.push(b'\n'),
            5..8 => text.extend(word(random, all, 1).bytes()),
            8..16 => text.push(b' '),
            _ => text.extend(word(random, letters, 1).bytes()),
        }
    }
    text
}

fn assert_agreement(pattern: &[u8], options: &Options, text: &[u8]) {
    let results = |matcher| {
        let mut options = options.clone();
        options.matcher = matcher;
        let regex = Regex::new(pattern, &options).expect("a valid pattern");
        let mut searcher = regex.searcher();
        let lines = text.split(|&byte| byte == b'\n');
        let verdicts: Vec<_> = lines.map(|line| searcher.search(line).is_match()).collect();
        (verdicts, regex.captures_iter(text).collect::<Vec<_>>())
    };
    assert!(
        results(Matcher::Auto) == results(Matcher::Dfa),
        "{} with {options:?}",
        pattern.escape_ascii()
    );
}

#[test]
fn word_lists_and_wide_sets_match_as_the_plain_dfa_does() {
    let random = &mut Gen::from_size_and_seed(20, setting("BRE_SEED").unwrap_or(1));
    let all: Vec<_> = ALPHABETS.concat().chars().collect();
    for _ in 0..setting("BRE_CASES").unwrap_or(10_000) / 50 {
        let letters: Vec<_> = pick(random, &ALPHABETS).chars().collect();
        let mut options = Options::new(Syntax::Extended);
        options.charset = Charset::utf8();
        options.ignore_case = below(random, 3) == 0;
        options.record_separator = pick(random, &[None, Some(b'\n')]);
        let variety = 2 + below(random, letters.len() - 1);
        let pattern = pattern(random, &letters[..variety]);
        assert_agreement(pattern.as_bytes(), &options, &text(random, &letters, &all));
    }
}

/// Like Shift-JIS: the second byte of a character can be a letter, or the first byte of another.
#[derive(Debug)]
struct DoubleBytes;

impl Locale for DoubleBytes {
    fn encoding(&self) -> Encoding {
        Encoding::MultiByte
    }

    fn decode(&self, bytes: &[u8]) -> Option<(char, usize)> {
        match *bytes {
            [byte @ 0..=0x7F, ..] => Some((byte.into(), 1)),
            [first @ 0x81..=0x82, second @ 0x40..=0xFF, ..] => Some((
                char::from_u32(0x100 * u32::from(first) + u32::from(second))?,
                2,
            )),
            _ => None,
        }
    }

    fn is_in_class(&self, _: char, _: Class) -> bool {
        false
    }

    fn to_upper(&self, c: char) -> char {
        c.to_ascii_uppercase()
    }

    fn to_lower(&self, c: char) -> char {
        c.to_ascii_lowercase()
    }

    fn are_equivalent(&self, a: char, b: char) -> bool {
        a == b
    }
}

#[test]
fn nothing_is_found_inside_a_character_of_two_bytes() {
    let mut options = Options::new(Syntax::Extended);
    options.charset = Charset::new(DoubleBytes);
    let spans = |pattern| {
        Regex::new(pattern, &options)
            .unwrap()
            .find_iter(b"\x81aa\x81\x82a\x82a")
            .flatten()
            .collect::<Vec<_>>()
    };
    assert_eq!([b"a", &b"(a)"[..]].map(spans), [[2..3, 5..6], [2..3, 5..6]]);
    assert_eq!(spans(b"\x82a|b"), spans(b"\x82a"));

    let random = &mut Gen::from_size_and_seed(20, setting("BRE_SEED").unwrap_or(1));
    for _ in 0..200 {
        let pieces: [&[u8]; 8] = [
            b"a",
            b"b",
            b"\x81a",
            b"\x82\x81",
            b"\x81\x82",
            b"^",
            b"$",
            b".",
        ];
        let variety = pick(random, &[5, 5, 8]);
        let pattern: Vec<_> = (0..=below(random, 3))
            .map(|_| pick(random, &pieces[..variety]))
            .collect();
        let text: Vec<_> = (0..3_000)
            .map(|_| pick(random, b"aab\x81\x82\x81\x82aab\x81\x82\x83 \n"))
            .collect();
        assert_agreement(&pattern.concat(), &options, &text);
    }
}
