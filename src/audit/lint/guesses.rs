//! Checks a script of which some parts are only known at run time.
//!
//! The real parser reads it, with a guess in the place of each hole. Where that fails, other guesses
//! are tried, and a command that none of them mends is left out. The failure is only reported if no
//! likely value could have caused it.

use super::check::{Guessed, Rules, Subject, judge};
use super::code::Code;
use super::finding::Finding;
use super::holes::Holes;
use super::site::{Site, Spot};
use crate::calls::HOLE;
use crate::diagnostics::{Error, Failure, Fault, Fragment, Origin, Place, Result};
use crate::script::Script;
use bre::Span;

/// A digit can be text, an address, a count, a flag, a label and a delimiter.
const USUAL_GUESS: &[u8] = b"1";
/// For a hole that stands alone, which must be a whole command.
const COMMAND_GUESS: &[u8] = b"x";
const OTHER_GUESSES: [&[u8]; 17] = [
    b"",
    b"x",
    b"\n",
    b"255",
    b"\x01",
    b"[",
    b"]",
    br"\(",
    br"\)",
    b"(",
    b")",
    br"1\}",
    b"s",
    b"s/1",
    b"s/1/1",
    br"\(\)\(\)\(\)\(\)\(\)\(\)\(\)\(\)\(1\)",
    b"(1)(1)(1)(1)(1)(1)(1)(1)(1)",
];
/// Of the holes in a faulty command, so many at each end are tried singly.
const MOST_TRIED: usize = 2;
/// A script is parsed no more often than this, and a long one less often, which keeps the time linear.
const MOST_PARSES: usize = 400;
const MOST_BYTES_PARSED: usize = 1 << 20;

/// What is only known at run time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unknown {
    /// The byte [`HOLE`] in the script stands for any text.
    pub holes: bool,
    /// The script has more fragments.
    pub commands: bool,
    /// There are more options, such as `-E`.
    pub options: bool,
}

pub struct Outcome {
    /// Their spots are in the fragments as they were given.
    pub findings: Vec<Finding<Site>>,
    pub is_valid: bool,
    /// False if some of the script had to be left out.
    pub is_complete: bool,
}

pub fn check_in_part(subject: &Subject<'_>, unknown: Unknown, rules: Rules) -> Outcome {
    let as_given = Draft::new(subject, unknown).check(rules);
    if !unknown.options || subject.fragments.iter().all(|fragment| fragment.extended) {
        return as_given;
    }
    let mut fragments = subject.fragments.to_vec();
    fragments
        .iter_mut()
        .for_each(|fragment| fragment.extended = true);
    let subject = Subject {
        fragments: &fragments,
        ..subject.clone()
    };
    let as_extended = Draft::new(&subject, unknown).check(rules);
    match (as_given.is_valid, as_extended.is_valid) {
        (false, true) => as_extended,
        (true, true) => common(as_given, &as_extended),
        (_, false) => as_given,
    }
}

/// Only what holds whichever way the regexes are read.
fn common(mut one: Outcome, other: &Outcome) -> Outcome {
    let key = |finding: &Finding<Site>| match &finding.at.spot {
        Spot::Argument(number) => (finding.code as u32, None, *number),
        Spot::Script(place) => (finding.code as u32, Some(place.fragment), place.span.start),
    };
    let mut keys: Vec<_> = other.findings.iter().map(key).collect();
    keys.sort_unstable();
    (one.findings).retain(|finding| keys.binary_search(&key(finding)).is_ok());
    one
}

struct Hole {
    fragment: usize,
    at: usize,
    guess: Vec<u8>,
}

/// The script as it is being mended.
struct Draft<'d> {
    subject: &'d Subject<'d>,
    unknown: Unknown,
    /// The given fragments with what has been left out blanked, and then some that end blocks and
    /// define labels.
    fragments: Vec<Fragment>,
    holes: Vec<Hole>,
    parses_left: usize,
    /// The last fragment of which a command has been left out. How it goes on is anyone's guess.
    doubted: Option<usize>,
}

