//! One run of the program, from its options to its reports and its exit status.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::{env, panic, thread};

use libtest_mimic::{Arguments, FormatSetting};
use signal_hook::consts::SIGPIPE;

use crate::baseline::Baseline;
use crate::host::Host;
use crate::options::{Exports, Mode, Options, Outputs};
use crate::progress::Progress;
use crate::report::{json, junit, markdown, tap, text, write_file};
use crate::results::Sheet;
use crate::suite::Suite;
use crate::{export, process, table};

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
    let tables: Vec<_> = tables.into_iter().map(Arc::new).collect();
    let takes_default_profile =
        options.profiles.is_empty() && options.builtin_tables && options.mode == Mode::Check;
    if options.exports != Exports::default() && !harness.list {
        remark(&export::write(&tables, &options, &harness)?);
        if takes_default_profile {
            remark(&default_profile_note(host, "another sed or a C library"));
        }
        return Ok(ExitCode::SUCCESS);
    }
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

    let replaced = options
        .outputs
        .baseline
        .as_deref()
        .map(Baseline::about_to_be_replaced);
    let replaced = replaced.transpose()?.flatten();
    let other_seds = if takes_default_profile {
        suite.other_seds()
    } else {
        Vec::new()
    };
    let note =
        (!other_seds.is_empty()).then(|| default_profile_note(host, &other_seds.join(" or ")));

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
    let mut written = write_reports(&sheets, &options.outputs);
    if let Some(path) = &options.outputs.baseline {
        let mut baseline = replaced.unwrap_or_else(|| suite.baseline.clone());
        baseline.update(&sheets, &suite.tables);
        written = written.and(write_file(path, &baseline.to_text()));
    }
    let recorded = suite.recorder.rewrite_tables()?;
    let mut summary = text::summary(&sheets) + &recorded;
    if options.builtin_tables {
        for test in suite.baseline.missing_from(&suite.tables) {
            summary += &format!("The baseline lists {test}, which is in no table.\n");
        }
    }
    display.show(&sheets, &summary)?;
    // Last, where it will not have scrolled away.
    remark(&note.unwrap_or_default());
    written.map(|()| conclusion.exit_code())
}

fn default_profile_note(host: Host, others: &str) -> String {
    format!(
        "{}: note: the default profile, exact-sed, asks for that sed's own options and wording, and is \
         not meant for {others}. Choose --profile posix, gnu or macos.\n",
        host.name()
    )
}

fn remark(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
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
fn write_reports(sheets: &[Sheet<'_>], outputs: &Outputs) -> Result<(), String> {
    let write = |path: Option<&Path>, render: fn(&[Sheet<'_>]) -> String| {
        path.map_or(Ok(()), |path| write_file(path, &render(sheets)))
    };
    write(outputs.junit.as_deref(), junit::render)
        .and(write(outputs.json.as_deref(), json::render))
        .and(write(outputs.markdown.as_deref(), markdown::render))
}
