//! What a run found, in the order of the tables, and the sums that the reports share.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::case::Case;
use crate::check::Failure;
use crate::profile::Profile;
use crate::requirement::{self, Requirement};
use crate::table::Table;

/// The results of one profile on one sed.
pub struct Sheet<'a> {
    pub sed: &'a str,
    pub profile: Profile,
    pub results: Vec<CaseResult<'a>>,
}

pub struct CaseResult<'a> {
    pub table: &'a Table,
    pub case: &'a Case,
    pub verdict: &'a Verdict,
    pub time: Duration,
}

pub enum Verdict {
    Passed,
    /// It passed, though the baseline lists it.
    Fixed,
    Failed(Failure),
    /// It failed, as the baseline says.
    KnownFailure(Failure),
    /// It was not run, for want of a locale.
    Ignored,
}

impl Verdict {
    pub fn failure(&self) -> Option<&Failure> {
        match self {
            Self::Failed(failure) | Self::KnownFailure(failure) => Some(failure),
            Self::Passed | Self::Fixed | Self::Ignored => None,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Score {
    pub passed: usize,
    /// The known failures among them too.
    pub failed: usize,
    pub known_failures: usize,
    pub ignored: usize,
}

impl Score {
    fn count(mut self, result: &CaseResult<'_>) -> Self {
        match result.verdict {
            Verdict::Passed | Verdict::Fixed => self.passed += 1,
            Verdict::Failed(_) | Verdict::KnownFailure(_) => self.failed += 1,
            Verdict::Ignored => self.ignored += 1,
        }
        self.known_failures += usize::from(matches!(result.verdict, Verdict::KnownFailure(_)));
        self
    }

    pub fn run(self) -> usize {
        self.passed + self.failed
    }
}

/// How a sed did on one statement of POSIX.
pub struct Standing<'a> {
    pub requirement: &'static Requirement,
    pub score: Score,
    /// The failing case with the shortest command.
    pub smallest_failure: Option<(&'a CaseResult<'a>, &'a Failure)>,
}

impl CaseResult<'_> {
    pub fn test_name(&self) -> String {
        self.table.test_name(self.case)
    }
}

impl Sheet<'_> {
    pub fn title(&self) -> String {
        format!("{} on {}", self.profile, self.sed)
    }

    pub fn score(&self) -> Score {
        self.results.iter().fold(Score::default(), Score::count)
    }

    /// Of the cases whose answer the words of the standard settle.
    pub fn score_required(&self) -> Score {
        self.score_of(|case| case.interpretation.is_none())
    }

    pub fn score_interpretations(&self) -> Score {
        self.score_of(|case| case.interpretation.is_some())
    }

    pub fn score_new_in_2024(&self) -> Score {
        self.score_of(|case| case.interpretation.is_none() && case.is_new_in_2024())
    }

    fn score_of(&self, counts: impl Fn(&Case) -> bool) -> Score {
        let results = self.results.iter().filter(|result| counts(result.case));
        results.fold(Score::default(), Score::count)
    }

    pub fn scores_by_topic(&self) -> BTreeMap<&str, Score> {
        let mut topics = BTreeMap::<&str, Score>::new();
        for result in &self.results {
            let score = topics.entry(&result.table.topic).or_default();
            *score = score.count(result);
        }
        topics
    }

    pub fn fixed(&self) -> impl Iterator<Item = &CaseResult<'_>> {
        (self.results.iter()).filter(|result| matches!(result.verdict, Verdict::Fixed))
    }

    pub fn new_failures(&self) -> impl Iterator<Item = (&CaseResult<'_>, &Failure)> {
        self.results
            .iter()
            .filter_map(|result| match result.verdict {
                Verdict::Failed(failure) => Some((result, failure)),
                _ => None,
            })
    }

    /// The statements that this run tested. Only the `posix` profile judges as POSIX does, and
    /// a sed that reads a clause otherwise breaks no statement.
    pub fn standings(&self) -> Vec<Standing<'_>> {
        if self.profile != Profile::Posix {
            return Vec::new();
        }
        let standing = |requirement: &'static Requirement| {
            let results = self.results.iter().filter(|result| {
                result.case.interpretation.is_none()
                    && (result.case.requirements.iter()).any(|tested| tested.id == requirement.id)
            });
            Standing {
                requirement,
                score: results.clone().fold(Score::default(), Score::count),
                smallest_failure: results
                    .filter_map(|result| Some((result, result.verdict.failure()?)))
                    .min_by_key(|(_, failure)| failure.command.len()),
            }
        };
        let standings = requirement::ALL.iter().map(standing);
        standings
            .filter(|standing| standing.score.run() > 0)
            .collect()
    }
}
