//! A checked command line as the settings of each later stage.

use super::bytes_of;
use super::getopt::Word;
use crate::audit::trace::{Format, TraceSettings};
use crate::error::{Misuse, Operation, Result};
use crate::io::{Editing, StreamSettings, path};
use crate::run::RunSettings;
use crate::script::{self, Settings, file_format};
use crate::source::{Fragment, Origin};
use clap::ArgMatches;
use std::ffi::OsString;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;

pub struct Job {
    pub fragments: Vec<Fragment>,
    pub script: Settings,
    /// Whether only to report on the script.
    pub lint: bool,
    pub files: Vec<Vec<u8>>,
    pub streams: StreamSettings,
    pub run: RunSettings,
    pub trace: Option<TraceSettings>,
}

impl Job {
    pub(super) fn new(matches: &ArgMatches, words: &[Word], mut script: Settings) -> Result<Self> {
        let lint = matches.get_flag("lint");
        let operands = matches
            .get_many::<OsString>("operands")
            .into_iter()
            .flatten();
        let mut files: Vec<_> = operands
            .map(|operand| operand.as_bytes().to_vec())
            .collect();
        let extended = matches.get_flag("regexp-extended");
        let mut fragments = fragments(
            words,
            extended && script.behaviour.late_extended_option,
            &script,
        )?;
        if fragments.is_empty() {
            let text = (!files.is_empty())
                .then(|| files.remove(0))
                .ok_or(Misuse::NoScript)?;
            fragments.push(Fragment::expression(&text, extended));
        }
        script.behaviour = if lint {
            script.behaviour.lenient()
        } else {
            script.behaviour
        };
        script.delimiter = if matches.get_flag("null-data") {
            0
        } else {
            b'\n'
        };
        script.sandbox = matches.get_flag("sandbox");
        script.dry_run = matches.get_flag("diff");
        script.work_limit = matches
            .get_one("work-limit")
            .copied()
            .unwrap_or(script.work_limit);
        let run = RunSettings {
            quiet: matches.get_flag("quiet"),
            line_width: line_width(matches, script.behaviour.lists_for_terminal),
            debug: matches.get_flag("debug"),
            in_bulk: true,
        };
        Ok(Self {
            fragments,
            script,
            lint,
            files,
            streams: stream_settings(matches),
            run,
            trace: trace_settings(matches),
        })
    }
}

/// The `-e` and `-f` options in order. In GNU sed, `-E` applies only to those that follow it.
fn fragments(words: &[Word], mut extended: bool, settings: &Settings) -> Result<Vec<Fragment>> {
    let (mut fragments, mut expressions) = (Vec::new(), 0);
    for word in words {
        extended |= word.is_option("regexp-extended");
        match word {
            Word::Option {
                name,
                value: Some(text),
            } if name == "expression" => {
                expressions += 1;
                fragments.push(Fragment {
                    origin: Origin::Expression(expressions),
                    text: text.clone(),
                    extended,
                });
            }
            Word::Option {
                name,
                value: Some(file),
            } if name == "file" => {
                let is_script = |text: &[u8]| script::is_valid(text, extended, settings);
                let text = file_format::clean(
                    read_script(file).map_err(Operation::Open.on(file))?,
                    is_script,
                );
                fragments.push(Fragment {
                    origin: Origin::File(file.clone()),
                    text,
                    extended,
                });
            }
            _ => {}
        }
    }
    Ok(fragments)
}

fn read_script(name: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    if name == b"-" {
        io::stdin().read_to_end(&mut text).map(|_| text)
    } else {
        std::fs::read(path(name))
    }
}

fn stream_settings(matches: &ArgMatches) -> StreamSettings {
    let joined = bytes_of(matches, "in-place-joined");
    let is_joined = joined.is_some();
    let editing = match joined.or_else(|| bytes_of(matches, "in-place")) {
        _ if matches.get_flag("diff") => Editing::Diff,
        Some(suffix) => Editing::InPlace {
            backup_suffix: Some(suffix).filter(|suffix| !matches!(&suffix[..], b"" | b"*")),
        },
        None => Editing::Print,
    };
    StreamSettings {
        separate: matches.get_flag("separate") || editing != Editing::Print && !is_joined,
        editing,
        follow_symlinks: matches.get_flag("follow-symlinks"),
        frugal_input: matches.get_flag("unbuffered"),
        prompt_output: matches.get_flag("unbuffered") || matches.get_flag("line-buffered"),
        open_late: matches.get_flag("open-late"),
        ..StreamSettings::default()
    }
}

fn trace_settings(matches: &ArgMatches) -> Option<TraceSettings> {
    let choice = |option| matches.get_one::<String>(option).map(String::as_str);
    let (level, format, file) = (
        choice("trace-regex"),
        choice("trace-format"),
        bytes_of(matches, "trace-file"),
    );
    (level.is_some() || format.is_some() || file.is_some()).then(|| TraceSettings {
        with_steps: level == Some("steps"),
        format: match format {
            Some("json") => Format::Json,
            Some("dot") => Format::Dot,
            _ => Format::Text,
        },
        file,
    })
}

fn line_width(matches: &ArgMatches, for_terminal: bool) -> u64 {
    const BSD_WIDTH: u64 = 60;
    let variable = |name| std::env::var(name).ok().map(|value| leading_number(&value));
    let of_terminal = || {
        rustix::termios::tcgetwinsize(io::stdout())
            .ok()
            .map(|size| u64::from(size.ws_col))
    };
    match matches.get_one::<String>("line-length") {
        Some(length) => leading_number(length),
        None if for_terminal => {
            let is_set = |width: &u64| *width > 0;
            variable("COLUMNS")
                .filter(is_set)
                .or_else(|| of_terminal().filter(is_set))
                .unwrap_or(BSD_WIDTH)
        }
        // One column less, for terminals that wrap as soon as the last is filled.
        None => variable("COLS")
            .filter(|&columns| columns > 1)
            .map_or(RunSettings::default().line_width, |columns| columns - 1),
    }
}

/// As C's `atoi` reads a number, with a negative one as 0.
fn leading_number(text: &str) -> u64 {
    let digits = text.trim_start().trim_start_matches('+');
    digits
        .split(|c: char| !c.is_ascii_digit())
        .next()
        .and_then(|digits| digits.parse().ok())
        .unwrap_or(0)
}
