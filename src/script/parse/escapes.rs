//! Converts `\n`, `\t`, `\x41` and their kin into the bytes that they name.

use super::delimited::{Brackets, Excerpt, Purpose};
use super::state::Parser;
use crate::diagnostics::{Fault, Result};
use crate::script::extension::{EscapeContext, Extension};

impl Parser<'_> {
    /// In a regex the resulting byte keeps any special meaning, and in a replacement it does not.
    /// Other escapes are left for the next stage, except in plain text, where they lose the
    /// backslash.
    pub fn convert_escapes(&mut self, raw: Excerpt, purpose: Purpose) -> Result<Excerpt> {
        if !raw.bytes.contains(&b'\\') && self.script.settings.values.is_empty() {
            return Ok(raw);
        }
        let locale = self.script.settings.locale.clone();
        let mut converted = Excerpt {
            span: raw.span.clone(),
            ..Excerpt::default()
        };
        let mut brackets = Brackets::Outside;
        let (mut at, mut written_names) = (0, Vec::new());
        while let Some(character) = locale.first_character(&raw.bytes[at..]) {
            let origin = raw.origins[at];
            written_names.extend(
                self.value_name(&raw.bytes[at..])
                    .map(|_| converted.bytes.len()),
            );
            // The engine puts a value into a regex, and the next stage into a replacement.
            match purpose {
                Purpose::Regex
                    if brackets != Brackets::Outside && !raw.bytes[..at].ends_with(b"\\") =>
                {
                    self.refuse_value_at(&raw.bytes[at..], origin, "brackets")?
                }
                Purpose::Regex if brackets == Brackets::Outside => {
                    drop(self.value_at(&raw.bytes[at..], origin)?)
                }
                Purpose::Characters => self.refuse_value_at(&raw.bytes[at..], origin, "`y'")?,
                Purpose::Text if self.is_in_shell_command => {
                    self.refuse_value_at(&raw.bytes[at..], origin, "`e'")?
                }
                Purpose::Text
                    if let Some((value, length)) = self.value_at(&raw.bytes[at..], origin)? =>
                {
                    converted.push(&value, origin);
                    at += length;
                    continue;
                }
                _ => {}
            }
            at += character.bytes.len();
            let is_active = brackets == Brackets::Outside || self.behaviour().escapes_in_brackets;
            let escaped = locale
                .first_character(&raw.bytes[at..])
                .filter(|_| character.bytes == b"\\" && is_active);
            let Some(escaped) = escaped else {
                if purpose == Purpose::Regex {
                    brackets = brackets.after(character.bytes[0]);
                }
                converted.push(character.bytes, origin);
                continue;
            };
            let Some((byte, length)) = self.named_byte(&raw.bytes[at..], purpose)? else {
                let is_plain_name =
                    purpose == Purpose::Characters && self.value_name(&raw.bytes[at..]).is_some();
                if self.keeps_backslash(escaped.bytes, purpose) && !is_plain_name {
                    converted.push(b"\\", origin);
                }
                converted.push(escaped.bytes, raw.origins[at]);
                if brackets != Brackets::Outside {
                    brackets = brackets.after(b'\\').after(escaped.bytes[0]);
                }
                at += escaped.bytes.len();
                continue;
            };
            let context = match purpose {
                Purpose::Regex if brackets == Brackets::Outside => EscapeContext::Regex,
                Purpose::Regex => EscapeContext::Brackets,
                Purpose::Replacement => EscapeContext::Replacement,
                Purpose::Characters => EscapeContext::Characters,
                Purpose::Text => EscapeContext::Text,
            };
            let extension = match raw.bytes[at] {
                b'\n' if purpose == Purpose::Characters => Some(Extension::EscapedNewline),
                b'\n' => None,
                b'n' if matches!(context, EscapeContext::Regex | EscapeContext::Characters) => None,
                b'd' if length == 1 && purpose == Purpose::Regex => Some(Extension::DigitEscape),
                b'x' if byte == b'&' && purpose == Purpose::Replacement => {
                    Some(Extension::SpeltAmpersand)
                }
                letter => Some(Extension::Escape(letter, context)),
            };
            at += length;
            if let Some(extension) = extension {
                self.note(extension, origin..raw.origins[at - 1] + 1);
            }
            // A `\c` with nothing after it is a backslash, and plain text drops those.
            if matches!(purpose, Purpose::Characters | Purpose::Text)
                && at == raw.bytes.len()
                && escaped.bytes == b"c"
                && length == 1
            {
                break;
            }
            let is_special = byte == b'\\' || byte == b'&' && self.behaviour().gnu_escapes;
            if purpose == Purpose::Replacement && is_special {
                converted.push(b"\\", origin);
            }
            converted.push(&[byte], origin);
        }
        if matches!(purpose, Purpose::Regex | Purpose::Replacement) {
            self.escape_other_names(&mut converted, &written_names);
        }
        Ok(converted)
    }

    /// The byte that the text after a backslash names, and how much of the text names it.
    fn named_byte(&self, text: &[u8], purpose: Purpose) -> Result<Option<(u8, usize)>> {
        let behaviour = self.behaviour();
        let is_known = match (text[0], purpose) {
            (b'd', Purpose::Regex) if behaviour.digit_classes => false,
            _ if behaviour.gnu_escapes => true,
            (b'a' | b'f', Purpose::Regex) => behaviour.digit_classes,
            (b'n' | b'r' | b't' | b'x', _) => purpose != Purpose::Text,
            (letter, _) => letter == b'\n',
        };
        if !is_known {
            return Ok(None);
        }
        gnu_escape(text).map_err(|fault| self.scanner.error(fault))
    }

    /// Whether an escape that names no byte stays as it is written.
    fn keeps_backslash(&self, escaped: &[u8], purpose: Purpose) -> bool {
        let gnu_escapes = self.behaviour().gnu_escapes;
        match purpose {
            Purpose::Regex => gnu_escapes || !matches!(escaped, b"`" | b"'"),
            Purpose::Replacement => gnu_escapes || escaped != b"0",
            Purpose::Characters => !gnu_escapes && !matches!(escaped, b"\\" | b"["),
            Purpose::Text => false,
        }
    }
}

fn gnu_escape(text: &[u8]) -> std::result::Result<Option<(u8, usize)>, Fault> {
    Ok(Some(match *text {
        [b'a', ..] => (0x07, 1),
        [b'f', ..] => (0x0C, 1),
        [b'n' | b'\n', ..] => (b'\n', 1),
        [b'r', ..] => (b'\r', 1),
        [b't', ..] => (b'\t', 1),
        [b'v', ..] => (0x0B, 1),
        [b'd', ..] => numbered(text, 10, 3),
        [b'o', ..] => numbered(text, 8, 3),
        [b'x', ..] => numbered(text, 16, 2),
        [b'c', b'\\', b'\\', ..] => (b'\\' ^ 0x40, 3),
        [b'c', b'\\', ..] => return Err(Fault::RecursiveEscape),
        [b'c', letter, ..] => (letter.to_ascii_uppercase() ^ 0x40, 2),
        [b'c'] => (b'\\', 1),
        _ => return Ok(None),
    }))
}

/// With no digit after it, the letter stands for itself.
fn numbered(text: &[u8], radix: u32, most_digits: usize) -> (u8, usize) {
    let digits = text[1..]
        .iter()
        .take(most_digits)
        .map_while(|&byte| char::from(byte).to_digit(radix));
    match digits.fold((0, 1), |(value, length), digit| {
        (value * radix + digit, length + 1)
    }) {
        (_, 1) => (text[0], 1),
        (value, length) => (value as u8, length),
    }
}
