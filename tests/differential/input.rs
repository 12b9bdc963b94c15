//! Generates input text, from few enough characters that generated regexes match it often.

use fastrand::Rng;

use crate::choice::Choose;

const COMMON: &str = "a a a b b c ab ab abc aa bb ba A B x 1 2 12";
const PUNCTUATION: &str = "- _ , . * / \\ [ ] $ ^ & + ? | ( ) \t";
const MULTIBYTE: &str = "é é É ж Ж 語 😀";
const CONTROLS: &str = "\0 \0 \r \x01 \x07 \x08 \x0c \x7f";
/// A stray byte, a lone continuation, cut-off characters and an overlong form.
const INVALID_UTF8: [&[u8]; 5] = [b"\xff", b"\x80", b"\xc3", b"\xe8\xaa", b"\xc0\xaf"];

pub fn generate(rng: &mut Rng, line_end: u8) -> Vec<u8> {
    // Most texts lack the rare kinds of character, so a fault with one of them hides no others.
    let mut rare: Vec<&[u8]> = Vec::new();
    for (chance, kind) in [(50, PUNCTUATION), (30, MULTIBYTE), (10, CONTROLS)] {
        if rng.percent(chance) {
            rare.extend((0..3).map(|_| rng.word(kind).as_bytes()));
        }
    }
    if rng.percent(8) {
        rare.push(rng.pick(&INVALID_UTF8));
    }
    if line_end != b'\n' {
        rare.extend([b"\n".as_slice(); 3]);
    }

    let mut text = Vec::new();
    for _ in 0..rng.pick(&[0, 1, 1, 2, 3, 3, 4, 4, 5, 6, 7, 10]) {
        let is_long = rng.percent(2);
        for _ in 0..if is_long { 60 } else { rng.u8(..=6) } {
            text.extend(match rng.u8(..100) {
                0..25 if !rare.is_empty() => rng.pick(&rare),
                25..40 => b" ",
                _ => rng.word(COMMON).as_bytes(),
            });
        }
        text.push(line_end);
    }
    if rng.percent(20) {
        text.pop();
    }
    text
}
