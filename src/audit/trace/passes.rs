//! Counts, in constant time, the runs of commands that the index of rules has passed over.

use super::profile::Profile;
use super::tally::Tally;
use crate::script::{Address, Command, CommandId, Selector};
use std::ops::Range;

/// For each command, how many more runs hold it than hold the one before.
pub struct Passes(Vec<i64>);

impl Passes {
    pub fn new(commands: usize) -> Self {
        Self(vec![0; commands + 1])
    }

    #[inline]
    pub fn add(&mut self, commands: Range<CommandId>) {
        self.0[commands.start] += 1;
        self.0[commands.end] -= 1;
    }

    /// Adds what would have been counted. Such a command is reached, runs only if it has no address,
    /// and fails at its first regex, unless a line number stops it sooner.
    pub fn settle(&self, commands: &[Command], profiles: &mut [Profile], tallies: &mut [Tally]) {
        let mut passes = 0_u64;
        for (id, (command, &more)) in commands.iter().zip(&self.0).enumerate() {
            passes = passes.wrapping_add_signed(more);
            if let Some(profile) = profiles.get_mut(id) {
                profile.reached += passes;
                profile.ran += passes * u64::from(command.selector == Selector::Always);
            }
            if !matches!(command.selector, Selector::One(Address::Line(_)))
                && let Some(regex) = command.regexes().next()
                && let Ok(index) = tallies.binary_search_by_key(&regex, |tally| tally.regex)
            {
                tallies[index].subjects += passes;
            }
        }
    }
}
