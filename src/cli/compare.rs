//! `--compare`: runs one command line in two dialects, with everything kept in memory.

use super::command_line::{CommandLine, Request};
use super::job::Job;
use super::sources::Sources;
use super::{report, stray_byte, work};
use crate::audit::blame::{self, Agreement};
use crate::compile::Program;
use crate::diagnostics::{CHECK_FAILED, Error, Failure, Fault, Hint, Location, Result};
use crate::dialect::Dialect;
use crate::io::{Notice, Output, Recordings, StreamSettings, Streams, unified};
use crate::run::{self, Observers};
use crate::script::{self, Script};
use crate::system::names::path;
use crate::text::Locale;
use crate::text::display::{Palette, Shown, surroundings, with_carets};
use std::collections::{BTreeMap, BTreeSet};
use std::io;

/// Of all the differences, only so many lines are shown, and only so many of one kind in a row.
const MAX_DIFF_LINES: usize = 20;
const MAX_RUN: usize = 4;
/// Of a line longer than three times this, only this many bytes at each end are shown.
const LINE_END: usize = 100;

/// All that a run would have left behind.
#[derive(Default)]
struct Results {
    output: Vec<u8>,
    files: BTreeMap<Vec<u8>, Vec<u8>>,
    backup: Option<Vec<Vec<u8>>>,
    /// The status of `q`, or what went wrong. Dialects number their failures differently.
    status: u8,
    failure: Option<Error>,
}

impl Results {
    fn ending(&self) -> (u8, bool) {
        (self.status, self.failure.is_some())
    }

    fn agree_with(&self, other: &Self) -> bool {
        (self.ending(), &self.output, &self.files) == (other.ending(), &other.output, &other.files)
    }
}

pub fn run(
    mut job: Job,
    dialect: Dialect,
    arguments: &[Vec<u8>],
    sources: &mut Sources,
) -> Result<u8> {
    let (mut script, locale) = (work::parse(&mut job)?, job.script.locale.clone());
    let command_line = CommandLine::in_dialect(arguments, dialect);
    let names = [
        script.settings.behaviour.name(),
        command_line.behaviour.name(),
    ];
    let dash_differs = command_line.behaviour.dash_is_standard_input
        != script.settings.behaviour.dash_is_standard_input;
    let takes_suffix = command_line.behaviour.bsd_option_arguments;
    let recordings = &Recordings::default();
    let mut ours = results(&job, &script, recordings)?;
    let other = command_line
        .request(&locale, sources)
        .and_then(|request| match request {
            Request::Work(mut other) => {
                let script = script::parse(std::mem::take(&mut other.fragments), &other.script)?;
                Ok((results(&other, &script, recordings)?, script, other))
            }
            Request::Show(_) => Err(Failure::NoInputFiles.into()),
        });
    let text = match other {
        Err(error) => {
            let mut text = [
                format!("{} refuses the command: ", names[1]).into(),
                Shown::new(&error.message(), &locale).bytes,
                b"\n".to_vec(),
            ]
            .concat();
            if let Failure::Script {
                location, fault, ..
            } = &*error.0
            {
                text.extend(pointing_at(location, &locale));
                if *fault == Fault::StrayByte {
                    text.extend(format!("cure: {}\n", Hint::StrayByte.words()).bytes());
                }
            }
            let has_bare_option = job.suffix.as_ref().is_some_and(Vec::is_empty)
                && !arguments.iter().any(Vec::is_empty);
            if has_bare_option && takes_suffix {
                text.extend(
                    format!(
                        "cause: {} takes the word after -i as the suffix of a backup\n",
                        names[1]
                    )
                    .bytes(),
                );
            }
            text
        }
        Ok((mut theirs, mut their_script, other)) => {
            let mut text = differences(&ours, &theirs, names, &locale);
            if text.is_empty() {
                // Two runs that fail alike have shown nothing, so the failure is reported as it is.
                return ours.failure.map_or(Ok(0), Err);
            }
            let stray_byte = [&theirs, &ours].into_iter().find_map(|results| {
                match &*results.failure.as_ref()?.0 {
                    Failure::StrayByte(file, line, text) => Some((&file[..], *line, &text[..])),
                    _ => None,
                }
            });
            if let Some(failure) = stray_byte {
                text.extend(stray_byte::explain(
                    failure,
                    &job.inputs(&mut drop)?,
                    &script.settings,
                    recordings,
                ));
                // The failure has hidden whatever else differs.
                script.settings.behaviour.rejects_stray_bytes = false;
                their_script.settings.behaviour.rejects_stray_bytes = false;
                ours = results(&job, &script, recordings)?;
                theirs = results(&other, &their_script, recordings)?;
                if ours.agree_with(&theirs) {
                    return report::print(&text).map(|()| CHECK_FAILED);
                }
            }
            if (&job.files, &job.suffix, job.run.quiet)
                != (&other.files, &other.suffix, other.run.quiet)
                || job.files.iter().any(|name| name == b"-") && dash_differs
            {
                text.extend(b"cause: the options and operands are read differently\n");
            } else {
                let agreement = |variant: &Script| match results(&job, variant, recordings) {
                    Ok(results) if results.agree_with(&theirs) => Agreement::Theirs,
                    Ok(results) if !results.agree_with(&ours) => Agreement::Neither,
                    _ => Agreement::Ours,
                };
                let (causes, rest) = blame::causes(&mut script, &mut their_script, agreement);
                for (place, reason) in causes {
                    let location = place.locate(&script.fragments);
                    let heading = Shown::new(&location.heading, &locale).bytes;
                    text.extend(
                        [b"cause: ", &heading[..], b": ", reason.as_bytes(), b"\n"].concat(),
                    );
                    text.extend(pointing_at(&location, &locale));
                }
                text.extend(
                    rest.iter()
                        .flat_map(|rest| [rest.as_bytes(), b"\n"].concat()),
                );
            }
            text
        }
    };
    report::print(&text).map(|()| CHECK_FAILED)
}

