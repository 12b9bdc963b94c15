//! Looks for cliffs: generates ordinary scripts, and lists those on which we gain least.

use std::io;

use fastrand::Rng;

use crate::inputs::{Input, Kind};
use crate::measure::{Bench, geometric_mean};
use crate::vocabulary::{Vocabulary, pick};
use crate::workloads::Workload;

const SHOWN: usize = 25;

#[rustfmt::skip]
const SETS: &[&str] = &[
    ".", "[0-9]", "[a-z]", "[A-Z]", "[A-Za-z0-9_]", "[^ ]", "[^,]", "[^\"]", "[ \\t]", " ", r"\w", r"\W", r"\s", r"\S",
    "[[:alpha:]]", "[[:upper:]]", "[[:space:]]", "[[:punct:]]", "[^[:print:]]", "[aeiou]", "[.,;]", "[“”。]", "[аеиоу]", "[^ -~]",
];

/// Each `@` stands for a regex.
#[rustfmt::skip]
const SCRIPTS: &[&str] = &[
    "s/@/X/", "s/@/X/g", "s/@/[&]/g", "s/@//2", "s/@/X/gI", r"s/(@)(@)/\2\1/", r"s/(@)@/\U\1/g", r"s/^(@).*(@)$/\2 \1/",
    r"s/.*(@).*/\1/", r"s/(@) \1/\1/g", r"s/(@)(\s+\1)+/\1/gI", r"/(@).*\1/d", "/@/d", "/@/!d", "/@/I=", "/@/,/@/d",
    "/@/s/@/X/", "/@/{n;s/@/X/}", "/@/a text", "/@/c text", "$!N;s/@\\n/ /;P;D", "/@/{x;G};h", "1~3s/@/X/;/@/p",
    "s/@/X/;t;s/@/Y/", "H;$!d;x;s/@/X/g", "N;N;s/@/X/gM",
];

pub fn search(bench: &mut Bench<'_>, count: u32, seed: u64) -> io::Result<()> {
    let (rng, mut rows) = (&mut Rng::with_seed(seed), Vec::new());
    let (english, russian) = (Vocabulary::english(), Vocabulary::russian());
    for _ in 0..count {
        let kind = pick(
            rng,
            &[
                Kind::Prose,
                Kind::Prose,
                Kind::WebLog,
                Kind::Csv,
                Kind::NonLatin,
                Kind::Chinese,
            ],
        );
        let words = if matches!(kind, Kind::NonLatin) {
            &russian
        } else {
            &english
        };
        let mut pieces = pick(rng, SCRIPTS).split('@');
        let start = pieces.next().unwrap_or_default().to_owned();
        let script = pieces.fold(start, |script, piece| script + &regex(rng, words) + piece);
        let input = Input::Generated {
            kind,
            kilobytes: 1500,
        };
        rows.push(bench.measure(&Workload::new(
            script.clone().leak(),
            input,
            &["--sandbox", "-E", &script],
        ))?);
    }
    let mean = geometric_mean(&rows).unwrap_or(f64::NAN);
    // Where GNU sed has no time there is nothing to compare. Where we have none, that comes first.
    rows.retain(|row| row.peers.iter().any(|peer| peer.time().is_some()));
    rows.sort_by(|a, b| {
        a.ratio()
            .unwrap_or(0.0)
            .total_cmp(&b.ratio().unwrap_or(0.0))
    });
    for row in rows.iter().take(SHOWN) {
        let ratio = row.ratio().map_or_else(
            || crate::table::milliseconds(&row.ours),
            crate::table::times,
        );
        // One that differs or is slower is given whole, so that it can be run again.
        let is_quicker = row.ratio().is_some_and(|ratio| ratio >= 1.0);
        let shown = if is_quicker { 160 } else { usize::MAX };
        let script: String = row.name.chars().take(shown).collect();
        println!("{ratio:>8}  {:18}  {script}", row.input);
    }
    println!(
        "Geometric mean of {} scripts: {mean:.1}×. One that differs may rely on GNU sed's groups.",
        rows.len()
    );
    Ok(())
}

fn regex(rng: &mut Rng, words: &Vocabulary) -> String {
    let start = pick(rng, &["", "", "", "", "", "^", r"\b", "(^| )"]);
    let items: String = (0..rng.u8(1..=3)).map(|_| item(rng, words, true)).collect();
    [
        start,
        &items,
        pick(rng, &["", "", "", "", "", "$", r"\b", "(,|$)"]),
    ]
    .concat()
}

fn item(rng: &mut Rng, words: &Vocabulary, may_nest: bool) -> String {
    let word =
        |rng: &mut Rng| words.by_rank()[rng.usize(..words.by_rank().len().min(2000))].clone();
    match rng.u8(..if may_nest { 10 } else { 8 }) {
        0 | 1 => words.word(rng).to_owned(),
        2 => pick(rng, &[",", " ", r"\.", "\"", "-", ":", "e"]).to_owned(),
        3..8 => [
            pick(rng, SETS),
            pick(rng, &["", "", "*", "+", "+", "?", "{2}", "{3,}", "{1,8}"]),
        ]
        .concat(),
        8 => {
            let branches: Vec<_> = (0..pick(rng, &[2, 3, 10, 40, 300]))
                .map(|_| word(rng))
                .collect();
            format!("({})", branches.join("|"))
        }
        _ => {
            let [first, second] = [(); 2].map(|()| item(rng, words, false));
            format!(
                "({first}{}{second}){}",
                pick(rng, &["", "|"]),
                pick(rng, &["", "*", "+", "?", "{2}"])
            )
        }
    }
}
