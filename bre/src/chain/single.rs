//! Patterns of one step, which are found without trying start after start.

use super::{Chain, Link, Retry, Step, Times};
use crate::Span;
use memchr::memmem::Finder;

#[derive(Debug)]
pub(crate) enum Single {
    Byte(u8),
    Literal(Box<Finder<'static>>),
    /// From one to `most` of these bytes.
    Run {
        members: Box<[bool; 256]>,
        most: usize,
    },
}

impl Single {
    /// `is_dense` says that the pattern's first bytes are too common to be worth skipping to.
    pub fn of(chain: &Chain, is_dense: bool) -> Option<Self> {
        let ([Link { step, .. }], []) = (&chain.links[..], &chain.groups[..]) else {
            return None;
        };
        let (class, most) = match step {
            Step::Byte(byte) => return Some(Self::Byte(*byte)),
            Step::Literal(bytes) => {
                return Some(Self::Literal(Box::new(Finder::new(bytes).into_owned())));
            }
            Step::One(class) => (class, 1),
            Step::Run {
                class,
                times:
                    Times {
                        required: 1,
                        optional,
                    },
                retry: Retry::Never,
            } => (class, optional.saturating_add(1)),
            _ => return None,
        };
        (is_dense && class.is_narrow()).then(|| Self::Run {
            members: Box::new(class.first_bytes.to_table()),
            most,
        })
    }

    #[inline(always)]
    pub fn find(&self, text: &[u8], from: usize) -> Option<Span> {
        let rest = text.get(from..)?;
        let (offset, length) = match self {
            Self::Byte(byte) => (memchr::memchr(*byte, rest)?, 1),
            Self::Literal(finder) => (finder.find(rest)?, finder.needle().len()),
            Self::Run { members, most } => {
                let offset = rest.iter().position(|&byte| members[usize::from(byte)])?;
                let run = &rest[offset..rest.len().min(offset.saturating_add(*most))];
                (
                    offset,
                    run.iter()
                        .position(|&byte| !members[usize::from(byte)])
                        .unwrap_or(run.len()),
                )
            }
        };
        Some(from + offset..from + offset + length)
    }
}
