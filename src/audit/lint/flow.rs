//! Findings about the flow of control: labels that nothing jumps to, and commands that never run.

use super::{Finding, Kind};
use crate::compile::Program;
use crate::script::{Action, Command};

pub fn findings(program: &Program<'_>) -> Vec<Finding> {
    let commands = &program.script.commands;
    let mut is_target = vec![false; commands.len() + 1];
    for command in commands {
        if let Action::Jump { target, .. } = command.action {
            is_target[target] = true;
        }
    }
    let is_reached = program.reachable();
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
