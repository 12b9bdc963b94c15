//! The runner's own options. Each has an environment variable as its twin, because nextest
//! passes no unknown flag on to a test binary.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use crate::profile::{Leniency, Profile};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

const HELP: &str = "\
Runs tables of what a sed must do against any sed. The status is 0 if no case fails anew, 101 if
one does, and 2 for a bad table or option.

Conformance options (--some-option can also be set as CONFORMANCE_SOME_OPTION):
  --sed PATH             The sed to test; repeatable [default: sed, or under Cargo the one it built]
  --sed-arg ARG          Pass this to the sed before the arguments of each case; repeatable
  --profile NAME         posix, gnu, macos or exact-sed; repeatable [default: exact-sed]
  --tables PATH          Also run this table, or the tables in this folder; repeatable
  --no-builtin-tables    Leave out the corpus's own tables
  --ignore-wording       Accept any diagnostic where one is expected
  --timeout SECONDS      The time allowed for each case [default: 10]
  --baseline FILE        Fail only on failures that this file does not list
  --write-baseline FILE  List this run's failures in this file, and keep the entries that did not run
  --junit FILE           Write a JUnit XML report
  --json FILE            Write a JSON report
  --markdown FILE        Write a summary in Markdown
  --tap                  Print TAP instead of the usual output
  --export-sh FILE       Run nothing, but write the selected cases as a shell script that prints TAP
  --export-testregex FILE
                         Run nothing, but write the selected regex rows for AT&T's testregex
  --verify               Check only the cases whose source is this sed's name and version
  --record               Rewrite the expected values of those cases
  --reference NAME       That name and version, for a sed whose --version does not give them
  --version              Print the version of the runner and its tables
";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Check every case.
    Check,
    /// Check the cases that were recorded from the sed under test.
    Verify,
    /// Rewrite the expected values of those cases.
    Record,
}

pub struct Options {
    /// Each once. Empty if none was named, as are the profiles.
    pub seds: Vec<PathBuf>,
    pub profiles: Vec<Profile>,
    pub sed_args: Vec<OsString>,
    pub builtin_tables: bool,
    /// Table files, and folders of them.
    pub tables: Vec<PathBuf>,
    pub mode: Mode,
    pub reference: Option<String>,
    /// A profile may be more lenient than this.
    pub leniency: Leniency,
    pub timeout: Duration,
    pub baseline: Option<PathBuf>,
    pub outputs: Outputs,
    pub exports: Exports,
    pub show_version: bool,
}

/// What is written in the place of running the cases.
#[derive(Default, PartialEq, Eq)]
pub struct Exports {
    pub sh: Option<PathBuf>,
    pub testregex: Option<PathBuf>,
}

/// What is written once every case has run.
#[derive(Default, PartialEq, Eq)]
pub struct Outputs {
    pub baseline: Option<PathBuf>,
    pub junit: Option<PathBuf>,
    pub json: Option<PathBuf>,
    pub markdown: Option<PathBuf>,
    pub tap: bool,
}

impl Options {
    pub fn profiles_or_default(&self) -> &[Profile] {
        match &self.profiles[..] {
            [] => &[Profile::ExactSed],
            named => named,
        }
    }

