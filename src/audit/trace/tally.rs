//! What one regex has done over a whole run. It takes the quick matchers and no more memory as it goes.

use super::dispute::Dispute;
use super::obstacle::Obstacle;
use super::subject::Subject;
use crate::matches::Searches;
use crate::matches::Treatment;
use crate::script::RegexId;
use bre::{Span, WorkLimitReached};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    NoMatch,
    /// There would be a match but for this.
    NearMiss(Obstacle),
    Match,
    /// At least one match is disputed.
    Disputed,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub regex: RegexId,
    pub subjects: u64,
    pub matches: u64,
    /// The matches that no number flag passed over.
    pub used: u64,
    pub disputed: u64,
    /// The matches for which the search for a dispute gave up.
    pub undecided: u64,
    /// The file and the line of the first match, and of the first disputed one.
    pub first_match: Option<(Vec<u8>, u64)>,
    pub first_dispute: Option<(Vec<u8>, u64)>,
    /// The groups that have held no text in any match.
    pub empty_groups: Vec<usize>,
    /// The commonest cause first.
    pub near_misses: Vec<NearMisses>,
    last_near_miss: (Vec<u8>, u64),
    groups: Vec<Option<Span>>,
}

/// The lines that would match but for one obstacle.
#[derive(Debug)]
pub struct NearMisses {
    pub cause: Obstacle,
    pub lines: u64,
    pub first: (Vec<u8>, u64),
}

impl Tally {
    pub fn new(regex: RegexId, group_count: usize) -> Self {
        Self {
            regex,
            empty_groups: (1..=group_count).collect(),
            ..Self::default()
        }
    }

    pub fn near_miss_count(&self) -> u64 {
        self.near_misses.iter().map(|misses| misses.lines).sum()
    }

    /// A loop can try one line many times, and it counts once.
    pub fn add_near_miss(&mut self, subject: &Subject<'_>, cause: Obstacle) {
        let (file, line) = &mut self.last_near_miss;
        if (&file[..], *line) == (subject.file, subject.line) {
            return;
        }
        subject.file.clone_into(file);
        *line = subject.line;
        match (self.near_misses.iter_mut()).find(|misses| misses.cause == cause) {
            Some(misses) => misses.lines += 1,
            None => self.near_misses.push(NearMisses {
                cause,
                lines: 1,
                first: self.last_near_miss.clone(),
            }),
        }
        (self.near_misses).sort_by_key(|misses| std::cmp::Reverse(misses.lines));
    }

    pub fn add(
        &mut self,
        mut searches: Searches<'_>,
        subject: &Subject<'_>,
    ) -> Result<Verdict, WorkLimitReached> {
        // Only the groups that there is still something to learn about are found.
        let highest = subject
            .usage
            .groups()
            .chain(self.empty_groups.last().copied())
            .max();
        self.groups.resize(1 + highest.unwrap_or(0), None);
        let (mut count, mut verdict) = (subject.usage.count(), Verdict::NoMatch);
        let place = || (subject.file.to_vec(), subject.line);
        while let Some(from) = count.resume_at(subject.text)
            && let Some(span) =
                searches.resume(from, |search| search.captures_at(from, &mut self.groups))?
        {
            let treatment = count.pass(&span, subject.text);
            if treatment == Treatment::Ignored {
                continue;
            }
            self.matches += 1;
            self.used += u64::from(treatment == Treatment::Replaced);
            self.first_match.get_or_insert_with(place);
            self.empty_groups
                .retain(|&number| self.groups[number].as_ref().is_none_or(Span::is_empty));
            match searches.resume(from, |search| {
                Dispute::of(search, subject, &self.groups, treatment)
            }) {
                Dispute::None => {}
                Dispute::Unknown => self.undecided += 1,
                Dispute::Groups(_) => {
                    (self.disputed, verdict) = (self.disputed + 1, Verdict::Disputed);
                    self.first_dispute.get_or_insert_with(place);
                }
            }
            if verdict == Verdict::NoMatch {
                verdict = Verdict::Match;
            }
        }
        Ok(verdict)
    }
}
