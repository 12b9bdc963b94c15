//! `# lint-allow: CODE,…`, which switches codes off for the next command.

use super::code::{Allowed, Code};
use super::finding::{Finding, about};
use crate::diagnostics::Place;
use crate::script::{Action, Command, Extension, Script};
use bre::Span;

/// A fragment and an offset in it, which order as the text does.
type Point = (usize, usize);

fn point(place: &Place) -> Point {
    (place.fragment, place.span.start)
}

fn start(command: &Command) -> Point {
    (command.place.fragment, command.start)
}

/// Sorts the findings, drops those that a comment allows, and adds one for each unknown name.
/// Returns what the comments before the first command allow, which holds for the options too.
pub fn apply(script: &Script, findings: &mut Vec<Finding>) -> Vec<Allowed> {
    let noted = |wanted| {
        let notes = script.extensions.iter();
        notes.filter_map(move |(extension, place)| (*extension == wanted).then_some(place))
    };
    let comment = |place: &Place| {
        let mut unknown = Vec::new();
        let allowed = read(
            place.text(&script.fragments),
            place.span.start,
            &mut unknown,
        );
        findings.extend(unknown.into_iter().map(|finding| {
            let place = place.with_span(finding.at.clone());
            finding.at(place)
        }));
        (point(place), allowed)
    };
    let comments: Vec<_> = noted(Extension::AllowComment).map(comment).collect();
    let versions: Vec<_> = noted(Extension::Command(b'v')).map(point).collect();
    findings.sort_by_key(|finding| point(&finding.at));
    let mut is_allowed = vec![false; findings.len()];
    for &(comment, allowed) in &comments {
        let before = |end| findings.partition_point(|finding| point(&finding.at) < end);
        for index in before(comment)..before(reach(script, &versions, comment)) {
            is_allowed[index] |= allowed.has(findings[index].code);
        }
    }
    let mut is_allowed = is_allowed.into_iter();
    findings.retain(|_| is_allowed.next() == Some(false));
    let first = script.commands.first().map(start);
    (comments.into_iter())
        .filter(|&(comment, _)| first.is_none_or(|first| comment < first))
        .map(|(_, allowed)| allowed)
        .collect()
}

/// The list ends at a word that no comma follows, so a reason may come after it. `at` is its offset.
pub fn read(list: &[u8], mut at: usize, findings: &mut Vec<Finding<Span>>) -> Allowed {
    let mut allowed = Allowed::default();
    for item in list.split(|&byte| byte == b',') {
        let start = at + item.len() - item.trim_ascii_start().len();
        let mut words = item.trim_ascii().split(u8::is_ascii_whitespace);
        let name = words.next().unwrap_or_default();
        if !allowed.add(name) {
            findings.push(Finding::new(
                Code::UnknownName,
                start..start + name.len(),
                about(name, "is no code or severity, so this allows nothing"),
                "the name in brackets at the end of the finding",
            ));
        }
        if words.next().is_some() {
            break;
        }
        at += item.len() + 1;
    }
    allowed
}

/// Where the command after a comment ends. A block counts as one command.
fn reach(script: &Script, versions: &[Point], comment: Point) -> Point {
    let commands = &script.commands;
    let next = commands.partition_point(|command| start(command) < comment);
    // `v` leaves no command behind.
    let version = versions.get(versions.partition_point(|&version| version < comment));
    let after = match commands.get(next) {
        Some(command) if version.is_some_and(|&version| version < start(command)) => next,
        Some(Command {
            action: Action::BlockStart { end },
            ..
        }) => end + 1,
        _ => next + 1,
    };
    commands.get(after).map_or((usize::MAX, 0), |command| {
        // A `}` is where the command before it lacks its separator.
        let brace = usize::from(matches!(command.action, Action::BlockEnd));
        (command.place.fragment, command.start + brace)
    })
}
