//! Hands the regexes of a script to the engine.

use super::delimited::{Excerpt, Purpose};
use super::state::Parser;
use crate::diagnostics::{Fault, Result};
use crate::script::ast::{RegexRef, Script, ScriptRegex};
use bre::trace::{Meaning, Token};
use bre::{ErrorKind, Options, Regex, Span, Syntax};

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
            return if is_modified && !self.behaviour().accepts_modified_empty_regex {
                Err(self.scanner.error(Fault::ModifiedEmptyRegex))
            } else {
                Ok(None)
            };
        }
        let converted = self.convert_escapes(raw, Purpose::Regex)?;
        self.refuse_stray_bytes(&converted)?;
        let Excerpt {
            bytes,
            origins,
            span,
        } = converted;
        let regex = Regex::new(&bytes, &self.regex_options(modifiers)).map_err(|error| {
            let origin = |at| origins.get(at).copied().unwrap_or(span.end);
            self.scanner.error_in(
                origin(error.span().start)..origin(error.span().end),
                Fault::Regex(error.clone()),
            )
        })?;
        let entry = ScriptRegex {
            forgets_word_context: self.forgets_word_context(&regex),
            regex,
            origins: (bytes.len() != span.len()).then(|| origins.into()),
            place: self.scanner.place(span),
            is_address,
            caseless: None,
        };
        if self.behaviour().strict_regexes
            && let Some((fault, span)) = strict_fault(&entry.regex)
        {
            return Err(self.scanner.error_in(entry.place_of(&span).span, fault));
        }
        self.script.regexes.push(entry);
        Ok(Some(self.script.regexes.len() - 1))
    }

    /// GNU's own word edges keep GNU's meaning.
    fn forgets_word_context(&self, regex: &Regex) -> bool {
        let behaviour = self.behaviour();
        let is_bsd_edge = |token: Token| {
            let text = &regex.pattern()[token.span];
            matches!(token.meaning, Meaning::Look(_))
                && (text[0] == b'[' || text[0] == b'\\' && !behaviour.gnu_extensions)
        };
        behaviour.forgets_word_context && regex.tokens().into_iter().any(is_bsd_edge)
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
        options.gnu_operators = behaviour.regex_operators;
        options.digit_classes = behaviour.digit_classes;
        options.extended_back_references = behaviour.extended_back_references;
        options.bsd_word_edges = behaviour.bsd_word_edges;
        options.collating_names = behaviour.collating_names;
        options.literal_brace = behaviour.literal_brace;
        options.minimal_repetitions = behaviour.minimal_repetitions;
        options.literal_unmatched_close = if self.scanner.is_extended() {
            behaviour.literal_extended_close
        } else {
            !behaviour.rejects_likely_slips
        };
        options.reject_bare_class = behaviour.rejects_bare_class;
        options.named_texts = settings.values.clone();
        options.work_limit = settings.work_limit;
        options
    }
}

/// The first thing that the engine accepts and Apple's does not.
fn strict_fault(regex: &Regex) -> Option<(Fault, Span)> {
    const MAX_COUNT: u32 = 255;
    let mut before = None;
    for Token { span, meaning, .. } in regex.tokens() {
        let text = &regex.pattern()[span.clone()];
        let fault = match (before.replace(meaning), meaning) {
            (Some(Meaning::Repetition { .. }), Meaning::Repetition { .. }) => {
                Fault::StrictRegex(ErrorKind::NothingToRepeat)
            }
            (_, Meaning::Repetition { min, max, .. })
                if max.unwrap_or(min) > MAX_COUNT
                    || text.starts_with(br"\{,") && !regex.options().gnu_operators =>
            {
                Fault::StrictRegex(ErrorKind::InvalidInterval)
            }
            (None | Some(Meaning::Alternation | Meaning::GroupStart(_)), Meaning::Alternation)
            | (Some(Meaning::Alternation), Meaning::GroupEnd(_)) => Fault::EmptyBranch,
            (_, Meaning::Alternation) if span.end == regex.pattern().len() => Fault::EmptyBranch,
            _ => continue,
        };
        return Some((fault, span));
    }
    None
}

/// Gives each regex a twin that ignores case, for `s//x/i` to use in its place.
pub fn add_caseless_twins(script: &mut Script) {
    for id in 0..script.regexes.len() {
        let entry = &script.regexes[id];
        let mut options = entry.regex.options().clone();
        if !std::mem::replace(&mut options.ignore_case, true)
            && let Ok(regex) = Regex::new(entry.regex.pattern(), &options)
        {
            let twin = ScriptRegex {
                regex,
                ..entry.clone()
            };
            script.regexes[id].caseless = Some(script.regexes.len());
            script.regexes.push(twin);
        }
    }
}
