//! `--trace-regex`: shows the engine's events to people, to programs, or as a graph.

mod attempt;
mod destination;
mod dot;
mod json;
mod phrases;
mod reading;
mod text;

use crate::error::Result;
use crate::script::{RegexId, Script};
use bre::trace::Event;
use bre::{Search, Span, WorkLimitReached};
use destination::Destination;
use std::io::{BufWriter, Write};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Text,
    Json,
    Dot,
}

#[derive(Clone, Debug)]
pub struct TraceSettings {
    pub with_steps: bool,
    pub format: Format,
    /// `None` for standard error.
    pub file: Option<Vec<u8>>,
}

/// A text that a regex is applied to.
pub struct Subject<'s> {
    regex: RegexId,
    file: &'s [u8],
    line: u64,
    text: &'s [u8],
}

/// A format that reports attempts.
trait Renderer {
    fn regex(&self, id: RegexId) -> Vec<u8>;
    /// Starts on a subject, which may see several attempts.
    fn subject(&self, subject: &Subject<'_>) -> Vec<u8>;
    /// Starts an attempt from an offset.
    fn attempt(&mut self, subject: &Subject<'_>, from: usize) -> Vec<u8>;
    fn event(&mut self, subject: &Subject<'_>, event: Event) -> Vec<u8>;
}

/// A trace being written. Its write errors are ignored, since it must not change the run.
pub struct Trace<'a> {
    renderer: Box<dyn Renderer + 'a>,
    out: BufWriter<Destination>,
    with_steps: bool,
}

impl<'a> Trace<'a> {
    /// Describes the script's regexes. Returns `None` if the format has nothing more to say.
    pub fn start(
        script: &'a Script,
        settings: &TraceSettings,
        inputs: &[Vec<u8>],
    ) -> Result<Option<Self>> {
        let (out, palette) = Destination::open(settings.file.as_deref(), script, inputs)?;
        let with_steps = settings.with_steps;
        let mut out = BufWriter::new(out);
        let renderer: Box<dyn Renderer> = match settings.format {
            Format::Text => Box::new(text::Text::new(script, palette, with_steps)),
            Format::Json => {
                let _ = out.write_all(&json::header());
                Box::new(json::Json::new(script))
            }
            Format::Dot => {
                let _ = out.write_all(dot::graph(script).as_bytes());
                return Ok(None);
            }
        };
        let _ = (0..script.regexes.len())
            .try_for_each(|id| out.write_all(&renderer.regex(id)))
            .and_then(|()| out.flush());
        Ok(Some(Self {
            renderer,
            out,
            with_steps,
        }))
    }

    pub fn begin<'s>(
        &mut self,
        regex: RegexId,
        file: &'s [u8],
        line: u64,
        text: &'s [u8],
    ) -> Subject<'s> {
        let subject = Subject {
            regex,
            file,
            line,
            text,
        };
        let _ = self.out.write_all(&self.renderer.subject(&subject));
        subject
    }

    /// Searches from an offset, reporting how it goes, and returns the groups of the match.
    pub fn attempt(
        &mut self,
        search: &mut Search<'_>,
        subject: &Subject<'_>,
        from: usize,
    ) -> std::result::Result<Option<Vec<Option<Span>>>, WorkLimitReached> {
        let _ = self.out.write_all(&self.renderer.attempt(subject, from));
        let found = search.trace_at(from, self.with_steps, &mut |event| {
            let _ = self.out.write_all(&self.renderer.event(subject, event));
        });
        let _ = self.out.flush();
        found
    }
}
