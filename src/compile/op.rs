//! One command, ready to run: its jumps are resolved, and the dialect has had its say.

use super::replacer::Replacer;
use super::transliterator::Transliterator;
use crate::script::{Action, CommandId, Condition, FileId, Script, Selector};

/// An op has the index of its command. One past the last stands for the end of the script.
pub type OpId = CommandId;

#[derive(Debug)]
pub struct Op<'s> {
    pub selector: Selector,
    pub negated: bool,
    pub operation: Operation<'s>,
    /// Where to go on after the operation.
    pub next: OpId,
    /// Where to go on if the line is not selected.
    pub otherwise: OpId,
    pub bulk: BulkRole,
    /// Whether its operation does to the next line what it does to this, leaving both as they are.
    pub is_idle: bool,
}

/// Any but `None` means that the script from here on can be applied to many lines as one text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BulkRole {
    None,
    /// An `s` or a `y` with no other effect, once its addresses have selected the lines.
    Edit,
    /// `/re/d`, or `/re/p` at the end of the script.
    Filter,
}

#[derive(Debug)]
#[repr(u8)]
pub enum Operation<'s> {
    /// A label, or either end of a block.
    Nothing,
    Jump(Condition, OpId),
    Delete,
    DeleteFirstLine,
    Get,
    GetAppend,
    Hold,
    HoldAppend,
    Exchange,
    Zap,
    Next,
    NextAppend,
    Print,
    PrintFirstLine,
    Substitute(Replacer<'s>),
    Transliterate(Box<Transliterator>),
    Rare(Rare<'s>),
}

/// The operations whose cost lies in their output, which are kept out of the inner loop.
#[derive(Debug)]
pub enum Rare<'s> {
    Append(&'s [u8]),
    Insert(&'s [u8]),
    Change(&'s [u8], ChangeTime),
    ExecutePatternSpace,
    Execute(&'s [u8]),
    PrintFileName,
    PrintLineNumber,
    List { width: Option<u64> },
    Quit { prints: bool, status: u8 },
    ReadFile(&'s [u8]),
    PrependFile(&'s [u8]),
    ReadLine(FileId),
    Write(FileId),
    WriteFirstLine(FileId),
}

/// On which of the lines that `c` deletes it prints its text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChangeTime {
    Always,
    UnlessRangeIsOpen,
    AtEndOfRangeOrInput,
}

impl<'s> Op<'s> {
    pub fn new(script: &'s Script, id: CommandId) -> Self {
        let command = &script.commands[id];
        let rare = Operation::Rare;
        let operation = match &command.action {
            Action::BlockStart { .. } | Action::BlockEnd | Action::Label(_) => Operation::Nothing,
            Action::Jump {
                condition, target, ..
            } => Operation::Jump(*condition, *target),
            Action::Delete => Operation::Delete,
            Action::DeleteFirstLine => Operation::DeleteFirstLine,
            Action::Get => Operation::Get,
            Action::GetAppend => Operation::GetAppend,
            Action::Hold => Operation::Hold,
            Action::HoldAppend => Operation::HoldAppend,
            Action::Exchange => Operation::Exchange,
            Action::Zap => Operation::Zap,
            Action::Next => Operation::Next,
            Action::NextAppend => Operation::NextAppend,
            Action::Print => Operation::Print,
            Action::PrintFirstLine => Operation::PrintFirstLine,
            Action::Substitute(substitution) => {
                Operation::Substitute(Replacer::new(substitution, script))
            }
            Action::Transliterate(strings) => {
                Operation::Transliterate(Box::new(Transliterator::new(strings, &script.settings)))
            }
            Action::Append(text) => rare(Rare::Append(text)),
            Action::Insert(text) => rare(Rare::Insert(text)),
            Action::Change(text) => rare(Rare::Change(
                text,
                match command.selector {
                    Selector::Always | Selector::One(_) => ChangeTime::Always,
                    _ if script.settings.behaviour.bsd_ranges => ChangeTime::AtEndOfRangeOrInput,
                    _ => ChangeTime::UnlessRangeIsOpen,
                },
            )),
            Action::Execute(text) => rare(match text.split_last() {
                Some((_newline, command)) => Rare::Execute(command),
                None => Rare::ExecutePatternSpace,
            }),
            Action::PrintFileName => rare(Rare::PrintFileName),
            Action::PrintLineNumber => rare(Rare::PrintLineNumber),
            &Action::List { width } => rare(Rare::List { width }),
            &Action::Quit { prints, status } => rare(Rare::Quit {
                prints,
                status: status.unwrap_or(0) as u8,
            }),
            Action::ReadFile(name) => rare(Rare::ReadFile(name)),
            Action::PrependFile(name) => rare(Rare::PrependFile(name)),
            Action::ReadLine(file) => rare(Rare::ReadLine(*file)),
            Action::Write(file) => rare(Rare::Write(*file)),
            Action::WriteFirstLine(file) => rare(Rare::WriteFirstLine(*file)),
        };
        Self {
            selector: command.selector,
            negated: command.negated,
            operation,
            next: id + 1,
            bulk: BulkRole::None,
            is_idle: false,
            otherwise: match command.action {
                Action::BlockStart { end } => end,
                _ => id + 1,
            },
        }
    }

    /// Whether it runs whenever control reaches it.
    #[inline(always)]
    pub fn is_unconditional(&self) -> bool {
        matches!(self.selector, Selector::Always) && !self.negated
    }

    pub fn replacer(&self) -> Option<&Replacer<'s>> {
        match &self.operation {
            Operation::Substitute(replacer) => Some(replacer),
            _ => None,
        }
    }
}
