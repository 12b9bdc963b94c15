//! Loops that cannot end: nothing in them reads or leaves, and their jump is taken every time.

use super::code::Code;
use super::finding::Finding;
use crate::script::{Action, Address, Command, Condition, Script, Selector, Substitution};
use bre::Look;
use bre::trace::Meaning;

pub fn findings(script: &Script) -> impl Iterator<Item = Finding> {
    script
        .commands
        .iter()
        .enumerate()
        .filter_map(|(id, command)| {
            let Action::Jump {
                condition, target, ..
            } = command.action
            else {
                return None;
            };
            let body = script.commands.get(target..id)?;
            // `$` gives the same answer until a line is read, and a regex until the text changes.
            let is_steady = match command.selector {
                Selector::Always => !command.negated,
                Selector::One(Address::Last) => command.negated,
                Selector::One(Address::Regex(_)) => body.len() == 1,
                _ => false,
            };
            // From the end, so that no command is looked at for more than one jump.
            if !is_steady || body.iter().rev().any(may_leave) {
                return None;
            }
            let (cause, fix) = match condition {
                Condition::Always => (
                    "nothing in it reads a line or leaves it",
                    "read the next line with `N' or `n', or jump with `t'",
                ),
                Condition::Replaced
                    if body
                        .iter()
                        .filter_map(sure_substitution)
                        .any(|rule| matches_anything(script, rule)) =>
                {
                    (
                        "its `s' can match nothing, and so always succeeds",
                        "make the regex need a character, as in xx* for x*",
                    )
                }
                Condition::Replaced
                    if let [_label, only] = body
                        && sure_substitution(only)
                            .is_some_and(|rule| puts_match_back(script, rule)) =>
                {
                    (
                        "its `s' puts back what it matches",
                        "use the flag `g' and no loop",
                    )
                }
                _ => return None,
            };
            let message = format!("this loop cannot end: {cause}");
            Some(Finding::new(
                Code::EndlessLoop,
                command.place.clone(),
                message,
                fix,
            ))
        })
}

/// A block counts too, since a jump can lead into it or out of it.
fn may_leave(command: &Command) -> bool {
    command.action.may_leave_line()
        || matches!(command.action, Action::BlockStart { .. } | Action::BlockEnd)
}

/// One that succeeds whenever its regex matches.
fn sure_substitution(command: &Command) -> Option<&Substitution> {
    match &command.action {
        Action::Substitute(rule) if command.selector == Selector::Always && !command.negated => {
            Some(&**rule).filter(|rule| rule.occurrence.is_none_or(|number| number == 1))
        }
        _ => None,
    }
}

fn looks(regex: &bre::Regex) -> impl Iterator<Item = Look> {
    regex
        .tokens()
        .into_iter()
        .filter_map(|token| match token.meaning {
            Meaning::Look(look) => Some(look),
            _ => None,
        })
}

/// Without word edges, an empty match at one end of one text is a match at that end of any.
fn matches_anything(script: &Script, rule: &Substitution) -> bool {
    let Some(regex) = rule.regex.map(|id| &script.regexes[id].regex) else {
        return false;
    };
    let is_anchor = |look| {
        matches!(
            look,
            Look::SubjectStart | Look::SubjectEnd | Look::LineStart | Look::LineEnd
        )
    };
    let mut searcher = regex.searcher();
    let mut is_empty_at = |text: &[u8], at| searcher.search(text).find_at(at) == Ok(Some(at..at));
    looks(regex).all(is_anchor)
        && (is_empty_at(b"x", 1) || is_empty_at(b"x", 0) || is_empty_at(b" ", 0))
}

/// Whether the replacement is sure to hold another match.
fn puts_match_back(script: &Script, rule: &Substitution) -> bool {
    let Some(regex) = rule.regex.map(|id| &script.regexes[id].regex) else {
        return false;
    };
    let parts = &rule.replacement.parts;
    !rule.execute
        && looks(regex).next().is_none()
        && parts
            .iter()
            .all(|part| part.case.or(part.first_case).is_none())
        && (parts.iter())
            .any(|part| part.group == Some(0) || regex.is_match(&part.literal) == Ok(true))
}
