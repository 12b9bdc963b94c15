//! The encodings other than UTF-8 that musl's `iconv` knows.

use crate::system::unix::iconv::{Converter, stand_in};
use bre::Encoding;
use std::ffi::CString;

/// Which bytes can make a character. musl 1.2.3 crashes on some that cannot, so it is shown no
/// others.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    SingleByte,
    Euc,
    EucJp,
    ShiftJis,
    Big5,
    Gbk,
    Gb18030,
}

impl Shape {
    fn of(name: &str) -> Option<Self> {
        const SINGLE_BYTE: [&str; 5] = ["iso8859", "cp125", "windows125", "koi8", "tis620"];
        Some(match name {
            "euckr" | "gb2312" => Self::Euc,
            "eucjp" => Self::EucJp,
            "shiftjis" | "sjis" => Self::ShiftJis,
            "big5" | "big5hkscs" => Self::Big5,
            "gbk" => Self::Gbk,
            "gb18030" => Self::Gb18030,
            _ if SINGLE_BYTE.iter().any(|family| name.starts_with(family)) => Self::SingleByte,
            _ => return None,
        })
    }

    /// For a text that starts beyond ASCII.
    fn first_length(self, bytes: &[u8]) -> Option<usize> {
        Some(match (self, bytes) {
            (Self::SingleByte, [_, ..]) | (Self::ShiftJis, [0xA1..=0xDF, ..]) => 1,
            (Self::Euc | Self::EucJp, [0xA1..=0xFD, 0xA1..=0xFE, ..])
            | (Self::EucJp, [0x8E, 0xA1..=0xDF, ..])
            | (Self::ShiftJis, [0x81..=0x9F | 0xE0..=0xEA, 0x40..=0x7E | 0x80..=0xFC, ..])
            | (Self::Big5, [0x87..=0xFE, 0x40..=0x7E | 0xA1..=0xFE, ..])
            | (Self::Gbk | Self::Gb18030, [0x81..=0xFE, 0x40..=0x7E | 0x80..=0xFE, ..]) => 2,
            (Self::EucJp, [0x8F, 0xA1..=0xFE, 0xA1..=0xFE, ..]) => 3,
            (Self::Gb18030, [0x81..=0xE3, b'0'..=b'9', 0x81..=0xFE, b'0'..=b'9', ..]) => 4,
            _ => return None,
        })
    }
}

pub struct Legacy {
    shape: Shape,
    converter: Converter,
}

impl Legacy {
    /// The name is in lower case, with no punctuation.
    pub fn named(name: &str) -> Option<Self> {
        Some(Self {
            shape: Shape::of(name)?,
            converter: Converter::open(&CString::new(name).ok()?)?,
        })
    }

    pub fn encoding(&self) -> Encoding {
        match self.shape {
            Shape::SingleByte => Encoding::SingleByte,
            _ => Encoding::MultiByte,
        }
    }

    pub fn decode(&self, bytes: &[u8]) -> Option<(char, usize)> {
        if let [byte @ ..0x80, ..] = *bytes {
            return Some((byte.into(), 1));
        }
        let spelling = &bytes[..self.shape.first_length(bytes)?];
        let c = match *spelling {
            // musl lacks EUC-JP's characters of three bytes.
            [_, second, third] => stand_in(&[second, third]),
            [a, b, c, d] => self.of_four_bytes([a, b, c, d]),
            _ => self.converter.code_point_of(spelling),
        };
        Some((c?, spelling.len()))
    }

    /// GB 18030 numbers these in the order of Unicode. musl loses count from the surrogates on.
    fn of_four_bytes(&self, spelling: [u8; 4]) -> Option<char> {
        const FIRST_AFTER_SURROGATES: u32 = 33_469;
        const END_OF_FIRST_PLANE: u32 = 39_420;
        const START_OF_SECOND_PLANE: u32 = 189_000;
        let [a, b, c, d] = spelling.map(u32::from);
        match (((a - 0x81) * 10 + b - 0x30) * 126 + c - 0x81) * 10 + d - 0x30 {
            ..FIRST_AFTER_SURROGATES => self.converter.code_point_of(&spelling),
            number @ ..END_OF_FIRST_PLANE => stand_in(&(number as u16).to_be_bytes()),
            number => char::from_u32(0x1_0000 + number.checked_sub(START_OF_SECOND_PLANE)?),
        }
    }

    pub fn spelling_of(&self, c: char) -> Option<Vec<u8>> {
        self.converter.spelling_of(c)
    }
}