    /// Reads the command line and the environment. Also returns the arguments that are left
    /// for libtest-mimic.
    pub fn from_process() -> Result<(Self, Vec<OsString>), String> {
        let mut args = Remaining(env::args_os().collect());
        // These come out first, since they look like options.
        let mut sed_args = args.take_values("sed-arg")?;
        if sed_args.is_empty() {
            sed_args.extend(twin("sed-arg"));
        }
        if args.0.iter().any(|arg| arg == "--help" || arg == "-h") {
            println!("{HELP}");
        }

        let seds = args.take_distinct("sed")?;
        let profiles = (args.take_distinct("profile")?.iter())
            .map(|name| Profile::named(&name.to_string_lossy()))
            .collect::<Result<Vec<_>, _>>()?;
        let mut tables = Vec::new();
        tables.extend(twin("tables").iter().flat_map(env::split_paths));
        tables.extend(args.take_values("tables")?.into_iter().map(PathBuf::from));

        let outputs = Outputs {
            baseline: args.take_path("write-baseline")?,
            junit: args.take_path("junit")?,
            json: args.take_path("json")?,
            markdown: args.take_path("markdown")?,
            tap: args.take_switch("tap"),
        };
        let mode = match (args.take_switch("record"), args.take_switch("verify")) {
            (true, true) => return Err("--record and --verify exclude each other".to_owned()),
            (true, false) if seds.len() > 1 || profiles.len() > 1 => {
                return Err("--record takes one sed and at most one profile".to_owned());
            }
            (true, false) => Mode::Record,
            (false, true) => Mode::Verify,
            (false, false) => Mode::Check,
        };
        let exports = Exports {
            sh: args.take_path("export-sh")?,
            testregex: args.take_path("export-testregex")?,
        };
        if exports != Exports::default() && (mode != Mode::Check || outputs != Outputs::default()) {
            return Err("an export runs no case, so it cannot record, verify or report".to_owned());
        }
        // nextest runs a process per case, and they would overwrite each other's files.
        if env::var_os("NEXTEST").is_some()
            && (mode == Mode::Record
                || outputs != Outputs::default()
                || exports != Exports::default())
        {
            return Err("record and write reports with `cargo test`, not with nextest".to_owned());
        }
        let timeout = match args.take_value("timeout")? {
            None => DEFAULT_TIMEOUT,
            Some(seconds) => seconds
                .to_str()
                .and_then(|seconds| seconds.parse::<u32>().ok())
                .map(|seconds| Duration::from_secs(seconds.into()))
                .ok_or("--timeout takes a whole number of seconds")?,
        };
        let reference = args.take_value("reference")?;

        let options = Self {
            seds: seds.into_iter().map(PathBuf::from).collect(),
            profiles,
            sed_args,
            builtin_tables: !args.take_switch("no-builtin-tables"),
            tables,
            mode,
            reference: reference.map(|name| name.to_string_lossy().into_owned()),
            leniency: match args.take_switch("ignore-wording") {
                true => Leniency::Wording,
                false => Leniency::None,
            },
            timeout,
            baseline: args.take_path("baseline")?,
            outputs,
            exports,
            show_version: args.take_flag("version"),
        };
        Ok((options, args.0))
    }
}

/// The arguments that no option has taken yet.
struct Remaining(Vec<OsString>);

impl Remaining {
    fn take_switch(&mut self, name: &str) -> bool {
        self.take_flag(name) || twin(name).is_some_and(|value| value != "0")
    }

    fn take_flag(&mut self, name: &str) -> bool {
        let flag = format!("--{name}");
        let count_before = self.0.len();
        self.0.retain(|arg| *arg != *flag);
        self.0.len() < count_before
    }

    /// The last value on the command line, or else the twin's.
    fn take_value(&mut self, name: &str) -> Result<Option<OsString>, String> {
        Ok(self.take_values(name)?.pop().or_else(|| twin(name)))
    }

    fn take_path(&mut self, name: &str) -> Result<Option<PathBuf>, String> {
        Ok(self.take_value(name)?.map(PathBuf::from))
    }

    /// The values on the command line without repeats, or else the twin's.
    fn take_distinct(&mut self, name: &str) -> Result<Vec<OsString>, String> {
        let mut distinct = Vec::new();
        for value in self.take_values(name)? {
            if !distinct.contains(&value) {
                distinct.push(value);
            }
        }
        if distinct.is_empty() {
            distinct.extend(twin(name));
        }
        Ok(distinct)
    }

    fn take_values(&mut self, name: &str) -> Result<Vec<OsString>, String> {
        let flag = format!("--{name}");
        let mut values = Vec::new();
        let mut args = std::mem::take(&mut self.0).into_iter();
        while let Some(arg) = args.next() {
            match arg.to_str().and_then(|arg| arg.strip_prefix(&flag)) {
                Some("") => values.push(args.next().ok_or(format!("{flag} needs a value"))?),
                Some(rest) if rest.starts_with('=') => values.push(rest[1..].into()),
                _ => self.0.push(arg),
            }
        }
        Ok(values)
    }
}

fn twin(option: &str) -> Option<OsString> {
    let variable = format!("CONFORMANCE_{}", option.to_uppercase().replace('-', "_"));
    env::var_os(variable).filter(|value| !value.is_empty())
}
