//! Chooses the cases for each sed and profile, runs them as tests, and keeps their verdicts.

use std::env;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use libtest_mimic::{Arguments, Completion, Failed, Trial};

use crate::baseline::Baseline;
use crate::case::{Case, Check};
use crate::check::{self, Failure};
use crate::host::{EngineCheck, Host};
use crate::options::{Mode, Options};
use crate::profile::{Leniency, Profile};
use crate::progress::Progress;
use crate::record::{self, Recorder};
use crate::report::text;
use crate::results::{CaseResult, Sheet, Verdict};
use crate::sed::Sed;
use crate::table::Table;
use crate::{locale, regex_through_sed};

pub struct Suite {
    pub tables: Vec<Arc<Table>>,
    pub baseline: Baseline,
    pub recorder: Recorder,
    pub progress: OnceLock<Progress>,
    /// Each profile on each sed, sed by sed.
    plans: Vec<Plan>,
    mode: Mode,
    leniency: Leniency,
    /// Whether every failure is being written to a first baseline, and so counts as known.
    accepts_failures: bool,
}

/// One profile on one sed.
struct Plan {
    sed: Arc<Sed>,
    profile: Profile,
    engine_check: Option<EngineCheck>,
    tests: Vec<Test>,
}

struct Test {
    table: Arc<Table>,
    case_index: usize,
    /// Stays empty if the harness filters the test out.
    result: OnceLock<(Verdict, Duration)>,
}

impl Suite {
    pub fn new(
        host: Host,
        options: &Options,
        tables: Vec<Table>,
        locale_cache: &Path,
    ) -> Result<Self, String> {
        let tables: Vec<Arc<Table>> = tables.into_iter().map(Arc::new).collect();
        let default_sed = [host.default_sed()];
        let programs = if options.seds.is_empty() {
            &default_sed[..]
        } else {
            &options.seds
        };
        let profiles = match &options.profiles[..] {
            [] => &[Profile::ExactSed],
            named => named,
        };

        let mut plans = Vec::new();
        for program in programs {
            let sed = Arc::new(Sed::locate(program, options.timeout, locale_cache)?);
            let reference = match (options.mode, &options.reference) {
                (Mode::Check, _) => None,
                (_, Some(reference)) => Some(reference.clone()),
                (_, None) => Some(sed.name_and_version()?),
            };
            for &profile in profiles {
                plans.push(Plan {
                    sed: Arc::clone(&sed),
                    profile,
                    engine_check: host.engine_check(program),
                    tests: choose_tests(&tables, profile, reference.as_deref(), options)?,
                });
            }
        }
        let baseline = options
            .baseline
            .as_deref()
            .map(Baseline::read)
            .transpose()?;
        Ok(Self {
            tables,
            accepts_failures: baseline.is_none() && options.outputs.baseline.is_some(),
            baseline: baseline.unwrap_or_default(),
            recorder: Recorder::default(),
            progress: OnceLock::new(),
            plans,
            mode: options.mode,
            leniency: options.leniency,
        })
    }

    /// The tests to give to the harness, which may still filter some out.
    pub fn trials(self: &Arc<Self>, harness: &mut Arguments) -> Vec<Trial> {
        let is_matrix = self.plans.len() > 1;
        let topic_prefix = (harness.filter.clone()).filter(|filter| self.starts_topics(filter));
        // The harness would match a filter against a matrix's labels too, which suits only
        // nextest's exact names. So the others are applied here, before the label is put on.
        let mut by_name = Arguments::default();
        if is_matrix && !harness.exact {
            by_name.filter = harness.filter.take();
            by_name.skip = std::mem::take(&mut harness.skip);
        }

        let mut trials = Vec::new();
        for (plan_index, plan) in self.plans.iter().enumerate() {
            for (test_index, test) in plan.tests.iter().enumerate() {
                let suite = Arc::clone(self);
                let mut trial =
                    Trial::ignorable_test(test.table.test_name(test.case()), move || {
                        let plan = &suite.plans[plan_index];
                        suite.run(plan, &plan.tests[test_index])
                    });
                let is_other_topic =
                    (topic_prefix.as_ref()).is_some_and(|p| !trial.name().starts_with(p));
                if is_other_topic || by_name.is_filtered_out(&trial) {
                    continue;
                }
                trial = trial.with_ignored_flag(cannot_run_here(test.case()));
                if is_matrix {
                    trial = trial.with_kind(format!("{} on {}", plan.profile, plan.sed.label));
                }
                if !harness.is_filtered_out(&trial) && harness.is_ignored(&trial) {
                    test.result
                        .get_or_init(|| (Verdict::Ignored, Duration::ZERO));
                }
                trials.push(trial);
            }
        }
        trials
    }

    /// Whether `filter` is the start of some topics, as `posix-` is, and so means only those.
    fn starts_topics(&self, filter: &str) -> bool {
        filter.ends_with('-') && (self.tables.iter()).any(|table| table.topic.starts_with(filter))
    }

