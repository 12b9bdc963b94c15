//! Patterns of one step and perhaps one anchor, which are found without trying start after start.

use super::{Chain, Link, Retry, Step, Times};
use crate::Span;
use crate::byte_set::ByteSet;
use memchr::memmem::Finder;

#[derive(Debug)]
pub(crate) enum Single {
    Literal(Box<Finder<'static>>),
    Byte(u8),
    /// A run of at least one byte.
    Anywhere(Run),
    /// A run at the start of the subject, or after a record separator.
    AtStart(Run, Option<u8>),
    /// A run at the end of the subject, or before a record separator.
    AtEnd(Run, Option<u8>),
}

#[derive(Debug)]
pub(crate) struct Run {
    bytes: Box<[Membership; 256]>,
    least: usize,
    most: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Membership {
    Out,
    In,
    /// It is part of a wide character, which may be a member.
    Unknown,
}

/// The search met a wide character. No match starts before this position.
pub(crate) struct Undecided(pub usize);

type Found = Result<Option<Span>, Undecided>;

impl Single {
    /// `is_rare` says that there is something better to skip to than each line or each member.
    pub fn of(chain: &Chain, separator: Option<u8>, is_rare: bool) -> Option<Self> {
        let steps: Vec<_> = chain
            .links
            .iter()
            .take(3)
            .map(|Link { step, .. }| step)
            .collect();
        match steps[..] {
            _ if !chain.groups.is_empty() => None,
            [Step::Byte(byte)] => Some(Self::Byte(*byte)),
            [Step::Literal(bytes)] => {
                Some(Self::Literal(Box::new(Finder::new(bytes).into_owned())))
            }
            [step, Step::SubjectEnd] => Some(Self::AtEnd(Run::of(step)?, separator)),
            _ if is_rare => None,
            [Step::SubjectStart, step] => Some(Self::AtStart(Run::of(step)?, separator)),
            [step] => Run::of(step)
                .filter(|run| run.least == 1)
                .map(Self::Anywhere),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn find(&self, text: &[u8], from: usize) -> Found {
        let Some(rest) = text.get(from..) else {
            return Ok(None);
        };
        let span = |offset: usize, length: usize| from + offset..from + offset + length;
        match self {
            Self::Literal(finder) => Ok(finder
                .find(rest)
                .map(|offset| span(offset, finder.needle().len()))),
            Self::Byte(byte) => Ok(memchr::memchr(*byte, rest).map(|offset| span(offset, 1))),
            Self::Anywhere(run) => {
                let Some(offset) = rest
                    .iter()
                    .position(|&byte| run.bytes[usize::from(byte)] != Membership::Out)
                else {
                    return Ok(None);
                };
                let length = run
                    .length(rest[offset..].iter())
                    .ok_or(Undecided(from + offset))?;
                Ok(Some(span(offset, length)))
            }
            Self::AtStart(run, separator) => run.at_start(text, from, *separator),
            Self::AtEnd(run, separator) => run.at_end(text, from, *separator),
        }
    }
}

impl Run {
    fn of(step: &Step) -> Option<Self> {
        const ONCE: Times = Times {
            required: 1,
            optional: 0,
        };
        let (members, is_narrow, times) = match step {
            Step::Byte(byte) => (ByteSet::of(*byte), true, ONCE),
            Step::One(class) => (class.first_bytes, class.is_narrow(), ONCE),
            Step::Run {
                class,
                times,
                retry: Retry::Never,
            } => (class.first_bytes, class.is_narrow(), *times),
            _ => return None,
        };
        let mut bytes = Box::new([Membership::Out; 256]);
        for byte in members.iter() {
            bytes[usize::from(byte)] = if is_narrow || byte.is_ascii() {
                Membership::In
            } else {
                Membership::Unknown
            };
        }
        Some(Self {
            bytes,
            least: times.required,
            most: times.required.saturating_add(times.optional),
        })
    }

    /// How many of the bytes the run takes, or `None` if a wide character has a say in that.
    #[inline(always)]
    fn length<'t>(&self, bytes: impl Iterator<Item = &'t u8>) -> Option<usize> {
        let mut length = 0;
        for &byte in bytes.take(self.most) {
            match self.bytes[usize::from(byte)] {
                Membership::In => length += 1,
                Membership::Out => break,
                Membership::Unknown => return None,
            }
        }
        Some(length)
    }

    #[inline(always)]
    fn at_start(&self, text: &[u8], mut at: usize, separator: Option<u8>) -> Found {
        loop {
            if at == 0 || Some(text[at - 1]) == separator {
                let length = self.length(text[at..].iter()).ok_or(Undecided(at))?;
                if length >= self.least {
                    return Ok(Some(at..at + length));
                }
            }
            let Some(end) = next_separator(text, at, separator) else {
                return Ok(None);
            };
            at = end + 1;
        }
    }

    #[inline(always)]
    fn at_end(&self, text: &[u8], mut from: usize, separator: Option<u8>) -> Found {
        while from <= text.len() {
            let end = next_separator(text, from, separator).unwrap_or(text.len());
            let length = self
                .length(text[from..end].iter().rev())
                .ok_or(Undecided(from))?;
            if length >= self.least {
                return Ok(Some(end - length..end));
            }
            from = end + 1;
        }
        Ok(None)
    }
}

#[inline(always)]
fn next_separator(text: &[u8], from: usize, separator: Option<u8>) -> Option<usize> {
    crate::words::find_nearby(separator?, text, from)
}
