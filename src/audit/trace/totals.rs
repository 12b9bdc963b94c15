//! What is known when a run ends.

use super::position::Line;
use super::profile::Profile;
use super::tally::Tally;

/// What has cut a run short.
#[derive(Clone, Copy)]
pub enum Stop {
    /// By its name.
    Signal(&'static str),
    Error,
}

pub struct Totals<'t> {
    /// One for each regex that is watched.
    pub tallies: &'t [Tally],
    /// One for each command, if they were counted.
    pub profiles: &'t [Profile],
    /// Whether only some lines were watched.
    pub is_of_some_lines: bool,
    pub stop: Option<Stop>,
    pub last_line: Option<&'t Line>,
}
