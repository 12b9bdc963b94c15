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
    /// More than one of these, which must all go.
    Several,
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
            Self::Several => "several",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::CarriageReturn => "CRLF",
            Self::ByteOrderMark => "a byte-order mark",
            Self::TrailingBlank => "a trailing blank",
            Self::InvalidUtf8 => "invalid UTF-8",
            Self::StrayByte => "a stray byte",
            Self::Several => "several hidden causes at once",
        }
    }

    /// The cause and the cure.
    pub fn advice(self) -> &'static str {
        match self {
            Self::CarriageReturn => r"a CRLF line end; use --as-text, or match the \r",
            Self::ByteOrderMark => r"a byte-order mark before the text; use --as-text",
            Self::TrailingBlank => "a trailing blank; allow for it with [[:blank:]]* before the $",
            Self::InvalidUtf8 => "invalid UTF-8, which no . or [...] matches; run with LC_ALL=C",
            Self::StrayByte => "a byte that is no character in this locale; run with LC_ALL=C",
            Self::Several => {
                "two or more of CRLF, a byte-order mark, a trailing blank and invalid UTF-8"
            }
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

    /// The obstacle without which a subject that fails would match. The best try need not end there:
    /// in `.*;$` it runs on past the carriage return.
    #[inline]
    pub fn obstacle(self, searcher: &mut Searcher, text: &[u8]) -> Option<Obstacle> {
        let ends_in_obstacle = |line: &[u8]| matches!(line.last(), Some(b'\r' | b' ' | b'\t'));
        let is_suspect = self.end && ends_in_obstacle(text)
            || self.start && text.starts_with(BYTE_ORDER_MARK)
            || self.inner_ends
                && memchr::memchr_iter(b'\n', text).any(|at| ends_in_obstacle(&text[..at]))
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
        let mut cure = |obstacles: &[Obstacle]| {
            let (mut mended, mut removed) = (Cow::Borrowed(text), None);
            for &obstacle in obstacles {
                if self.remove(obstacle, &mut mended) {
                    removed = Some(removed.map_or(obstacle, |_| Obstacle::Several));
                }
            }
            // Removing one alone has been tried by the time that all are.
            removed.filter(|&removed| {
                (obstacles.len() == 1 || removed == Obstacle::Several)
                    && searcher.search(&mended).is_match() == Ok(true)
            })
        };
        // Each alone comes first, since one that merely stands there too is not to blame.
        IN_ORDER
            .chunks(1)
            .chain([&IN_ORDER[..]])
            .find_map(&mut cure)
    }

    /// Returns whether the text had the obstacle.
    fn remove(self, obstacle: Obstacle, text: &mut Cow<'_, [u8]>) -> bool {
        /// As a stray byte does with LC_ALL=C, it matches `.` and `[^...]`, and is in no class.
        const IN_NO_CLASS: &str = "\u{10FFFF}";
        let length = text.len();
        match obstacle {
            Obstacle::CarriageReturn => {
                self.trim_lines(text, |line| line.len() - usize::from(line.ends_with(b"\r")))
            }
            Obstacle::TrailingBlank => self.trim_lines(text, |line| {
                (line.iter().rposition(|byte| !b" \t".contains(byte))).map_or(0, |last| last + 1)
            }),
            Obstacle::ByteOrderMark if self.start && text.starts_with(BYTE_ORDER_MARK) => {
                keep(text, BYTE_ORDER_MARK.len()..length)
            }
            Obstacle::InvalidUtf8 if self.any_character && str::from_utf8(text).is_err() => {
                let pieces = text.utf8_chunks().flat_map(|chunk| {
                    [
                        chunk.valid(),
                        if chunk.invalid().is_empty() {
                            ""
                        } else {
                            IN_NO_CLASS
                        },
                    ]
                });
                *text = pieces.collect::<String>().into_bytes().into();
            }
            _ => {}
        }
        text.len() != length
    }

    /// Cuts each line whose end the regex can see to the length that `kept` gives.
    fn trim_lines(self, text: &mut Cow<'_, [u8]>, kept: impl Fn(&[u8]) -> usize) {
        if self.inner_ends {
            let mut lines: Vec<_> = text.split(|&byte| byte == b'\n').collect();
            for line in lines.iter_mut().rev().skip(1) {
                *line = &line[..kept(line)];
            }
            *text = lines.join(&b'\n').into();
        }
        if self.end {
            keep(text, 0..kept(text));
        }
    }
}

fn keep(text: &mut Cow<'_, [u8]>, span: bre::Span) {
    *text = match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[span]),
        Cow::Owned(text) => Cow::Owned(text[span].to_vec()),
    }
}
