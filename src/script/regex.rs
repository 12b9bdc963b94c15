//! Hands the regexes of a script to the engine.

use super::delimited::{Excerpt, Purpose};
use super::parser::Parser;
use super::{RegexRef, ScriptRegex};
use crate::error::{Fault, Result};
use bre::{Options, Regex, Syntax};

/// The `I` and `M` flags.
#[derive(Clone, Copy, Default)]
pub struct Modifiers {
    pub ignore_case: bool,
    pub multi_line: bool,
}

impl Parser<'_> {
    pub fn compile_regex(
        &mut self,
        raw: Excerpt,
        modifiers: Modifiers,
        is_address: bool,
    ) -> Result<RegexRef> {
        if raw.bytes.is_empty() {
            let is_modified = modifiers.ignore_case || modifiers.multi_line;
            return if is_modified {
                Err(self.scanner.error(Fault::ModifiedEmptyRegex))
            } else {
                Ok(None)
            };
        }
        let Excerpt {
            bytes,
            origins,
            span,
        } = self.convert_escapes(raw, Purpose::Regex)?;
        let regex = Regex::new(&bytes, &self.regex_options(modifiers)).map_err(|error| {
            let origin = |at| origins.get(at).copied().unwrap_or(span.end);
            self.scanner.error_in(
                origin(error.span().start)..origin(error.span().end),
                Fault::Regex(error.kind()),
            )
        })?;
        self.script.regexes.push(ScriptRegex {
            regex,
            place: self.scanner.place(span),
            is_address,
            origins,
        });
        Ok(Some(self.script.regexes.len() - 1))
    }

    fn regex_options(&self, modifiers: Modifiers) -> Options {
        let (settings, behaviour) = (&self.script.settings, self.behaviour());
        let mut options = Options::new(if self.scanner.is_extended() {
            Syntax::Extended
        } else {
            Syntax::Basic
        });
        options.charset = settings.locale.charset.clone();
        options.ignore_case = modifiers.ignore_case;
        options.multi_line = modifiers.multi_line;
        // With `-z`, the lines that `M` speaks of end in NUL.
        options.record_separator =
            Some(settings.delimiter).filter(|&byte| modifiers.multi_line && byte != b'\n');
        options.gnu_operators = behaviour.gnu_extensions;
        options.bsd_word_edges = behaviour.gnu_extensions;
        options.minimal_repetitions = behaviour.minimal_repetitions;
        options.literal_unmatched_close = !behaviour.rejects_likely_slips;
        options.reject_bare_class = behaviour.rejects_bare_class;
        options.work_limit = settings.work_limit;
        options
    }
}
