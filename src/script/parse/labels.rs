//! Labels, and the jumps to them.

use super::scanner::is_space;
use super::state::Parser;
use crate::diagnostics::{Failure, Fault, Hint, Result, Warning};
use crate::diagnostics::{Fragment, Place};
use crate::script::ast::{Action, Script};
use crate::script::extension::Extension;
use crate::text::bytes::before_nul;
use std::collections::BTreeMap;

impl Parser<'_> {
    pub fn label(&mut self) -> Vec<u8> {
        self.scanner.peek_nonblank();
        if self.behaviour().label_runs_to_end_of_line {
            let line = self.scanner.take_while(|byte| byte != b'\n');
            self.warn_of_trailing_blank(line, Warning::BlankAfterLabel);
            return before_nul(line).to_vec();
        }
        let label = self
            .scanner
            .take_while(|byte| !is_space(byte) && !b";}#".contains(&byte));
        let (rest, end) = (self.scanner.rest(), self.scanner.at);
        let blanks = rest
            .iter()
            .take_while(|byte| b" \t\r".contains(byte))
            .count();
        if rest.get(blanks).is_some_and(|&byte| byte != b'\n') {
            self.note(Extension::CommandAfterLabel, end..end + 1);
        } else if blanks > 0 && !label.is_empty() {
            self.note(Extension::BlankAfterLabel, end..end + blanks);
        }
        before_nul(label).to_vec()
    }
}

/// Points every jump at its label. Of two labels with one name, the last counts.
pub fn link(script: &mut Script, fragments: &[Fragment]) -> Result<()> {
    let Script {
        commands,
        warnings,
        settings,
        ..
    } = script;
    let error = |fault, place: &Place| Failure::Script {
        // In `/usr/bin/d`, all that follows `/usr/b` is a label.
        hint: matches!(&fault, Fault::UnknownLabel(label) if label.contains(&b'/'))
            .then_some(Hint::SlashInAddress),
        fault,
        location: place.locate(fragments),
    };
    let mut labels = BTreeMap::from([(Vec::new(), commands.len())]);
    for (id, command) in commands.iter().enumerate() {
        if let Action::Label(label) = &command.action
            && labels.insert(label.clone(), id).is_some()
            && settings.behaviour.duplicate_label_is_error
        {
            return Err(error(Fault::DuplicateLabel(label.clone()), &command.place).into());
        }
    }
    let mut unused = labels.clone();
    // Backwards, to name the same missing label as GNU sed when there are several.
    for command in commands.iter_mut().rev() {
        if let Action::Jump { label, target, .. } = &mut command.action {
            *target = *labels
                .get(label)
                .ok_or_else(|| error(Fault::UnknownLabel(label.clone()), &command.place))?;
            unused.remove(label);
        }
    }
    // This is the only clue that `:a;N;ba` has been read as one label.
    if settings.behaviour.label_runs_to_end_of_line {
        for (label, id) in unused.into_iter().filter(|(label, _)| !label.is_empty()) {
            warnings.push((Warning::UnusedLabel(label), commands[id].place.clone()));
        }
    }
    Ok(())
}
