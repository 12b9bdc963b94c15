//! The replacement of an `s` command.

use super::delimited::{Excerpt, Purpose};
use super::state::Parser;
use crate::diagnostics::Result;
use crate::script::ast::{Part, Replacement};
use crate::script::extension::Extension;
use crate::text::Case;

impl Parser<'_> {
    pub fn replacement(&mut self, raw: Excerpt) -> Result<Replacement> {
        let text = self.convert_escapes(raw, Purpose::Replacement)?;
        let locale = self.script.settings.locale.clone();
        let (mut parts, mut part) = (Vec::with_capacity(1), Part::default());
        let character_at = |at: usize| Some(locale.first_character(&text.bytes[at..])?.bytes);
        let is_plain = |byte: &&u8| byte.is_ascii() && !matches!(byte, b'\\' | b'&' | b'$');
        let mut at = text.bytes.iter().take_while(is_plain).count();
        part.literal.push(&text.bytes[..at]);
        while let Some(character) = character_at(at) {
            if let Some((value, length)) = self.value_at(&text.bytes[at..], text.origins[at])? {
                part.literal.push(&value);
                at += length;
                continue;
            }
            let escaped = if character == b"\\" {
                character_at(at + 1)
            } else {
                None
            };
            let is_plain_name =
                escaped.is_some() && self.value_name(&text.bytes[at + 1..]).is_some();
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
                    if !is_plain_name
                        && escaped.is_some_and(|escaped| !matches!(escaped, b"&" | b"\\" | b"\n"))
                    {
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
        Ok(Replacement {
            parts: parts.into(),
            groups_used,
            span: text.span,
        })
    }
}
