//! The deliberate differences from GNU sed that a generated case can reach.
//!
//! Each has a row in `docs/compatibility.md`. Keep the predicates narrow: whatever one accepts is
//! no longer tested. POSIX group results need none, as `regex.rs` steers clear of them.

use crate::case::{Case, SedOption, Source, WRITTEN_FILES, contains};
use crate::scratch::{Ending, Outcome, Outcomes};

/// Runs our sed on some other case.
type Rerun<'r> = &'r dyn Fn(&Case) -> Outcome;
type Predicate = fn(&Case, &Outcomes) -> bool;
type ShrunkPredicate = fn(&Case, &Outcomes, Rerun) -> bool;

const KNOWN_DIFFERENCES: &[(&str, Predicate)] = &[
    ("`s///i` is standard", ignore_case_flag_in_posix),
    ("minimal repetition is standard", minimal_repetition),
    ("`--posix` accepts all of POSIX", standard_script_in_posix),
    (
        "an ERE's `{` that starts no interval is literal",
        literal_brace,
    ),
    (
        "a replacement goes on in the next `-e`",
        continued_replacement,
    ),
    ("BSD's `-i SUFFIX`", separate_in_place_suffix),
    ("`L` is an unknown command", removed_fill_command),
    (
        "a doubtful script file, or `-n -i` with no `p`, gets a warning",
        only_a_warning,
    ),
    ("a bad script creates no file", no_file_from_bad_script),
    ("case conversion keeps other bytes", high_byte_conversion),
    (
        "an unfinished text has its escapes converted",
        unfinished_text,
    ),
    ("valid bracket expressions are accepted", valid_bracket),
    ("a bad interval is a bad script", escaped_comma_in_interval),
    (
        "a bad class name may be refused in other words",
        bad_class_name,
    ),
];

/// These are too wide for a case as generated. They judge it once all else has been cut away.
const KNOWN_WHEN_SHRUNK: &[(&str, ShrunkPredicate)] = &[
    ("an empty match never splits a character", split_character),
    (
        "`l` shows what is printable under `--posix`",
        printable_in_listing,
    ),
    ("`y` matches whole characters", partial_character_in_y),
    (
        "`\\B` after a repetition holds only inside words",
        non_edge_after_star,
    ),
    (
        "escapes are converted again after `[.]`",
        escape_after_bracket,
    ),
    ("case conversion goes on past a NUL", conversion_after_nul),
    (
        "`F` names the file of the current line",
        name_after_look_ahead,
    ),
    ("`0r` starts on a new line", prepend_after_unfinished_line),
    ("ignoring case adds only other cases", caseless_letter),
    (
        "with `-z` and `M`, `[^a]` matches no NUL",
        nul_in_multi_line_address,
    ),
    (
        "`[a-Z]` with `I` matches letters",
        range_reversed_but_for_case,
    ),
    (
        "anchors ignore a newline without `M`",
        anchor_beside_newline,
    ),
];

pub fn explanation_when_shrunk(
    case: &Case,
    outcomes: &Outcomes,
    run_ours: Rerun,
) -> Option<&'static str> {
    let mut known = KNOWN_WHEN_SHRUNK
        .iter()
        .filter(|_| outcomes.ours.ending == outcomes.gnu.ending);
    known
        .find(|(_, applies)| applies(case, outcomes, run_ours))
        .map(|&(name, _)| name)
}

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

/// GNU's `--posix` refuses these, though the standard has them.
fn standard_script_in_posix(case: &Case, Outcomes { gnu, ours }: &Outcomes) -> bool {
    let blames = |words, byte| {
        contains(&gnu.stderr, words)
            && blamed_text(case, &gnu.stderr).is_some_and(|text| text.contains(&byte))
    };
    case.has(SedOption::Posix)
        && gnu.stderr != ours.stderr
        && (blames("command only uses one address", b'l')
            || contains(&gnu.stderr, "not a single-byte character")
            || blames("incomplete command", b'\\')
            || blames("multiple `g' options", b'g')
            || blames("multiple `p' options", b'p'))
}

fn literal_brace(case: &Case, Outcomes { gnu, ours }: &Outcomes) -> bool {
    let script = case.script();
    let starts_no_interval = |pair: &[u8]| pair[0] == b'{' && !b"0123456789,".contains(&pair[1]);
    let complaints = [
        "Invalid preceding",
        r"Unmatched \{",
        r"nvalid content of \{",
    ];
    case.has(SedOption::Extended)
        // The comma may be the delimiter.
        && (script.windows(2).any(starts_no_interval) || mentions(case, &["s,", r"\,"]) && mentions(case, &["{,"]))
        && complaints.iter().any(|words| contains(&gnu.stderr, words))
        && gnu.stderr != ours.stderr
}

