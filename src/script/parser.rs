//! Reads a script command by command. The other modules here add the parts with a syntax of their own.

use super::scanner::{Scanner, is_space};
use super::{
    Action, Address, Command, CommandId, Condition, Extension, FileId, RangeEnd, Script, Selector,
    Settings, is_standard_stream, labels, regex,
};
use crate::bytes::before_nul;
use crate::dialect::Behaviour;
use crate::error::{Doubt, Failure, Fault, Result};
use crate::source::{Fragment, Origin};
use bre::Span;

const GNU_COMMANDS: &[u8] = b"eFQRTvWz";
/// The commands to which POSIX gives one address at most.
const ONE_ADDRESS_COMMANDS: &[u8] = b"air=";
/// The version of GNU sed that `v` compares with.
const GNU_VERSION: &[u8] = b"4.9";

/// Checks a whole script. This opens no file and runs nothing.
pub fn parse(mut fragments: Vec<Fragment>, settings: &Settings) -> Result<Script> {
    let mut settings = settings.clone();
    let mut first_error = None;
    loop {
        let mut retry = None;
        let error = match parse_once(&fragments, &settings, &mut retry) {
            Ok(script) => {
                return Ok(Script {
                    fragments,
                    ..script
                });
            }
            Err(error) => error,
        };
        match retry {
            Some(Retry::ContinuingText) => settings.behaviour.text_ends_with_fragment = false,
            Some(Retry::Joining(index)) if index + 1 < fragments.len() => {
                first_error.get_or_insert(error);
                let next = fragments.remove(index + 1);
                fragments[index].text.push(b'\n');
                fragments[index].text.extend(next.text);
            }
            _ => return Err(first_error.unwrap_or(error)),
        }
    }
}

/// Another way to read a command that reaches the end of its fragment, should the script be invalid.
#[derive(Clone, Copy)]
pub enum Retry {
    /// With this fragment and the next as one, since a replacement's backslash escapes the newline
    /// that POSIX puts between them.
    Joining(usize),
    ContinuingText,
}

/// The script still lacks its fragments.
fn parse_once(
    fragments: &[Fragment],
    settings: &Settings,
    retry: &mut Option<Retry>,
) -> Result<Script> {
    let heeded = if settings.behaviour.quiet_comment_in_any_fragment {
        usize::MAX
    } else {
        1
    };
    let mut script = Script {
        fragments: Vec::new(),
        settings: settings.clone(),
        commands: Vec::new(),
        regexes: Vec::new(),
        written_files: Vec::new(),
        line_files: Vec::new(),
        quiet: (fragments.iter().take(heeded)).any(|fragment| fragment.text.starts_with(b"#n")),
        extensions: Vec::new(),
        warnings: Vec::new(),
    };
    let (mut open_blocks, mut has_unfinished_text) = (Vec::new(), false);
    for index in 0..fragments.len() {
        let mut parser = Parser {
            scanner: Scanner::new(fragments, index, settings),
            script: &mut script,
            open_blocks: &mut open_blocks,
            has_unfinished_text: false,
            retry,
        };
        if has_unfinished_text {
            parser.continue_text()?;
        }
        parser.commands()?;
        has_unfinished_text = parser.has_unfinished_text;
    }
    if let Some(&block) = open_blocks.last() {
        let place = &script.commands[block].place;
        let fragment = &fragments[place.fragment];
        let bytes_read = if let Origin::File(_) = fragment.origin {
            place.span.end
        } else {
            0
        };
        let location = fragment.locate(&place.span, bytes_read);
        return Err(Failure::Script {
            fault: Fault::UnmatchedBlockStart,
            location,
            hint: None,
        }
        .into());
    }
    labels::link(&mut script, fragments)?;
    let needs_twins = |command: &Command| matches!(&command.action, Action::Substitute(substitution) if substitution.ignores_case_of_last);
    if script.commands.iter().any(needs_twins) {
        regex::add_caseless_twins(&mut script);
    }
    Ok(script)
}

pub fn is_valid(text: &[u8], extended: bool, settings: &Settings) -> bool {
    parse(vec![Fragment::expression(text, extended)], settings).is_ok()
}

/// The parser of one fragment.
pub struct Parser<'p> {
    pub scanner: Scanner<'p>,
    pub script: &'p mut Script,
    open_blocks: &'p mut Vec<CommandId>,
    pub has_unfinished_text: bool,
    pub retry: &'p mut Option<Retry>,
}

impl Parser<'_> {
    pub fn behaviour(&self) -> Behaviour {
        self.script.settings.behaviour
    }

    pub fn note(&mut self, extension: Extension, span: Span) {
        self.script
            .extensions
            .push((extension, self.scanner.place(span)));
    }

    /// Where a label or a file name runs to the end of the line, blanks there are easily missed.
    pub fn doubt_trailing_blank(&mut self, name: &[u8], doubt: Doubt) {
        if self.behaviour().label_runs_to_end_of_line && name.last().copied().is_some_and(is_space)
        {
            let place = self.scanner.place(self.scanner.last());
            self.script.warnings.push((doubt, place));
        }
    }

    fn commands(&mut self) -> Result<()> {
        loop {
            self.scanner
                .take_while(|byte| byte == b';' || is_space(byte));
            if self.scanner.peek().is_none() {
                return Ok(());
            }
            self.scanner.command_start = self.scanner.at;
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
        self.script.commands.push(Command {
            selector,
            negated,
            action,
            place,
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
                self.scanner.take_while(|byte| byte != b'\n');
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
        if self.at_unseparated_end() || matches!(self.scanner.next(), None | Some(b'\n' | b';')) {
            Ok(())
        } else {
            Err(self.scanner.error(Fault::ExtraCharacters))
        }
    }

    pub fn allow_running_commands(&self) -> Result<()> {
        match self.script.settings {
            Settings { sandbox: true, .. } => Err(self.scanner.error(Fault::Sandboxed)),
            Settings { dry_run: true, .. } => Err(self.scanner.error(Fault::CommandInDryRun)),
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
        self.doubt_trailing_blank(name, Doubt::BlankAfterFileName);
        if start == letter.end {
            self.note(Extension::FileNameWithoutBlank, letter);
        }
        if let Some(offset) = name.iter().position(|byte| b";}".contains(byte)) {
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
            Ok(name.to_vec())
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
