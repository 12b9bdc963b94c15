//! Between UTF-16 and UTF-8, a part of a text at a time.

use super::form::ByteOrder;

/// A run of so many ASCII characters is converted as one.
const RUN: usize = 16;

impl ByteOrder {
    #[inline(always)]
    fn unit(self, bytes: [u8; 2]) -> u16 {
        match self {
            Self::Little => u16::from_le_bytes(bytes),
            Self::Big => u16::from_be_bytes(bytes),
        }
    }

    #[inline(always)]
    fn bytes(self, unit: u16) -> [u8; 2] {
        match self {
            Self::Little => unit.to_le_bytes(),
            Self::Big => unit.to_be_bytes(),
        }
    }
}

/// Appends the characters that `bytes` starts with, and returns their length there. What is left is
/// the start of a character, or else malformed. It is sure to be that if it has four bytes.
pub fn decode(bytes: &[u8], order: ByteOrder, out: &mut Vec<u8>) -> usize {
    let (units, mut at) = (bytes.as_chunks().0, 0);
    out.reserve(units.len());
    while at < units.len() {
        if let Some(run) = units[at..].first_chunk::<RUN>()
            && let run = run.map(|unit| order.unit(unit))
            && run.iter().fold(0, |bits, unit| bits | unit) < 0x80
        {
            out.extend_from_slice(&run.map(|unit| unit as u8));
            at += RUN;
            continue;
        }
        let rest = units[at..].iter().map(|&unit| order.unit(unit));
        for c in char::decode_utf16(rest).take(RUN) {
            let Ok(c) = c else { return 2 * at };
            let mut spelling = [0; 4];
            let length = out.len() + c.encode_utf8(&mut spelling).len();
            out.extend_from_slice(&spelling);
            out.truncate(length);
            at += c.len_utf16();
        }
    }
    2 * at
}

pub fn encode(mut text: &str, order: ByteOrder, out: &mut Vec<u8>) {
    out.reserve(2 * text.len());
    while !text.is_empty() {
        let part;
        (part, text) = text.split_at(text.ceil_char_boundary(RUN.min(text.len())));
        match part.as_bytes().first_chunk::<RUN>() {
            Some(run) if part.is_ascii() => {
                out.extend_from_slice(run.map(|byte| order.bytes(byte.into())).as_flattened())
            }
            _ => (part.encode_utf16()).for_each(|unit| out.extend_from_slice(&order.bytes(unit))),
        }
    }
}

/// The bytes that some UTF-8 takes as UTF-16.
pub fn length_of(text: &[u8]) -> usize {
    let length = |&byte: &u8| match byte {
        0x80..=0xBF => 0,
        0xF0.. => 4,
        _ => 2,
    };
    text.iter().map(length).sum()
}
