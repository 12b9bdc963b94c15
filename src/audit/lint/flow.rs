//! Findings about the flow of control: labels that nothing jumps to, and commands that never run.

use super::code::Code;
use super::finding::Finding;
use crate::compile::Program;
use crate::script::{Action, Command, Condition};
use std::collections::BTreeSet;

pub fn findings(program: &Program<'_>) -> Vec<Finding> {
    let commands = &program.script.commands;
    let targets: BTreeSet<_> = (commands.iter())
        .filter_map(|command| match &command.action {
            Action::Jump { label, .. } => Some(label),
            _ => None,
        })
        .collect();
    let is_reached = program.reachable();
    let (mut findings, mut labels) = (Vec::new(), BTreeSet::new());
    let mut is_in_dead_code = false;
    for (id, Command { action, place, .. }) in commands.iter().enumerate() {
        let mut found = |code, message: &[u8], fix| {
            findings.push(Finding::new(code, place.clone(), message, fix))
        };
        let of_label = |label: &[u8], words: &[u8]| [b"the label `", label, b"' ", words].concat();
        is_in_dead_code &= !is_reached[id];
        match action {
            Action::Label(label) if !labels.insert(label) => found(
                Code::DuplicateLabel,
                &of_label(label, b"is defined twice, and every jump goes to the last"),
                "give each its own name",
            ),
            Action::Label(label) if !targets.contains(label) => found(
                Code::UnusedLabel,
                &of_label(label, b"is unused: nothing jumps to it"),
                "",
            ),
            Action::Label(_) | Action::BlockEnd => {}
            // Careful authors close a branch so, even after a command that has ended the cycle.
            Action::Jump {
                condition: Condition::Always,
                ..
            } => {}
            Action::Delete if id > 0 && matches!(commands[id - 1].action, Action::Change(_)) => {}
            _ if is_reached[id] || is_in_dead_code => {}
            _ => {
                found(
                    Code::Unreachable,
                    b"this command is unreachable: nothing before it lets the script get here",
                    "",
                );
                is_in_dead_code = true;
            }
        }
    }
    findings
}
