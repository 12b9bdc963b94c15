//! How a text is saved.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Form {
    pub encoding: Encoding,
    pub line_end: LineEnd,
}

/// As told by the byte-order mark.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    /// The bytes are taken as they are.
    #[default]
    Unmarked,
    Utf8,
    Utf16(ByteOrder),
    /// Not even its line ends are converted, and its mark is taken for text.
    Utf32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

impl Encoding {
    /// That of a file which starts so. `None` if it takes more bytes to tell, and there may be more.
    pub fn of(start: &[u8], is_whole: bool) -> Option<Self> {
        match start {
            [0xEF, 0xBB, 0xBF, ..] => Some(Self::Utf8),
            [0xFE, 0xFF, ..] => Some(Self::Utf16(ByteOrder::Big)),
            [] | [0xEF | 0xFE | 0xFF] | [0xEF, 0xBB] | [0xFF, 0xFE] | [0xFF, 0xFE, 0]
                if !is_whole =>
            {
                None
            }
            // The mark of UTF-32 begins like that of UTF-16, but its characters end in zeros.
            [0xFF, 0xFE, 0, 0, _, _, 0..=0x10, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some(Self::Utf32),
            [0] | [0, 0] | [0, 0, 0xFE] if !is_whole => None,
            [0xFF, 0xFE, 0, 0, rest @ ..] if rest.len() < 4 && !is_whole => None,
            [0xFF, 0xFE, ..] => Some(Self::Utf16(ByteOrder::Little)),
            _ => Some(Self::Unmarked),
        }
    }

    pub fn mark(self) -> &'static [u8] {
        match self {
            Self::Unmarked | Self::Utf32 => b"",
            Self::Utf8 => b"\xEF\xBB\xBF",
            Self::Utf16(ByteOrder::Little) => b"\xFF\xFE",
            Self::Utf16(ByteOrder::Big) => b"\xFE\xFF",
        }
    }

    pub fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16(_))
    }
}
