//! The editor for use inside another program.

use crate::dialect::Dialect;
use crate::error::Error;
use crate::io::{Operand, Output, StreamSettings, Streams};
use crate::locale::Locale;
use crate::run::{self, RunSettings};
use crate::script::{self, Script, Settings};
use crate::source::Fragment;
use bre::Charset;
use std::io::{Read, Write};

/// How an [`Editor`] reads its script and its input. Everything is off by default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whose reading of the script wins, as with `--dialect`.
    pub dialect: Dialect,
    /// Regexes are EREs, as with `-E`.
    pub extended: bool,
    /// Prints only what a command asks for, as with `-n`.
    pub quiet: bool,
    /// Lines end in NUL, as with `-z`.
    pub null_data: bool,
    /// Refuses the commands that run programs or use files, as with `--sandbox`.
    pub sandbox: bool,
    /// Characters are UTF-8 rather than single bytes.
    pub utf8: bool,
}

/// A checked script, which can edit any number of inputs.
#[derive(Debug)]
pub struct Editor {
    script: Script,
    settings: RunSettings,
}

impl Editor {
    /// Checks a script. This opens no file and runs nothing.
    pub fn new(script: impl AsRef<[u8]>, options: &Options) -> Result<Self, Error> {
        let locale = Locale::new(if options.utf8 {
            Charset::utf8()
        } else {
            Charset::bytes()
        });
        let settings = Settings {
            delimiter: if options.null_data { 0 } else { b'\n' },
            sandbox: options.sandbox,
            ..Settings::new(options.dialect.behaviour(false), locale)
        };
        let script = script::parse(
            vec![Fragment::expression(script.as_ref(), options.extended)],
            &settings,
        )?;
        Ok(Self {
            script,
            settings: RunSettings {
                quiet: options.quiet,
                ..RunSettings::default()
            },
        })
    }

    /// Edits `input` into `output`, and returns the status that `q` or `Q` gave, or else 0.
    pub fn edit(&self, input: impl Read, output: impl Write) -> Result<u8, Error> {
        let operands = vec![Operand::Stream(Box::new(input))];
        let on_notice = &mut |_: crate::io::Notice<'_>| {};
        let streams = Streams::open(
            operands,
            Output::stream(output),
            &self.script,
            StreamSettings::default(),
            on_notice,
        )?;
        run::run(&self.script, self.settings, streams, None)
    }
}
