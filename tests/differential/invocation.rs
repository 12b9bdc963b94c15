//! Turns a seed into a whole case: options, a script spread over arguments, and inputs.

use fastrand::Rng;

use crate::case::{Case, Fragment, Input, SedOption, Source};
use crate::choice::Choose;
use crate::regex::Syntax;
use crate::script::{self, Command, Style};
use crate::{input, mutation};

pub fn generate(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let mut case = Case {
        utf8: rng.bool(),
        posixly_correct: rng.percent(6),
        options: options(rng),
        ..Case::default()
    };
    let style = Style {
        syntax: if case.has(SedOption::Extended) {
            Syntax::Extended
        } else {
            Syntax::Basic
        },
        uses_files: rng.percent(20),
        portable: case.has(SedOption::Posix) && rng.percent(70),
    };
    let commands = script::generate(rng, style);
    case.fragments = spread(rng, &commands);
    add_inputs(rng, &mut case);
    if rng.percent(if style.uses_files { 5 } else { 25 }) {
        mutation::mutate(rng, &mut case);
    }
    case
}

fn options(rng: &mut Rng) -> Vec<SedOption> {
    let suffix = rng.pick(&["", "", ".bak", "old_*"]);
    let line_length = rng.pick(&[0, 1, 2, 5, 12]);
    let mut options: Vec<_> = [
        (25, SedOption::Quiet),
        (40, SedOption::Extended),
        (12, SedOption::Separate),
        (10, SedOption::NullData),
        (6, SedOption::Unbuffered),
        (10, SedOption::InPlace { suffix }),
        (6, SedOption::LineLength(line_length)),
        (8, SedOption::Posix),
    ]
    .into_iter()
    .filter_map(|(chance, option)| rng.percent(chance).then_some(option))
    .collect();
    rng.shuffle(&mut options);
    options
}

fn spread(rng: &mut Rng, commands: &[Command]) -> Vec<Fragment> {
    let split_chance = rng.pick(&[0, 0, 30, 70]);
    let mut groups: Vec<Vec<Vec<u8>>> = Vec::new();
    let mut pieces = Vec::new();
    for (index, command) in commands.iter().enumerate() {
        let mut text = command.text.as_str();
        // The text of `a`, `i` and `c` may go on in the next argument.
        if let Some(newline) = text.find("\\\n").map(|backslash| backslash + 1)
            && command.runs_to_line_end
            && rng.percent(split_chance)
        {
            pieces.push(text[..newline].into());
            groups.push(std::mem::take(&mut pieces));
            text = &text[newline + 1..];
        }
        match commands.get(index + 1) {
            Some(next) if !rng.percent(split_chance) => {
                pieces.push([text, separator(rng, command, next)].concat().into());
            }
            _ => {
                pieces.push(text.into());
                groups.push(std::mem::take(&mut pieces));
            }
        }
    }

    let is_whole = groups.len() == 1;
    let fragment = |mut pieces: Vec<Vec<u8>>| {
        let source = match rng.u8(..100) {
            0..20 => Source::File,
            20..70 if is_whole => Source::Operand,
            _ => Source::Expression,
        };
        if rng.percent(if source == Source::File { 80 } else { 3 }) {
            pieces.push("\n".into());
        }
        Fragment { source, pieces }
    };
    groups.into_iter().map(fragment).collect()
}

fn separator(rng: &mut Rng, before: &Command, after: &Command) -> &'static str {
    if before.runs_to_line_end {
        rng.pick(&["\n", "\n", "\n", "\n\n", "\n  "])
    } else if (before.text.ends_with('{') || after.text == "}") && rng.bool() {
        rng.pick(&["", " "])
    } else {
        rng.pick(&[";", ";", ";", "; ", " ;", ";;", "\n", "\n", "\n\t"])
    }
}

fn add_inputs(rng: &mut Rng, case: &mut Case) {
    let line_end = if case.has(SedOption::NullData) {
        b'\0'
    } else {
        b'\n'
    };
    let in_place = |option: &SedOption| matches!(option, SedOption::InPlace { .. });
    let operand_count = if case.options.iter().any(in_place) {
        rng.u8(1..=3)
    } else {
        rng.pick(&[0, 0, 0, 1, 1, 2, 2, 3])
    };
    for _ in 0..operand_count {
        case.inputs.push(match rng.u8(..100) {
            0..6 => Input::Missing,
            6..12 => Input::Stdin,
            _ => Input::File(input::generate(rng, line_end)),
        });
    }
    if case.inputs.is_empty() || case.inputs.contains(&Input::Stdin) {
        case.stdin = input::generate(rng, line_end);
    }
}
