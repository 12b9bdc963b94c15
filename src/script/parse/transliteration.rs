//! The two strings of the `y` command.

use super::delimited::Purpose;
use super::state::Parser;
use crate::diagnostics::{Fault, Result};
use crate::script::ast::Transliteration;
use crate::script::extension::Extension;

impl Parser<'_> {
    pub fn transliteration(&mut self) -> Result<Transliteration> {
        let delimiter = self.delimiter(Fault::UnterminatedTransliteration)?;
        let mut string = || {
            let raw = self.delimited(delimiter, Purpose::Characters);
            let raw = raw.ok_or_else(|| self.scanner.error(Fault::UnterminatedTransliteration))?;
            let converted = self.convert_escapes(raw, Purpose::Characters)?;
            self.refuse_stray_bytes(&converted).map(|()| converted)
        };
        let (from, to) = (string()?, string()?);
        let locale = &self.script.settings.locale;
        let mut sources: Vec<_> = locale
            .characters(&from.bytes)
            .map(|character| character.key())
            .collect();
        if sources.len() != locale.characters(&to.bytes).count() {
            return Err(self.scanner.error(Fault::UnequalLengths));
        }
        sources.sort_unstable();
        if sources.array_windows().any(|[a, b]| a == b) {
            self.note(Extension::RepeatedCharacter, from.span.clone());
        }
        Ok(Transliteration {
            from: from.bytes,
            to: to.bytes,
            span: from.span,
        })
    }
}
