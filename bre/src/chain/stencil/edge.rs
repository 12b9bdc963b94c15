//! An anchor or a word edge at one end of a stencil, as a test of one byte.

use super::Undecided;
use crate::Look;
use crate::byte_set::ByteSet;
use crate::chain::class::RunClass;
use crate::look::Side;
use crate::program::Program;

/// What an edge makes of the byte just outside a match. It always holds at an end of the subject.
#[derive(Debug)]
pub(super) struct Edge {
    verdicts: [Option<bool>; 256],
    pub is_of_record: bool,
}

impl Edge {
    /// Fails if the byte outside a match does not settle `look`. `inside` is the byte next to it.
    pub fn of(
        look: Look,
        is_before: bool,
        inside: Option<ByteSet>,
        program: &Program,
    ) -> Option<Self> {
        let is_of_record = !look.concerns_words();
        let narrow = program.charset().narrow_count();
        let side = |byte: u8| (usize::from(byte) < narrow).then(|| program.side_of(byte.into()));
        let holds = |outside| {
            if is_before {
                look.holds(outside, Side::Word)
            } else {
                look.holds(Side::Word, outside)
            }
        };
        let is_in_word = |bytes: ByteSet| bytes.iter().all(|byte| side(byte) == Some(Side::Word));
        (holds(Side::Edge) && (is_of_record || inside.is_some_and(is_in_word))).then_some(())?;
        let verdict = |byte: u8| {
            side(byte)
                .or(is_of_record.then_some(Side::Other))
                .map(holds)
        };
        let verdicts = std::array::from_fn(|byte| verdict(byte as u8));
        Some(Self {
            verdicts,
            is_of_record,
        })
    }

    /// An unbounded run takes all that it can, so no match begins right after a member.
    pub fn of_run(class: &RunClass) -> Self {
        Self {
            verdicts: std::array::from_fn(|byte| Some(!class.has_narrow(byte as u8))),
            is_of_record: false,
        }
    }

    /// Whether every byte settles it.
    pub fn is_decisive(&self) -> bool {
        !self.verdicts.contains(&None)
    }

    /// The bytes at which it may hold.
    pub fn bytes(&self) -> ByteSet {
        (0..=u8::MAX)
            .filter(|&byte| self.verdicts[usize::from(byte)] != Some(false))
            .collect()
    }

    #[inline(always)]
    pub fn holds(edge: &Option<Self>, outside: Option<&u8>) -> Result<bool, Undecided> {
        match (edge, outside) {
            (Some(edge), Some(&byte)) => edge.verdicts[usize::from(byte)].ok_or(Undecided),
            _ => Ok(true),
        }
    }
}
