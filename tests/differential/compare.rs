//! Runs a case on both seds and judges the two outcomes.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use exact_sed_conformance::process::Job;

use crate::case::{Case, Fragment, Origin, Source};
use crate::known;
use crate::scratch::{Ending, Outcome, Outcomes, Scratch};

const REFERENCE_TIME_LIMIT: Duration = Duration::from_millis(500);
/// Much longer, so that neither a busy machine nor a debug build passes for a hang.
const SUBJECT_TIME_LIMIT: Duration = Duration::from_secs(5);

pub struct Seds {
    pub reference: PathBuf,
    pub subject: PathBuf,
}

pub enum Verdict {
    Same {
        succeeded: bool,
    },
    /// GNU sed crashed or ran away, so there is nothing to compare with.
    Unanswered,
    Known(&'static str),
    Different(Box<Outcomes>),
}

pub struct Comparer<'a> {
    seds: &'a Seds,
    scratch: Scratch,
}

impl<'a> Comparer<'a> {
    pub fn new(seds: &'a Seds) -> Self {
        let scratch = Scratch::new().expect("cannot make a scratch folder");
        Self { seds, scratch }
    }

    pub fn compare(&self, case: &Case) -> Verdict {
        let gnu = self.run(&self.seds.reference, case, REFERENCE_TIME_LIMIT);
        let Ending::Status(status) = gnu.ending else {
            return Verdict::Unanswered;
        };
        let ours = self.run_ours(case);
        if gnu == ours {
            let succeeded = status == 0;
            return Verdict::Same { succeeded };
        }
        let outcomes = Outcomes { gnu, ours };
        match known::explanation(case, &outcomes) {
            Some(name) => Verdict::Known(name),
            None => Verdict::Different(Box::new(outcomes)),
        }
    }

    pub fn run_ours(&self, case: &Case) -> Outcome {
        self.run(&self.seds.subject, case, SUBJECT_TIME_LIMIT)
    }

    pub fn require_gnu_reference(&self) {
        let reference = &self.seds.reference;
        let mut command = Command::new(reference);
        command.arg("--version").env("LC_ALL", "C");
        let version = Job::new(command, SUBJECT_TIME_LIMIT)
            .run()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", reference.display()));
        let version = String::from_utf8_lossy(&version.stdout);
        let first_line = version.lines().next().unwrap_or_default();
        assert!(
            first_line.ends_with("(GNU sed) 4.9"),
            "{} is not GNU sed 4.9 but {first_line:?}; set DIFFERENTIAL_REFERENCE",
            reference.display()
        );
    }

    /// Mutated scripts are safe only if `--sandbox` holds. With no input, these probes do nothing
    /// even where it does not.
    pub fn require_working_sandboxes(&self) {
        let refused = ["e", "s,a,b,e", "s,a,b,w f", "w f", "W f", "r f", "R f"];
        let probes = refused.map(|script| (script, 1));
        for sed in [&self.seds.reference, &self.seds.subject] {
            for (script, status) in [("p", 0)].into_iter().chain(probes) {
                let case = Case {
                    origin: Origin::Mutated,
                    fragments: vec![Fragment {
                        source: Source::Expression,
                        pieces: vec![script.into()],
                    }],
                    ..Case::default()
                };
                assert_eq!(
                    self.run(sed, &case, SUBJECT_TIME_LIMIT).ending,
                    Ending::Status(status),
                    "{} --sandbox -e '{script}': generated scripts would not be contained",
                    sed.display()
                );
            }
        }
    }

    fn run(&self, sed: &Path, case: &Case, time_limit: Duration) -> Outcome {
        self.scratch
            .run(sed, case, time_limit)
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", sed.display()))
    }
}
