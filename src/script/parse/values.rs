//! `${NAME}`, which stands for a value given with `--arg`. A value is never read as script.

use super::delimited::Excerpt;
use super::state::Parser;
use crate::diagnostics::{Fault, Result};
use bre::Span;

pub fn is_value_name(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit()) && name.iter().all(is_in_name)
}

fn is_in_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

impl Parser<'_> {
    /// The name in the `${NAME}` that `text` starts with, if it does and that has its meaning.
    pub fn value_name<'t>(&self, text: &'t [u8]) -> Option<&'t [u8]> {
        let rest = text
            .strip_prefix(b"${")
            .filter(|_| !self.script.settings.values.is_empty())?;
        let (name, after) = rest.split_at(rest.iter().take_while(|byte| is_in_name(byte)).count());
        Some(name).filter(|name| is_value_name(name) && after.starts_with(b"}"))
    }

    /// The value that `text` starts by naming, and the length of that. `origin` is where it stands.
    pub fn value_at(&self, text: &[u8], origin: usize) -> Result<Option<(Vec<u8>, usize)>> {
        let Some(name) = self.value_name(text) else {
            return Ok(None);
        };
        let (length, values) = (name.len() + 3, &self.script.settings.values);
        match values.iter().rfind(|(known, _)| known.as_bytes() == name) {
            Some((_, value)) => Ok(Some((value.clone(), length))),
            None => Err(self
                .scanner
                .error_in(origin..origin + length, Fault::UnknownValue(name.to_vec()))),
        }
    }

    /// Fails if this part of the fragment names a value. `place` says what the part is.
    pub fn refuse_values(&self, span: Span, place: &'static str) -> Result<()> {
        let text = self.scanner.text(span.clone());
        let mut at = 0;
        while at < text.len() && !self.script.settings.values.is_empty() {
            self.refuse_value_at(&text[at..], span.start + at, place)?;
            at += if text[at] == b'\\' { 2 } else { 1 };
        }
        Ok(())
    }

    pub fn refuse_value_at(&self, text: &[u8], origin: usize, place: &'static str) -> Result<()> {
        match self.value_name(text) {
            Some(name) => Err(self.scanner.error_in(
                origin..origin + name.len() + 3,
                Fault::MisplacedValue(name.to_vec(), place),
            )),
            None => Ok(()),
        }
    }

    /// Makes plain each `${NAME}` that escapes such as `\x24` have spelt. The others are at `written`.
    pub fn escape_other_names(&self, text: &mut Excerpt, written: &[usize]) {
        let mut spelt = Vec::new();
        let mut at = 0;
        while at < text.bytes.len() && !self.script.settings.values.is_empty() {
            if self.value_name(&text.bytes[at..]).is_some() && written.binary_search(&at).is_err() {
                spelt.push(at);
            }
            at += if text.bytes[at] == b'\\' { 2 } else { 1 };
        }
        for at in spelt.into_iter().rev() {
            text.bytes.insert(at, b'\\');
            text.origins.insert(at, text.origins[at]);
        }
    }

    /// For text that keeps its backslashes, takes off those that only make `${NAME}` plain.
    pub fn without_value_escapes(&self, text: &[u8]) -> Vec<u8> {
        let is_escape = |at: usize| text[at] == b'\\' && self.value_name(&text[at + 1..]).is_some();
        (0..text.len())
            .filter(|&at| !is_escape(at))
            .map(|at| text[at])
            .collect()
    }
}
