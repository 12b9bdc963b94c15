//! Findings about the flow of control: commands that never run, and an empty regex that runs first.

use super::code::Code;
use super::finding::Finding;
use crate::compile::Program;
use crate::script::{Action, Address, Command, CommandId, Condition, RangeEnd, Script, Selector};

pub fn findings(program: &Program<'_>) -> Vec<Finding> {
    let (script, is_reached) = (program.script, program.reachable());
    let mut findings = unreachable(&script.commands, &is_reached);
    let first_use = if script.regexes.is_empty() {
        (0..is_reached.len()).find(|&id| is_reached[id] && has_empty_regex(&script.commands[id]))
    } else {
        empty_regex_on_first_line(script)
    };
    findings.extend(first_use.map(|id| {
        let Command { place, start, .. } = &script.commands[id];
        Finding::new(
            Code::NoPreviousRegex,
            place.with_span(*start..place.span.end),
            "an empty regex stands for the last one used, and here none has been",
            "write the regex out, or ^ to insert at the start",
        )
    }));
    findings
}

fn unreachable(commands: &[Command], is_reached: &[bool]) -> Vec<Finding> {
    let (mut findings, mut is_in_dead_code) = (Vec::new(), false);
    for (id, Command { action, place, .. }) in commands.iter().enumerate() {
        is_in_dead_code &= !is_reached[id];
        match action {
            Action::Label(_) | Action::BlockEnd => {}
            // Careful authors close a branch so, even after a command that has ended the cycle.
            Action::Jump {
                condition: Condition::Always,
                ..
            } => {}
            Action::Delete if id > 0 && matches!(commands[id - 1].action, Action::Change(_)) => {}
            _ if is_reached[id] || is_in_dead_code => {}
            _ => {
                let words =
                    "this command is unreachable: nothing before it lets the script get here";
                findings.push(Finding::new(Code::Unreachable, place.clone(), words, ""));
                is_in_dead_code = true;
            }
        }
    }
    findings
}

fn has_empty_regex(command: &Command) -> bool {
    (command.selector.addresses()).any(|address| address == Address::Regex(None))
        || matches!(&command.action, Action::Substitute(rule) if rule.regex.is_none())
}

/// Follows line 1 up to its first regex, for as long as its way does not depend on the input.
fn empty_regex_on_first_line(script: &Script) -> Option<CommandId> {
    let mut id = 0;
    loop {
        let command = script.commands.get(id)?;
        let is_addressed = match command.selector {
            Selector::Always => true,
            Selector::One(Address::Regex(regex))
            | Selector::Range(Address::Regex(regex), _)
            | Selector::Range(Address::Line(0), RangeEnd::At(Address::Regex(regex))) => {
                return regex.is_none().then_some(id);
            }
            Selector::One(Address::Line(number)) | Selector::Range(Address::Line(number), _) => {
                number == 1
            }
            _ => return None,
        };
        id = match &command.action {
            Action::BlockStart { end } if is_addressed == command.negated => *end,
            _ if is_addressed == command.negated => id + 1,
            Action::Substitute(rule) => return rule.regex.is_none().then_some(id),
            action if action.may_leave_line() => return None,
            _ => id + 1,
        };
    }
}
