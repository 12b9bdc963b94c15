//! Generates a script with its input and settings, and runs it.

use crate::compile::Program;
use crate::diagnostics::{Error, Fragment};
use crate::dialect::Dialect;
use crate::io::{Notice, Operand, Output, StreamSettings, Streams};
use crate::run::settings::RunSettings;
use crate::run::start::{Observers, run};
use crate::script::{self, Settings};
use crate::text::Locale;
use bre::Charset;
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

pub const REGEXES: &[&str] = &[
    "a",
    "ab",
    "é",
    "a*",
    "^",
    "$",
    "^$",
    "^a",
    "b$",
    " *$",
    "^ *",
    "[ab]+",
    "[^a]",
    ".",
    r"\n",
    r"a\nb",
    "a|b$",
    "^ +|b+$",
    r"\<.",
    r"\b",
    r"(a|é)(.*)",
    r"(.)\1",
    r"\`a",
    r"b\'",
    r"\W",
    "(ab)*",
    "a.*b",
    "[^ ]*",
    "",
];
pub const REPLACEMENTS: &[&str] = &["", "X", "&&", "[&]", r"\n", r"\x00", r"\u&", "a", "é", "b "];
pub const FLAGS: &[&str] = &[
    "", "", "g", "g", "g", "2", "2g", "2gM", "3gM", "p", "gp", "gI", "gM", "M",
];
const ADDRESSES: &[&str] = &["1", "7", "12", "30", "$", "0~5", "3~9"];
const RANGE_ENDS: &[&str] = &["+3", "~8", "20", "9", "$"];
const COMMANDS: &[&str] = &[
    "d",
    "d",
    "p",
    "p",
    "b",
    "t",
    "T",
    "y/ab/ba/",
    "y/aé/éa/",
    r"y/a\n/\na/",
    "=",
    "n",
    "N",
    "h",
    "$G",
    "q",
    "a X\n",
    "c X\n",
    "$x",
    "H",
];
pub const IDIOMS: &[&str] = &[
    ":a;N;$!ba",
    ":a;$!{N;ba}",
    ":a;N;$bz;ba;:z;=",
    "H;$!d;x",
    "1h;1!H;${x;=}",
    "/./{H;$!d};x",
];
pub const PIECES: &[&[u8]] = &[
    b"a",
    b"b",
    b"ab",
    b" ",
    "é".as_bytes(),
    b"A",
    b"\xC3",
    b"\n",
    b"\0",
    b"xyz",
    b"------------",
];

fn below(random: &mut Gen, bound: usize) -> usize {
    *random
        .choose(&(0..bound).collect::<Vec<_>>())
        .expect("a bound above zero")
}

pub fn pick<T: Copy>(random: &mut Gen, from: &[T]) -> T {
    from[below(random, from.len())]
}

pub fn check(cases: u64, property: impl Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(20, 1))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(property);
}

#[derive(Clone, Debug)]
pub struct Run {
    pub script: String,
    pub files: Vec<Vec<u8>>,
    pub dialect: Dialect,
    pub delimiter: u8,
    pub utf8: bool,
    pub quiet: bool,
    pub separate: bool,
    pub block_size: usize,
}

fn address(random: &mut Gen) -> String {
    if bool::arbitrary(random) {
        pick(random, ADDRESSES).to_owned()
    } else {
        format!("/{}/", pick(random, REGEXES))
    }
}

fn command(random: &mut Gen) -> String {
    if below(random, 5) == 0 {
        return format!(
            "/{}/{}",
            pick(random, REGEXES),
            pick(random, &["d", "!d", "p", "!p"])
        );
    }
    if below(random, 8) == 0 {
        let mut edit = || {
            format!(
                "s/{}/{}/{}",
                pick(random, REGEXES),
                pick(random, REPLACEMENTS),
                pick(random, FLAGS)
            )
        };
        let edits = [edit(), edit()];
        let body = match below(random, 3) {
            0 => format!("{{{};y/ab/ba/;{}\n}}", edits[0], edits[1]),
            _ => edits[0].clone(),
        };
        return format!(
            "/{}/{}{body}",
            pick(random, REGEXES),
            pick(random, &["", "", "!"])
        );
    }
    let selector = match below(random, 8) {
        0 | 1 => address(random),
        2 => format!("{},{}", address(random), address(random)),
        3 => format!("{},{}", address(random), pick(random, RANGE_ENDS)),
        _ => String::new(),
    };
    let negation = if !selector.is_empty() && below(random, 3) == 0 {
        "!"
    } else {
        ""
    };
    let action = match below(random, 8) {
        0 => format!("{{{};{}\n}}", command(random), command(random)),
        1..4 => pick(random, COMMANDS).to_owned(),
        _ => format!(
            "s/{}/{}/{}",
            pick(random, REGEXES),
            pick(random, REPLACEMENTS),
            pick(random, FLAGS)
        ),
    };
    // Some commands have an address of their own, and `q` takes no range.
    if action.starts_with(['$', 'q']) {
        return format!("{selector}{negation}{{{action}\n}}");
    }
    format!("{selector}{negation}{action}")
}

