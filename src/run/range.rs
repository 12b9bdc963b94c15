//! What a range remembers from line to line.

use crate::dialect::Behaviour;
use crate::script::{Address, RangeEnd, Selector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RangeState {
    /// It has never begun.
    Waiting,
    /// It has begun. For `+N` and `~N` this is its last line.
    Open(u64),
    /// It is open unless this line was the last, which could not be told without waiting.
    OpenUnlessLast(u64),
    /// It has ended, which is for good if it begins at a line number.
    Closed,
}

impl RangeState {
    pub fn initial(selector: Selector, behaviour: &Behaviour) -> Self {
        match selector {
            Selector::Range(Address::Line(0), RangeEnd::At(Address::Regex(_)))
                if behaviour.gnu_extensions =>
            {
                Self::Open(0)
            }
            _ => Self::Waiting,
        }
    }

    /// Whether nothing before the last line can change it.
    pub fn is_settled(self, selector: Selector) -> bool {
        matches!(
            (selector, self),
            (Selector::Always | Selector::One(_), _)
                | (Selector::Range(Address::Line(_), _), Self::Closed)
                | (
                    Selector::Range(_, RangeEnd::At(Address::Last)),
                    Self::Open(_)
                )
        )
    }
}
