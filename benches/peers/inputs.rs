//! Generates the seeded inputs, once, into a cache folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

use fastrand::Rng;

use crate::measurement::digest;
use crate::vocabulary::{Vocabulary, pick};

const USER_AGENTS: [&str; 4] = [
    "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/126.0 Safari/537.36",
    "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148",
    "curl/8.5.0",
];

#[derive(Clone, Copy, Debug, Hash)]
pub enum Input {
    Generated { kind: Kind, kilobytes: usize },
    Line(&'static str),
}

#[derive(Clone, Copy, Debug, Hash)]
pub enum Kind {
    Prose,
    WebLog,
    Csv,
    Numbers,
    NonLatin,
    Chinese,
    EucJpLog,
}

impl Input {
    pub fn label(self) -> String {
        let Self::Generated { kind, kilobytes } = self else {
            return "one line".into();
        };
        let name = match kind {
            Kind::Prose => "prose",
            Kind::WebLog => "log",
            Kind::Csv => "CSV",
            Kind::Numbers => "numbers",
            Kind::NonLatin => "non-Latin",
            Kind::Chinese => "Chinese",
            Kind::EucJpLog => "EUC-JP",
        };
        format!("{name}, {} MB", kilobytes as f64 / 1000.0)
    }

    pub fn is_euc_jp(self) -> bool {
        matches!(
            self,
            Self::Generated {
                kind: Kind::EucJpLog,
                ..
            }
        )
    }

    /// The file that holds this input. Its name changes whenever a generator does.
    pub fn cached_in(self, folder: &Path) -> io::Result<PathBuf> {
        let generators = [include_str!("inputs.rs"), include_str!("vocabulary.rs")];
        let path = folder.join(format!("input-{:016x}", digest(&(self, generators))));
        if !path.exists() {
            let text = match self {
                Self::Generated { kind, kilobytes } => {
                    encoded(kind, generate(kind, kilobytes * 1000))
                }
                Self::Line(line) => format!("{line}\n").into(),
            };
            // An interrupted run must not leave half an input to be found by the next.
            let partial = path.with_extension("partial");
            fs::write(&partial, text)?;
            fs::rename(partial, &path)?;
        }
        Ok(path)
    }
}

fn generate(kind: Kind, size: usize) -> String {
    let rng = &mut Rng::with_seed(kind as u64);
    let english = Vocabulary::english();
    let (russian, greek) = (Vocabulary::russian(), Vocabulary::greek());
    let mut text = String::with_capacity(size);
    for serial in 1.. {
        text += &match kind {
            Kind::Prose => paragraph(rng, &english),
            Kind::WebLog => request(rng, &english, serial),
            Kind::Csv => order(rng, &english, serial),
            Kind::Chinese => chinese_line(rng),
            Kind::EucJpLog => japanese_entry(rng, serial),
            Kind::Numbers => padded_number(rng),
            Kind::NonLatin => paragraph(rng, if serial % 3 == 0 { &greek } else { &russian }),
        };
        if text.len() >= size {
            break;
        }
    }
    text
}

/// Sentences wrapped at 72 columns, and a blank line.
fn paragraph(rng: &mut Rng, vocabulary: &Vocabulary) -> String {
    let mut text = String::new();
    let mut column = 0;
    for _ in 0..rng.u8(1..=7) {
        let length = rng.u8(4..=24);
        for position in 1..=length {
            let mut word = match (position, rng.u8(..200)) {
                (_, 0) => rng.u16(1..2030).to_string(),
                (1, _) | (_, 1..6) => capitalised(vocabulary.word(rng)),
                _ => vocabulary.word(rng).into(),
            };
            if position == length {
                word += pick(rng, &[".", ".", ".", ".", ".", ".", "?", "!"]);
            } else if rng.u8(..12) == 0 {
                word += pick(rng, &[",", ",", ",", ",", ";"]);
            }
            let width = word.chars().count();
            if column + width >= 72 {
                text.push('\n');
                column = 0;
            } else if column > 0 {
                text.push(' ');
                column += 1;
            }
            text += &word;
            column += width;
        }
    }
    text + "\n\n"
}

fn capitalised(word: &str) -> String {
    let mut characters = word.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).collect()
}