impl Arbitrary for Run {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut commands: Vec<_> = (0..below(random, 4)).map(|_| command(random)).collect();
        if below(random, 5) == 0 {
            commands.insert(
                below(random, commands.len() + 1),
                pick(random, IDIOMS).to_owned(),
            );
        }
        // Among other commands, `D` could start its cycle again for ever.
        if below(random, 20) == 0 {
            commands = vec![pick(random, &["$!N;s/a/X/;P;D", "$!N;P;D", "N;N;P;D"]).to_owned()];
        }
        let delimiter = pick(random, b"\n\n\n\0");
        let file = |random: &mut Gen| {
            let mut text = Vec::new();
            for _ in 0..below(random, 80) {
                (0..below(random, 5)).for_each(|_| text.extend(pick(random, PIECES)));
                text.push(delimiter);
            }
            text.truncate(text.len().saturating_sub(below(random, 2)));
            text
        };
        Self {
            // The empty regex can have no flags.
            script: (commands.join("\n").split_inclusive(['\n', ';']))
                .map(|command| match command.split_once("s//") {
                    Some((before, rest)) => format!("{before}s//{}", rest.replace(['I', 'M'], "")),
                    None => command.to_owned(),
                })
                .collect(),
            files: (0..=below(random, 3)).map(|_| file(random)).collect(),
            dialect: Dialect::Gnu,
            delimiter,
            utf8: bool::arbitrary(random),
            quiet: below(random, 3) == 0,
            separate: below(random, 3) == 0,
            block_size: pick(random, &[1, 2, 3, 7, 16, 33, 64, 100, 4096]),
        }
    }
}

pub fn settings(utf8: bool) -> Settings {
    Settings::new(
        Dialect::Gnu.behaviour(false),
        Locale::new(if utf8 {
            Charset::utf8()
        } else {
            Charset::bytes()
        }),
    )
}

pub type Outcome = (Result<u8, String>, Vec<u8>);

impl Run {
    pub fn outcome(&self, takes_shortcuts: bool, block_size: usize) -> Outcome {
        let operands = self
            .files
            .iter()
            .map(|file| Operand::Stream(Box::new(&file[..]), b"-".to_vec()));
        let settings = RunSettings {
            takes_shortcuts,
            ..RunSettings::default()
        };
        self.outcome_of(operands.collect(), settings, self.streams(block_size))
    }

    pub fn streams(&self, block_size: usize) -> StreamSettings {
        StreamSettings {
            separate: self.separate,
            block_size,
            ..StreamSettings::default()
        }
    }

    pub fn outcome_of(
        &self,
        operands: Vec<Operand<'_>>,
        run_settings: RunSettings,
        stream_settings: StreamSettings,
    ) -> Outcome {
        let mut output = Vec::new();
        let settings = Settings {
            behaviour: self.dialect.behaviour(false),
            delimiter: self.delimiter,
            ..settings(self.utf8)
        };
        let fragments = vec![Fragment::expression(self.script.as_bytes(), true)];
        let script = script::parse(fragments, &settings)
            .unwrap_or_else(|error| panic!("{:?} is no script: {error}", self.script));
        let status = (|| {
            let program = Program::new(&script, false);
            let on_notice = &mut |_: Notice<'_>| {};
            let streams = Streams::open(
                operands,
                Output::stream(&mut output),
                &program,
                stream_settings,
                on_notice,
            )?;
            let settings = RunSettings {
                quiet: self.quiet,
                ..run_settings
            };
            Ok(run(&program, settings, streams, Observers::default())?.status)
        })();
        (status.map_err(|error: Error| error.to_string()), output)
    }
}
