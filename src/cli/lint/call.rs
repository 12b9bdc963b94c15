//! Checks one call in a host file, whose arguments may have holes.

use super::reading::Reading;
use crate::audit::lint::{Code, Finding, Rules, Site, Spelling, Spot, Unknown};
use crate::calls::{Call, HOLE, Program, Word as ShellWord, looks_like_script};
use crate::cli::getopt::{Getopt, Word};
use crate::cli::{bsd_suffix, typed};
use crate::diagnostics::{Error, Failure, Fragment, Misuse, Origin};
use crate::script::{self, Settings};
use bre::Span;

/// All spans are of the host.
#[derive(Default)]
pub struct Checked {
    pub findings: Vec<Finding<Span>>,
    /// Whether some of its script could not be checked.
    pub is_skipped: bool,
    /// What it gives to `-f`, and how it reads that.
    pub script_files: Vec<(Vec<u8>, Reading)>,
}

/// The part of an argument from an offset on.
type Value<'v> = (&'v ShellWord, usize);

pub fn check(call: &Call, settings: &Settings, rules: Rules) -> Checked {
    /// What `-i` and `-l` mean depends on all the other arguments, so thousands would take long.
    const MOST_OPTIONS: usize = 256;
    let is_option = |word: &&ShellWord| matches!(word.bytes(), [b'-', letters @ ..] if !letters.starts_with(b"-") && !letters.starts_with(b"e"));
    let is_readable =
        call.is_readable && call.arguments.iter().filter(is_option).count() <= MOST_OPTIONS;
    let mut checked = Checked {
        is_skipped: !is_readable,
        findings: call
            .escaped_quotes
            .iter()
            .map(|&at| escaped_quote(at))
            .collect(),
        ..Checked::default()
    };
    if is_readable {
        check_arguments(call, settings, rules, &mut checked);
    }
    checked.findings.retain(|finding| rules.want(finding));
    checked
}

fn escaped_quote(at: usize) -> Finding<Span> {
    let words = r"`\'' ends the shell's string: a backslash escapes nothing inside single quotes";
    Finding::new(Code::EscapedQuote, at..at + 2, words, r"'\''")
}

fn check_arguments(call: &Call, settings: &Settings, rules: Rules, checked: &mut Checked) {
    let is_unknown = unknown_options(&call.arguments, settings);
    let known = call
        .arguments
        .iter()
        .zip(&is_unknown)
        .filter(|(_, is_unknown)| !**is_unknown);
    let words: Vec<_> = known.map(|(word, _)| word).collect();
    let arguments: Vec<_> = words.iter().map(|word| word.bytes().to_vec()).collect();
    let mut getopt = Getopt::new(settings.behaviour, true, &arguments);
    let outcome = getopt.read();
    // This is how a script finds out which sed it has.
    if (getopt.words.iter()).any(|word| word.is_option("version") || word.is_option("help")) {
        return;
    }
    let mut reading = Reading::of(&getopt.words);
    let is_script = |text: &[u8]| script::is_valid(text, reading.extended, settings);
    if let Err(error) = outcome.and(bsd_suffix::settle(&mut getopt, !call.is_open, is_script)) {
        checked.is_skipped = !is_sure_misuse(&error, call);
        let finding = Finding::new(Code::InvalidScript, call.span.clone(), error.message(), "");
        return checked
            .findings
            .extend((!checked.is_skipped).then_some(finding));
    }
    let (values, files) = script_of(&getopt, &words);
    let has_unknown_options = call.program == Program::WithOptions || is_unknown.contains(&true);
    let late_extended = reading.settings(settings).behaviour.late_extended_option;
    let fragment = |(number, &((word, start), extended)): (usize, &(Value<'_>, bool))| Fragment {
        origin: Origin::Expression(number + 1),
        text: word.bytes()[start..].to_vec(),
        extended: extended || late_extended && reading.extended,
    };
    let fragments: Vec<_> = values.iter().enumerate().map(fragment).collect();
    for &((word, start), extended) in &files {
        let mut of_file = reading.clone();
        of_file.extended &= extended || late_extended;
        of_file.unknown = Unknown {
            holes: false,
            commands: files.len() + values.len() > 1,
            options: has_unknown_options,
        };
        checked
            .script_files
            .push((word.bytes()[start..].to_vec(), of_file));
    }
    reading.unknown = Unknown {
        holes: true,
        commands: !files.is_empty() || values.is_empty(),
        options: has_unknown_options,
    };
    let mut options = typed::options(&getopt, |index, option| {
        Site::of_argument(index + 1, option)
    });
    // An unknown word after `-i` may be what makes it fit the system at hand.
    options
        .in_place
        .take_if(|option| has_unknown_options && option.spelling == Spelling::Bare);
    let outcome = reading.check(&fragments, &options, settings, rules);
    let is_all_holes = values
        .iter()
        .all(|((word, start), _)| word.bytes()[*start..].iter().all(|&byte| byte == HOLE));
    checked.is_skipped = !outcome.is_complete
        || files.is_empty()
            && is_all_holes
            && !fragments.iter().any(|fragment| fragment.text.is_empty());
    checked
        .findings
        .extend(outcome.findings.into_iter().map(|finding| {
            let span = match &finding.at.spot {
                Spot::Argument(number) => words[number - 1].span.clone(),
                Spot::Script(place) => match values[place.fragment].0 {
                    (word, _) if word.bytes().is_empty() => word.span.clone(),
                    (word, start) => word
                        .text
                        .origins(&(start + place.span.start..start + place.span.end)),
                },
            };
            finding.at(span)
        }));
}

/// An option can get its argument at run time, and a script can try out whether one exists.
fn is_sure_misuse(error: &Error, call: &Call) -> bool {
    match &*error.0 {
        Failure::Usage(
            Misuse::ShortOptionLacksArgument(_) | Misuse::LongOptionLacksArgument(_),
        ) => !call.is_open,
        Failure::Usage(
            Misuse::UnknownShortOption(_)
            | Misuse::UnknownLongOption(_)
            | Misuse::UnwantedArgument(_),
        ) => {
            call.arguments.len() > 1 && !call.arguments.iter().any(ShellWord::is_hole)
                || call.arguments.iter().any(looks_like_script)
        }
        _ => false,
    }
}

type Given<'v> = Vec<(Value<'v>, bool)>;

