//! What a failure has stumbled on, if it is something that editors hide.

use crate::text::Locale;
use bre::trace::Meaning;
use bre::{Encoding, Look, Regex, Searcher};
use std::borrow::Cow;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    CarriageReturn,
    ByteOrderMark,
    TrailingBlank,
    InvalidUtf8,
    StrayByte,
}

impl Obstacle {
    /// The one that a text begins with, of those that are seldom meant.
    pub fn at(text: &[u8], locale: &Locale) -> Option<Self> {
        let next = locale.first_character(text)?;
        match (next.value, locale.charset.encoding()) {
            (Some('\r'), _) => Some(Self::CarriageReturn),
            (None, Encoding::Utf8) => Some(Self::InvalidUtf8),
            (None, Encoding::MultiByte) => Some(Self::StrayByte),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::CarriageReturn => "crlf",
            Self::ByteOrderMark => "byte_order_mark",
            Self::TrailingBlank => "trailing_blank",
            Self::InvalidUtf8 => "invalid_utf8",
            Self::StrayByte => "stray_byte",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::CarriageReturn => "CRLF",
            Self::ByteOrderMark => "a byte-order mark",
            Self::TrailingBlank => "a trailing blank",
            Self::InvalidUtf8 => "invalid UTF-8",
            Self::StrayByte => "a stray byte",
        }
    }

    /// The cause and the cure.
    pub fn advice(self) -> &'static str {
        match self {
            Self::CarriageReturn => {
                r"a CRLF line end; match the \r, or remove it first with s/\r$//"
            }
            Self::ByteOrderMark => {
                r"a byte-order mark before the text; remove it first with 1s/^\xEF\xBB\xBF//"
            }
            Self::TrailingBlank => "a trailing blank; allow for it with [[:blank:]]* before the $",
            Self::InvalidUtf8 => "invalid UTF-8, which no . or [...] matches; run with LC_ALL=C",
            Self::StrayByte => "a byte that is no character in this locale; run with LC_ALL=C",
        }
    }
}

/// The parts of a regex that an obstacle can stop. Most regexes lack them, and need no second search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exposure {
    start: bool,
    end: bool,
    /// The ends of the lines within a subject.
    inner_ends: bool,
    /// A period or a set, in UTF-8.
    any_character: bool,
}

impl Exposure {
    pub fn of(regex: &Regex, locale: &Locale) -> Self {
        let mut exposure = Self::default();
        for token in regex.tokens() {
            match (token.meaning, &regex.pattern()[token.span]) {
                (Meaning::Look(Look::SubjectStart | Look::LineStart), _) => exposure.start = true,
                (Meaning::Look(Look::SubjectEnd), _) => exposure.end = true,
                (Meaning::Look(Look::LineEnd), _) => {
                    (exposure.end, exposure.inner_ends) = (true, true)
                }
                (Meaning::Literal, b"\n" | br"\n") => exposure.inner_ends = true,
                (Meaning::AnyCharacter | Meaning::Set { .. }, _) => {
                    exposure.any_character = locale.charset.encoding() == Encoding::Utf8
                }
                _ => {}
            }
        }
        exposure
    }

    /// Leaves only what is found without reading the whole subject.
    pub fn at_ends(self) -> Self {
        Self {
            inner_ends: false,
            any_character: false,
            ..self
        }
    }

    /// Only then can an obstacle be why a subject lacks a literal of the regex.
    pub fn spans_lines(self) -> bool {
        self.inner_ends
    }

    /// The obstacle without which a subject that fails would match, or the first of several that must
    /// all go. The best try need not end there: in `.*;$` it runs on past the carriage return.
    #[inline]
    pub fn obstacle(self, searcher: &mut Searcher, text: &[u8]) -> Option<Obstacle> {
        let is_suspect = self.end && matches!(text.last(), Some(b'\r' | b' ' | b'\t'))
            || self.start && text.starts_with(BYTE_ORDER_MARK)
            || self.inner_ends
            || self.any_character && !text.is_ascii();
        is_suspect.then(|| self.prove(searcher, text))?
    }

    fn prove(self, searcher: &mut Searcher, text: &[u8]) -> Option<Obstacle> {
        const IN_ORDER: [Obstacle; 4] = [
            Obstacle::CarriageReturn,
            Obstacle::ByteOrderMark,
            Obstacle::TrailingBlank,
            Obstacle::InvalidUtf8,
        ];
        let mut is_match = |text: &[u8]| searcher.search(text).is_match() == Ok(true);
        let mut cure = |obstacles: &[Obstacle]| {
            let (mut mended, mut first) = (Cow::Borrowed(text), None);
            for &obstacle in obstacles {
                if self.remove(obstacle, &mut mended) {
                    first.get_or_insert(obstacle);
                }
            }
            first.filter(|_| is_match(&mended))
        };
        // Each alone comes first, since one that merely stands there too is not to blame.
        IN_ORDER
            .chunks(1)
            .chain([&IN_ORDER[..]])
            .find_map(&mut cure)
    }

    /// Returns whether the text had the obstacle.
    fn remove(self, obstacle: Obstacle, text: &mut Cow<'_, [u8]>) -> bool {
        let length = text.len();
        match obstacle {
            Obstacle::CarriageReturn => {
                if self.inner_ends && memchr::memmem::find(text, b"\r\n").is_some() {
                    let is_kept = |&at: &usize| !text[at..].starts_with(b"\r\n");
                    *text = (0..length).filter(is_kept).map(|at| text[at]).collect();
                }
                if self.end && text.ends_with(b"\r") {
                    keep(text, 0..text.len() - 1);
                }
            }
            Obstacle::ByteOrderMark if self.start && text.starts_with(BYTE_ORDER_MARK) => {
                keep(text, BYTE_ORDER_MARK.len()..length)
            }
            Obstacle::TrailingBlank if self.end => {
                let last = text.iter().rposition(|byte| !b" \t".contains(byte));
                keep(text, 0..last.map_or(0, |last| last + 1));
            }
            Obstacle::InvalidUtf8 if self.any_character && str::from_utf8(text).is_err() => {
                *text = String::from_utf8_lossy(text)
                    .into_owned()
                    .into_bytes()
                    .into();
                return true;
            }
            _ => {}
        }
        text.len() < length
    }
}

fn keep(text: &mut Cow<'_, [u8]>, span: bre::Span) {
    *text = match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[span]),
        Cow::Owned(text) => Cow::Owned(text[span].to_vec()),
    }
}
