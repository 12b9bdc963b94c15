//! Runs the conformance tables against a sed, one named test per case.
//!
//! `docs/conformance.md` describes the table formats and the options.

#![forbid(unsafe_code)]

mod compare;
mod locale;
mod options;
mod process;
mod record;
mod regex_table;
mod regex_through_sed;
mod run_table;
mod score;
mod sed;
mod table;
mod tree;
mod words;

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};

use crate::compare::Wording;
use crate::options::{Mode, Options};
use crate::record::Recorder;
use crate::score::{Scoreboard, Verdict};
use crate::sed::Sed;
use crate::table::{Case, Check, Table};

#[doc(hidden)]
pub use crate::regex_table::{Answer, RegexRow};

/// What `cargo test --test conformance` brings to a run.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Checkout {
    /// The sed that Cargo has built.
    pub own_sed: &'static str,
    /// The folder of tables.
    pub cases: &'static str,
    /// Checks a regex row on that sed's engine.
    pub check_in_engine: fn(&RegexRow) -> Result<(), String>,
}

/// What the tests share.
struct Suite {
    sed: Sed,
    checkout: Checkout,
    is_own_sed: bool,
    mode: Mode,
    wording: Wording,
    recorder: Recorder,
    scoreboard: Scoreboard,
}

#[doc(hidden)]
pub fn main(checkout: Checkout) -> ExitCode {
    run(checkout).unwrap_or_else(|message| {
        eprintln!("conformance: {message}");
        ExitCode::from(2)
    })
}

fn run(checkout: Checkout) -> Result<ExitCode, String> {
    let (options, harness_args) =
        Options::from_process(checkout.own_sed, Path::new(checkout.cases))?;
    let harness = Arguments::from_iter(harness_args);
    let tables = table::load_all(&options.tables)?;
    let suite = Arc::new(Suite {
        sed: Sed::locate(&options.sed, options.timeout)?,
        checkout,
        is_own_sed: options.sed.as_os_str() == checkout.own_sed,
        mode: options.mode,
        wording: options.wording,
        recorder: Recorder::default(),
        scoreboard: Scoreboard::default(),
    });
    let reference = match (options.mode, options.reference) {
        (Mode::Check, _) => None,
        (_, Some(reference)) => Some(reference),
        (_, None) => Some(suite.sed.name_and_version()?),
    };

    let mut trials = Vec::new();
    for (table, cases) in tables {
        let table = Arc::new(table);
        for case in cases {
            if reference.as_ref().is_none_or(|name| case.is_from(name)) {
                let trial = trial(&suite, &table, case);
                if !harness.is_filtered_out(&trial) && harness.is_ignored(&trial) {
                    suite.scoreboard.count(&table.topic, Verdict::Ignored);
                }
                trials.push(trial);
            }
        }
    }
    if trials.is_empty() {
        return Err(match reference {
            Some(name) => format!("no case has the source `{name}`"),
            None => "the tables hold no case".to_owned(),
        });
    }

    let conclusion = libtest_mimic::run(&harness, trials);
    if !harness.list {
        print!("{}", suite.scoreboard);
        suite.recorder.rewrite_tables()?;
    }
    Ok(conclusion.exit_code())
}

fn trial(suite: &Arc<Suite>, table: &Arc<Table>, case: Case) -> Trial {
    let name = format!("{}::{}", table.topic, case.name);
    // CI must not go green by leaving cases out, so there a missing locale fails the case.
    let ignored = std::env::var_os("CI").is_none()
        && matches!(&case.check, Check::Run(run) if !locale::can_provide(&run.invocation.env));
    let (suite, table) = (Arc::clone(suite), Arc::clone(table));
    Trial::test(name, move || {
        let result = suite.run_case(&table, &case);
        let verdict = match result {
            Ok(()) => Verdict::Passed,
            Err(_) => Verdict::Failed,
        };
        suite.scoreboard.count(&table.topic, verdict);
        result.map_err(|report| {
            let place = format!("{}:{}", table.path.display(), case.line_index + 1);
            format!("{place}\nsource: {}\n{report}", case.source).into()
        })
    })
    .with_ignored_flag(ignored)
}

impl Suite {
    fn run_case(&self, table: &Arc<Table>, case: &Case) -> Result<(), String> {
        match (&case.check, self.mode) {
            (Check::Run(run), Mode::Record) => {
                let outcome = self.sed.run(&run.invocation)?;
                self.recorder.add(table, record::run_edits(run, &outcome));
                Ok(())
            }
            (Check::Run(run), Mode::Check | Mode::Verify) => {
                compare::check(run, &self.sed.run(&run.invocation)?, self.wording)
            }
            (Check::Regex(row), Mode::Record) => {
                if regex_through_sed::check(row, &self.sed).is_err() {
                    let answer = regex_through_sed::observe(row, &self.sed)?;
                    let edit = record::regex_edit(table, case.line_index, &answer);
                    self.recorder.add(table, vec![edit]);
                }
                Ok(())
            }
            (Check::Regex(row), Mode::Check | Mode::Verify) => {
                if self.is_own_sed {
                    (self.checkout.check_in_engine)(row)?;
                }
                regex_through_sed::check(row, &self.sed)
            }
        }
    }
}
