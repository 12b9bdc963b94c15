//! The matchers' events in words, for the text trace and the page alike.

use super::phrases::{Phrases, listed};
use super::renderer::Miss;
use super::subject::Subject;
use crate::matches::Treatment;
use bre::Span;
use bre::trace::{Event, LiveState, Rule};

/// Why a match was divided as it was.
pub struct Reason {
    /// What else could have been.
    pub choice: Vec<u8>,
    /// What POSIX says of that.
    pub rule: String,
}

pub fn reason(phrases: &Phrases<'_>, subject: &Subject<'_>, event: &Event) -> Option<Reason> {
    let text = |span: &Span| phrases.quoted(&subject.text[span.clone()]);
    let part = |span: &Span| phrases.part(subject, span);
    let (choice, rule) = match event {
        Event::Reset {
            pattern,
            group,
            earlier,
            last,
            ..
        } => (
            [
                format!("group {group} held ").as_bytes(),
                &text(earlier),
                b" in an earlier iteration of ",
                &part(pattern),
            ]
            .concat(),
            format!("each iteration resets the groups inside it, and the last is {last:?}"),
        ),
        Event::Choice {
            pattern,
            group,
            ends,
            chosen,
            rule,
            ..
        } => {
            let name = match (group, rule) {
                (Some(0), _) => b"the match".to_vec(),
                (_, Rule::LongestIteration) => [b"an iteration of ", &part(pattern)[..]].concat(),
                (Some(number), _) => format!("group {number}").into(),
                (None, _) => part(pattern),
            };
            let ends = listed(
                ends.iter().map(|end| end.to_string().into()).collect(),
                "or",
            );
            (
                [&name[..], b" could end at ", &ends].concat(),
                format!("{}, so {chosen}", rule_in_words(*rule)),
            )
        }
        Event::Branches {
            text: span,
            branches,
            ..
        } => {
            let branches = listed(branches.iter().map(part).collect(), "and");
            (
                [
                    b"the branches ",
                    &branches[..],
                    b" each match ",
                    &text(span),
                ]
                .concat(),
                "the first of them wins".to_owned(),
            )
        }
        _ => return None,
    };
    Some(Reason { choice, rule })
}

fn rule_in_words(rule: Rule) -> &'static str {
    match rule {
        Rule::LongestMatch => "of the leftmost matches the longest wins",
        Rule::LongestIteration => "each iteration in turn is the longest that lets the rest match",
        Rule::Shortest => "a minimal repetition is the shortest that lets the rest match",
        _ => "from the left, each part is the longest that lets the rest match",
    }
}

pub fn step(phrases: &Phrases<'_>, subject: &Subject<'_>, event: &Event) -> Option<Vec<u8>> {
    let text = |span: &Span| phrases.quoted(&subject.text[span.clone()]);
    let (verb, pattern, rest) = match event {
        Event::States { at, live, .. } => return Some(states(phrases, subject, *at, live)),
        Event::Try {
            pattern,
            text: span,
            ..
        } => (
            "try ",
            pattern,
            [format!(" on {span:?} ").into(), text(span)].concat(),
        ),
        Event::Compare {
            pattern,
            captured,
            at,
            equal,
            ..
        } => {
            let captured = captured.as_ref().map_or(b"unset".to_vec(), text);
            let verdict = if *equal { "equal" } else { "different" };
            let verdict = format!(", with the text at {at}: {verdict}");
            (
                "compare ",
                pattern,
                [b", which is ", &captured[..], verdict.as_bytes()].concat(),
            )
        }
        Event::Retreat { pattern, at, .. } => ("retreat to ", pattern, format!(" at {at}").into()),
        _ => return None,
    };
    Some([verb.into(), phrases.located_part(subject, pattern), rest].concat())
}

fn states(phrases: &Phrases<'_>, subject: &Subject<'_>, at: usize, live: &[LiveState]) -> Vec<u8> {
    let next = phrases.next_character(subject, at);
    let attempts = live.chunk_by(|a, b| a.start == b.start).map(|states| {
        let parts: Vec<_> = (states.iter())
            .map(|state| phrases.located_part(subject, &state.pattern))
            .collect();
        [
            parts.join(&b' '),
            format!(" (from {})", states[0].start).into(),
        ]
        .concat()
    });
    let live = if live.is_empty() {
        b"none".to_vec()
    } else {
        attempts.collect::<Vec<_>>().join(&b"; "[..])
    };
    [
        format!("at {at}, before ").as_bytes(),
        &next,
        b": live ",
        &live,
    ]
    .concat()
}

/// Where the best try stopped, and for want of what.
pub fn shortfall(phrases: &Phrases<'_>, subject: &Subject<'_>, miss: &Miss) -> Vec<u8> {
    [
        format!("at {} it needed ", miss.best.end).as_bytes(),
        &phrases.needed_parts(subject, &miss.needed),
        b", but found ",
        &phrases.next_character(subject, miss.best.end),
    ]
    .concat()
}

/// Why a match is not replaced.
pub fn disuse(treatment: Treatment) -> Option<&'static str> {
    match treatment {
        Treatment::Replaced => None,
        Treatment::PassedOver => Some("unused: the number flag passes over it"),
        Treatment::Ignored => Some("unused: it is empty and touches the match before"),
    }
}

/// Each group that the replacement uses and that a first-choice matcher fills with other text.
pub fn disagreement(
    phrases: &Phrases<'_>,
    subject: &Subject<'_>,
    ours: &[Option<Span>],
    others: &[Option<Span>],
) -> Vec<u8> {
    let mut numbers: Vec<_> = subject.usage.groups().collect();
    numbers.sort_unstable();
    numbers.dedup();
    let differences = numbers.into_iter().filter_map(|number| {
        let [ours, other] = [ours, others].map(|groups| subject.group(groups, number));
        (ours != other).then(|| {
            [
                format!("\\{number} is ").as_bytes(),
                &phrases.quoted(ours),
                b", but ",
                &phrases.quoted(other),
                b" by first choice",
            ]
            .concat()
        })
    });
    differences.collect::<Vec<_>>().join(&b"; "[..])
}
