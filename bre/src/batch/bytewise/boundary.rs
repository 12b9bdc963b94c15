//! An anchor or a word edge at one end of a bytewise pattern, as a test of one byte.

use crate::Look;
use crate::direct::RunClass;
use crate::hir::Hir;
use crate::text::ByteSet;
use crate::text::Side;

/// A character beyond ASCII has a say. The batch is complete up to where it has got.
pub(crate) struct Undecided;

/// What a boundary makes of the byte just outside a match. It always holds at an end of the subject.
#[derive(Debug)]
pub(super) struct Boundary {
    verdicts: [Option<bool>; 256],
    pub is_of_record: bool,
}

impl Boundary {
    /// Fails if the byte outside a match does not settle `look`. `inside` is the byte next to it.
    pub fn of(look: Look, is_before: bool, inside: Option<ByteSet>, hir: &Hir) -> Option<Self> {
        let is_of_record = !look.concerns_words();
        let narrow = hir.charset().narrow_count();
        let side = |byte: u8| (usize::from(byte) < narrow).then(|| hir.side_of(byte.into()));
        let holds = |outside| {
            if is_before {
                look.holds(outside, Side::Word)
            } else {
                look.holds(Side::Word, outside)
            }
        };
        let is_in_word = |bytes: ByteSet| bytes.iter().all(|byte| side(byte) == Some(Side::Word));
        if !holds(Side::Edge) || !is_of_record && !inside.is_some_and(is_in_word) {
            return None;
        }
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

    #[inline]
    pub fn holds(edge: &Option<Self>, outside: Option<&u8>) -> Result<bool, Undecided> {
        match (edge, outside) {
            (Some(edge), Some(&byte)) => edge.verdicts[usize::from(byte)].ok_or(Undecided),
            _ => Ok(true),
        }
    }
}
