//! Finds the constructs that make two dialects give different results.
//!
//! A construct that is read differently may do no harm on the input at hand. So each suspect is
//! tried: the script runs again with only that part read the other way.

use super::debug::Debugger;
use crate::diagnostics::Place;
use crate::script::{Action, Address, Command, CommandId, RegexId, Script, ScriptRegex, Selector};
use std::mem;

/// Each trial is a whole run.
const MOST_TRIALS: usize = 16;
const MOST_CAUSES: usize = 3;

/// A place in our script, and what differs there.
pub type Cause = (Place, &'static str);

#[derive(Clone, Copy)]
enum Part {
    Regex(RegexId),
    Action(CommandId),
}

/// Whose results a run has given.
#[derive(Clone, Copy, PartialEq)]
pub enum Agreement {
    Ours,
    Theirs,
    Neither,
}

/// Some causes, and a remark if they are not all. `theirs` is the same text in another dialect.
/// `run` runs a variant of `ours`.
pub fn causes(
    ours: &mut Script,
    theirs: &mut Script,
    mut run: impl FnMut(&Script) -> Agreement,
) -> (Vec<Cause>, Option<&'static str>) {
    let suspects = suspects(ours, theirs);
    let (mut guilty, mut untried) = (Vec::new(), Vec::new());
    for (index, (part, place)) in suspects.iter().cloned().enumerate() {
        if index >= MOST_TRIALS || !exchange(ours, theirs, part) {
            untried.push(place);
            continue;
        }
        if run(ours) != Agreement::Ours {
            guilty.push((part, place));
        }
        exchange(ours, theirs, part);
        if guilty.len() > MOST_CAUSES {
            break;
        }
    }
    if guilty.is_empty() {
        let guess = |place: &Place| (place.clone(), "probably this, which is read differently");
        // Two suspects can also do together what neither does alone.
        let jointly = suspects.iter().filter(|_| suspects.len() > 1);
        let mut guesses = (untried.iter().map(guess))
            .chain(in_running(ours, theirs))
            .chain(jointly.map(|(_, place)| guess(place)));
        let first = guesses.next();
        let rest = guesses.next().map(|_| "... and there may be more causes");
        return (Vec::from_iter(first), rest);
    }
    // The causes are all there is if they turn our results into theirs.
    let mut exchange_all = |ours: &mut Script| {
        for &(part, _) in &guilty {
            exchange(ours, theirs, part);
        }
    };
    exchange_all(ours);
    let has_more = guilty.len() > MOST_CAUSES || run(ours) != Agreement::Theirs;
    exchange_all(ours);
    let cause = |(part, place)| match part {
        Part::Regex(_) => (place, "this part of the regex is read differently"),
        Part::Action(_) => (place, "this command is read differently"),
    };
    (
        guilty.into_iter().take(MOST_CAUSES).map(cause).collect(),
        has_more.then_some("... and there are more causes"),
    )
}

/// The first place that two dialects read differently, whether or not that changes a result.
pub fn first_suspect(ours: &Script, theirs: &Script) -> Option<Place> {
    (suspects(ours, theirs).into_iter().next()).map(|(_, place)| place)
}

/// The parts that are read differently, in the order of the script.
fn suspects(ours: &Script, theirs: &Script) -> Vec<(Part, Place)> {
    let regexes = ours.regexes.iter().zip(&theirs.regexes).enumerate();
    let mut suspects: Vec<_> = regexes
        .filter_map(|(id, (ours, theirs))| Some((Part::Regex(id), first_difference(ours, theirs)?)))
        .collect();
    let (mut our_debugger, mut their_debugger) = (Debugger::new(ours), Debugger::new(theirs));
    let commands = ours.commands.iter().enumerate().filter(|&(id, _)| {
        id >= theirs.commands.len() || our_debugger.command(id) != their_debugger.command(id)
    });
    suspects.extend(commands.map(|(id, command)| (Part::Action(id), command.place.clone())));
    suspects.sort_by_key(|(_, place)| (place.fragment, place.span.start));
    suspects
}

fn first_difference(ours: &ScriptRegex, theirs: &ScriptRegex) -> Option<Place> {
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
    let mut pairs = pieces(ours).into_iter().zip(pieces(theirs));
    pairs.find(|(a, b)| a != b).map(|((place, ..), _)| place)
}

/// Returns false, having done nothing, unless both scripts are sure to stay sound.
fn exchange(ours: &mut Script, theirs: &mut Script, part: Part) -> bool {
    let shape = |script: &Script| {
        (
            script.commands.len(),
            script.regexes.len(),
            script.written_files.len(),
        )
    };
    if shape(ours) != shape(theirs) {
        return false;
    }
    match part {
        Part::Regex(id) => {
            let (ours, theirs) = (&mut ours.regexes[id], &mut theirs.regexes[id]);
            if ours.regex.group_count() != theirs.regex.group_count() {
                return false;
            }
            mem::swap(ours, theirs);
        }
        Part::Action(id) => {
            let (ours, theirs) = (
                &mut ours.commands[id].action,
                &mut theirs.commands[id].action,
            );
            let leads_elsewhere = matches!(
                ours,
                Action::BlockStart { .. } | Action::Jump { .. } | Action::ReadLine(_)
            );
            if leads_elsewhere || mem::discriminant(ours) != mem::discriminant(theirs) {
                return false;
            }
            mem::swap(ours, theirs);
        }
    }
    true
}

fn in_running(ours: &Script, theirs: &Script) -> impl Iterator<Item = Cause> {
    let (a, b) = (&ours.settings.behaviour, &theirs.settings.behaviour);
    let reason = move |command: &Command| match (&command.action, command.selector) {
        (Action::List { .. }, _)
            if (a.lists_for_terminal, a.lists_printable_characters)
                != (b.lists_for_terminal, b.lists_printable_characters) =>
        {
            Some("probably `l', which wraps and escapes differently")
        }
        (Action::NextAppend, selector)
            if a.last_line_n_prints != b.last_line_n_prints
                && !(selector == Selector::One(Address::Last) && command.negated) =>
        {
            Some("probably `N', after which only one of them prints the last line")
        }
        (_, Selector::Range(..)) if a.bsd_ranges != b.bsd_ranges => {
            Some("probably this command's range, which can begin and end differently")
        }
        _ => None,
    };
    ours.commands
        .iter()
        .filter_map(move |command| Some((command.place.clone(), reason(command)?)))
}