/// A draft with its guesses in place.
struct Attempt {
    fragments: Vec<Fragment>,
    /// One for each hole.
    places: Vec<Place>,
    parsed: Result<Script>,
}

/// What is wrong, the span that is marked, and what had been read of the command.
fn fault_of(error: &Error) -> Option<(&Fault, &Span, &Place)> {
    match &*error.0 {
        Failure::Script {
            fault, location, ..
        } => Some((fault, &location.position.span, &location.command)),
        _ => None,
    }
}

/// Whether a fault lies in how the commands fit together, and so could be mended from afar.
fn is_of_structure(fault: &Fault) -> bool {
    matches!(
        fault,
        Fault::UnknownLabel(_) | Fault::UnmatchedBlockStart | Fault::UnexpectedBlockEnd
    )
}

impl<'d> Draft<'d> {
    fn new(subject: &'d Subject<'d>, unknown: Unknown) -> Self {
        let mut holes = Vec::new();
        for (fragment, Fragment { text, .. }) in subject.fragments.iter().enumerate() {
            for at in memchr::memchr_iter(HOLE, text).filter(|_| unknown.holes) {
                let is_sign = |byte: &&u8| !b" \t".contains(byte);
                let stands_alone = text[..at]
                    .iter()
                    .rfind(is_sign)
                    .is_none_or(|byte| b";\n{".contains(byte))
                    && text[at + 1..]
                        .iter()
                        .find(is_sign)
                        .is_none_or(|byte| b";\n".contains(byte));
                let guess = if stands_alone {
                    COMMAND_GUESS
                } else {
                    USUAL_GUESS
                }
                .to_vec();
                holes.push(Hole {
                    fragment,
                    at,
                    guess,
                });
            }
        }
        let length: usize = subject
            .fragments
            .iter()
            .map(|fragment| fragment.text.len() + 1)
            .sum();
        Self {
            subject,
            unknown,
            fragments: subject.fragments.to_vec(),
            holes,
            parses_left: (MOST_BYTES_PARSED / length.max(1)).clamp(8, MOST_PARSES),
            doubted: None,
        }
    }

    fn attempt(&mut self) -> Attempt {
        self.parses_left = self.parses_left.saturating_sub(1);
        let (mut holes, mut places) = (self.holes.iter().peekable(), Vec::new());
        let fill = |(index, fragment): (usize, &Fragment)| {
            let (mut text, mut copied) = (Vec::with_capacity(fragment.text.len()), 0);
            while let Some(hole) = holes.next_if(|hole| hole.fragment == index) {
                text.extend_from_slice(&fragment.text[copied..hole.at]);
                let span = text.len()..text.len() + hole.guess.len();
                places.push(Place {
                    fragment: index,
                    span,
                });
                text.extend_from_slice(&hole.guess);
                copied = hole.at + 1;
            }
            text.extend_from_slice(&fragment.text[copied..]);
            Fragment {
                text,
                origin: fragment.origin.clone(),
                extended: fragment.extended,
            }
        };
        let fragments: Vec<_> = self.fragments.iter().enumerate().map(fill).collect();
        let subject = Subject {
            fragments: &fragments,
            ..self.subject.clone()
        };
        Attempt {
            parsed: subject.parse(),
            fragments,
            places,
        }
    }

    /// The offset in a given fragment of one in an attempt's.
    fn given(&self, places: &[Place], fragment: usize, offset: usize) -> usize {
        let before = places
            .partition_point(|place| (place.fragment, place.span.start) <= (fragment, offset));
        match before
            .checked_sub(1)
            .filter(|&last| places[last].fragment == fragment)
        {
            Some(last) => self.holes[last].at + (offset + 1).saturating_sub(places[last].span.end),
            None => offset,
        }
    }

