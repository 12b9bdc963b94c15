//! Chooses the cases for each sed and profile, runs them as tests, and keeps their verdicts.

use std::collections::BTreeSet;
use std::env;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use libtest_mimic::{Arguments, Completion, Failed, Trial};

use crate::baseline::{Baseline, Entry};
use crate::case::{Case, Check};
use crate::check::{self, Failure};
use crate::fault::{Fault, Manner};
use crate::host::{EngineCheck, Host};
use crate::options::{Mode, Options};
use crate::profile::{Leniency, Profile};
use crate::progress::Progress;
use crate::record::{self, Recorder};
use crate::report::text;
use crate::results::{CaseResult, Sheet, Verdict};
use crate::sed::Sed;
use crate::table::Table;
use crate::{locale, regex_through_sed, selection};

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
        tables: Vec<Arc<Table>>,
        locale_cache: &Path,
    ) -> Result<Self, String> {
        let default_sed = [host.default_sed()];
        let programs = if options.seds.is_empty() {
            &default_sed[..]
        } else {
            &options.seds
        };

        let mut plans = Vec::new();
        for program in programs {
            let sed = Arc::new(Sed::locate(program, options, locale_cache)?);
            let reference = match (options.mode, &options.reference) {
                (Mode::Check, _) => None,
                (_, Some(reference)) => Some(reference.clone()),
                (_, None) => Some(sed.name_and_version().ok_or_else(|| {
                    let label = &sed.label;
                    format!(
                        "the --version of {label} does not name it; {}",
                        reference_advice(&tables, options)
                    )
                })?),
            };
            for &profile in options.profiles_or_default() {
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
        let whole_filter = harness.clone();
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
                if selection::is_of_other_topic(trial.name(), &whole_filter, &self.tables)
                    || by_name.is_filtered_out(&trial)
                {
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

    /// The seds that are about to be held to exact-sed's own options and wording, though they are others.
    pub fn other_seds(&self) -> Vec<&str> {
        let plans = self.plans.iter().filter(|plan| plan.engine_check.is_none());
        let others = plans.filter(|plan| !plan.sed.is_exact_sed());
        others.map(|plan| &*plan.sed.label).collect()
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
                    manner: Manner::from("unrun"),
                }),
        };
        let entries =
            (self.baseline).entries(&table.test_name(case), plan.profile, &plan.sed.label);
        let verdict = match outcome {
            Ok(()) if entries.is_empty() => Verdict::Passed,
            Ok(()) => Verdict::Fixed,
            Err(failure) if self.accepts_failures => Verdict::KnownFailure(failure),
            Err(failure) => against_baseline(failure, &entries),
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
            check_in_engine(row).map_err(|detail| {
                check::regex_failure(row, &plan.sed, plan.profile, Fault::new("engine", detail))
            })?;
        }
        let surroundings = match self.mode {
            Mode::Check => check::surroundings(case, plan.profile),
            // A recorded value says nothing about other surroundings than its own.
            Mode::Verify | Mode::Record => vec![Profile::ExactSed],
        };
        let failures = (surroundings.into_iter())
            .filter_map(|profile| check::check(case, &plan.sed, profile, self.leniency).err());
        // The first is shown, but a baseline must notice a change in any.
        let all = failures.reduce(|mut first, next| {
            first.manner.add(next.manner);
            first
        });
        all.map_or(Ok(()), Err)
    }

    fn record(&self, sed: &Sed, table: &Arc<Table>, case: &Case) -> Result<(), String> {
        let edits = match &case.check {
            Check::Run(run) => {
                let outcome = sed.run(&run.invocation).map_err(|fault| fault.detail)?;
                record::run_edits(run, &outcome)?
            }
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
            if (case.belongs_to(profile) || takes_any_profile)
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
        Some(name) => Err(format!(
            "no case has the source `{name}`; {}",
            reference_advice(tables, options)
        )),
        None => Err(format!(
            "the tables hold no case of the profile `{profile}`"
        )),
    }
}

fn reference_advice(tables: &[Arc<Table>], options: &Options) -> String {
    const MOST_SOURCES: usize = 8;
    let tables = tables
        .iter()
        .filter(|table| table.is_on_disk || options.mode != Mode::Record);
    let sources: BTreeSet<&str> = (tables.flat_map(|table| &table.cases))
        .filter_map(|case| case.source.split([',', ':']).next())
        .collect();
    let sources: Vec<_> = sources
        .iter()
        .take(MOST_SOURCES)
        .map(|name| format!("`{name}`"))
        .collect();
    match &sources[..] {
        [] => "name your own tables with --tables, and their source with --reference".to_owned(),
        _ => format!(
            "give its source with --reference. The tables have {}",
            sources.join(", ")
        ),
    }
}

/// A failure is known if an entry has its manner, or names none.
fn against_baseline(mut failure: Failure, entries: &[&Entry]) -> Verdict {
    let now = &failure.manner;
    if (entries.iter()).any(|entry| entry.manner.as_ref().is_none_or(|known| known == now)) {
        return Verdict::KnownFailure(failure);
    }
    if let Some(known) = entries.iter().find_map(|entry| entry.manner.as_ref()) {
        let remark = format!("it fails otherwise than the baseline says: {now}, and not {known}");
        failure.detail = format!("{remark}\n{}", failure.detail);
    }
    Verdict::Failed(failure)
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
