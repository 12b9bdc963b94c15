//! The text of `a`, `i`, `c` and `e`, which can run on from one fragment into the next.

use super::delimited::{Excerpt, Purpose};
use super::state::{Parser, Retry};
use crate::diagnostics::{Fault, Result};
use crate::script::ast::{Action, Text};
use crate::script::extension::Extension;

impl Parser<'_> {
    /// Reads what follows the letter of a command with text.
    pub fn text(&mut self, letter: u8) -> Result<Text> {
        let command = self.scanner.last();
        let mut raw = Excerpt::default();
        self.is_in_shell_command = letter == b'e';
        // In `a\${x}` the backslash is the command's, and in `a \${x}` it is the name's.
        let starts_with_blank = self.scanner.peek() != Some(b'\\');
        match self.scanner.peek_nonblank() {
            None | Some(b'\n') if letter == b'e' => return Ok(Text::new()),
            None => return Err(self.scanner.error(Fault::ExpectedBackslash)),
            Some(b'\\') => {
                self.scanner.next();
                let at = self.scanner.at;
                if self.behaviour().blanks_may_precede_text
                    && self
                        .scanner
                        .peek_nonblank()
                        .is_some_and(|byte| byte != b'\n')
                {
                    self.scanner.at = at;
                }
                match self.scanner.next_character() {
                    None => return self.leave_text_unfinished(Text::new()),
                    Some(b"\n") => return self.rest_of_text(raw),
                    Some(_) if !self.behaviour().optional_separators => {
                        return Err(self.scanner.error(Fault::TextOnCommandLine));
                    }
                    Some(b"$")
                        if starts_with_blank
                            && self
                                .value_name(
                                    self.scanner
                                        .text(at..self.scanner.at + self.scanner.rest().len()),
                                )
                                .is_some() =>
                    {
                        raw.push(br"\$", at - 1)
                    }
                    // This backslash only keeps the blanks after it from being skipped.
                    Some(first) => raw.push(first, at),
                }
            }
            Some(_) if self.behaviour().gnu_extensions => {}
            Some(_) => {
                self.scanner.next();
                return Err(self.scanner.error(Fault::ExpectedBackslash));
            }
        }
        if letter != b'e' {
            self.note(Extension::OneLineText(letter), command);
        }
        self.rest_of_text(raw)
    }

    /// Adds the start of a fragment to the text that the one before left unfinished.
    pub fn continue_text(&mut self) -> Result<()> {
        let last = self.script.commands.last();
        self.is_in_shell_command =
            last.is_some_and(|command| matches!(command.action, Action::Execute(_)));
        let more = self.rest_of_text(Excerpt::default())?;
        if let Some(
            Action::Append(text)
            | Action::Insert(text)
            | Action::Change(text)
            | Action::Execute(text),
        ) = self
            .script
            .commands
            .last_mut()
            .map(|command| &mut command.action)
        {
            text.extend(more);
        }
        Ok(())
    }

    fn rest_of_text(&mut self, mut raw: Excerpt) -> Result<Text> {
        let is_finished = loop {
            let at = self.scanner.at;
            match self.scanner.next_character() {
                None | Some(b"\n") => break true,
                Some(b"\\") => {
                    let Some(escaped) = self.scanner.next_character() else {
                        break false;
                    };
                    raw.push(b"\\", at);
                    raw.push(escaped, at + 1);
                }
                Some(character) => raw.push(character, at),
            }
        };
        raw.push(b"\n", self.scanner.last().start);
        let text = self.convert_escapes(raw, Purpose::Text)?.bytes;
        if is_finished {
            Ok(text)
        } else {
            self.leave_text_unfinished(text)
        }
    }

    fn leave_text_unfinished(&mut self, text: Text) -> Result<Text> {
        let behaviour = *self.behaviour();
        if self.scanner.is_in_last_fragment && !behaviour.accepts_missing_text {
            return Err(self.scanner.error(Fault::IncompleteCommand));
        }
        self.note(Extension::UnfinishedText, self.scanner.last());
        self.has_unfinished_text = !behaviour.text_ends_with_fragment;
        if behaviour.text_ends_with_fragment && behaviour.gnu_extensions {
            *self.retry = Some(Retry::ContinuingText);
        }
        Ok(text)
    }
}
