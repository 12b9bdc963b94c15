//! The deliberate differences from GNU sed that a generated case can reach.
//!
//! Each has a row in `docs/compatibility.md`. Keep the predicates narrow: whatever one accepts is
//! no longer tested. POSIX group results need none, as `regex.rs` steers clear of them.

use crate::case::{Case, SedOption, Source, contains};
use crate::compare::Outcomes;
use crate::process::Ending;

type Predicate = fn(&Case, &Outcomes) -> bool;

const KNOWN_DIFFERENCES: &[(&str, Predicate)] = &[
    ("`s///i` is standard", ignore_case_flag_in_posix),
    ("minimal repetition is standard", minimal_repetition),
    ("BSD's `-i SUFFIX`", separate_in_place_suffix),
    ("`L` is an unknown command", removed_fill_command),
];

/// The name of the deliberate difference that accounts for these unequal outcomes, if one does.
pub fn explanation(case: &Case, outcomes: &Outcomes) -> Option<&'static str> {
    // No decision of ours is to hang or to panic.
    if matches!(
        outcomes.ours.ending,
        Ending::Crashed | Ending::RanAway | Ending::Status(101)
    ) {
        return None;
    }
    KNOWN_DIFFERENCES
        .iter()
        .find(|(_, applies)| applies(case, outcomes))
        .map(|&(name, _)| name)
}

fn ignore_case_flag_in_posix(case: &Case, outcomes: &Outcomes) -> bool {
    case.has(SedOption::Posix)
        && contains(&outcomes.gnu.stderr, "unknown option to `s'")
        && blamed_text(case, &outcomes.gnu.stderr).is_some_and(|text| text.contains(&b'i'))
}

fn minimal_repetition(case: &Case, _: &Outcomes) -> bool {
    let script = case.script();
    case.has(SedOption::Posix)
        && case.has(SedOption::Extended)
        && ["*?", "+?", "??", "}?"]
            .iter()
            .any(|operator| contains(&script, operator))
}

/// GNU sed still parses `L`, and fails only on reaching it.
fn removed_fill_command(_: &Case, outcomes: &Outcomes) -> bool {
    contains(&outcomes.ours.stderr, "unknown command: `L'")
}

/// `-i` followed by a script that is empty or starts with a dot, which reads as a backup suffix.
fn separate_in_place_suffix(case: &Case, _: &Outcomes) -> bool {
    case.options.last() == Some(&SedOption::InPlace { suffix: "" })
        && case.fragments.first().is_some_and(|fragment| {
            fragment.source == Source::Operand
                && matches!(fragment.text().first(), None | Some(b'.'))
        })
}

/// The script text that a diagnostic points at: one byte of an expression, or a line of a file.
fn blamed_text(case: &Case, stderr: &[u8]) -> Option<Vec<u8>> {
    let message = String::from_utf8_lossy(stderr);
    let place = message.strip_prefix("sed: ")?.split(':').next()?;
    let mut numbers = place
        .split(|character: char| !character.is_ascii_digit())
        .filter_map(|digits| digits.parse::<usize>().ok());
    let (fragment_number, position) = (numbers.next()?, numbers.next()?.checked_sub(1)?);
    if place.starts_with("file ") {
        let text = case.fragments.get(fragment_number)?.text();
        let line = text.split(|&byte| byte == b'\n').nth(position)?;
        Some(line.to_vec())
    } else {
        let expression = case
            .fragments
            .iter()
            .filter(|fragment| fragment.source != Source::File)
            .nth(fragment_number.checked_sub(1)?)?;
        Some(vec![*expression.text().get(position)?])
    }
}
