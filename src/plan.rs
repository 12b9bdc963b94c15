//! What can be known about a script before it runs, so that lines can be handled in bulk.

use crate::script::{
    Action, Address, Command, CommandId, Condition, RangeEnd, Script, Selector, Substitution,
};

#[derive(Debug)]
pub struct Plan {
    pub uses_line_numbers: bool,
    pub uses_last_line: bool,
    /// For each command, whether it can work on many lines in one go. That needs an `s` or a `y`
    /// with no other effect, or a filter, after which nothing asks what it did to any one line.
    pub edits_in_bulk: Vec<bool>,
    /// An `N` in a loop that does nothing else until the last line.
    pub gathers_lines: Option<CommandId>,
}

impl Plan {
    pub fn new(script: &Script) -> Self {
        let commands = &script.commands;
        let is_numbered = |command: &Command| {
            matches!(command.action, Action::PrintLineNumber)
                || matches!(
                    command.selector,
                    Selector::Range(_, RangeEnd::LinesLater(_) | RangeEnd::NextMultiple(_))
                )
                || addresses(command)
                    .any(|address| matches!(address, Address::Line(_) | Address::Every { .. }))
        };
        let mut edits_in_bulk = vec![false; commands.len()];
        let mut is_last_edit = true;
        let uses_empty_regex = commands.iter().any(|command| {
            addresses(command).any(|address| address == Address::Regex(None))
                || matches!(&command.action, Action::Substitute(substitution) if substitution.regex.is_none())
        });
        for (id, command) in commands.iter().enumerate().rev() {
            match &command.action {
                // Lines that a filter drops and lines that it keeps leave different regexes behind.
                _ if !uses_empty_regex && is_filter(command, id + 1 == commands.len()) => {
                    (edits_in_bulk[id], is_last_edit) = (true, false);
                    continue;
                }
                Action::Substitute(substitution) => {
                    // A later edit would take a delimiter that this one inserts for a line's end.
                    if has_side_effects(substitution)
                        || !is_last_edit && may_insert(substitution, script)
                    {
                        break;
                    }
                    (edits_in_bulk[id], is_last_edit) = (true, false);
                }
                Action::Transliterate(map) if map.involves(script.settings.delimiter) => break,
                Action::Transliterate(_) => (edits_in_bulk[id], is_last_edit) = (true, false),
                Action::Jump {
                    condition: Condition::Always,
                    target,
                    ..
                } if *target > id => {}
                Action::Jump { .. } => break,
                _ => {}
            }
            if addresses(command).any(|address| matches!(address, Address::Regex(_))) {
                break;
            }
        }
        Self {
            uses_line_numbers: commands.iter().any(is_numbered),
            uses_last_line: commands
                .iter()
                .flat_map(addresses)
                .any(|address| address == Address::Last),
            edits_in_bulk,
            gathers_lines: (0..commands.len()).find(|&id| gathers_lines(commands, id)),
        }
    }
}

/// Follows the path from a command for as long as the line is not the last.
fn gathers_lines(commands: &[Command], start: CommandId) -> bool {
    const LONGEST_LOOP: usize = 16;
    if !matches!(commands[start].action, Action::NextAppend) {
        return false;
    }
    let mut id = start + 1;
    for _ in 0..LONGEST_LOOP {
        let Some(command) = commands.get(id) else {
            return false;
        };
        let is_selected = match command.selector {
            Selector::Always => !command.negated,
            Selector::One(Address::Last) => command.negated,
            _ => return false,
        };
        id = match command.action {
            _ if id == start => return is_selected,
            Action::BlockStart { end } if !is_selected => end,
            _ if !is_selected => id + 1,
            Action::BlockStart { .. } | Action::BlockEnd | Action::Label(_) => id + 1,
            Action::Jump {
                condition: Condition::Always,
                target,
                ..
            } => target,
            _ => return false,
        };
    }
    false
}

fn addresses(command: &Command) -> impl Iterator<Item = Address> {
    let pair = match command.selector {
        Selector::Always => [None, None],
        Selector::Range(first, RangeEnd::At(last)) => [Some(first), Some(last)],
        Selector::One(first) | Selector::Range(first, _) => [Some(first), None],
    };
    pair.into_iter().flatten()
}

/// `/re/d`, or `/re/p` at the end of the script.
fn is_filter(command: &Command, is_last: bool) -> bool {
    matches!(command.selector, Selector::One(Address::Regex(_)))
        && (matches!(command.action, Action::Delete)
            || is_last && matches!(command.action, Action::Print))
}

fn has_side_effects(substitution: &Substitution) -> bool {
    substitution.print.is_some() || substitution.write.is_some() || substitution.execute
}

fn may_insert(substitution: &Substitution, script: &Script) -> bool {
    substitution
        .replacement
        .parts
        .iter()
        .any(|part| part.literal.contains(&script.settings.delimiter))
}
