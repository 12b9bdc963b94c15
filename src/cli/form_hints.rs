//! On a terminal, names `--as-text` where the way that a file was saved has got in the script's way.

use super::report;
use crate::codec::Encoding;
use crate::diagnostics::Warning;
use crate::io::Remark;
use crate::script::{Action, Address, Script, ScriptRegex, Selector};
use bre::Look;
use bre::trace::Meaning;

/// Each regex is tried on so many first lines of files that have a mark.
const MOST_MARKED_LINES: usize = 16;

#[derive(Default)]
pub struct FormHints {
    has_crlf: bool,
    marked_lines: Vec<Vec<u8>>,
    /// The first file whose line ends an edit has mixed, and how many more there are.
    mixed: Option<(Vec<u8>, usize)>,
}

impl FormHints {
    pub fn note(&mut self, name: &[u8], remark: Remark) {
        match (remark, &mut self.mixed) {
            (Remark::Utf16, _) => report::remark("", &Warning::LooksLikeUtf16(name.to_vec())),
            (Remark::Crlf, _) => self.has_crlf = true,
            (Remark::Marked(line), _) if self.marked_lines.len() < MOST_MARKED_LINES => {
                self.marked_lines.push(line)
            }
            (Remark::Marked(_), _) => {}
            (Remark::MixedByEdit, Some((_, more))) => *more += 1,
            (Remark::MixedByEdit, mixed) => *mixed = Some((name.to_vec(), 0)),
        }
    }

    pub fn has_crlf(&self) -> bool {
        self.has_crlf
    }

    /// For a regex that has matched nothing.
    pub fn blames_crlf_for(&self, entry: &ScriptRegex) -> bool {
        let (pattern, tokens) = (entry.regex.pattern(), entry.regex.tokens());
        let is_line_end = |token: &bre::trace::Token| match token.meaning {
            Meaning::Look(Look::SubjectEnd | Look::LineEnd) => true,
            Meaning::Literal => matches!(&pattern[token.span.clone()], b"\n" | br"\n"),
            _ => false,
        };
        // A line end with nothing before it matches after a carriage return too.
        self.has_crlf && tokens.iter().skip(1).any(is_line_end) && !pattern.contains(&b'\r')
    }

    /// The hints that do not depend on what has matched.
    pub fn give(&self, script: &Script) {
        // A command with a line number may never see line 1.
        let regexes = script
            .commands
            .iter()
            .filter(|_| !self.marked_lines.is_empty());
        let regexes = regexes.filter_map(|command| match command.selector {
            Selector::One(Address::Regex(regex)) | Selector::Range(Address::Regex(regex), _) => {
                regex
            }
            Selector::Always
            | Selector::One(Address::Line(1))
            | Selector::Range(Address::Line(..=1), _) => match &command.action {
                Action::Substitute(substitution) => substitution.regex,
                _ => None,
            },
            _ => None,
        });
        let mut entries = regexes.map(|id| &script.regexes[id]);
        if let Some(entry) = entries.find(|entry| self.blames_mark_for(entry)) {
            let heading = entry.place.locate(&script.fragments).heading;
            report::say(&[&heading, b": hint: ", &Warning::AnchorBeforeMark.message()]);
        }
        if let Some((name, more)) = &self.mixed {
            report::remark("hint: ", &Warning::MixedByEdit(name.clone(), *more));
        }
    }

    fn blames_mark_for(&self, entry: &ScriptRegex) -> bool {
        let mut searcher = entry.regex.searcher();
        let mut matches = |text: &[u8]| searcher.search(text).is_match() == Ok(true);
        self.marked_lines.iter().any(|line| {
            let clean = line.strip_suffix(b"\r").unwrap_or(line);
            let marked = |line| [Encoding::Utf8.mark(), line].concat();
            matches(clean) && !matches(&marked(clean)) && !matches(&marked(line))
        })
    }
}
