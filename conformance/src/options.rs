//! The runner's own options. Each has an environment variable as its twin, because nextest
//! passes no unknown flag on to a test binary.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::compare::Wording;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

const HELP: &str = "\
Conformance options (--some-option can also be set as CONFORMANCE_SOME_OPTION):
  --sed PATH            The sed to test [default: the one built from this package]
  --tables PATH         Also run this table, or the tables in this folder; repeatable
  --no-builtin-tables   Leave out conformance/cases
  --ignore-wording      Accept any diagnostic where one is expected
  --timeout SECONDS     The time allowed for each case [default: 10]
  --verify              Check only the cases whose source is this sed's name and version
  --record              Rewrite the expected values of those cases
  --reference NAME      That name and version, for a sed whose --version does not give them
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
    pub sed: PathBuf,
    /// Table files, and folders of them.
    pub tables: Vec<PathBuf>,
    pub mode: Mode,
    pub reference: Option<String>,
    pub wording: Wording,
    pub timeout: Duration,
}

impl Options {
    /// Reads the command line and the environment. Also returns the arguments that are left
    /// for libtest-mimic.
    pub fn from_process(own_sed: &str, cases: &Path) -> Result<(Self, Vec<OsString>), String> {
        let mut args = Remaining(env::args_os().collect());
        if args.0.iter().any(|arg| arg == "--help" || arg == "-h") {
            println!("{HELP}");
        }

        let sed = args.take_value("sed")?.unwrap_or_else(|| own_sed.into());

        let mut tables = Vec::new();
        if !args.take_switch("no-builtin-tables") {
            tables.push(cases.to_owned());
        }
        tables.extend(twin("tables").iter().flat_map(env::split_paths));
        tables.extend(args.take_values("tables")?.into_iter().map(PathBuf::from));

        let mode = match (args.take_switch("record"), args.take_switch("verify")) {
            (true, true) => return Err("--record and --verify exclude each other".to_owned()),
            // nextest runs a process per case, and they would overwrite each other's edits.
            (true, false) if env::var_os("NEXTEST").is_some() => {
                return Err("record with `cargo test`, not with nextest".to_owned());
            }
            (true, false) => Mode::Record,
            (false, true) => Mode::Verify,
            (false, false) => Mode::Check,
        };
        let wording = if args.take_switch("ignore-wording") {
            Wording::Ignored
        } else {
            Wording::Exact
        };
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
            sed: sed.into(),
            tables,
            mode,
            reference: reference.map(|name| name.to_string_lossy().into_owned()),
            wording,
            timeout,
        };
        Ok((options, args.0))
    }
}

/// The arguments that no option has taken yet.
struct Remaining(Vec<OsString>);

impl Remaining {
    fn take_switch(&mut self, name: &str) -> bool {
        let flag = format!("--{name}");
        let count_before = self.0.len();
        self.0.retain(|arg| *arg != *flag);
        self.0.len() < count_before || twin(name).is_some_and(|value| value != "0")
    }

    /// The last value on the command line, or else the twin's.
    fn take_value(&mut self, name: &str) -> Result<Option<OsString>, String> {
        Ok(self.take_values(name)?.pop().or_else(|| twin(name)))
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
