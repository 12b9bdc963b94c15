//! An ordinary run, and the checks that are made after it.

use super::job::Job;
use super::notices::Notices;
use super::progress::{Progress, Purpose};
use super::{lint, report, values};
use crate::audit::debug::Debugger;
use crate::audit::lint::looks_like_options;
use crate::audit::trace::{Trace, TraceSettings};
use crate::compile::Program;
use crate::diagnostics::{CHECK_FAILED, Place, Result, Warning};
use crate::io::{Notice, Operand, Output, Streams, follow_links};
use crate::run::{self, Coverage, Observers, Site};
use crate::script::{
    self, Address, RangeEnd, RegexRef, Script, Selector, Settings, is_standard_stream,
};
use crate::system::{self, Identity, Standard, files, streams};
use crate::text::display::Shown;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;

/// Takes the job's script, and warns of how its files were saved.
pub fn parse(job: &mut Job) -> Result<Script> {
    report::file_formats(&job.fragments, &job.script.locale);
    let script = script::parse(std::mem::take(&mut job.fragments), &job.script)?;
    /// The most that a run has open besides the script's files: an input, its edit, a trace, pipes.
    const OTHER_FILES: usize = 8;
    let files = script.written_files.len() + script.line_files.len() + OTHER_FILES;
    system::locale::load_ahead_of(files, &job.script.locale);
    Ok(script)
}

pub fn edit(mut job: Job) -> Result<u8> {
    // The process is about to end, and freeing a long script would be a third of a short run.
    let script = &*ManuallyDrop::new(parse(&mut job)?);
    for (warning, place) in &script.warnings {
        report::warning(warning, &place.locate(&script.fragments));
    }
    if let Some(suffix) = job
        .suffix
        .as_ref()
        .filter(|suffix| looks_like_options(suffix) && report::is_watched())
    {
        report::remark("hint: ", &Warning::OptionAsSuffix(suffix.clone()));
    }
    // `--debug` lists the script with the names of its values.
    let listed = job.debug.then(|| {
        script::parse(
            script.fragments.clone(),
            &Settings {
                values: values::masked(&job.script.values),
                ..job.script.clone()
            },
        )
    });
    let listed = listed.transpose()?;
    let is_stepped = job.debug
        || job
            .trace
            .as_ref()
            .is_some_and(TraceSettings::counts_commands);
    let program = &*ManuallyDrop::new(Program::new(script, is_stepped));
    // Off a terminal, only a script that must empty every file is warned of.
    let (prints, is_watched) = (program.facts.prints, report::is_watched());
    let is_sure_slip = !prints && script.settings.behaviour.always_warns_of_emptying;
    let warns_of_emptying = (job.run.quiet || script.quiet)
        && job.streams.in_place.is_some()
        && (is_sure_slip || is_watched);
    let mut notices = Notices::new(&script.settings.locale, warns_of_emptying.then_some(prints));
    job.streams.makes_remarks = is_watched && !job.streams.as_text;
    if job.recursion.is_some() {
        notices.progress = is_watched.then(|| progress(&job, script));
        job.streams.own_outputs = own_outputs(&job, script);
    }
    let operands = job.inputs(&mut |event| notices.take_from_walk(event))?;
    (notices.progress.iter_mut()).for_each(|progress| progress.set_total(operands.len()));
    let start_trace = |settings| {
        let name = |operand: &Operand<'_>| operand.file_name().unwrap_or(b"-").to_vec();
        let inputs: Vec<_> = operands.iter().map(name).collect();
        let backup = |name: &Vec<u8>| {
            let target = job
                .streams
                .follow_symlinks
                .then(|| follow_links(name).ok())
                .flatten();
            job.streams
                .in_place
                .as_ref()?
                .backup_of(target.as_ref().unwrap_or(name))
        };
        // A walk leaves the trace's own file out.
        let named = (operands.iter()).filter(|operand| !matches!(operand, Operand::Found(_)));
        let used: Vec<_> = (named.map(name).chain(inputs.iter().filter_map(backup)))
            .chain(job.value_files)
            .chain(lint::log_file().map(OsString::into_encoded_bytes))
            .collect();
        Trace::start(script, settings, &inputs, &used)
    };
    let observers = Observers {
        trace: job.trace.map_or(Ok(None), start_trace)?,
        debugger: listed
            .as_ref()
            .map(|listed| Debugger::with_listing(script, listed)),
    };
    let on_notice = &mut |notice: Notice<'_>| notices.take(notice);
    let streams = Streams::open(
        operands,
        Output::standard_output(),
        program,
        job.streams,
        on_notice,
    )?;
    let outcome = run::run(program, job.run, streams, observers)?;

    notices.progress.iter_mut().for_each(Progress::clear);
    let mut has_failed_check = job.checks && notices.would_change;
    let hints_at_crlf = notices.hints.has_crlf();
    for (site, regex, place) in
        idle_regexes(program, &outcome.coverage).take_while(|_| job.requires_match || hints_at_crlf)
    {
        let (entry, location) = (regex.map(|id| &script.regexes[id]), || {
            place.locate(&script.fragments)
        });
        if job.requires_match {
            let pattern = Shown::new(
                entry.map_or(b"", |entry| entry.regex.pattern()),
                &script.settings.locale,
            )
            .bytes;
            let warning = if site == Site::Substitution {
                Warning::NothingReplaced(pattern)
            } else {
                Warning::NothingSelected(pattern)
            };
            report::say(&[&location().heading, b": ", &warning.message()]);
            has_failed_check = true;
        }
        if let Some(entry) = entry {
            notices.hints.note_idle(entry, script);
        }
    }
    notices.hints.give(script);
    notices
        .progress
        .take()
        .into_iter()
        .for_each(Progress::finish);
    Ok(match notices.missed_input {
        Some(status) => script.settings.behaviour.failure_status(status),
        None if has_failed_check => CHECK_FAILED,
        None => outcome.status,
    })
}