fn pointing_at(location: &Location, locale: &Locale) -> Vec<u8> {
    if location.line.is_empty() {
        return Vec::new();
    }
    with_carets(
        &location.line,
        &location.marked,
        locale,
        Palette::for_stream(&io::stdout()),
    )
}

fn results(job: &Job, script: &Script, recordings: &Recordings) -> Result<Results> {
    let operands = job.inputs(&mut drop)?;
    recordings.rewind();
    let mut results = Results {
        backup: job
            .streams
            .in_place
            .clone()
            .and_then(|in_place| in_place.backup),
        ..Results::default()
    };
    let on_notice = &mut |notice: Notice<'_>| match notice {
        Notice::Text(name, text) => drop(results.files.insert(name.to_vec(), text)),
        Notice::Unreadable(error) => drop(results.failure.get_or_insert(error)),
        _ => {}
    };
    let program = Program::new(script, false);
    let streams = Streams::open(
        operands,
        Output::stream(&mut results.output),
        &program,
        StreamSettings {
            recordings: Some(recordings.clone()),
            ..job.streams.clone()
        },
        on_notice,
    );
    match streams.and_then(|streams| run::run(&program, job.run, streams, Observers::default())) {
        Ok(outcome) => results.status = outcome.status,
        Err(error) => results.failure = Some(error),
    }
    Ok(results)
}

/// Empty if there are none.
fn differences(ours: &Results, theirs: &Results, names: [&str; 2], locale: &Locale) -> Vec<u8> {
    let mut text = Vec::new();
    let mut tell = |describe: &dyn Fn(&Results) -> Vec<u8>| {
        for (name, results) in names.iter().zip([ours, theirs]) {
            text.extend(
                [
                    name.as_bytes(),
                    b" ",
                    &Shown::new(&describe(results), locale).bytes,
                    b"\n",
                ]
                .concat(),
            );
        }
    };
    if ours.ending() != theirs.ending() {
        tell(&|results| match &results.failure {
            Some(error) => [b"fails: ", &error.message()[..]].concat(),
            None => format!("exits with status {}", results.status).into(),
        });
    }
    if ours.backup != theirs.backup {
        tell(&|results| {
            results
                .backup
                .as_ref()
                .map_or(b"makes no backup".to_vec(), |pieces| {
                    [b"makes the backup ", &pieces.join(&b"FILE"[..])[..]].concat()
                })
        });
    }
    let files: BTreeSet<_> = ours.files.keys().chain(theirs.files.keys()).collect();
    // A run that stops early leaves the later files as they are.
    let of_file = |results: &'_ Results, name: &[u8]| {
        let on_disk = || std::fs::read(Some(path(name)).filter(|file| file.is_file())?).ok();
        results
            .files
            .get(name)
            .cloned()
            .or_else(on_disk)
            .unwrap_or_default()
    };
    let diff = |what: &[u8], a: &[u8], b: &[u8]| {
        let labels = names.map(|name| {
            [
                &Shown::new(what, locale).bytes[..],
                b" in ",
                name.as_bytes(),
            ]
            .concat()
        });
        if a == b {
            Vec::new()
        } else {
            unified([&labels[0], &labels[1]], a, b, locale)
        }
    };
    let mut diffs = diff(b"standard output", &ours.output, &theirs.output);
    diffs.extend(
        files
            .into_iter()
            .flat_map(|name| diff(name, &of_file(ours, name), &of_file(theirs, name))),
    );
    text.extend(abridged(&diffs, locale));
    text
}

/// The start of a diff, in which a long change still shows both of its sides.
fn abridged(diff: &[u8], locale: &Locale) -> Vec<u8> {
    // A colour may come before the sign.
    let sign = |line: &[u8]| line.iter().copied().find(|byte| b"+-@ \\".contains(byte));
    let (mut lines, mut out, mut shown) = (
        diff.split_inclusive(|&byte| byte == b'\n').peekable(),
        Vec::new(),
        0,
    );
    while shown < MAX_DIFF_LINES
        && let Some(first) = lines.peek().map(|line| sign(line))
    {
        let mut run = std::iter::from_fn(|| lines.next_if(|line| sign(line) == first));
        for line in run.by_ref().take(MAX_RUN) {
            if line.len() > 3 * LINE_END {
                let [head, tail] =
                    [0, line.len()].map(|at| surroundings(line, &(at..at), LINE_END, locale));
                out.extend([&line[head], b"...", &line[tail]].concat());
            } else {
                out.extend(line);
            }
            shown += 1;
        }
        if let more @ 1.. = run.count() {
            out.extend(format!("... and {more} more\n").bytes());
            shown += 1;
        }
    }
    if let more @ 1.. = lines.count() {
        out.extend(format!("... and {more} more lines of the diff\n").bytes());
    }
    out
}
