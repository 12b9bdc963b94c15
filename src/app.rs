//! The `sed` program, from its arguments to its exit status.

use crate::audit::lint;
use crate::audit::trace::Trace;
use crate::cli::{CommandLine, Document, Job, Request};
use crate::display::Palette;
use crate::error::{BAD_USAGE, Failure, Result};
use crate::io::{Editing, Notice, Operand, Output, Streams};
use crate::locale::Locale;
use crate::script::file_format;
use crate::source::Origin;
use crate::system::signals;
use crate::{report, run, script};
use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::OsStringExt;

const LINT_FINDINGS: u8 = 1;

/// Runs `sed` with these arguments, which leave out the program's name, and returns its exit status.
///
/// This takes the process over as a command does: it sets the C locale and the handling of signals,
/// and uses the standard streams. Call it from `main`, before starting any thread. To edit text
/// inside a larger program, use [`Editor`](crate::Editor).
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    signals::behave_like_a_filter();
    let locale = Locale::from_environment();
    let command_line = CommandLine::new(
        &arguments
            .into_iter()
            .map(OsString::into_vec)
            .collect::<Vec<_>>(),
    );
    let behaviour = command_line.behaviour;
    let failure = |status| {
        if behaviour.every_failure_exits_one {
            BAD_USAGE
        } else {
            status
        }
    };
    // The worst status of the inputs that were passed over.
    let mut missed_input = None;
    let mut on_notice = |notice: Notice<'_>| {
        if let Notice::Unreadable(error) = &notice {
            missed_input = missed_input.max(Some(error.exit_status()));
        }
        match notice {
            Notice::Unreadable(error) | Notice::Imperfect(error) => error.report(&locale),
            Notice::LooksLikeUtf16(name) => report::warn_of_utf16(name),
        }
    };
    let outcome = command_line
        .request(&locale)
        .and_then(|request| match request {
            Request::Show(document) => print(&document.text()).map(|()| 0),
            Request::Work(job) => work(*job, &mut on_notice),
        });
    match outcome {
        Ok(status) => missed_input.map_or(status, failure),
        Err(error) => {
            error.report(&locale);
            if error.calls_for_usage() {
                let _ = io::stderr().write_all(&Document::Help.text());
            }
            failure(error.exit_status())
        }
    }
}

fn work(job: Job, on_notice: &mut dyn FnMut(Notice<'_>)) -> Result<u8> {
    for fragment in job
        .fragments
        .iter()
        .filter(|fragment| matches!(fragment.origin, Origin::File(_)))
    {
        if let Some((doubt, at)) = file_format::doubt(&fragment.text, &job.script.locale) {
            report::warn_of_doubt(&doubt, &fragment.locate(&(at..at), at));
        }
    }
    let script = script::parse(job.fragments, &job.script)?;
    if job.lint {
        let findings = lint::report(&script, Palette::for_stream(&io::stdout()));
        return print(&findings).map(|()| {
            if findings.is_empty() {
                0
            } else {
                LINT_FINDINGS
            }
        });
    }
    for (doubt, place) in &script.warnings {
        report::warn_of_doubt(doubt, &place.locate(&script.fragments));
    }
    let files = match (job.files.is_empty(), &job.streams.editing) {
        (false, _) => job.files,
        (true, Editing::Print) => vec![b"-".to_vec()],
        (true, _) => return Err(Failure::NoInputFiles.into()),
    };
    let trace = job.trace.map_or(Ok(None), |settings| {
        Trace::start(&script, &settings, &files)
    })?;
    let operands = files.into_iter().map(Operand::Named).collect();
    let streams = Streams::open(
        operands,
        Output::standard_output(),
        &script,
        job.streams,
        on_notice,
    )?;
    run::run(&script, job.run, streams, trace)
}

fn print(text: &[u8]) -> Result<()> {
    let mut output = Output::standard_output();
    output.write(text).and_then(|()| output.flush())
}
