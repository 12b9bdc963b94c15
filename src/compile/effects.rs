//! What each address, command and flag reads, writes and keeps.
//!
//! Every shortcut asks here, and names what it can cope with, so anything else takes the plain way.
//! No pattern in this file has a wildcard arm or a `..`: a new command, address or flag does not
//! compile until it has been classified.

#![deny(clippy::wildcard_enum_match_arm)]

use super::op::{ChangeTime, Op, Operation, Rare};
use crate::script::{Address, Condition, RangeEnd, RegexRef, Selector, Substitution};

/// A set of the things that a command can touch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State(u16);

impl State {
    pub const NONE: Self = Self(0);
    pub const PATTERN: Self = Self(1);
    /// Its text, and whether that ends in a delimiter, which outlasts even a new file.
    pub const HOLD: Self = Self(1 << 1);
    /// What `t` and `T` test.
    pub const REPLACED: Self = Self(1 << 2);
    /// What the empty regex stands for.
    pub const LAST_REGEX: Self = Self(1 << 3);
    /// Whether the command's own range is open.
    pub const RANGE: Self = Self(1 << 4);
    pub const LINE_NUMBER: Self = Self(1 << 5);
    /// Whether any input follows.
    pub const LAST_LINE: Self = Self(1 << 6);
    pub const FILE_NAME: Self = Self(1 << 7);
    /// The lines that have yet to be read.
    pub const INPUT: Self = Self(1 << 8);
    /// The edited text, and what is queued for it.
    pub const OUTPUT: Self = Self(1 << 9);
    /// Which op comes next, or that the cycle ends.
    pub const CONTROL: Self = Self(1 << 10);
    /// Whether the run goes on.
    pub const RUN: Self = Self(1 << 11);
    /// Files and processes. Even a read cannot be taken back, since it drains a pipe.
    pub const OUTSIDE: Self = Self(1 << 12);

    /// What a new cycle does not set afresh.
    const LASTING: Self = Self::of(&[
        Self::HOLD,
        Self::LAST_REGEX,
        Self::RANGE,
        Self::INPUT,
        Self::RUN,
        Self::OUTSIDE,
    ]);

    pub const fn of(parts: &[Self]) -> Self {
        match parts {
            [] => Self::NONE,
            parts => Self(parts[0].0 | Self::of(parts.split_at(1).1).0),
        }
    }

    /// Whether the two have anything in common.
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }
}

impl std::ops::BitOr for State {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Effects {
    pub reads: State,
    /// What it may change.
    pub writes: State,
    /// Of that, what it is sure to replace whole, so that nothing earlier has a say in it.
    pub overwrites: State,
}

impl Effects {
    /// What it leaves for later cycles.
    pub fn keeps(self) -> State {
        State(self.writes.0 & State::LASTING.0)
    }

    pub fn touches(self) -> State {
        self.reads | self.writes
    }

    /// Those of both.
    pub fn and(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            overwrites: self.overwrites | other.overwrites,
        }
    }

    /// The same, for something that may not happen.
    pub fn perhaps(self) -> Self {
        Self {
            overwrites: State::NONE,
            reads: self.reads,
            writes: self.writes,
        }
    }
}

fn effects(reads: State, writes: State) -> Effects {
    Effects {
        reads,
        writes,
        overwrites: State::NONE,
    }
}

fn overwriting(reads: State, overwrites: State) -> Effects {
    Effects {
        reads,
        writes: overwrites,
        overwrites,
    }
}

use State as S;

impl Op<'_> {
    /// Of its addresses and of its operation, which they may keep from running.
    pub fn effects(&self) -> Effects {
        self.address_effects()
            .and(self.operation.effects().perhaps())
    }

    /// Of deciding whether the line is selected.
    pub fn address_effects(&self) -> Effects {
        match self.selector {
            Selector::Always => Effects::default(),
            Selector::One(address) => of_address(address),
            Selector::Range(first, end) => {
                let of_end = match end {
                    RangeEnd::At(address) => of_address(address),
                    RangeEnd::LinesLater(_count) => effects(S::LINE_NUMBER, S::NONE),
                    RangeEnd::NextMultiple(_step) => effects(S::LINE_NUMBER, S::NONE),
                };
                // A range does not try both of its addresses on every line.
                effects(S::RANGE, S::RANGE).and(of_address(first).and(of_end).perhaps())
            }
        }
    }
}