fn progress(job: &Job, script: &Script) -> Progress {
    let purpose = match (&job.streams.in_place, job.streams.dry_run) {
        (None, _) => Purpose::Reading,
        (Some(_), None) => Purpose::Editing,
        (Some(_), Some(_)) => Purpose::DryRun,
    };
    let shares_terminal = matches!(purpose, Purpose::Reading) && io::stdout().is_terminal()
        || job.debug
        || (job.trace.as_ref()).is_some_and(|trace| trace.file.is_none())
        || (script.written_files.iter()).any(|name| is_standard_stream(name));
    Progress::new(purpose, !shares_terminal)
}

/// The files that exist already, and that the run will write other text to.
fn own_outputs(job: &Job, script: &Script) -> Vec<Identity> {
    let log = lint::log_file().map(OsString::into_encoded_bytes);
    let trace = job.trace.as_ref().and_then(|trace| trace.file.as_ref());
    let named =
        (script.written_files.iter().chain(trace).chain(&log)).map(|name| files::status_of(name));
    let standard =
        [Standard::Output, Standard::Error].map(|stream| files::status(&streams::standard(stream)));
    named
        .chain(standard)
        .flatten()
        .map(|file| file.identity)
        .collect()
}

/// Each `s` that replaced nothing and each regex address that selected no line, in order.
fn idle_regexes<'p>(
    program: &'p Program<'_>,
    coverage: &'p Coverage,
) -> impl Iterator<Item = (Site, RegexRef, &'p Place)> {
    let script = program.script;
    program.ops.iter().enumerate().flat_map(move |(id, op)| {
        let regex = |address| {
            if let Address::Regex(regex) = address {
                Some(regex)
            } else {
                None
            }
        };
        let (first, second) = match op.selector {
            Selector::Always => (None, None),
            Selector::Range(first, RangeEnd::At(last)) => (regex(first), regex(last)),
            Selector::One(first) | Selector::Range(first, _) => (regex(first), None),
        };
        let sites = [
            (Site::FirstAddress, first),
            (Site::SecondAddress, second),
            (
                Site::Substitution,
                op.replacer().map(|replacer| replacer.regex),
            ),
        ];
        sites
            .into_iter()
            .filter(move |&(site, _)| !coverage.has(id, site))
            .filter_map(move |(site, regex)| {
                let place = regex?.map_or(&script.commands[id].place, |regex| {
                    &script.regexes[regex].place
                });
                Some((site, regex?, place))
            })
    })
}
