//! The `y` command: reading its two strings, and mapping text with them.

use super::Extension;
use super::delimited::Purpose;
use super::parser::Parser;
use crate::bytes;
use crate::error::{Fault, Result};
use crate::locale::{Character, Locale};
use std::collections::{BTreeMap, BTreeSet};

/// With more runs than this, looking each byte up beats testing it against every run.
const MAX_SHIFTS: usize = 6;

/// What each UTF-8 character of one or two bytes becomes, by code point: the bytes and their count.
type ShortTable = [([u8; 4], u8); 0x800];

#[derive(Debug)]
pub struct Transliteration {
    /// Each character that is replaced, with its replacement.
    pub pairs: Vec<(Vec<u8>, Vec<u8>)>,
    map: Map,
}

#[derive(Debug)]
enum Map {
    /// Runs of bytes that each move by one distance, as in a change of case. These vectorise.
    Shifts(Vec<Shift>),
    Bytes(Box<[u8; 256]>),
    Characters {
        short: Option<Box<ShortTable>>,
        pairs: BTreeMap<Vec<u8>, Vec<u8>>,
    },
}

#[derive(Debug)]
struct Shift {
    first: u8,
    extent: u8,
    distance: u8,
}

impl Parser<'_> {
    pub fn transliteration(&mut self) -> Result<Transliteration> {
        let delimiter = self.delimiter(Fault::UnterminatedTransliteration)?;
        let mut string = || {
            let raw = self.delimited(delimiter, Purpose::Characters);
            let raw = raw.ok_or_else(|| self.scanner.error(Fault::UnterminatedTransliteration))?;
            self.convert_escapes(raw, Purpose::Characters)
        };
        let (from, to) = (string()?, string()?);
        let (from_span, locale) = (from.span.clone(), &self.script.settings.locale.clone());
        let [from, to] =
            [&from, &to].map(|string| locale.characters(&string.bytes).collect::<Vec<_>>());
        if from.len() != to.len() {
            return Err(self.scanner.error(Fault::UnequalLengths));
        }
        let mut seen = BTreeSet::new();
        if !from.iter().all(|character| seen.insert(character.bytes)) {
            self.note(Extension::RepeatedCharacter, from_span);
        }
        let pairs = from
            .iter()
            .zip(&to)
            .map(|(from, to)| (from.bytes.to_vec(), to.bytes.to_vec()))
            .collect();
        Ok(Transliteration {
            pairs,
            map: Map::new(&from, &to, locale),
        })
    }
}

impl Map {
    /// If a character is listed twice, GNU sed takes the last in a single-byte locale, else the first.
    fn new(from: &[Character<'_>], to: &[Character<'_>], locale: &Locale) -> Self {
        let mut order: Vec<usize> = (0..from.len()).collect();
        if locale.is_multibyte() {
            order.reverse();
        }
        let is_byte_for_byte = |(from, to): (&Character<'_>, &Character<'_>)| {
            from.bytes.is_ascii() && to.bytes.len() == 1
        };
        if !locale.is_multibyte()
            || locale.ascii_stands_alone() && from.iter().zip(to).all(is_byte_for_byte)
        {
            let mut table = std::array::from_fn(|byte| byte as u8);
            order
                .iter()
                .for_each(|&pair| table[usize::from(from[pair].bytes[0])] = to[pair].bytes[0]);
            return Self::of_bytes(table);
        }
        let pair = |&index: &usize| (from[index].bytes.to_vec(), to[index].bytes.to_vec());
        let mut pairs = BTreeMap::new();
        pairs.extend(order.iter().map(pair));
        let entry = |code: usize| {
            let mut bytes = [0; 4];
            let length = char::from_u32(code as u32).map_or(0, |c| c.encode_utf8(&mut bytes).len());
            let Some(mapped) = pairs.get(&bytes[..length]) else {
                return (bytes, length as u8);
            };
            bytes[..mapped.len()].copy_from_slice(mapped);
            (bytes, mapped.len() as u8)
        };
        let short = locale
            .ascii_stands_alone()
            .then(|| Box::new(std::array::from_fn(entry)));
        Self::Characters { short, pairs }
    }

    fn of_bytes(table: [u8; 256]) -> Self {
        let distances: Vec<_> = (0..=u8::MAX)
            .map(|byte| (byte, table[usize::from(byte)].wrapping_sub(byte)))
            .collect();
        let runs = distances
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|run| run[0].1 != 0);
        let shifts: Vec<_> = runs
            .map(|run| Shift {
                first: run[0].0,
                extent: (run.len() - 1) as u8,
                distance: run[0].1,
            })
            .collect();
        if shifts.len() <= MAX_SHIFTS {
            Self::Shifts(shifts)
        } else {
            Self::Bytes(Box::new(table))
        }
    }
}

impl Transliteration {
    /// Replaces the contents of `out` with the mapped text.
    pub fn apply(&self, text: &[u8], locale: &Locale, out: &mut Vec<u8>) {
        out.clear();
        match &self.map {
            Map::Shifts(shifts) => {
                bytes::append_long(out, text);
                for &Shift {
                    first,
                    extent,
                    distance,
                } in shifts
                {
                    for (mapped, byte) in out.iter_mut().zip(text) {
                        *mapped = mapped.wrapping_add(if byte.wrapping_sub(first) <= extent {
                            distance
                        } else {
                            0
                        });
                    }
                }
            }
            Map::Bytes(table) => out.extend(text.iter().map(|&byte| table[usize::from(byte)])),
            Map::Characters { short, pairs } => {
                let mut rest = text;
                while let Some(character) = locale.first_character(rest) {
                    rest = &rest[character.bytes.len()..];
                    out.extend_from_slice(
                        pairs
                            .get(character.bytes)
                            .map_or(character.bytes, Vec::as_slice),
                    );
                    if let Some(table) = short {
                        rest = map_short_characters(table, rest, out);
                    }
                }
            }
        }
    }

    pub fn involves(&self, byte: u8) -> bool {
        self.pairs
            .iter()
            .any(|(from, to)| from.contains(&byte) || to.contains(&byte))
    }
}

/// Maps the characters of one or two bytes that `text` starts with, and returns the rest.
#[inline]
fn map_short_characters<'t>(table: &ShortTable, mut text: &'t [u8], out: &mut Vec<u8>) -> &'t [u8] {
    loop {
        let code = match *text {
            [byte @ ..0x80, ref rest @ ..] => {
                text = rest;
                usize::from(byte)
            }
            [lead @ 0xC2..0xE0, last @ 0x80..0xC0, ref rest @ ..] => {
                text = rest;
                usize::from(lead & 0x1F) << 6 | usize::from(last & 0x3F)
            }
            _ => return text,
        };
        let (bytes, length) = &table[code];
        let end = out.len() + usize::from(*length);
        out.extend_from_slice(bytes);
        out.truncate(end);
    }
}
