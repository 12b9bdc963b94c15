//! What the macos dialect refuses or reads differently, where no other finding says so.
//!
//! The other checks know the usual constructs and their fixes. This one asks the dialect itself, so that
//! silence can be trusted.

use super::code::Code;
use super::finding::{Finding, Macos};
use super::holes::Holes;
use crate::audit::blame;
use crate::diagnostics::{Failure, Place};
use crate::dialect::Dialect;
use crate::script::{self, Action, Command, Script, Selector};

pub fn finding(script: &Script, holes: &Holes<'_>) -> Option<Finding> {
    let mut settings = script.settings.clone();
    settings.behaviour = Dialect::Macos.behaviour(false);
    if script.settings.behaviour.digit_classes {
        settings.behaviour = settings.behaviour.enhanced();
    }
    let (place, words, macos) = match script::parse(script.fragments.clone(), &settings) {
        Err(error) => {
            let Failure::Script {
                fault, location, ..
            } = &*error.0
            else {
                return None;
            };
            let place = location.command.with_span(location.position.span.clone());
            (place, fault.message(), "refuses this")
        }
        Ok(theirs) if theirs.quiet != script.quiet => {
            let fragment =
                (script.fragments.iter()).position(|fragment| fragment.text.starts_with(b"#n"))?;
            let words = b"`#n' counts only at the start of the whole script".to_vec();
            (
                Place {
                    fragment,
                    span: 0..2,
                },
                words,
                "takes it for -n here too",
            )
        }
        Ok(_) if let Some(command) = script.commands.iter().find(is_negated_change) => {
            let words = b"GNU sed prints the text of `c' for each line outside the range".to_vec();
            (command.place.clone(), words, "prints it for some only")
        }
        Ok(theirs) => {
            let words = b"POSIX leaves the meaning of this open".to_vec();
            (
                blame::first_suspect(script, &theirs)?,
                words,
                "reads it differently",
            )
        }
    };
    let finding = Finding::new(Code::MacosDiffers, place, words, "");
    (!holes.may_be_commands).then(|| finding.on_macos(Macos::Differs(macos)))
}

fn is_negated_change(command: &&Command) -> bool {
    command.negated
        && matches!(
            (command.selector, &command.action),
            (Selector::Range(..), Action::Change(_))
        )
}
