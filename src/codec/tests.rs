//! The decoder and the encoder against plain models, on text in parts of any size.

use super::form::ByteOrder;
use super::{Census, Decoder, Encoder, Encoding, Form, LineEnd, Malformed, NotUtf8};
use fastrand::Rng;

pub const ENCODINGS: [Encoding; 4] = [
    Encoding::Unmarked,
    Encoding::Utf8,
    Encoding::Utf16(ByteOrder::Little),
    Encoding::Utf16(ByteOrder::Big),
];

pub fn spelling(end: LineEnd) -> &'static str {
    match end {
        LineEnd::Lf => "\n",
        LineEnd::CrLf => "\r\n",
        LineEnd::Cr => "\r",
    }
}

/// With the standard library's help alone.
pub fn saved(text: &str, encoding: Encoding) -> Vec<u8> {
    let marked = format!("\u{FEFF}{text}");
    match encoding {
        Encoding::Unmarked | Encoding::Utf32 => text.into(),
        Encoding::Utf8 => marked.into(),
        Encoding::Utf16(ByteOrder::Little) => {
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
        Encoding::Utf16(ByteOrder::Big) => {
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect()
        }
    }
}

fn text_of(random: &mut Rng, pieces: &[&str]) -> String {
    let most = [3, 30, 300, 9_000][random.usize(..4)];
    let count = random.usize(..most);
    (0..count)
        .map(|_| pieces[random.usize(..pieces.len())])
        .collect()
}

fn parts<'t>(random: &mut Rng, mut text: &'t [u8]) -> Vec<&'t [u8]> {
    let (most, mut parts) = ([1, 3, 70, 10_000][random.usize(..4)], Vec::new());
    while !text.is_empty() {
        let part;
        (part, text) = text.split_at(random.usize(1..=most).min(text.len()));
        parts.push(part);
    }
    parts
}

fn decode(random: &mut Rng, raw: &[u8]) -> (Decoder, Vec<u8>, Result<(), Malformed>) {
    let (mut decoder, mut text) = (Decoder::default(), Vec::new());
    let outcome = (parts(random, raw).into_iter().chain([&b""[..]]))
        .try_for_each(|part| decoder.decode(part, part.is_empty(), &mut text));
    (decoder, text, outcome)
}

const WORDS: [&str; 6] = [
    "a",
    "é",
    "語",
    "😀",
    "a long run of plain letters",
    "\u{A0D}",
];

#[test]
fn decoding_gives_the_text_and_each_lines_end() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..3_000 {
        let ends = [
            &["\n"][..],
            &["\r\n"],
            &["\r"],
            &["\n", "\r\n", "\r"],
            &["\r\n", "\r"],
        ];
        let pieces = [&WORDS, ends[random.usize(..ends.len())]].concat();
        let (text, encoding) = (text_of(random, &pieces), ENCODINGS[random.usize(..4)]);
        let raw = saved(&text, encoding);
        let (mut decoder, clean, outcome) = decode(random, &raw);
        let expected = text.replace(if text.contains('\n') { "\r\n" } else { "\r" }, "\n");
        assert_eq!(
            (outcome, decoder.encoding()),
            (Ok(()), encoding),
            "{text:?}"
        );
        assert!(clean == expected.as_bytes(), "{text:?}");
        assert_eq!(
            decoder.raw_length(&clean),
            (raw.len() - encoding.mark().len()) as u64
        );
        let mut rebuilt = String::new();
        for (offset, c) in expected.char_indices() {
            match c {
                '\n' => rebuilt += spelling(decoder.end_at(offset as u64)),
                _ => rebuilt.push(c),
            }
        }
        assert!(rebuilt == text, "{text:?}");
        let is_mixed = text.contains("\r\n") && text.replace("\r\n", "").contains('\n');
        let mut census = Census::default();
        (parts(random, text.as_bytes()).iter()).for_each(|part| census.add(part));
        assert_eq!(census.is_mixed(), is_mixed, "{text:?}");
    }
}

#[test]
fn encoding_gives_the_form() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..3_000 {
        let text = text_of(random, &[&WORDS[..], &["\n", "\n", "\r"]].concat());
        let form = Form {
            encoding: ENCODINGS[random.usize(..4)],
            line_end: [LineEnd::Lf, LineEnd::CrLf, LineEnd::Cr][random.usize(..3)],
        };
        let (mut encoder, mut raw) = (Encoder::default(), Vec::new());
        encoder.begin(form);
        for part in parts(random, text.as_bytes()) {
            assert_eq!(encoder.encode(part, &mut raw), Ok(()));
        }
        assert_eq!(encoder.finish(true, &mut raw), Ok(()));
        let expected = saved(&text.replace('\n', spelling(form.line_end)), form.encoding);
        assert!(raw == expected, "{form:?} {text:?}");
    }
}

#[test]
fn malformed_utf16_is_refused_at_its_first_bad_byte() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..1_000 {
        let before = text_of(random, &[&WORDS[..], &["\n"]].concat());
        let mut raw = saved(&before, ENCODINGS[2 + random.usize(..2)]);
        let offset = raw.len() as u64;
        // Each of these units is the same in either order.
        let faults: [&[u8]; 5] = [
            b"a",
            b"\xD8\xD8",
            b"\xD8\xD8a",
            b"\xD8\xD8aaaa",
            b"\xDC\xDCaaaa",
        ];
        raw.extend(faults[random.usize(..faults.len())]);
        let (_, clean, outcome) = decode(random, &raw);
        assert_eq!(outcome, Err(Malformed(offset)));
        assert!(clean == before.as_bytes());
    }
}

#[test]
fn only_whole_characters_become_utf16() {
    for text in [&b"a\xFFb"[..], b"a\xC3", b"\xED\xA0\x80"] {
        let (mut encoder, raw) = (Encoder::default(), &mut Vec::new());
        let (encoding, line_end) = (ENCODINGS[2], LineEnd::Lf);
        encoder.begin(Form { encoding, line_end });
        let outcome = (encoder.encode(text, raw)).and_then(|()| encoder.finish(true, raw));
        assert_eq!(outcome, Err(NotUtf8));
    }
}
