//! One run of the program, from its options to its reports and its exit status.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::{env, fs, panic, thread};

use libtest_mimic::{Arguments, FormatSetting};
use signal_hook::consts::SIGPIPE;

use crate::baseline::{Baseline, Scope};
use crate::host::Host;
use crate::options::{Options, Outputs};
use crate::progress::Progress;
use crate::report::{json, junit, markdown, tap, text};
use crate::results::Sheet;
use crate::suite::Suite;
use crate::{process, table};

/// More threads than cores, so that the cases in which a sed hangs leave room for the rest.
const MIN_THREADS: usize = 16;
const USAGE_STATUS: u8 = 2;

/// What standard output carries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Display {
    /// The harness's line or dot for each test, then the summary.
    Harness,
    /// Only the failures and the summary, for a person at a terminal.
    Brief,
    /// The harness's JSON events. The summary goes to standard error, as it does for TAP.
    Events,
    Tap,
}

pub fn main(host: Host) -> ExitCode {
    end_quietly_on_a_closed_pipe();
    run(host).unwrap_or_else(|message| {
        let _ = writeln!(io::stderr(), "{}: {message}", host.name());
        ExitCode::from(USAGE_STATUS)
    })
}

/// The harness panics when its output is closed, as by `head`. End by SIGPIPE instead.
fn end_quietly_on_a_closed_pipe() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if (info.payload_as_str()).is_some_and(|message| message.contains("Broken pipe")) {
            let _ = process::kill_groups_and_die(SIGPIPE);
        }
        report(info);
    }));
}

fn run(host: Host) -> Result<ExitCode, String> {
    let (options, harness_args) = Options::from_process()?;
    let mut harness = Arguments::from_iter(harness_args);
    if options.show_version {
        print(&format!("sed-conformance {}\n", env!("CARGO_PKG_VERSION")))?;
        return Ok(ExitCode::SUCCESS);
    }
    let corpus = options.builtin_tables.then(|| host.corpus());
    let tables = table::load_all(corpus, &options.tables)?;
    let scratch =
        tempfile::tempdir().map_err(|e| format!("cannot make a temporary folder: {e}"))?;
    let locale_cache = (host.locale_cache()).unwrap_or_else(|| scratch.path().to_owned());
    let suite = Arc::new(Suite::new(host, &options, tables, &locale_cache)?);

    let trials = suite.trials(&mut harness);
    let selected = trials
        .iter()
        .filter(|trial| !harness.is_filtered_out(trial));
    let to_run = selected
        .clone()
        .filter(|trial| !harness.is_ignored(trial))
        .count();
    // Cargo hands its filter to every test binary, so there an empty selection is no mistake.
    if host.is_installed() && selected.count() == 0 {
        return Err("the filter selects no case".to_owned());
    }
    if let Some(path) = &harness.logfile {
        // The harness would panic.
        write_file(Path::new(path), "")?;
    }
    if harness.list {
        return Ok(libtest_mimic::run(&harness, trials).exit_code());
    }

    let display = Display::choose(host, &options, &harness);
    if matches!(display, Display::Brief | Display::Tap) {
        harness.logfile.get_or_insert("/dev/null".to_owned());
    }
    let harness_is_seen = harness.logfile.is_none() && io::stdout().is_terminal();
    if io::stderr().is_terminal() && !harness_is_seen && env::var_os("NEXTEST").is_none() {
        suite.progress.get_or_init(|| Progress::new(to_run));
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    // No threads at all would run nothing, and call that a success.
    let threads = harness.test_threads.filter(|&threads| threads > 0);
    harness.test_threads = threads.or(Some(cores.max(MIN_THREADS).min(to_run.max(1))));

    let conclusion = libtest_mimic::run(&harness, trials);
    if let Some(progress) = suite.progress.get() {
        progress.clear();
    }
    let sheets = suite.sheets();
    // The files come first, and a failure to write one does not hide the summary.
    let written = write_files(&sheets, &options.outputs);
    let recorded = suite.recorder.rewrite_tables()?;
    let mut summary = text::summary(&sheets) + &recorded;
    if options.builtin_tables {
        summary += &stale_entries(&suite);
    }
    display.show(&sheets, &summary)?;
    written.map(|()| conclusion.exit_code())
}

impl Display {
    fn choose(host: Host, options: &Options, harness: &Arguments) -> Self {
        let has_format = harness.format.is_some() || harness.quiet;
        if options.outputs.tap {
            Self::Tap
        } else if harness.format == Some(FormatSetting::Json) {
            Self::Events
        } else if host.is_installed() && !has_format && io::stdout().is_terminal() {
            Self::Brief
        } else {
            Self::Harness
        }
    }

    fn show(self, sheets: &[Sheet<'_>], summary: &str) -> Result<(), String> {
        match self {
            Self::Harness => return print(summary),
            Self::Brief => return print(&(text::new_failures(sheets) + summary)),
            Self::Tap => print(&tap::render(sheets))?,
            Self::Events => {}
        }
        (io::stderr().write_all(summary.as_bytes())).map_err(|e| format!("standard error: {e}"))
    }
}

fn print(text: &str) -> Result<(), String> {
    (io::stdout().write_all(text.as_bytes())).map_err(|error| format!("standard output: {error}"))
}

/// Writes every file that it can, and returns the first error.
fn write_files(sheets: &[Sheet<'_>], outputs: &Outputs) -> Result<(), String> {
    let write = |path: Option<&Path>, render: fn(&[Sheet<'_>]) -> String| {
        path.map_or(Ok(()), |path| write_file(path, &render(sheets)))
    };
    write(outputs.junit.as_deref(), junit::render)
        .and(write(outputs.json.as_deref(), json::render))
        .and(write(outputs.markdown.as_deref(), markdown::render))
        .and(write(outputs.baseline.as_deref(), baseline_text))
}

fn write_file(path: &Path, text: &str) -> Result<(), String> {
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fs::write(path, text))
        .map_err(|error| format!("{}: {error}", path.display()))
}

fn baseline_text(sheets: &[Sheet<'_>]) -> String {
    let mut baseline = Baseline::default();
    for sheet in sheets {
        let has_other_profile = sheets.iter().any(|other| other.profile != sheet.profile);
        let has_other_sed = sheets.iter().any(|other| other.sed != sheet.sed);
        let scope = Scope {
            profile: has_other_profile.then_some(sheet.profile),
            sed: has_other_sed.then(|| sheet.sed.to_owned()),
        };
        for result in sheet
            .results
            .iter()
            .filter(|result| result.verdict.failure().is_some())
        {
            baseline.add(result.test_name(), scope.clone());
        }
    }
    baseline.to_text()
}

/// A line for each test of the baseline that no table has.
fn stale_entries(suite: &Suite) -> String {
    let names: HashSet<String> = (suite.tables.iter())
        .flat_map(|table| table.cases.iter().map(|case| table.test_name(case)))
        .collect();
    (suite.baseline.tests())
        .filter(|&test| !names.contains(test))
        .map(|test| format!("The baseline lists {test}, which is in no table.\n"))
        .collect()
}
