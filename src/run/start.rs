//! Sets a run up, and ends it.

use super::coverage::Coverage;
use super::machine::Machine;
use super::settings::{Jobs, RunSettings};
use crate::audit::debug::Debugger;
use crate::audit::trace::{Stop, Trace};
use crate::compile::Program;
use crate::diagnostics::Result;
use crate::io::Streams;
use crate::system::{signals, stopping};

/// Each thread keeps state for each op, and is to stay within 4 MB.
const MOST_OPS_FOR_THREADS: usize = 16_000;

/// Whoever watches the run.
#[derive(Default)]
pub struct Observers<'a> {
    pub trace: Option<Trace<'a>>,
    pub debugger: Option<Debugger<'a>>,
}

pub struct Outcome {
    /// The status that `q` or `Q` asked for, or 0.
    pub status: u8,
    pub coverage: Coverage,
}

/// Runs a program to its end.
pub fn run<'a>(
    program: &'a Program<'a>,
    mut settings: RunSettings,
    streams: Streams<'a>,
    observers: Observers<'a>,
) -> Result<Outcome> {
    let Observers { trace, debugger } = observers;
    settings.quiet |= program.script.quiet;
    settings.is_traced = trace.is_some();
    settings.takes_shortcuts &= debugger.is_none();
    if trace.is_some() || !settings.takes_shortcuts || program.ops.len() > MOST_OPS_FOR_THREADS {
        settings.jobs = Jobs::ONE;
    }
    let mut machine = Machine::new(program, settings, streams);
    machine.counts_lines |= trace.is_some();
    (machine.trace, machine.debugger) = (trace, debugger);
    let defers_signals = machine.trace.as_ref().is_some_and(Trace::has_summary);
    if defers_signals {
        signals::defer();
    }
    let status = machine.run();
    let stop = (stopping::deferred().map(Stop::Signal)).or(status.is_err().then_some(Stop::Error));
    let Machine {
        streams,
        trace,
        coverage,
        ..
    } = machine;
    let status = streams.close(status);
    if let Some(trace) = trace {
        trace.finish(stop);
    }
    if defers_signals {
        signals::stop_deferring();
    }
    Ok(Outcome {
        status: status?,
        coverage,
    })
}
