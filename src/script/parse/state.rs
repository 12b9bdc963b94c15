//! The parser's state within one fragment.

use super::scanner::{Scanner, is_space};
use crate::diagnostics::Warning;
use crate::dialect::Behaviour;
use crate::script::ast::{CommandId, Script};
use crate::script::extension::Extension;
use bre::Span;

/// Another way to read a command that reaches the end of its fragment, should the script be invalid.
#[derive(Clone, Copy)]
pub enum Retry {
    /// With this fragment and the next as one, since a replacement's backslash escapes the newline
    /// that POSIX puts between them.
    Joining(usize),
    ContinuingText,
}

/// The parser of one fragment.
pub struct Parser<'p> {
    pub scanner: Scanner<'p>,
    pub script: &'p mut Script,
    pub open_blocks: &'p mut Vec<CommandId>,
    pub has_unfinished_text: bool,
    /// Whether the text last begun is that of `e`.
    pub is_in_shell_command: bool,
    pub retry: &'p mut Option<Retry>,
}

impl Parser<'_> {
    pub fn behaviour(&self) -> &Behaviour {
        &self.script.settings.behaviour
    }

    pub fn note(&mut self, extension: Extension, span: Span) {
        self.script
            .extensions
            .push((extension, self.scanner.place(span)));
    }

    /// Where a label or a file name runs to the end of the line, blanks there are easily missed.
    pub fn warn_of_trailing_blank(&mut self, name: &[u8], warning: Warning) {
        if self.behaviour().label_runs_to_end_of_line && name.last().copied().is_some_and(is_space)
        {
            let place = self.scanner.place(self.scanner.last());
            self.script.warnings.push((warning, place));
        }
    }
}