    fn check(mut self, rules: Rules) -> Outcome {
        let has_more = self.unknown.commands || self.unknown.options;
        // The first attempt whose blocks or labels did not fit.
        let mut unfitting = None;
        let mut attempt = self.attempt();
        while let Err(error) = &attempt.parsed
            && let Some((fault, marked, command)) = fault_of(error)
            && (has_more || !self.holes.is_empty())
        {
            if self.parses_left == 0 || command.fragment >= self.subject.fragments.len() {
                return self.give_up(rules);
            } else if is_of_structure(fault) {
                self.fit(
                    fault,
                    self.given(&attempt.places, command.fragment, marked.start),
                    command.fragment,
                );
                let failed = std::mem::replace(&mut attempt, self.attempt());
                unfitting.get_or_insert(failed);
                continue;
            }
            let key = |place: &Place| (place.fragment, place.span.start);
            let suspects = attempt
                .places
                .partition_point(|place| key(place) < key(command))
                ..attempt
                    .places
                    .partition_point(|place| key(place) <= (command.fragment, command.span.end));
            let text = &attempt.fragments[command.fragment].text;
            attempt = match self.guess_again(suspects.clone(), &text[command.span.clone()]) {
                Some(better) => better,
                None if self.doubted != Some(command.fragment)
                    && self.parses_left > 0
                    && is_certain(
                        fault,
                        marked,
                        &text[command.span.clone()],
                        command.span.start,
                        &attempt.places[suspects],
                    ) =>
                {
                    break;
                }
                None => {
                    self.leave_out(
                        command.fragment,
                        self.given(&attempt.places, command.fragment, command.span.start),
                    );
                    self.attempt()
                }
            };
        }
        let is_part = has_more || self.doubted.is_some();
        if let (Ok(script), Some(failed)) = (&attempt.parsed, unfitting)
            && !is_part
            && !Holes::new(script, &attempt.fragments, &attempt.places).may_be_commands
            && failed.places == attempt.places
        {
            attempt = failed;
        }
        self.outcome(attempt, is_part, rules)
    }

    /// Makes a block or a jump whole.
    fn fit(&mut self, fault: &Fault, at: usize, fragment: usize) {
        let text = match fault {
            Fault::UnknownLabel(label) => [b":", &label[..]].concat(),
            Fault::UnmatchedBlockStart => b"}".to_vec(),
            _ => return self.fragments[fragment].text[at] = b';',
        };
        self.fragments.push(Fragment {
            origin: Origin::Expression(self.fragments.len() + 1),
            text,
            extended: false,
        });
    }

    /// An attempt that gets past a command, with other guesses for these of its holes.
    fn guess_again(&mut self, suspects: Span, command: &[u8]) -> Option<Attempt> {
        let is_at_an_end = |&index: &usize| {
            index < suspects.start + MOST_TRIED || index + MOST_TRIED >= suspects.end
        };
        let singly = suspects
            .clone()
            .rev()
            .filter(is_at_an_end)
            .map(|index| index..index + 1);
        // A hole can be several parts of a command, with their delimiters.
        let delimiters = (command
            .array_windows()
            .filter(|[letter, _]| b"sy\\".contains(letter))
            .map(|pair| pair[1]))
        .find(|sign| sign.is_ascii_punctuation() && *sign != b'/');
        let parts = [b'/'].into_iter().chain(delimiters).flat_map(|sign| {
            [
                vec![b'1', sign],
                vec![b'1', sign, b'1'],
                vec![b'1', sign, b'1', sign],
            ]
        });
        let guesses: Vec<_> = OTHER_GUESSES
            .map(<[u8]>::to_vec)
            .into_iter()
            .chain(parts)
            .collect();
        for changed in singly.chain(Some(suspects.clone()).filter(|all| all.len() > 1)) {
            let earlier: Vec<_> = self.holes[changed.clone()]
                .iter()
                .map(|hole| hole.guess.clone())
                .collect();
            for guess in guesses.iter().take(self.parses_left) {
                (self.holes[changed.clone()].iter_mut())
                    .for_each(|hole| hole.guess.clone_from(guess));
                let attempt = self.attempt();
                let last = &attempt.places[suspects.end - 1];
                let is_past = |(fault, _, command): (&Fault, _, &Place)| {
                    is_of_structure(fault) && !matches!(fault, Fault::UnknownLabel(_))
                        || (command.fragment, command.span.start) > (last.fragment, last.span.end)
                };
                if attempt
                    .parsed
                    .as_ref()
                    .err()
                    .and_then(fault_of)
                    .is_none_or(is_past)
                {
                    return Some(attempt);
                }
            }
            (self.holes[changed].iter_mut().zip(earlier))
                .for_each(|(hole, guess)| hole.guess = guess);
        }
        None
    }

