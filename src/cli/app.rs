//! The `sed` program, from its arguments to its exit status.

use super::command_line::{CommandLine, Request};
use super::documents::Document;
use super::job::Mode;
use super::lint::Log;
use super::sources::Sources;
use super::{compare, lint, report, work};
use crate::system::{locale, process, signals};
use std::ffi::OsString;

/// Runs `sed` with these arguments, which leave out the program's name, and returns its exit status.
///
/// This takes the process over as a command does: it sets the C locale and the handling of signals,
/// and uses the standard streams. Call it from `main`, before starting any thread. To edit text
/// inside a larger program, use [`Editor`](crate::Editor).
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = arguments.into_iter().map(OsString::into_encoded_bytes);
    let arguments: Vec<_> = arguments.collect();
    process::on_ample_stack(|| run(&arguments))
}

fn run(arguments: &[Vec<u8>]) -> u8 {
    signals::behave_like_a_filter();
    let locale = locale::from_environment();
    let command_line = CommandLine::new(arguments);
    let (behaviour, sources) = (command_line.behaviour, &mut Sources::default());
    let outcome = command_line
        .request(&locale, sources)
        .and_then(|request| match request {
            Request::Show(document) => report::print(&document.text()).map(|()| 0),
            Request::Work(job) => {
                let mut log = Log::from_environment(arguments);
                if let Some(log) =
                    log.take_if(|_| !matches!(job.mode, Mode::Lint | Mode::LintFiles))
                {
                    log.check(&job);
                }
                match job.mode {
                    Mode::Edit => work::edit(*job),
                    Mode::Lint | Mode::LintFiles => lint::run(*job, sources, log),
                    Mode::Compare(dialect) => compare::run(*job, dialect, arguments, sources),
                }
            }
        });
    outcome.unwrap_or_else(|error| {
        report::error(&error, &locale);
        if error.calls_for_usage() {
            report::write(&Document::Help.text());
        }
        behaviour.failure_status(error.exit_status())
    })
}
