//! Findings about labels. One that nothing jumps to is often a heading, so it takes more to report it.

use super::code::Code;
use super::finding::Finding;
use crate::script::{Action, Command, Condition, Script, Selector};
use std::collections::BTreeSet;

/// Two names of fewer letters are alike by chance. Comparing longer ones would take long.
const COMPARED_LENGTHS: std::ops::Range<usize> = 3..40;

pub fn findings(script: &Script) -> Vec<Finding> {
    let commands = &script.commands;
    let targets: BTreeSet<_> = commands
        .iter()
        .filter_map(|command| Some(jump(command)?.0))
        .collect();
    let misspellings: BTreeSet<_> = targets.iter().flat_map(|target| variants(target)).collect();
    let (mut findings, mut labels) = (Vec::new(), BTreeSet::new());
    for (id, Command { action, place, .. }) in commands.iter().enumerate() {
        let Action::Label(label) = action else {
            continue;
        };
        let (code, words, fix) = if !labels.insert(label) {
            let words = "is defined twice, and every jump goes to the last";
            (Code::DuplicateLabel, words, "give each its own name")
        } else if targets.contains(&label[..]) {
            continue;
        } else if swallows_commands(label) {
            let words = "is unused, and has taken in what looks like a command";
            (
                Code::UnusedLabel,
                words,
                "end the label with a newline, or go on in another -e",
            )
        } else if variants(label).any(|variant| misspellings.contains(&variant))
            || is_missed(commands, id, label)
        {
            let words = "is unused: nothing jumps to it";
            (
                Code::UnusedLabel,
                words,
                "give the jump that is meant for it this name",
            )
        } else {
            continue;
        };
        let message = [b"the label `", &label[..], b"' ", words.as_bytes()].concat();
        findings.push(Finding::new(code, place.clone(), message, fix));
    }
    findings
}

fn jump(command: &Command) -> Option<(&[u8], usize)> {
    match &command.action {
        Action::Jump { label, target, .. } => Some((label, *target)),
        _ => None,
    }
}

/// As in `:a{N`, and in an editor's `:%s/a/b/`.
fn swallows_commands(label: &[u8]) -> bool {
    let is_substitution = |at: usize| {
        label.get(at + 1).is_some_and(|&sign| {
            b"/|,@!".contains(&sign) && memchr::memchr_iter(sign, label).count() > 1
        })
    };
    label.iter().any(|byte| b";{".contains(byte))
        || memchr::memchr_iter(b's', label)
            .take(1)
            .any(is_substitution)
        || matches!(
            label,
            [b'/', .., b'/', _] | [b'0'..=b'9' | b'$', .., b'd' | b'p']
        )
}

/// A name in lower case, and each that is one letter shorter. Those of a series, such as `more1` and
/// `more2`, have none in common.
fn variants(name: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let name = name.to_ascii_lowercase();
    let count = if COMPARED_LENGTHS.contains(&name.len()) {
        name.len() + 1
    } else {
        0
    };
    (0..count).filter_map(move |left_out| {
        let is_number = name.get(left_out).is_some_and(u8::is_ascii_digit);
        let variant = [
            &name[..left_out],
            name.get(left_out + 1..).unwrap_or_default(),
        ]
        .concat();
        (!is_number && variant.len() >= COMPARED_LENGTHS.start).then_some(variant)
    })
}

/// Whether the next jump seems meant for a label: it has no name and does nothing, or it goes back
/// past the label to the one before in a series.
fn is_missed(commands: &[Command], id: usize, label: &[u8]) -> bool {
    let later = (id + 1..commands.len())
        .take_while(|&later| !matches!(commands[later].action, Action::Label(_)));
    let Some((at, (name, target))) = later
        .filter_map(|at| Some((at, jump(&commands[at])?)))
        .last()
    else {
        return false;
    };
    let is_conditional = commands[at].selector != Selector::Always
        || !matches!(
            commands[at].action,
            Action::Jump {
                condition: Condition::Always,
                ..
            }
        );
    match name {
        [] => {
            is_conditional
                && commands[at + 1..]
                    .iter()
                    .all(|command| matches!(command.action, Action::BlockEnd))
        }
        [stem @ .., _] => target < id && label.split_last().is_some_and(|(_, own)| own == stem),
    }
}