fn continued_replacement(case: &Case, Outcomes { gnu, ours }: &Outcomes) -> bool {
    let mut earlier = case.fragments.iter().rev().skip(1);
    contains(&gnu.stderr, "unterminated `s' command")
        && gnu.stderr != ours.stderr
        && earlier.any(|fragment| fragment.text().ends_with(b"\\"))
}

/// GNU sed lists each byte of a character in octal, as we do in the C locale.
fn printable_in_listing(case: &Case, Outcomes { gnu, .. }: &Outcomes, run_ours: Rerun) -> bool {
    let in_bytes = Case {
        utf8: false,
        ..case.clone()
    };
    case.utf8 && case.has(SedOption::Posix) && mentions(case, &["l"]) && run_ours(&in_bytes) == *gnu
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

fn only_a_warning(_: &Case, Outcomes { gnu, ours }: &Outcomes) -> bool {
    let lines = ours.stderr.split_inclusive(|&byte| byte == b'\n');
    let stderr = lines
        .filter(|line| !contains(line, ": warning: "))
        .flatten()
        .copied()
        .collect();
    *gnu == Outcome {
        stderr,
        ..ours.clone()
    }
}

fn no_file_from_bad_script(_: &Case, Outcomes { gnu, ours }: &Outcomes) -> bool {
    let mut without_new_files = gnu.clone();
    without_new_files
        .files
        .retain(|name, _| !WRITTEN_FILES.iter().any(|written| name == written));
    gnu.ending != Ending::Status(0) && without_new_files == *ours
}

/// In the C locale GNU sed turns every byte above 127 into 0xFF.
fn high_byte_conversion(case: &Case, Outcomes { gnu, ours }: &Outcomes) -> bool {
    let count = |outcome| occurrences(outcome, b"\xFF") + occurrences(outcome, b"377");
    !case.utf8 && mentions(case, &[r"\U", r"\L", r"\u", r"\l"]) && count(gnu) > count(ours)
}

/// After an empty match GNU sed moves on by one byte, even inside a character. So it gives what we
/// give in the C locale, or else breaks a character that we keep.
fn split_character(case: &Case, Outcomes { gnu, ours }: &Outcomes, run_ours: Rerun) -> bool {
    let is_valid = |outcome| texts(outcome).all(|text| str::from_utf8(text).is_ok());
    let is_broken = case
        .stdin
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .any(|c| {
            let count = |outcome| occurrences(outcome, c.to_string().as_bytes());
            !c.is_ascii() && count(gnu) < count(ours) && gnu.stdout.len() > ours.stdout.len()
        });
    let in_bytes = Case {
        utf8: false,
        ..case.clone()
    };
    case.utf8
        && mentions(case, &["s"])
        && (is_valid(ours) && !is_valid(gnu) || is_broken || run_ours(&in_bytes) == *gnu)
}

/// GNU sed's `y` takes a stray byte for any character that starts with it.
fn partial_character_in_y(case: &Case, _: &Outcomes, _: Rerun) -> bool {
    let script = case.script();
    let mut texts = case
        .files()
        .into_iter()
        .map(|(_, text)| text)
        .chain([case.stdin.clone(), script.clone()]);
    case.utf8
        && mentions(case, &["y"])
        && !script.is_ascii()
        && texts.any(|text| str::from_utf8(&text).is_err())
}

/// GNU sed leaves the escapes alone in a text that the script ends inside of.
fn unfinished_text(case: &Case, _: &Outcomes) -> bool {
    case.script().ends_with(b"\\")
}

/// Inside a pattern, GNU sed lets `$` match before a newline that the pattern goes on to match,
/// and `^` after one. Those never come first or last in the regex.
fn anchor_beside_newline(case: &Case, _: &Outcomes, _: Rerun) -> bool {
    let script = case.script();
    let is_inner_anchor = |pair: &[u8]| match *pair {
        [b'$', next] => b".[\\()|".contains(&next),
        [before, b'^'] => b".]nsW()|*+".contains(&before),
        _ => false,
    };
    let can_hold_newline =
        case.has(SedOption::NullData) || mentions(case, &["G", "H", "N", r"\n", "\\\n"]);
    can_hold_newline && script.windows(2).any(is_inner_anchor)
}

/// GNU sed misses the end of `[[...]]`, and with `I` it puts a range's ends in upper case.
fn valid_bracket(case: &Case, outcomes: &Outcomes) -> bool {
    let says = |words| contains(&outcomes.gnu.stderr, words);
    says("unterminated") && mentions(case, &["..]", "::]", "==]"])
        || says("Invalid range end")
            && mentions(case, &["I", "i"])
            && outcomes.ours.stderr != outcomes.gnu.stderr
}

/// GNU sed reports `\{\,\}` from a second parser, without a position.
fn escaped_comma_in_interval(_: &Case, outcomes: &Outcomes) -> bool {
    contains(&outcomes.gnu.stderr, "sed: invalid content of")
        && outcomes.ours.ending == Ending::Status(1)
}

/// The two meet different faults first, as in `[[:c:[]]` and `a\{\,\}[[:t:]]`.
fn bad_class_name(case: &Case, Outcomes { gnu, ours }: &Outcomes) -> bool {
    let says = |outcome: &Outcome, words: &[&str]| {
        words.iter().any(|words| contains(&outcome.stderr, words))
    };
    let (of_name, others) = (
        ["class name", "Unmatched ["],
        ["unterminated", "Invalid content"],
    );
    let is_so =
        |first, second| says(first, &of_name) && (says(second, &others) || says(second, &of_name));
    mentions(case, &["[:"]) && ours.ending == gnu.ending && (is_so(gnu, ours) || is_so(ours, gnu))
}

/// GNU sed tries an address with another matcher than `s`, which lets `[^a]` match that NUL.
fn nul_in_multi_line_address(case: &Case, _: &Outcomes, _: Rerun) -> bool {
    case.has(SedOption::NullData) && mentions(case, &["[^"]) && mentions(case, &["/M"])
}

/// GNU sed accepts a range that only `I` makes valid, and then takes it for empty.
fn range_reversed_but_for_case(case: &Case, _: &Outcomes, _: Rerun) -> bool {
    let is_reversed =
        |range: &[u8]| matches!(*range, [first @ b'a'..=b'z', b'-', last] if last < first);
    case.script().windows(3).any(is_reversed) && mentions(case, &["I"])
}

fn conversion_after_nul(case: &Case, Outcomes { gnu, ours }: &Outcomes, _: Rerun) -> bool {
    let has_nul = |outcome| occurrences(outcome, b"\0") + occurrences(outcome, br"\000") > 0;
    case.utf8 && mentions(case, &[r"\U", r"\L", r"\u", r"\l"]) && (has_nul(gnu) || has_nul(ours))
}

/// Once GNU sed has looked ahead for the last line, it names the next file.
fn name_after_look_ahead(case: &Case, _: &Outcomes, _: Rerun) -> bool {
    case.inputs.len() > 1 && mentions(case, &["F"]) && mentions(case, &["$"])
}

fn prepend_after_unfinished_line(case: &Case, Outcomes { gnu, ours }: &Outcomes, _: Rerun) -> bool {
    let without_ends = |outcome| {
        texts(outcome)
            .flatten()
            .filter(|byte| !b"\n\0".contains(byte))
            .collect::<Vec<_>>()
    };
    mentions(case, &["0r", "0 r"]) && without_ends(gnu) == without_ends(ours)
}

/// With `I`, GNU sed reads both classes as `alpha`, which holds letters that have no case.
fn caseless_letter(case: &Case, _: &Outcomes, _: Rerun) -> bool {
    case.utf8 && mentions(case, &["[:upper:]", "[:lower:]"]) && mentions(case, &["I", "i"])
}

/// GNU sed lets `x*\B` match the empty string at the end of a word.
fn non_edge_after_star(case: &Case, _: &Outcomes, _: Rerun) -> bool {
    mentions(case, &[r"*\B"])
}

/// Where escapes are off inside brackets, GNU sed misses the end of one that starts like a class.
fn escape_after_bracket(case: &Case, _: &Outcomes, _: Rerun) -> bool {
    (case.posixly_correct || case.has(SedOption::Posix))
        && mentions(case, &["[.]", "[:]", "[=]"])
        && mentions(case, &["\\"])
}

fn mentions(case: &Case, spellings: &[&str]) -> bool {
    let script = case.script();
    spellings.iter().any(|spelling| contains(&script, spelling))
}

fn occurrences(outcome: &Outcome, wanted: &[u8]) -> usize {
    texts(outcome)
        .flat_map(|text| text.windows(wanted.len()))
        .filter(|window| *window == wanted)
        .count()
}

fn texts(outcome: &Outcome) -> impl Iterator<Item = &Vec<u8>> {
    outcome
        .files
        .values()
        .chain([&outcome.stdout, &outcome.stderr])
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
