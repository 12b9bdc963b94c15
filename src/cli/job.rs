//! A checked command line as the settings of each later stage.

use super::command::Given;
use super::getopt::{Word, operands};
use crate::audit::trace::{Format, TraceSettings};
use crate::dialect::Behaviour;
use crate::error::{Misuse, Operation, Result};
use crate::io::{Editing, StreamSettings, path};
use crate::run::RunSettings;
use crate::script::{self, Settings, file_format};
use crate::source::{Fragment, Origin};
use std::io::{self, Read};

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
    pub(super) fn new(given: &Given, words: &[Word], mut script: Settings) -> Result<Self> {
        let lint = given.has("lint");
        let mut files: Vec<_> = operands(words).into_iter().map(<[u8]>::to_vec).collect();
        let extended = given.has("regexp-extended");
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
        script.delimiter = if given.has("null-data") { 0 } else { b'\n' };
        script.sandbox = given.has("sandbox");
        script.dry_run = given.has("diff");
        script.work_limit = given
            .value("work-limit")
            .copied()
            .unwrap_or(script.work_limit);
        let run = RunSettings {
            quiet: given.has("quiet"),
            line_width: line_width(given, script.behaviour.lists_for_terminal),
            debug: given.has("debug"),
            in_bulk: true,
        };
        let behaviour = script.behaviour;
        Ok(Self {
            fragments,
            script,
            lint,
            files,
            streams: stream_settings(given, &behaviour),
            run,
            trace: trace_settings(given),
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
                name: "expression",
                value: Some(text),
            } => {
                expressions += 1;
                fragments.push(Fragment {
                    origin: Origin::Expression(expressions),
                    text: text.clone(),
                    extended,
                });
            }
            Word::Option {
                name: "file",
                value: Some(file),
            } => {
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

fn stream_settings(given: &Given, behaviour: &Behaviour) -> StreamSettings {
    let joined = given.bytes("in-place-joined");
    let is_joined = joined.is_some();
    let editing = match joined.or_else(|| given.bytes("in-place")) {
        _ if given.has("diff") => Editing::Diff,
        Some(suffix) => Editing::InPlace {
            backup_suffix: Some(suffix).filter(|suffix| {
                !(suffix.is_empty() || suffix == b"*" && behaviour.star_in_suffix)
            }),
        },
        None => Editing::Print,
    };
    StreamSettings {
        separate: given.has("separate") || editing != Editing::Print && !is_joined,
        editing,
        follow_symlinks: given.has("follow-symlinks"),
        frugal_input: given.has("unbuffered"),
        prompt_output: given.has("unbuffered") || given.has("line-buffered"),
        open_late: given.has("open-late"),
        ..StreamSettings::default()
    }
}

fn trace_settings(given: &Given) -> Option<TraceSettings> {
    let (level, format, file) = (
        given.choice("trace-regex"),
        given.choice("trace-format"),
        given.bytes("trace-file"),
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

fn line_width(given: &Given, for_terminal: bool) -> u64 {
    const BSD_WIDTH: u64 = 60;
    let variable = |name| std::env::var(name).ok().map(|value| leading_number(&value));
    let of_terminal = || {
        rustix::termios::tcgetwinsize(io::stdout())
            .ok()
            .map(|size| u64::from(size.ws_col))
    };
    match given.bytes("line-length") {
        Some(length) => leading_number(&String::from_utf8_lossy(&length)),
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
