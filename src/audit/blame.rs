//! Finds the construct that two dialects read or run differently.

use super::debug::Debugger;
use crate::diagnostics::Place;
use crate::script::{Action, Command, RegexId, Script, ScriptRegex, Selector};

/// The first such place in `ours`, and what differs there. `theirs` is the same text in another dialect.
pub fn difference(ours: &Script, theirs: &Script) -> Option<(Place, &'static str)> {
    let in_regex =
        (0..ours.regexes.len().min(theirs.regexes.len())).find_map(|id| in_regex(ours, theirs, id));
    let found = [in_regex, in_commands(ours, theirs)].into_iter().flatten();
    (found.min_by_key(|(place, _)| (place.fragment, place.span.start)))
        .or_else(|| in_running(ours, theirs))
}

fn in_regex(ours: &Script, theirs: &Script, id: RegexId) -> Option<(Place, &'static str)> {
    let pieces = |entry: &ScriptRegex| -> Vec<_> {
        let piece = |token: bre::trace::Token| {
            (
                entry.place_of(&token.span),
                token.meaning,
                entry.regex.pattern()[token.span].to_vec(),
            )
        };
        entry.regex.tokens().into_iter().map(piece).collect()
    };
    let mut pairs = pieces(&ours.regexes[id])
        .into_iter()
        .zip(pieces(&theirs.regexes[id]));
    pairs
        .find(|(a, b)| a != b)
        .map(|((place, ..), _)| (place, "this part of the regex is read differently"))
}

fn in_commands(ours: &Script, theirs: &Script) -> Option<(Place, &'static str)> {
    let (mut our_debugger, mut their_debugger) = (Debugger::new(ours), Debugger::new(theirs));
    let has_other_regex = |id: RegexId| {
        theirs
            .regexes
            .get(id)
            .is_none_or(|other| other.regex.pattern() != ours.regexes[id].regex.pattern())
    };
    // A regex that is spelled differently is better blamed piece by piece.
    if (0..ours.regexes.len()).any(has_other_regex) && ours.commands.len() == theirs.commands.len()
    {
        return None;
    }
    let id = (0..ours.commands.len()).find(|&id| {
        id >= theirs.commands.len() || our_debugger.command(id) != their_debugger.command(id)
    })?;
    Some((
        ours.commands[id].place.clone(),
        "this command is read differently",
    ))
}

fn in_running(ours: &Script, theirs: &Script) -> Option<(Place, &'static str)> {
    let (a, b) = (&ours.settings.behaviour, &theirs.settings.behaviour);
    let reason = |command: &Command| match (&command.action, command.selector) {
        (Action::List { .. }, _)
            if (a.lists_for_terminal, a.lists_printable_characters)
                != (b.lists_for_terminal, b.lists_printable_characters) =>
        {
            Some("probably `l', which wraps and escapes differently")
        }
        (Action::NextAppend, Selector::Always) if a.last_line_n_prints != b.last_line_n_prints => {
            Some("probably `N', after which only one of them prints the last line")
        }
        (_, Selector::Range(..)) if a.bsd_ranges != b.bsd_ranges => {
            Some("probably this command's range, which can begin and end differently")
        }
        _ => None,
    };
    ours.commands
        .iter()
        .find_map(|command| Some((command.place.clone(), reason(command)?)))
}
