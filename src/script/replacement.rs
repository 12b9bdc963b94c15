//! The replacement of an `s` command: reading it, and writing it out for a match.

use super::Extension;
use super::delimited::{Excerpt, Purpose};
use super::parser::Parser;
use crate::bytes::{self, Padded};
use crate::error::Result;
use crate::locale::{Case, Locale};
use bre::Span;

#[derive(Debug, Default)]
pub struct Replacement {
    pub parts: Vec<Part>,
    /// How many groups it needs, counting the whole match.
    pub groups_used: usize,
    converts_case: bool,
}

/// Literal text and then perhaps a group, under one case conversion.
#[derive(Debug, Default)]
pub struct Part {
    /// From `\U` or `\L`.
    pub case: Option<Case>,
    /// From `\u` or `\l`, for the first character.
    pub first_case: Option<Case>,
    pub literal: Padded,
    pub group: Option<usize>,
}

impl Parser<'_> {
    pub fn replacement(&mut self, raw: Excerpt) -> Result<Replacement> {
        let text = self.convert_escapes(raw, Purpose::Replacement)?;
        let locale = self.script.settings.locale.clone();
        let (mut parts, mut part) = (Vec::new(), Part::default());
        let mut characters = locale
            .characters(&text.bytes)
            .map(|character| character.bytes);
        let mut at = 0;
        while let Some(character) = characters.next() {
            let escaped = if character == b"\\" {
                characters.next()
            } else {
                None
            };
            let span = text.origins[at]..text.origins[at] + 2;
            at += character.len() + escaped.map_or(0, <[u8]>::len);
            let mut next = Part {
                case: part.case,
                ..Part::default()
            };
            match (character, escaped) {
                (b"&", _) => part.group = Some(0),
                (_, Some(&[digit @ b'0'..=b'9'])) => {
                    if digit == b'0' {
                        self.note(Extension::WholeMatchAsZero, span);
                    }
                    part.group = Some(usize::from(digit - b'0'));
                }
                (_, Some(&[letter @ (b'L' | b'U' | b'E' | b'l' | b'u')]))
                    if self.behaviour().gnu_extensions =>
                {
                    self.note(Extension::CaseConversion, span);
                    let case = if letter.eq_ignore_ascii_case(&b'u') {
                        Case::Upper
                    } else {
                        Case::Lower
                    };
                    match letter {
                        b'E' => next.case = None,
                        b'L' | b'U' => next.case = Some(case),
                        _ => next.first_case = Some(case),
                    }
                }
                _ => {
                    if escaped.is_some_and(|escaped| !matches!(escaped, b"&" | b"\\" | b"\n")) {
                        self.note(Extension::NeedlessEscape, span);
                    }
                    part.literal.push(escaped.unwrap_or(character));
                    continue;
                }
            }
            parts.push(std::mem::replace(&mut part, next));
        }
        if !part.literal.is_empty() {
            parts.push(part);
        }
        let groups_used = 1 + parts
            .iter()
            .filter_map(|part| part.group)
            .max()
            .unwrap_or(0);
        let converts_case = parts
            .iter()
            .any(|part| part.case.or(part.first_case).is_some());
        Ok(Replacement {
            parts,
            groups_used,
            converts_case,
        })
    }
}

impl Replacement {
    /// Whether it only copies a few groups and short literals.
    pub fn is_brief(&self) -> bool {
        const MAX_PARTS: usize = 8;
        !self.converts_case
            && self.parts.len() <= MAX_PARTS
            && self
                .parts
                .iter()
                .all(|part| part.literal.len() <= bytes::SHORT)
    }

    /// Appends the replacement for one match in `text`.
    #[inline(always)]
    pub fn expand(
        &self,
        text: &[u8],
        group: impl Fn(usize) -> Span,
        locale: &Locale,
        out: &mut Vec<u8>,
    ) {
        if self.converts_case {
            return self.expand_with_case(text, group, locale, out);
        }
        for part in &self.parts {
            part.literal.append_to(out);
            if let Some(number) = part.group {
                bytes::append(out, text, group(number));
            }
        }
    }

    fn expand_with_case(
        &self,
        text: &[u8],
        group: impl Fn(usize) -> Span,
        locale: &Locale,
        out: &mut Vec<u8>,
    ) {
        let mut carried = None;
        for part in &self.parts {
            let captured = part.group.map(|number| &text[group(number)]);
            carried = part.expand_with_case(captured, carried, locale, out);
        }
    }
}

impl Part {
    /// A `\u` or `\l` before an empty group is handed on to the next part, which gets it as `carried`.
    #[inline(always)]
    fn expand_with_case(
        &self,
        captured: Option<&[u8]>,
        carried: Option<Case>,
        locale: &Locale,
        out: &mut Vec<u8>,
    ) -> Option<Case> {
        let mut first_case = self.first_case.or(carried);
        if !self.literal.is_empty() {
            self.convert(&self.literal, first_case.take(), locale, out);
        }
        if let Some(text) = captured.filter(|text| !text.is_empty()) {
            self.convert(text, first_case.take(), locale, out);
        }
        first_case.filter(|_| captured.is_some() && self.first_case.is_some())
    }

    #[inline(always)]
    fn convert(
        &self,
        mut text: &[u8],
        first_case: Option<Case>,
        locale: &Locale,
        out: &mut Vec<u8>,
    ) {
        if let Some(case) = first_case {
            text = locale.convert_first(text, case, out);
        }
        match self.case {
            _ if text.is_empty() => {}
            Some(case) => locale.convert_case(text, case, out),
            None => out.extend_from_slice(text),
        }
    }
}
