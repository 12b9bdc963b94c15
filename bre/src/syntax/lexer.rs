//! Splits a pattern into lexemes. Nearly all that differs between BRE and ERE is settled here.

use super::ast::{Count, Member, SetSyntax};
use super::bracket;
use super::cursor::Cursor;
use crate::error::MAX_COUNT;
use crate::text::Unit;
use crate::{Class, Error, ErrorKind, Look, Options, Span, Syntax};
use bumpalo::Bump;

const WORD: &[Member] = &[Member::Class(Class::Alnum), Member::Unit(b'_' as Unit)];
const DIGIT: &[Member] = &[Member::Class(Class::Digit)];
const SPACE: &[Member] = &[Member::Class(Class::Space)];

#[derive(Clone, Copy)]
pub(super) enum Lexeme<'a> {
    Set(SetSyntax<'a>),
    /// One of [`Options::named_texts`].
    Text(&'a [u8]),
    Look(Look),
    Reference(usize),
    Open,
    Close,
    Bar,
    Repeat(Count),
}

/// What stands before a lexeme in its branch, which decides whether `^` and `*` are special.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Before {
    Nothing,
    Look,
    Atom,
    Repetition,
}

pub(super) struct Lexer<'p, 'a> {
    pub cursor: Cursor<'p>,
    options: &'p Options,
    arena: &'a Bump,
    /// Whether POSIX defines the lexeme last read.
    pub is_posix: bool,
    /// The first bracket expression that reads like `[:space:]`.
    pub bare_class: Option<Span>,
}

impl<'p, 'a> Lexer<'p, 'a> {
    pub fn new(pattern: &'p [u8], options: &'p Options, arena: &'a Bump) -> Self {
        Self {
            cursor: Cursor::new(pattern, &options.charset),
            options,
            arena,
            is_posix: true,
            bare_class: None,
        }
    }

    fn is_extended(&self) -> bool {
        self.options.syntax == Syntax::Extended
    }

