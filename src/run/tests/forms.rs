//! `--as-text` against the same run on clean text.

use super::runs::{Outcome, Run, check};
use crate::codec::tests::{ENCODINGS, saved, spelling};
use crate::codec::{Encoding, LineEnd};
use crate::io::{Operand, StreamSettings};
use crate::run::settings::{Jobs, RunSettings};
use crate::run::shortcut::{Shortcut, TAKEN};
use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

fn outcome_as_text(run: &Run, files: &[Vec<u8>]) -> Outcome {
    let operands = (files.iter()).map(|file| Operand::Stream(Box::new(&file[..]), b"-".to_vec()));
    let streams = StreamSettings {
        as_text: true,
        ..run.streams(run.block_size)
    };
    run.outcome_of(operands.collect(), RunSettings::default(), streams)
}

/// With one file, of UTF-8 that has a line end in its first record.
fn on_one_text(run: Run) -> (Run, String) {
    let text = format!("\n{}", String::from_utf8_lossy(&run.files[0]));
    let run = Run {
        files: vec![text.clone().into()],
        utf8: true,
        ..run
    };
    (run, text)
}

/// Each newline as LF or CRLF, in runs of any length.
fn mixed(text: &[u8], random: &mut Rng) -> Vec<u8> {
    let (odds, mut has_return, mut raw) = (random.usize(2..40), random.bool(), Vec::new());
    for &byte in text {
        has_return ^= byte == b'\n' && random.usize(..odds) == 0;
        raw.extend((byte == b'\n' && has_return).then_some(b'\r'));
        raw.push(byte);
    }
    raw
}

#[test]
fn the_result_in_any_form_is_that_of_the_clean_text() {
    fn property(run: Run, encoding: usize, end: usize) -> bool {
        let (run, text) = on_one_text(run);
        let end = spelling([LineEnd::Lf, LineEnd::CrLf, LineEnd::Cr][end % 3]);
        let save = |text: &str| saved(&text.replace('\n', end), ENCODINGS[encoding % 4]);
        let (status, clean) = run.outcome(false, 1 << 16);
        let actual = outcome_as_text(&run, &[save(&text)]);
        // A failure can come before the mark is written.
        actual.0 == status
            && (status.is_err() || actual.1 == save(&String::from_utf8_lossy(&clean)))
    }
    check(4_000, property as fn(Run, usize, usize) -> bool);
}

#[test]
fn mixed_line_ends_change_nothing_but_line_ends() {
    fn property(run: Run, seed: u64) -> bool {
        let random = &mut Rng::with_seed(seed);
        let files: Vec<_> = run.files.iter().map(|file| mixed(file, random)).collect();
        let (status, mut text) = outcome_as_text(&run, &files);
        text.retain(|&byte| byte != b'\r');
        (status, text) == run.outcome(false, 1 << 16)
    }
    check(6_000, property as fn(Run, u64) -> bool);
}

#[test]
fn a_script_that_changes_nothing_gives_the_same_bytes() {
    const SCRIPTS: [&str; 17] = [
        "",
        "n",
        "$!N",
        "$!N;P;D",
        ":a;$!{N;ba}",
        "h;z;G;s/^.//",
        "H;$!d;x;s/^.//",
        "1h;1!H;$!d;g",
        "1{$!{h;d};b};x;$G",
        "$!N;s/.*/&/",
        r"$!N;$!N;s/\n/\n/g",
        r"$!N;s/(.*)\n(.*)/\1\n\2/",
        "$!N;y/ab/ba/;y/ab/ba/",
        "$!N;p;d",
        r"1h;G;s/(.*)\n.*/\1/",
        r"$!N;s/(.*)\n(.*)/\2\n\1/;s/(.*)\n(.*)/\2\n\1/",
        r"$!N;y/x/\n/;s/\nyz/xyz/g",
    ];
    fn property(run: Run, seed: u64) -> bool {
        let random = &mut Rng::with_seed(seed);
        let (mut run, text) = on_one_text(run);
        (run.script, run.quiet) = (SCRIPTS[random.usize(..SCRIPTS.len())].into(), false);
        // These two take each newline for the end of a record.
        if run.script.starts_with("1h;G") || run.script.contains(r"\2\n\1") {
            run.delimiter = b'\n';
        }
        // In GNU sed too, a last line that lacks its end can gain one in the hold space.
        let text = match run.script.contains(['h', 'H']) {
            true => format!("{text}{}", char::from(run.delimiter)),
            false => text,
        };
        let text = String::from_utf8_lossy(&mixed(text.as_bytes(), random)).replace('A', "\r");
        let raw = saved(&text, ENCODINGS[random.usize(..4)]);
        outcome_as_text(&run, std::slice::from_ref(&raw)) == (Ok(0), raw)
    }
    check(10_000, property as fn(Run, u64) -> bool);
}

#[test]
fn threads_give_crlf_the_result_of_the_clean_text() {
    let (generator, random) = (&mut Gen::from_size_and_seed(20, 1), &mut Rng::with_seed(1));
    let line =
        |_| ["ab xyz", "a\rb", "", "é b "][random.usize(..4)].repeat(random.usize(..9)) + "\n";
    let text: String = (0..300_000).map(line).collect();
    let mut file = tempfile::NamedTempFile::new().expect("a scratch file");
    let name = file.path().as_os_str().as_encoded_bytes().to_vec();
    let mut shared = 0;
    for case in 0..12 {
        let mut runs = std::iter::repeat_with(|| Run::arbitrary(generator));
        let is_linear = |run: &Run| !run.script.contains(['H', 'N']) && run.delimiter == b'\n';
        let mut run = runs.find(is_linear).expect("no end of runs");
        // In every third case, one line near the end has the other line end.
        let (is_mixed, end) = (case % 3 == 0, ["\r\n", "\r\n", "\r\n", "\n"][case % 4]);
        if is_mixed {
            (run.script, run.quiet) = ("s/ab/X/".into(), false);
        }
        let save = |text: &[u8]| {
            let text = String::from_utf8_lossy(text).replace('\n', end);
            let other = if end == "\n" { "odd\r\n" } else { "odd\n" };
            saved(
                &text.replace(&format!("odd{end}"), other),
                [Encoding::Unmarked, Encoding::Utf8][case % 2],
            )
        };
        let text = [
            &text[..],
            if is_mixed { "odd\n" } else { "" },
            &text[..text.len() / 8],
        ]
        .concat();
        (run.files, run.utf8) = (vec![text.clone().into()], true);
        let (status, clean) = run.outcome(true, 1 << 16);
        std::fs::write(&mut file, save(text.as_bytes())).expect("room for the text");
        let settings = RunSettings {
            jobs: Jobs::AtMost(3.try_into().expect("not zero")),
            ..RunSettings::default()
        };
        let streams = StreamSettings {
            as_text: true,
            ..run.streams(StreamSettings::default().block_size)
        };
        TAKEN.take();
        let actual = run.outcome_of(vec![Operand::Named(name.clone())], settings, streams);
        assert!(
            actual.0 == status && (status.is_err() || actual.1 == save(&clean)),
            "{}",
            run.script
        );
        shared += usize::from(TAKEN.take().contains(&Shortcut::SharedBlocks));
    }
    assert!(shared >= 6, "threads ran in only {shared} cases");
}