fn of_address(address: Address) -> Effects {
    match address {
        Address::Line(_number) => effects(S::LINE_NUMBER, S::NONE),
        Address::Every { first: _, step: _ } => effects(S::LINE_NUMBER, S::NONE),
        Address::Last => effects(S::LAST_LINE, S::NONE),
        Address::Regex(regex) => of_regex(regex),
    }
}

fn of_regex(regex: RegexRef) -> Effects {
    match regex {
        Some(_id) => overwriting(S::PATTERN, S::LAST_REGEX),
        None => effects(S::PATTERN | S::LAST_REGEX, S::NONE),
    }
}

impl Operation<'_> {
    #[rustfmt::skip]
    pub fn effects(&self) -> Effects {
        let next_line = const { State::of(&[S::PATTERN, S::REPLACED, S::LINE_NUMBER, S::FILE_NAME, S::INPUT, S::CONTROL]) };
        match self {
            Self::Nothing => Effects::default(),
            Self::Jump(Condition::Always, _target) => effects(S::NONE, S::CONTROL),
            Self::Jump(Condition::Replaced | Condition::NotReplaced, _target) => effects(S::REPLACED, S::REPLACED | S::CONTROL),
            Self::Delete => effects(S::NONE, S::CONTROL),
            Self::DeleteFirstLine => effects(S::PATTERN, S::PATTERN | S::CONTROL),
            Self::Get => overwriting(S::HOLD, S::PATTERN),
            Self::GetAppend => effects(S::PATTERN | S::HOLD, S::PATTERN),
            Self::Hold => overwriting(S::PATTERN, S::HOLD),
            Self::HoldAppend => effects(S::PATTERN | S::HOLD, S::HOLD),
            Self::Exchange => overwriting(S::PATTERN | S::HOLD, S::PATTERN | S::HOLD),
            Self::Zap => effects(S::NONE, S::PATTERN),
            Self::Next => effects(S::PATTERN | S::INPUT | S::LAST_LINE, next_line | S::OUTPUT),
            Self::NextAppend => effects(S::PATTERN | S::INPUT | S::LAST_LINE, next_line),
            Self::Print | Self::PrintFirstLine => effects(S::PATTERN, S::OUTPUT),
            Self::Substitute(replacer) => of_substitution(replacer.substitution),
            Self::Transliterate(_map) => effects(S::PATTERN, S::PATTERN),
            Self::Rare(Rare::Append(_text) | Rare::Insert(_text)) => effects(S::NONE, S::OUTPUT),
            Self::Rare(Rare::Change(_text, time)) => effects(
                match time {
                    ChangeTime::Always => S::NONE,
                    ChangeTime::UnlessRangeIsOpen => S::RANGE,
                    ChangeTime::AtEndOfRangeOrInput => S::RANGE | S::LAST_LINE,
                },
                S::OUTPUT | S::CONTROL,
            ),
            Self::Rare(Rare::ExecutePatternSpace) => effects(S::PATTERN | S::REPLACED | S::OUTSIDE, S::PATTERN | S::OUTSIDE),
            Self::Rare(Rare::Execute(_command)) => effects(S::OUTSIDE, S::OUTPUT | S::OUTSIDE),
            Self::Rare(Rare::PrintFileName) => effects(S::FILE_NAME, S::OUTPUT),
            Self::Rare(Rare::PrintLineNumber) => effects(S::LINE_NUMBER, S::OUTPUT),
            Self::Rare(Rare::List { width: _ }) => effects(S::PATTERN, S::OUTPUT),
            Self::Rare(Rare::Quit { prints, status: _ }) => effects(S::PATTERN.when(*prints), S::CONTROL | S::RUN),
            Self::Rare(Rare::ReadFile(_name) | Rare::PrependFile(_name)) => effects(S::OUTSIDE, S::OUTPUT),
            Self::Rare(Rare::ReadLine(_file)) => effects(S::OUTSIDE, S::OUTPUT),
            Self::Rare(Rare::Write(_file) | Rare::WriteFirstLine(_file)) => effects(S::PATTERN, S::OUTSIDE),
        }
    }
}

fn of_substitution(substitution: &Substitution) -> Effects {
    // Those that are not used only choose which text is replaced, and by what.
    let Substitution {
        regex,
        ignores_case_of_last: _,
        replacement: _,
        occurrence: _,
        global: _,
        print,
        execute,
        write,
    } = substitution;
    of_regex(*regex).and(effects(
        S::OUTSIDE.when(*execute),
        S::PATTERN
            | S::REPLACED
            | S::OUTPUT.when(print.is_some())
            | S::OUTSIDE.when(*execute || write.is_some()),
    ))
}