    pub fn sheets(&self) -> Vec<Sheet<'_>> {
        let sheets = self.plans.iter().map(|plan| Sheet {
            sed: &plan.sed.label,
            profile: plan.profile,
            results: plan.tests.iter().filter_map(Test::result).collect(),
        });
        sheets.collect()
    }

    fn run(&self, plan: &Plan, test: &Test) -> Result<Completion, Failed> {
        let (table, case) = (&test.table, test.case());
        let start = Instant::now();
        let outcome = match self.mode {
            Mode::Check | Mode::Verify => self.check(plan, case),
            Mode::Record => self
                .record(&plan.sed, table, case)
                .map_err(|detail| Failure {
                    command: "# The case could not be recorded.".to_owned(),
                    detail,
                }),
        };
        let is_listed =
            (self.baseline).lists(&table.test_name(case), plan.profile, &plan.sed.label);
        let verdict = match outcome {
            Ok(()) if is_listed => Verdict::Fixed,
            Ok(()) => Verdict::Passed,
            Err(failure) if is_listed || self.accepts_failures => Verdict::KnownFailure(failure),
            Err(failure) => Verdict::Failed(failure),
        };
        let completion = match &verdict {
            Verdict::Failed(failure) => Err(text::failure(table, case, failure).into()),
            Verdict::KnownFailure(_) => Ok(Completion::ignored_with("known failure")),
            _ => Ok(Completion::Completed),
        };
        test.result.get_or_init(|| (verdict, start.elapsed()));
        if let Some(progress) = self.progress.get() {
            progress.advance(completion.is_err());
        }
        completion
    }

    fn check(&self, plan: &Plan, case: &Case) -> Result<(), Failure> {
        if let (Check::Regex(row), Some(check_in_engine)) = (&case.check, plan.engine_check)
            && plan.profile == Profile::ExactSed
        {
            check_in_engine(row)
                .map_err(|detail| check::regex_failure(row, &plan.sed, plan.profile, &detail))?;
        }
        let surroundings = match self.mode {
            Mode::Check => check::surroundings(case, plan.profile),
            // A recorded value says nothing about other surroundings than its own.
            Mode::Verify | Mode::Record => vec![Profile::ExactSed],
        };
        (surroundings.into_iter())
            .try_for_each(|profile| check::check(case, &plan.sed, profile, self.leniency))
    }

    fn record(&self, sed: &Sed, table: &Arc<Table>, case: &Case) -> Result<(), String> {
        let edits = match &case.check {
            Check::Run(run) => record::run_edits(run, &sed.run(&run.invocation)?)?,
            Check::Regex(row) if regex_through_sed::check(row, sed, Profile::ExactSed).is_ok() => {
                Vec::new()
            }
            Check::Regex(row) => {
                vec![record::regex_edit(
                    table,
                    case,
                    &regex_through_sed::observe(row, sed)?,
                )]
            }
        };
        self.recorder.add(table, edits);
        Ok(())
    }
}

impl Test {
    fn case(&self) -> &Case {
        &self.table.cases[self.case_index]
    }

    fn result(&self) -> Option<CaseResult<'_>> {
        let (verdict, time) = self.result.get()?;
        Some(CaseResult {
            table: &self.table,
            case: self.case(),
            verdict,
            time: *time,
        })
    }
}

/// The cases of `profile`, or with a `reference` those that were recorded from it.
fn choose_tests(
    tables: &[Arc<Table>],
    profile: Profile,
    reference: Option<&str>,
    options: &Options,
) -> Result<Vec<Test>, String> {
    let takes_any_profile = reference.is_some() && options.profiles.is_empty();
    let mut tests = Vec::new();
    for table in tables {
        if options.mode == Mode::Record && !table.is_on_disk {
            continue;
        }
        for (case_index, case) in table.cases.iter().enumerate() {
            // Only a user's own case can be in no profile, and it is never left out.
            let is_in_profile = case.profiles.is_empty() || case.profiles.contains(&profile);
            if (is_in_profile || takes_any_profile)
                && reference.is_none_or(|name| case.is_from(name))
            {
                tests.push(Test {
                    table: Arc::clone(table),
                    case_index,
                    result: OnceLock::new(),
                });
            }
        }
    }
    match reference {
        _ if !tests.is_empty() => Ok(tests),
        Some(name) => Err(format!("no case has the source `{name}`")),
        None => Err(format!(
            "the tables hold no case of the profile `{profile}`"
        )),
    }
}

fn cannot_run_here(case: &Case) -> bool {
    let Check::Run(run) = &case.check else {
        return false;
    };
    // CI must not go green by leaving cases out, so where a locale could be had, its lack fails.
    let needs_locales = cfg!(target_os = "linux") && env::var_os("CI").is_some();
    let mut names = run.invocation.files.keys().chain(run.files_after.keys());
    !needs_locales && !locale::can_provide(&run.invocation.env)
        // Apple's file systems take only names in UTF-8.
        || cfg!(target_vendor = "apple") && names.any(|name| name.to_str().is_none())
}
