//! What one command has done over a whole run. It takes no more memory as it goes.

use super::position::Line;

#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub reached: u64,
    /// The times that its addresses selected the line.
    pub ran: u64,
    /// The times that it left other text in the pattern space, or deleted it.
    pub changed: u64,
    pub jumped: u64,
    /// Few commands have any of this, and the counts of the others should lie close together.
    pub history: Option<Box<History>>,
}

/// Of a range, and of a command that goes back.
#[derive(Clone, Debug, Default)]
pub struct History {
    pub opened: u64,
    /// Where the range opened, if it has not closed since.
    pub open_since: Option<Line>,
    /// How many inputs ended while it was open, and where it opened in the first of them.
    pub left_open: u64,
    pub first_left_open: Option<Line>,

    /// The most jumps in one cycle, and the line on which that cycle began.
    pub most_rounds: u64,
    pub most_rounds_at: Option<Line>,
    pub endless_at: Option<Line>,
    /// The last cycle in which it jumped, and how often.
    cycle: u64,
    rounds: u64,
}

impl Profile {
    #[inline]
    pub fn history_mut(&mut self) -> &mut History {
        self.history.get_or_insert_default()
    }
}

impl History {
    #[inline]
    pub fn add_round(&mut self, cycle: u64, first_line: &Line) {
        if std::mem::replace(&mut self.cycle, cycle) != cycle {
            self.rounds = 0;
        }
        self.rounds += 1;
        if self.rounds > self.most_rounds {
            self.most_rounds = self.rounds;
            if self.most_rounds_at.as_ref() != Some(first_line) {
                self.most_rounds_at = Some(first_line.clone());
            }
        }
    }

    pub fn end_input(&mut self, is_still_open: bool) {
        if let Some(line) = self.open_since.take().filter(|_| is_still_open) {
            self.left_open += 1;
            self.first_left_open.get_or_insert(line);
        }
    }
}