    pub fn next(&mut self, before: Before) -> Result<Option<Lexeme<'a>>, Error> {
        let start = self.cursor.at;
        let Some(unit) = self.cursor.next_unit() else {
            return Ok(None);
        };
        let extended = self.is_extended();
        let by_line = self.options.multi_line && self.options.record_separator.is_none();
        self.is_posix = true;
        Ok(Some(match u8::try_from(unit) {
            Ok(b'\\') => self.escape(start, before)?,
            Ok(b'.') => Lexeme::Set(SetSyntax::Bracket {
                members: &[],
                negated: true,
            }),
            Ok(b'[') => self.bracket(start)?,
            Ok(b'^') if extended || before == Before::Nothing => Lexeme::Look(if by_line {
                Look::LineStart
            } else {
                Look::SubjectStart
            }),
            Ok(b'$') if let Some(text) = self.named_text() => Lexeme::Text(text),
            Ok(b'$') if extended || self.at_end_of_basic_branch() => Lexeme::Look(if by_line {
                Look::LineEnd
            } else {
                Look::SubjectEnd
            }),
            Ok(b'{') if extended && self.at_literal_brace() => {
                self.is_posix = false;
                literal(unit)
            }
            Ok(b'*') => self.operator(b'*', start, before)?,
            Ok(byte @ (b'(' | b')' | b'|' | b'+' | b'?' | b'{')) if extended => {
                self.operator(byte, start, before)?
            }
            _ => literal(unit),
        }))
    }

    /// Reads the `{NAME}` after a dollar sign, if that names a text.
    fn named_text(&mut self) -> Option<&'a [u8]> {
        let rest = self.cursor.rest().strip_prefix(b"{")?;
        let is_named = |name: &str| {
            rest.strip_prefix(name.as_bytes())
                .is_some_and(|rest| rest.starts_with(b"}"))
        };
        let (name, text) = self
            .options
            .named_texts
            .iter()
            .rfind(|(name, _)| is_named(name))?;
        self.cursor.at += name.len() + 2;
        Some(self.arena.alloc_slice_copy(text))
    }

    fn at_literal_brace(&self) -> bool {
        let is_escaped_name =
            !self.options.named_texts.is_empty() && self.cursor.since(0).ends_with(br"\${");
        (self.options.literal_brace || is_escaped_name)
            && match self.cursor.rest().first() {
                Some(b'0'..=b'9') => false,
                Some(b',') => !self.options.gnu_operators,
                _ => true,
            }
    }

    fn at_end_of_basic_branch(&self) -> bool {
        let cursor = &self.cursor;
        cursor.rest().is_empty()
            || cursor.sees(r"\)")
            || self.options.gnu_operators && cursor.sees(r"\|")
    }

    fn escape(&mut self, start: usize, before: Before) -> Result<Lexeme<'a>, Error> {
        let Some(unit) = self.cursor.next_unit() else {
            return Err(self.cursor.error(ErrorKind::TrailingBackslash, start));
        };
        let (basic, gnu) = (!self.is_extended(), self.options.gnu_operators);
        let byte = u8::try_from(unit).unwrap_or(u8::MAX);
        let defined: &[u8] = if basic {
            br".[]\*^$(){123456789"
        } else {
            br".[]\*^$(){}|+?"
        };
        self.is_posix = defined.contains(&byte);
        let class = |members| SetSyntax::Escape {
            members,
            negated: byte.is_ascii_uppercase(),
        };
        Ok(match byte {
            b'(' | b')' | b'{' if basic => self.operator(byte, start, before)?,
            b'|' | b'+' | b'?' if basic && gnu => self.operator(byte, start, before)?,
            b'1'..=b'9' if basic || self.options.extended_back_references => {
                Lexeme::Reference(usize::from(byte - b'0'))
            }
            b'w' | b'W' if gnu => Lexeme::Set(class(WORD)),
            b's' | b'S' if gnu => Lexeme::Set(class(SPACE)),
            b'd' | b'D' if self.options.digit_classes => Lexeme::Set(class(DIGIT)),
            b'<' if gnu => Lexeme::Look(Look::WordStart),
            b'>' if gnu => Lexeme::Look(Look::WordEnd),
            b'b' if gnu => Lexeme::Look(Look::WordEdge),
            b'B' if gnu => Lexeme::Look(Look::NotWordEdge),
            b'`' if gnu => Lexeme::Look(Look::SubjectStart),
            b'\'' if gnu => Lexeme::Look(Look::SubjectEnd),
            _ => literal(unit),
        })
    }

    fn bracket(&mut self, start: usize) -> Result<Lexeme<'a>, Error> {
        for (spelling, look) in [("[:<:]]", Look::WordStart), ("[:>:]]", Look::WordEnd)] {
            if self.options.bsd_word_edges && self.cursor.eat(spelling) {
                self.is_posix = false;
                return Ok(Lexeme::Look(look));
            }
        }
        let set = bracket::read(&mut self.cursor, start, self.options, self.arena)?;
        if matches!(set, SetSyntax::Bracket { members, .. } if bracket::looks_like_class(members)) {
            self.bare_class.get_or_insert(start..self.cursor.at);
        }
        Ok(Lexeme::Set(set))
    }

    fn operator(&mut self, byte: u8, start: usize, before: Before) -> Result<Lexeme<'a>, Error> {
        let basic = !self.is_extended();
        let (min, max) = match (byte, before) {
            (b'(', _) => return Ok(Lexeme::Open),
            (b')', _) => return Ok(Lexeme::Close),
            (b'|', _) => return Ok(Lexeme::Bar),
            (b'*' | b'+' | b'?', Before::Nothing | Before::Look) if basic => {
                return Ok(literal(byte.into()));
            }
            (_, Before::Nothing | Before::Look) => {
                return Err(self.cursor.error(ErrorKind::NothingToRepeat, start));
            }
            (b'*' | b'{', Before::Repetition) if basic => {
                return Err(self.cursor.error(ErrorKind::NothingToRepeat, start));
            }
            (b'*', _) => (0, None),
            (b'+', _) => (1, None),
            (b'?', _) => (0, Some(1)),
            _ => self.interval(start)?,
        };
        self.is_posix &= before != Before::Repetition;
        let minimal = !basic && self.options.minimal_repetitions && self.cursor.eat("?");
        Ok(Lexeme::Repeat(Count { min, max, minimal }))
    }

    fn interval(&mut self, start: usize) -> Result<(u32, Option<u32>), Error> {
        let close = if self.is_extended() { "}" } else { r"\}" };
        let min = self.count(start, close)?;
        let has_comma = self.cursor.eat(",");
        let max = if has_comma {
            self.count(start, close)?
        } else {
            min
        };
        self.is_posix &= min.is_some();
        let is_whole = self.cursor.eat(close) && (has_comma || min.is_some());
        let min = min.unwrap_or(0);
        if !is_whole || max.is_some_and(|max| max < min) {
            Err(self.cursor.error(ErrorKind::InvalidInterval, start))
        } else if max.unwrap_or(min) > MAX_COUNT {
            Err(self.cursor.error(ErrorKind::CountTooLarge, start))
        } else {
            Ok((min, max))
        }
    }

    /// Reads up to a comma or the closing brace. A missing brace is reported before a bad digit.
    fn count(&mut self, start: usize, close: &str) -> Result<Option<u32>, Error> {
        let digits_start = self.cursor.at;
        while !self.cursor.sees(",") && !self.cursor.sees(close) {
            self.cursor.eat(r"\");
            if self.cursor.next_unit().is_none() {
                return Err(self.cursor.error(ErrorKind::UnmatchedBrace, start));
            }
        }
        let digits = self.cursor.since(digits_start);
        if !digits.iter().all(u8::is_ascii_digit) {
            return Err(self.cursor.error(ErrorKind::InvalidInterval, start));
        }
        let values = digits.iter().map(|digit| u32::from(digit - b'0'));
        Ok(values.reduce(|count, digit| (count * 10 + digit).min(MAX_COUNT + 1)))
    }
}

pub(super) fn literal<'a>(unit: Unit) -> Lexeme<'a> {
    Lexeme::Set(SetSyntax::Literal(unit))
}