/// A line in the combined log format.
fn request(rng: &mut Rng, words: &Vocabulary, serial: u32) -> String {
    let [a, b, c, d] = [(); 4].map(|()| rng.u8(1..255));
    let (day, hour) = (1 + serial / 86_400 % 28, serial / 3600 % 24);
    let (minute, second) = (serial / 60 % 60, serial % 60);
    let method = pick(rng, &["GET", "GET", "GET", "GET", "GET", "POST", "HEAD"]);
    let (section, page) = (words.word(rng), words.word(rng));
    let ending = match rng.u8(..4) {
        0 => format!("?id={}", rng.u32(..100_000)),
        _ => pick(rng, &[".html", ".png", ".js", ".css", "/"]).into(),
    };
    let status = match rng.u8(..100) {
        0 => 503,
        1..6 => 404,
        6..16 => 304,
        _ => 200,
    };
    let size = rng.u32(100..90_000);
    let referrer = pick(rng, &["-", "https://example.com/", "https://example.org/a"]);
    let agent = pick(rng, &USER_AGENTS);
    format!(
        "{a}.{b}.{c}.{d} - - [{day:02}/Mar/2024:{hour:02}:{minute:02}:{second:02} +0000] \
         \"{method} /{section}/{page}{ending} HTTP/1.1\" {status} {size} \"{referrer}\" \"{agent}\"\n"
    )
}

fn order(rng: &mut Rng, words: &Vocabulary, serial: u32) -> String {
    let (year, month, day) = (rng.u16(1995..2026), rng.u8(1..=12), rng.u8(1..=28));
    let customer = capitalised(&words.by_rank()[rng.usize(1000..5000)]);
    let item = [(); 3].map(|()| words.word(rng)).join(" ");
    let (count, units, cents) = (rng.u8(1..50), rng.u16(..5000), rng.u8(..100));
    let state = pick(rng, &["shipped", "shipped", "pending", "returned", ""]);
    format!(
        "{serial},{year}-{month:02}-{day:02},{customer},{item},{count},{units}.{cents:02},{state}\r\n"
    )
}

fn padded_number(rng: &mut Rng) -> String {
    let before = pick(rng, &["", "", "", " ", "   ", "\t"]);
    let after = pick(rng, &["", "", "", "", " ", "  "]);
    let limit = 10_u32.pow(rng.u32(2..=8));
    format!("{before}{}{after}\n", rng.u32(..limit))
}

/// Characters of the main block, the first few the most often, with punctuation among them.
fn chinese_line(rng: &mut Rng) -> String {
    let character = |_| match rng.u8(..200) {
        0 => pick(rng, &['“', '”']),
        1..16 => pick(rng, &['，', '，', '。']),
        _ => char::from_u32(0x4E00 + (rng.f64().powi(3) * 6000.0) as u32).unwrap_or('一'),
    };
    (0..40).map(character).chain(['\n']).collect()
}

fn japanese_entry(rng: &mut Rng, serial: u32) -> String {
    let level = if rng.u8(..20) == 0 { "ERROR" } else { "INFO" };
    let message: String = (0..rng.u8(5..30)).map(|_| rng.char('ぁ'..='ん')).collect();
    format!("{serial:08} {level} {message}\n")
}

/// Hiragana lie in the same order in Unicode and in EUC-JP.
fn encoded(kind: Kind, text: String) -> Vec<u8> {
    let in_euc_jp = |c: char| match c {
        'ぁ'..='ん' => vec![0xA4, 0xA1 + (c as u32 - 'ぁ' as u32) as u8],
        _ => vec![c as u8],
    };
    match kind {
        Kind::EucJpLog => text.chars().flat_map(in_euc_jp).collect(),
        _ => text.into(),
    }
}
