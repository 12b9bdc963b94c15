//! The editor for use inside another program.

use crate::compile::Program;
use crate::diagnostics::Error;
use crate::diagnostics::Fragment;
use crate::dialect::Dialect;
use crate::io::{Operand, Output, StreamSettings, Streams};
use crate::run::{self, Observers, RunSettings};
use crate::script::{self, Script, Settings};
use crate::text::Locale;
use bre::Charset;
use std::io::{Read, Write};
use std::sync::Arc;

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
    /// Names and the values that `${NAME}` stands for in the script, as with `--arg`. A value is
    /// only ever text.
    ///
    /// ```
    /// use exact_sed::{Editor, Options};
    ///
    /// let mut options = Options::default();
    /// options.args.push(("dir".into(), b"/a&b".to_vec()));
    /// let mut output = Vec::new();
    /// Editor::new("s/=.*/=${dir}/", &options)?.edit(&b"root=old\n"[..], &mut output)?;
    /// assert_eq!(output, b"root=/a&b\n");
    /// # Ok::<(), exact_sed::Error>(())
    /// ```
    pub args: Vec<(String, Vec<u8>)>,
}

/// A checked script, which can edit any number of inputs. Cloning is cheap, and threads can share one.
///
/// ```
/// let editor = exact_sed::Editor::new("y/ab/ba/", &exact_sed::Options::default())?;
/// let shared = editor.clone();
/// let edit = std::thread::spawn(move || {
///     let mut output = Vec::new();
///     shared.edit(&b"abc"[..], &mut output).map(|_| output)
/// });
/// assert_eq!(edit.join().unwrap()?, b"bac");
/// # Ok::<(), exact_sed::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Editor {
    script: Arc<Script>,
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
            values: options.args[..].into(),
            ..Settings::new(options.dialect.behaviour(false), locale)
        };
        let script = script::parse(
            vec![Fragment::expression(script.as_ref(), options.extended)],
            &settings,
        )?;
        Ok(Self {
            script: Arc::new(script),
            settings: RunSettings {
                quiet: options.quiet,
                ..RunSettings::default()
            },
        })
    }

    /// Edits `input` into `output`, and returns the status that `q` or `Q` gave, or else 0.
    pub fn edit(&self, input: impl Read, output: impl Write) -> Result<u8, Error> {
        let operands = vec![Operand::Stream(Box::new(input), b"-".to_vec())];
        let program = Program::new(&self.script, false);
        let on_notice = &mut |_: crate::io::Notice<'_>| {};
        let streams = Streams::open(
            operands,
            Output::stream(output),
            &program,
            StreamSettings::default(),
            on_notice,
        )?;
        Ok(run::run(&program, self.settings, streams, Observers::default())?.status)
    }
}
