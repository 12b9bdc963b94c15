//! Checks one call in a host file, whose arguments may have holes.

use super::arguments::{self, Given};
use super::reading::Reading;
use crate::audit::lint::{Code, Finding, Rules, Site, Spelling, Spot, Unknown};
use crate::calls::{Call, HOLE, Program, Word as ShellWord, looks_like_script};
use crate::cli::getopt::Getopt;
use crate::cli::{bsd_suffix, typed};
use crate::diagnostics::{Error, Failure, Fragment, Misuse, Origin, Place};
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

pub fn check(call: &Call, settings: &Settings, rules: Rules) -> Checked {
    /// What `-i` and `-l` mean depends on all the other arguments, so thousands would take long.
    const MOST_OPTIONS: usize = 256;
    let is_option =
        |word: &&ShellWord| matches!(word.bytes(), [b'-', letter, ..] if !b"-e".contains(letter));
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
    let is_unknown = arguments::unknown_options(&call.arguments, settings);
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
    let parts = arguments::parts(&getopt, &words);
    let has_unknown_options = call.program == Program::WithOptions || is_unknown.contains(&true);
    let late_extended =
        reading.extended && reading.settings(settings).behaviour.late_extended_option;
    for file in &parts.files {
        let mut of_file = reading.clone();
        of_file.extended = file.extended || late_extended;
        of_file.unknown = Unknown {
            holes: false,
            commands: parts.may_go_on || parts.files.len() + parts.fragments.len() > 1,
            options: has_unknown_options,
        };
        checked.script_files.push((file.bytes().to_vec(), of_file));
    }
    reading.unknown = Unknown {
        holes: true,
        commands: parts.may_go_on || !parts.files.is_empty() || parts.fragments.is_empty(),
        options: has_unknown_options,
    };
    let fragment = |(index, given): (usize, &Given<'_>)| Fragment {
        origin: Origin::Expression(index + 1),
        text: given.bytes().to_vec(),
        extended: given.extended || late_extended,
    };
    let fragments: Vec<_> = parts.fragments.iter().enumerate().map(fragment).collect();
    let mut options = typed::options(&getopt, |index, option| {
        Site::of_argument(index + 1, option)
    });
    // An unknown word after `-i` may be what makes it fit the system at hand.
    (options.in_place).take_if(|option| has_unknown_options && option.spelling == Spelling::Bare);
    let outcome = reading.check(&fragments, &options, settings, rules);
    // Then the variable before it was the script after all, and this is a file.
    let is_path = parts.is_operand
        && has_unknown_options
        && !outcome.is_valid
        && fragments[0].text.starts_with(b"/");
    let is_hole = |given: &Given<'_>| {
        !given.bytes().is_empty() && given.bytes().iter().all(|&byte| byte == HOLE)
    };
    checked.is_skipped = is_path
        || !outcome.is_complete
        || parts.files.is_empty() && parts.fragments.iter().all(is_hole);
    for finding in outcome.findings.into_iter().filter(|_| !is_path) {
        let span = match &finding.at.spot {
            Spot::Argument(number) => words[number - 1].span.clone(),
            Spot::Script(Place { fragment, span }) => match parts.fragments[*fragment] {
                Given { word, .. } if word.bytes().is_empty() => word.span.clone(),
                Given { word, start, .. } => {
                    word.text.origins(&(start + span.start..start + span.end))
                }
            },
        };
        checked.findings.push(finding.at(span));
    }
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
