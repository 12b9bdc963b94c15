//! All the destinations of a run: the edited text, standard output and the `w` files.

use super::output::{Channel, LastLine, Output, Sink};
use super::{Editing, StreamSettings};
use crate::error::Result;
use crate::script::{FileId, Script};

const STANDARD: usize = 0;

pub struct Outputs<'a> {
    outputs: Vec<Output<'a>>,
    main: Route,
    files: Vec<Route>,
    delimiter: u8,
    /// For the edited text, and for `w` files.
    last_lines: [LastLine; 2],
}

/// Routes can share an output, as `w /dev/stdout` does, and still end their lines separately.
struct Route {
    output: usize,
    lacks_delimiter: bool,
}

impl<'a> Outputs<'a> {
    /// Creates the script's `w` files, unless that is to wait.
    pub fn open(standard: Output<'a>, script: &Script, settings: &StreamSettings) -> Result<Self> {
        let route = |output| Route {
            output,
            lacks_delimiter: false,
        };
        let is_dry_run = settings.editing == Editing::Diff;
        let mut outputs = vec![standard];
        let mut files = Vec::new();
        for name in &script.written_files {
            outputs.push(match &name[..] {
                b"/dev/stdout" if !is_dry_run => {
                    files.push(route(STANDARD));
                    continue;
                }
                // In a dry run, standard output is for the diff alone.
                b"/dev/stdout" | b"/dev/stderr" => Output::new(Sink::StandardError, b"stderr"),
                b"/dev/stdin" => Output::new(Sink::StandardInput, b"stdin"),
                _ if is_dry_run => Output::new(Sink::Nowhere, name),
                _ if settings.open_late => Output::new(Sink::Unopened, name),
                _ => Output::create(name)?,
            });
            files.push(route(outputs.len() - 1));
        }
        outputs
            .iter_mut()
            .for_each(|output| output.is_prompt |= settings.prompt_output);
        Ok(Self {
            outputs,
            main: route(STANDARD),
            files,
            delimiter: script.settings.delimiter,
            last_lines: if script.settings.behaviour.bsd_last_newline {
                [LastLine::LeftOpen, LastLine::Completed]
            } else {
                [LastLine::CompletedLater; 2]
            },
        })
    }

    /// Where the edited text goes.
    #[inline(always)]
    pub fn main(&mut self) -> Channel<'_, 'a> {
        let Route {
            output,
            lacks_delimiter,
        } = &mut self.main;
        Channel {
            output: &mut self.outputs[*output],
            lacks_delimiter,
            delimiter: self.delimiter,
            last_line: self.last_lines[0],
        }
    }

    pub fn file(&mut self, file: FileId) -> Channel<'_, 'a> {
        let Route {
            output,
            lacks_delimiter,
        } = &mut self.files[file];
        Channel {
            output: &mut self.outputs[*output],
            lacks_delimiter,
            delimiter: self.delimiter,
            last_line: self.last_lines[1],
        }
    }

    /// Writes to standard output, whatever is being edited.
    pub fn announce(&mut self, text: &[u8]) -> Result<()> {
        self.outputs[STANDARD].write(text)?;
        self.outputs[STANDARD].settle()
    }

    /// Sends the edited text to another output, until `end_diversion`.
    pub(super) fn divert(&mut self, output: Output<'a>) {
        self.main = Route {
            output: self.outputs.len(),
            lacks_delimiter: false,
        };
        self.outputs.push(output);
    }

    pub(super) fn end_diversion(&mut self) -> Option<Output<'a>> {
        let was_diverted = std::mem::replace(&mut self.main.output, STANDARD) != STANDARD;
        self.outputs.pop_if(|_| was_diverted)
    }

    /// Writes out the `w` files, so that a reader of one sees all of it.
    pub fn flush_files(&mut self) -> Result<()> {
        let files = self.files.iter().filter(|route| route.output != STANDARD);
        files
            .map(|route| self.outputs[route.output].flush())
            .fold(Ok(()), Result::and)
    }

    /// Writes out everything, even after a failure, and returns the first failure.
    pub fn flush(&mut self) -> Result<()> {
        self.flush_files().and(self.outputs[STANDARD].flush())
    }
}
