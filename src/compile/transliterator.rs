//! A `y` command as a table.

use crate::script::{Settings, Transliteration};
use crate::text::Character;
use bre::Encoding;
use std::collections::HashMap;

/// With more runs than this, looking each byte up beats testing it against every run.
const MAX_SHIFTS: usize = 6;
pub const PAGE_SIZE: usize = 64;

#[derive(Debug)]
pub struct Transliterator {
    /// Whether it can make or remove the end of a line.
    pub involves_delimiter: bool,
    pub map: Map,
}

#[derive(Debug)]
pub enum Map {
    /// Runs of bytes that each move by one distance, as in a change of case. These vectorise.
    Shifts(Vec<Shift>),
    Bytes(Box<[u8; 256]>),
    Utf8(Box<Utf8Map>),
    /// By [`Character::key`], for any encoding and for stray bytes.
    Characters(HashMap<u32, Encoded>),
}

#[derive(Debug)]
pub struct Shift {
    pub first: u8,
    pub extent: u8,
    pub distance: u8,
}

/// A character's bytes and their count.
type Encoded = ([u8; 4], u8);

#[derive(Debug)]
pub struct Utf8Map {
    /// The least and the greatest byte with which a character that is replaced starts.
    pub leads: (u8, u8),
    /// For each page of code points, its index in `pages`. The first page replaces nothing.
    pub page_of: Vec<u16>,
    pub pages: Vec<[Encoded; PAGE_SIZE]>,
}

impl Transliterator {
    pub fn new(
        strings: &Transliteration,
        Settings {
            locale, delimiter, ..
        }: &Settings,
    ) -> Self {
        let mut pairs: Vec<_> = strings.pairs(locale).collect();
        // If a character is listed twice, GNU sed takes the last in a single-byte locale, else the first.
        if locale.is_multibyte() {
            pairs.reverse();
        }
        let is_byte_for_byte = |(from, to): &(Character<'_>, Character<'_>)| {
            from.bytes.is_ascii() && to.bytes.len() == 1
        };
        let map = if !locale.is_multibyte()
            || locale.ascii_stands_alone() && pairs.iter().all(is_byte_for_byte)
        {
            Map::of_bytes(&pairs)
        } else if locale.charset.encoding() == Encoding::Utf8
            && pairs.iter().all(|(from, _)| from.value.is_some())
        {
            Map::Utf8(Utf8Map::new(&pairs))
        } else {
            Map::Characters(
                pairs
                    .iter()
                    .map(|(from, to)| (from.key(), encoded(*to)))
                    .collect(),
            )
        };
        Self {
            involves_delimiter: strings.from.contains(delimiter) || strings.to.contains(delimiter),
            map,
        }
    }
}

fn encoded(character: Character<'_>) -> Encoded {
    let mut bytes = [0; 4];
    let length = bytes
        .iter_mut()
        .zip(character.bytes)
        .map(|(to, from)| *to = *from)
        .count();
    (bytes, length as u8)
}

impl Map {
    fn of_bytes(pairs: &[(Character<'_>, Character<'_>)]) -> Self {
        let mut table: [u8; 256] = std::array::from_fn(|byte| byte as u8);
        for (from, to) in pairs {
            table[usize::from(from.bytes[0])] = to.bytes[0];
        }
        let distances: [_; 256] =
            std::array::from_fn(|byte| (byte as u8, table[byte].wrapping_sub(byte as u8)));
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

impl Utf8Map {
    fn new(pairs: &[(Character<'_>, Character<'_>)]) -> Box<Self> {
        const UNCHANGED: [Encoded; PAGE_SIZE] = [([0; 4], 0); PAGE_SIZE];
        let mut map = Box::new(Self {
            leads: (u8::MAX, 0),
            page_of: Vec::new(),
            pages: vec![UNCHANGED],
        });
        for (from, to) in pairs {
            let code = from.value.map_or(0, |c| c as usize);
            map.leads = (
                map.leads.0.min(from.bytes[0]),
                map.leads.1.max(from.bytes[0]),
            );
            map.page_of
                .resize(map.page_of.len().max(code / PAGE_SIZE + 1), 0);
            if map.page_of[code / PAGE_SIZE] == 0 {
                map.page_of[code / PAGE_SIZE] = map.pages.len() as u16;
                map.pages.push(UNCHANGED);
            }
            map.pages[usize::from(map.page_of[code / PAGE_SIZE])][code % PAGE_SIZE] = encoded(*to);
        }
        map
    }
}