/// The fragments of the script, and the names of its files, each with whether `-E` applies to it.
fn script_of<'w>(getopt: &Getopt<'_>, words: &[&'w ShellWord]) -> (Given<'w>, Given<'w>) {
    let (mut fragments, mut files, mut operand, mut extended) =
        (Vec::new(), Vec::new(), None, false);
    for (word, place) in getopt.words.iter().zip(&getopt.places) {
        let argument = words[place.end - 1];
        match word {
            Word::Option {
                name: name @ ("expression" | "file"),
                value: Some(value),
            } => {
                let list = if *name == "file" {
                    &mut files
                } else {
                    &mut fragments
                };
                list.push(((argument, argument.bytes().len() - value.len()), extended));
            }
            Word::Operand(_) => operand = operand.or(Some((argument, 0))),
            _ => extended |= word.is_option("regexp-extended"),
        }
    }
    if fragments.is_empty() && files.is_empty() {
        fragments.extend(operand.map(|operand| (operand, extended)));
    }
    (fragments, files)
}

/// For each argument, whether it is likely to hold options that cannot be told.
fn unknown_options(words: &[ShellWord], settings: &Settings) -> Vec<bool> {
    let mut is_unknown: Vec<_> = words.iter().map(has_hole_among_letters).collect();
    let spelt = |(word, &is_unknown): (&ShellWord, &bool)| {
        if is_unknown { &[HOLE] } else { word.bytes() }.to_vec()
    };
    let arguments: Vec<_> = words.iter().zip(&is_unknown).map(spelt).collect();
    let mut getopt = Getopt::new(settings.behaviour, true, &arguments);
    // The caller meets any mistake again.
    let _ = getopt.read();
    let read = || getopt.words.iter().zip(&getopt.places);
    let operands = || {
        read()
            .filter(|(word, _)| matches!(word, Word::Operand(_)))
            .map(|(_, place)| place.start)
    };
    // The value of an option is none itself.
    (read().filter(|(_, place)| place.len() > 1))
        .for_each(|(_, place)| is_unknown[place.end - 1] = false);
    // A hole is taken for options if the script comes after it.
    let last_script_option = read()
        .filter(|(word, _)| word.is_script_option())
        .map(|(_, place)| place.start)
        .next_back();
    let script = last_script_option.or_else(|| {
        let is_told = |&index: &usize| {
            !is_unknown[index] && !words[index].is_hole() && !words[index].bytes().is_empty()
        };
        operands()
            .find(is_told)
            .filter(|&index| looks_like_script(&words[index]))
    });
    for index in operands().take_while(|&index| Some(index) < script) {
        is_unknown[index] |= words[index].is_hole();
    }
    is_unknown
}

/// As in `-$flags`, and unlike `-i$suffix` and `--file=$name`.
fn has_hole_among_letters(word: &ShellWord) -> bool {
    let Some(hole) = memchr::memchr(HOLE, word.bytes()) else {
        return false;
    };
    match &word.bytes()[..hole] {
        [b'-', b'-', name @ ..] => !name.contains(&b'='),
        [b'-', letters @ ..] => !letters.iter().any(|letter| b"efiIl".contains(letter)),
        _ => false,
    }
}
