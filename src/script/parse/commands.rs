//! Reads command after command. The parts with a syntax of their own have their own files.

use super::scanner::is_space;
use super::state::Parser;
use crate::diagnostics::{Fault, Result, Warning};
use crate::script::ast::{
    Action, Address, Command, Condition, FileId, RangeEnd, Selector, Settings, is_standard_stream,
};
use crate::script::extension::Extension;
use crate::text::bytes::before_nul;

const GNU_COMMANDS: &[u8] = b"eFQRTvWz";
/// The commands to which POSIX gives one address at most.
const ONE_ADDRESS_COMMANDS: &[u8] = b"air=";
/// The version of GNU sed that `v` compares with.
const GNU_VERSION: &[u8] = b"4.9";

impl Parser<'_> {
    pub fn commands(&mut self) -> Result<()> {
        loop {
            self.scanner
                .take_while(|byte| byte == b';' || is_space(byte));
            if self.scanner.peek().is_none() {
                return Ok(());
            }
            (self.scanner.command_start, self.scanner.command_end) = (self.scanner.at, None);
            self.command()?;
        }
    }

    fn command(&mut self) -> Result<()> {
        let mut selector = self.selector()?;
        let has_address = self.scanner.at > self.scanner.command_start;
        let mut letter = self.scanner.next_nonblank();
        self.check_line_zero(selector, letter)?;
        let negated = letter == Some(b'!');
        if negated {
            letter = self.scanner.next_nonblank();
        }
        while letter == Some(b'!') && self.behaviour().accepts_repeated_negation {
            letter = self.scanner.next_nonblank();
        }
        let letter = match letter {
            None => return Err(self.scanner.error(Fault::MissingCommand)),
            Some(b'!') => return Err(self.scanner.error(Fault::MultipleNegations)),
            Some(letter) => letter,
        };
        let place = self.scanner.place(self.scanner.last());
        self.check_addresses(has_address, selector, letter)?;
        let prepends = selector == Selector::One(Address::Line(0))
            && letter == b'r'
            && self.behaviour().gnu_extensions;
        if prepends {
            self.note(
                Extension::FileBeforeFirstLine,
                self.scanner.command_start..place.span.end,
            );
        }
        let action = match self.action(letter)? {
            None => return Ok(()),
            Some(Action::ReadFile(name)) if prepends => {
                selector = Selector::One(Address::Line(1));
                Action::PrependFile(name)
            }
            Some(action) => action,
        };
        let start = self.scanner.command_start;
        let text = (self.scanner).text(start..self.scanner.command_end.unwrap_or(self.scanner.at));
        self.script.commands.push(Command {
            selector,
            negated,
            action,
            place,
            start,
            end: start + text.trim_ascii_end().len(),
        });
        Ok(())
    }

    fn check_line_zero(&self, selector: Selector, letter: Option<u8>) -> Result<()> {
        let has_meaning = match selector {
            Selector::One(Address::Line(0)) => letter == Some(b'r'),
            Selector::Range(Address::Line(0), end) => {
                matches!(end, RangeEnd::At(Address::Regex(_)))
            }
            _ => return Ok(()),
        };
        if has_meaning && self.behaviour().gnu_extensions || self.behaviour().accepts_line_zero {
            Ok(())
        } else {
            Err(self.scanner.error(Fault::LineZero))
        }
    }

    fn check_addresses(&mut self, has_address: bool, selector: Selector, letter: u8) -> Result<()> {
        let extensions = self.behaviour().gnu_extensions;
        let is_range = matches!(selector, Selector::Range(..));
        let fault = match letter {
            _ if GNU_COMMANDS.contains(&letter) && !extensions => Fault::UnknownCommand(letter),
            b'}' if self.open_blocks.is_empty() => Fault::UnexpectedBlockEnd,
            b'}' if has_address => Fault::AddressOnBlockEnd,
            b':' if has_address => Fault::AddressOnLabel,
            b'#' if has_address => Fault::AddressOnComment,
            b'q' | b'Q' if is_range => Fault::OneAddressOnly,
            _ if is_range && !extensions && ONE_ADDRESS_COMMANDS.contains(&letter) => {
                Fault::OneAddressOnly
            }
            _ => {
                if GNU_COMMANDS.contains(&letter) {
                    self.note(Extension::Command(letter), self.scanner.last());
                } else if is_range && ONE_ADDRESS_COMMANDS.contains(&letter) {
                    self.note(Extension::SecondAddress(letter), self.scanner.last());
                }
                return Ok(());
            }
        };
        Err(self.scanner.error(fault))
    }

    /// Reads the rest of a command. A comment and `v` leave nothing to run.
    fn action(&mut self, letter: u8) -> Result<Option<Action>> {
        Ok(Some(match letter {
            b'#' => {
                self.comment();
                return Ok(None);
            }
            b'v' => return self.version().map(|()| None),
            b'{' => {
                self.open_blocks.push(self.script.commands.len());
                Action::BlockStart { end: 0 }
            }
            b':' => match self.label() {
                label if label.is_empty() => return Err(self.scanner.error(Fault::EmptyLabel)),
                label => Action::Label(label),
            },
            b'b' => self.jump(Condition::Always),
            b't' => self.jump(Condition::Replaced),
            b'T' => self.jump(Condition::NotReplaced),
            b'a' => Action::Append(self.text(letter)?),
            b'i' => Action::Insert(self.text(letter)?),
            b'c' => Action::Change(self.text(letter)?),
            b'e' => self
                .allow_running_commands()
                .and_then(|()| self.text(letter))
                .map(Action::Execute)?,
            b'r' => Action::ReadFile(self.file_name()?),
            b'R' => self
                .file_name()
                .map(|name| Action::ReadLine(intern(&mut self.script.line_files, name)))?,
            b'w' => Action::Write(self.written_file()?),
            b'W' => Action::WriteFirstLine(self.written_file()?),
            b's' => Action::Substitute(Box::new(self.substitution()?)),
            _ => {
                let action = self.short_action(letter)?;
                self.end_of_command()?;
                action
            }
        }))
    }

    /// The commands after which only a separator may follow.
    fn short_action(&mut self, letter: u8) -> Result<Action> {
        Ok(match letter {
            b'}' => self.close_block(),
            b'=' => Action::PrintLineNumber,
            b'd' => Action::Delete,
            b'D' => Action::DeleteFirstLine,
            b'F' => Action::PrintFileName,
            b'g' => Action::Get,
            b'G' => Action::GetAppend,
            b'h' => Action::Hold,
            b'H' => Action::HoldAppend,
            b'l' => Action::List {
                width: self.number_argument(letter),
            },
            b'n' => Action::Next,
            b'N' => Action::NextAppend,
            b'p' => Action::Print,
            b'P' => Action::PrintFirstLine,
            b'q' | b'Q' => Action::Quit {
                prints: letter == b'q',
                status: self.number_argument(letter),
            },
            b'x' => Action::Exchange,
            b'y' => Action::Transliterate(Box::new(self.transliteration()?)),
            b'z' => Action::Zap,
            _ => return Err(self.scanner.error(Fault::UnknownCommand(letter))),
        })
    }

    fn comment(&mut self) {
        let text = self.scanner.take_while(|byte| byte != b'\n');
        if let Some([b':' | b'=' | b' ', list @ ..]) =
            text.trim_ascii_start().strip_prefix(b"lint-allow")
        {
            self.note(
                Extension::AllowComment,
                self.scanner.at - list.len()..self.scanner.at,
            );
        }
    }

    fn close_block(&mut self) -> Action {
        let end = self.script.commands.len();
        if let Some(start) = self.open_blocks.pop() {
            self.script.commands[start].action = Action::BlockStart { end };
        }
        Action::BlockEnd
    }

    fn jump(&mut self, condition: Condition) -> Action {
        Action::Jump {
            condition,
            label: self.label(),
            target: 0,
        }
    }

    fn number_argument(&mut self, letter: u8) -> Option<u64> {
        self.scanner
            .peek_nonblank()
            .filter(|byte| byte.is_ascii_digit() && self.behaviour().gnu_extensions)?;
        let start = self.scanner.at;
        let number = self.scanner.number();
        self.note(Extension::NumberArgument(letter), start..self.scanner.at);
        Some(number)
    }

    fn version(&mut self) -> Result<()> {
        let wanted = self.label();
        if is_newer(&wanted, GNU_VERSION) {
            return Err(self.scanner.error(Fault::NewerVersion));
        }
        self.script.settings.behaviour = self.behaviour().after_version_command();
        Ok(())
    }

    /// Whether a `}` or a comment ends the command, with no separator before it.
    pub fn at_unseparated_end(&mut self) -> bool {
        let extension = match self.scanner.peek_nonblank() {
            _ if !self.behaviour().optional_separators => return false,
            Some(b'}') => Extension::BlockEndWithoutSeparator,
            Some(b'#') => Extension::CommentWithoutSeparator,
            _ => return false,
        };
        self.note(extension, self.scanner.at..self.scanner.at + 1);
        true
    }

    fn end_of_command(&mut self) -> Result<()> {
        self.scanner.command_end = Some(self.scanner.at);
        if self.at_unseparated_end() || matches!(self.scanner.next(), None | Some(b'\n' | b';')) {
            Ok(())
        } else {
            Err(self.scanner.error(Fault::ExtraCharacters))
        }
    }

    pub fn allow_running_commands(&self) -> Result<()> {
        match self.script.settings {
            Settings { sandbox: true, .. } => Err(self.scanner.error(Fault::Sandboxed)),
            Settings {
                dry_run: Some(option),
                ..
            } => Err(self.scanner.error(Fault::CommandInDryRun(option))),
            _ => Ok(()),
        }
    }

    fn file_name(&mut self) -> Result<Vec<u8>> {
        if self.script.settings.sandbox {
            return Err(self.scanner.error(Fault::Sandboxed));
        }
        let letter = self.scanner.last();
        self.scanner.peek_nonblank();
        let start = self.scanner.at;
        let name = before_nul(self.scanner.take_while(|byte| byte != b'\n'));
        self.warn_of_trailing_blank(name, Warning::BlankAfterFileName);
        self.refuse_values(start..self.scanner.at, "a file name")?;
        if start == letter.end {
            self.note(Extension::FileNameWithoutBlank, letter);
        }
        // Braces in a pair belong to the name.
        let separators: &[u8] = if name.contains(&b'{') { b";" } else { b";}" };
        if let Some(offset) = name.iter().position(|byte| separators.contains(byte)) {
            self.note(
                Extension::SeparatorInFileName,
                start + offset..start + offset + 1,
            );
        }
        if is_standard_stream(name) {
            self.note(Extension::SpecialFile, start..self.scanner.at);
        }
        self.scanner.next();
        if name.is_empty() {
            Err(self.scanner.error(Fault::MissingFileName))
        } else {
            Ok(self.without_value_escapes(name))
        }
    }

    pub fn written_file(&mut self) -> Result<FileId> {
        self.file_name()
            .map(|name| intern(&mut self.script.written_files, name))
    }
}

fn intern(names: &mut Vec<Vec<u8>>, name: Vec<u8>) -> FileId {
    names
        .iter()
        .position(|known| *known == name)
        .unwrap_or_else(|| {
            names.push(name);
            names.len() - 1
        })
}

/// Compares versions byte by byte, but takes each run of digits as a number.
fn is_newer(version: &[u8], than: &[u8]) -> bool {
    fn pieces(version: &[u8]) -> impl Iterator<Item = (u8, usize, &[u8])> {
        let runs = version.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.map(|run| {
            (
                if matches!(run[0], b'1'..=b'9') {
                    b'1'
                } else {
                    run[0]
                },
                run.len(),
                run,
            )
        })
    }
    pieces(version).gt(pieces(than))
}
