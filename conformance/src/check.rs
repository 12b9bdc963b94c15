//! Judges one case on one sed, in the surroundings that a profile gives it.

use std::path::Path;

use crate::case::{Case, Check, RegexRow, RunCase};
use crate::fault::{Fault, Manner};
use crate::profile::{Leniency, Profile};
use crate::sed::Sed;
use crate::words::quote_start;
use crate::{compare, regex_through_sed, tree};

/// A longer command is of no use in a report.
const MAX_COMMAND_BYTES: usize = 8 << 10;

pub struct Failure {
    /// Shows the failure when it is pasted into a shell.
    pub command: String,
    /// What was expected and what happened.
    pub detail: String,
    pub manner: Manner,
}

/// The profiles whose surroundings and leniency `case` gets when `chosen` is run. Those of
/// `exact-sed` are the case as it is written.
pub fn surroundings(case: &Case, chosen: Profile) -> Vec<Profile> {
    if case.profiles.is_empty() {
        return vec![Profile::ExactSed];
    }
    let mut profiles = vec![chosen];
    if chosen == Profile::ExactSed {
        // exact-sed has every dialect, so it must pass the case in the other profiles too.
        let changes_the_run = |profile: Profile| match &case.check {
            Check::Run(run) => run.invocation.clone().in_profile(profile) != run.invocation,
            Check::Regex(_) => !profile.variables().is_empty(),
        };
        profiles.extend(
            case.profiles
                .iter()
                .copied()
                .filter(|&p| changes_the_run(p)),
        );
    }
    profiles
}

pub fn check(case: &Case, sed: &Sed, profile: Profile, leniency: Leniency) -> Result<(), Failure> {
    match &case.check {
        Check::Run(run) => check_run(run, sed, profile, leniency.max(profile.leniency())),
        Check::Regex(row) => regex_through_sed::check(row, sed, profile)
            .map_err(|fault| regex_failure(row, sed, profile, fault)),
    }
}

fn check_run(
    run: &RunCase,
    sed: &Sed,
    profile: Profile,
    leniency: Leniency,
) -> Result<(), Failure> {
    let invocation = run.invocation.clone().in_profile(profile);
    let outcome = sed.run(&invocation);
    let verdict = outcome.and_then(|outcome| compare::check(run, &outcome, leniency));
    verdict.map_err(|Fault { manner, detail }| {
        let written: Vec<&Path> = (tree::differences(&invocation.files, &run.files_after)
            .into_iter())
        .filter(|&path| matches!(run.files_after.get(path), Some(tree::Entry::File(_))))
        .map(|path| path.as_path())
        .collect();
        let mut command = sed.command(invocation.clone(), &written);
        if command.len() > MAX_COMMAND_BYTES {
            command = "# The case is too large to show as a command.".to_owned();
        }
        Failure {
            command,
            detail,
            manner,
        }
    })
}

pub fn regex_failure(row: &RegexRow, sed: &Sed, profile: Profile, fault: Fault) -> Failure {
    let (invocation, output) = regex_through_sed::example(row, profile);
    let duty = output.map_or("fail".to_owned(), |bytes| {
        format!("print {}", quote_start(&bytes))
    });
    Failure {
        command: sed.command(invocation, &[]),
        detail: format!("the command must {duty}\n{}", fault.detail),
        manner: fault.manner,
    }
}
