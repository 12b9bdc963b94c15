//! Findings about the flow of control: labels that nothing jumps to, and commands that never run.

use super::{Finding, Kind};
use crate::script::{Action, Command, CommandId, Condition, Script, Selector};

pub fn findings(script: &Script) -> Vec<Finding> {
    let commands = &script.commands;
    let mut is_target = vec![false; commands.len() + 1];
    for command in commands {
        if let Action::Jump { target, .. } = command.action {
            is_target[target] = true;
        }
    }
    let is_reached = reached(commands);
    let mut findings = Vec::new();
    let mut is_in_dead_stretch = false;
    for (id, Command { action, place, .. }) in commands.iter().enumerate() {
        let mut found = |problem: &[u8], advice| {
            findings.push(Finding::new(
                Kind::LikelyMistake,
                place.clone(),
                problem,
                advice,
            ))
        };
        is_in_dead_stretch &= !is_reached[id];
        match action {
            Action::Label(label) if !is_target[id] => {
                found(
                    &[
                        b"the label `",
                        &label[..],
                        b"' is unused: nothing jumps to it",
                    ]
                    .concat(),
                    "",
                );
            }
            Action::Label(_) | Action::BlockEnd => {}
            _ if is_reached[id] || is_in_dead_stretch => {}
            _ => {
                found(
                    b"this command is unreachable: nothing before it lets the script get here",
                    "",
                );
                is_in_dead_stretch = true;
            }
        }
    }
    findings
}

fn reached(commands: &[Command]) -> Vec<bool> {
    let mut is_reached = vec![false; commands.len()];
    let mut pending: Vec<CommandId> = vec![0];
    while let Some(id) = pending.pop() {
        if id >= commands.len() || std::mem::replace(&mut is_reached[id], true) {
            continue;
        }
        let Command {
            selector,
            negated,
            action,
            ..
        } = &commands[id];
        if *selector != Selector::Always || *negated {
            pending.push(if let Action::BlockStart { end } = action {
                *end
            } else {
                id + 1
            });
        }
        match action {
            Action::Jump {
                condition: Condition::Always,
                target,
                ..
            } => pending.push(*target),
            Action::Jump { target, .. } => pending.extend([*target, id + 1]),
            Action::Delete | Action::DeleteFirstLine | Action::Change(_) | Action::Quit { .. } => {}
            _ => pending.push(id + 1),
        }
    }
    is_reached
}
