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

    pub fn is_open(self) -> bool {
        matches!(self, Self::Open(_) | Self::OpenUnlessLast(_))
    }

    /// Whether its end has not come by this line, and is not the end of the input.
    pub fn is_unfinished(self, selector: Selector, line: u64) -> bool {
        let (Self::Open(counted_end), Selector::Range(_, end)) = (self, selector) else {
            return false;
        };
        // Control may have passed the command by on its last line.
        match end {
            RangeEnd::At(Address::Last) => false,
            RangeEnd::At(Address::Line(number)) => line < number,
            RangeEnd::At(_) => true,
            RangeEnd::LinesLater(_) | RangeEnd::NextMultiple(_) => line < counted_end,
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