    /// Blanks a command, and the rest of its line.
    fn leave_out(&mut self, fragment: usize, start: usize) {
        let text = &mut self.fragments[fragment].text;
        let ends_line = |&at: &usize| text[at] == b'\n' && text[at - 1] != b'\\';
        let end = (start + 1..text.len())
            .find(ends_line)
            .unwrap_or(text.len());
        text[start.min(end)..end].fill(b' ');
        self.holes
            .retain(|hole| hole.fragment != fragment || !(start..end).contains(&hole.at));
        self.doubted = Some(fragment);
    }

    /// Checks only the options.
    fn give_up(mut self, rules: Rules) -> Outcome {
        (self.fragments, self.holes, self.doubted) = (Vec::new(), Vec::new(), Some(0));
        let attempt = self.attempt();
        self.outcome(attempt, true, rules)
    }

    fn outcome(&self, attempt: Attempt, is_part: bool, rules: Rules) -> Outcome {
        let subject = Subject {
            fragments: &attempt.fragments,
            ..self.subject.clone()
        };
        let guessed = Guessed {
            holes: &attempt.places,
            is_part,
        };
        let verdict = judge(&subject, attempt.parsed, guessed, rules);
        let mut findings = verdict.findings;
        findings.retain_mut(|finding| {
            let Spot::Script(Place { fragment, span }) = &mut finding.at.spot else {
                return true;
            };
            let given = |offset| self.given(&attempt.places, *fragment, offset);
            *span = given(span.start)
                ..span
                    .clone()
                    .last()
                    .map_or(given(span.start), |last| given(last) + 1);
            *fragment < self.subject.fragments.len()
                && (finding.code != Code::UnfinishedText || !self.unknown.commands)
        });
        Outcome {
            findings,
            is_valid: verdict.failure.is_none(),
            is_complete: self.doubted.is_none(),
        }
    }
}

/// Whether a fault that no guess has mended is there whatever the holes of its command may be.
/// `command` is what has been read of that, from the offset `start` on.
fn is_certain(fault: &Fault, marked: &Span, command: &[u8], start: usize, holes: &[Place]) -> bool {
    let Some(first) = holes.first() else {
        return true;
    };
    // The replacement is what is marked, and only a hole in the regex could hold a group.
    if let Fault::NoSuchGroup(_) = fault {
        return first.span.start >= marked.start;
    }
    // Before the first delimiter, a hole could make it any other command.
    let is_known_command = command[..command.len().min(first.span.start - start)]
        .iter()
        .any(|sign| sign.is_ascii_punctuation() && !b"$,~+!".contains(sign));
    is_known_command
        && !holes
            .iter()
            .any(|hole| hole.span.start < marked.end && marked.start < hole.span.end)
        && !matches!(
            fault,
            Fault::UnterminatedAddress
                | Fault::UnterminatedSubstitution
                | Fault::UnterminatedTransliteration
                | Fault::UnequalLengths
                | Fault::MissingCommand
        )
}
