//! Reads a script's fragments in turn, and checks what spans them.

use super::scanner::Scanner;
use super::state::{Parser, Retry};
use super::{labels, regex};
use crate::diagnostics::{Failure, Fault, Fragment, Origin, Result};
use crate::script::ast::{Action, Command, Script, Settings};

/// Checks a whole script. This opens no file and runs nothing.
pub fn parse(mut fragments: Vec<Fragment>, settings: &Settings) -> Result<Script> {
    let mut settings = settings.clone();
    let mut first_error = None;
    loop {
        let mut retry = None;
        let error = match parse_once(&fragments, &settings, &mut retry) {
            Ok(script) => {
                return Ok(Script {
                    fragments,
                    ..script
                });
            }
            Err(error) => error,
        };
        match retry {
            Some(Retry::ContinuingText) => settings.behaviour.text_ends_with_fragment = false,
            Some(Retry::Joining(index)) if index + 1 < fragments.len() => {
                first_error.get_or_insert(error);
                let next = fragments.remove(index + 1);
                fragments[index].text.push(b'\n');
                fragments[index].text.extend(next.text);
            }
            _ => return Err(first_error.unwrap_or(error)),
        }
    }
}

/// The script still lacks its fragments.
fn parse_once(
    fragments: &[Fragment],
    settings: &Settings,
    retry: &mut Option<Retry>,
) -> Result<Script> {
    let heeded = if settings.behaviour.quiet_comment_in_any_fragment {
        usize::MAX
    } else {
        1
    };
    let mut script = Script {
        fragments: Vec::new(),
        settings: settings.clone(),
        commands: Vec::new(),
        regexes: Vec::new(),
        written_files: Vec::new(),
        line_files: Vec::new(),
        quiet: (fragments.iter().take(heeded)).any(|fragment| fragment.text.starts_with(b"#n")),
        extensions: Vec::new(),
        warnings: Vec::new(),
    };
    let (mut open_blocks, mut has_unfinished_text) = (Vec::new(), false);
    for index in 0..fragments.len() {
        let mut parser = Parser {
            scanner: Scanner::new(fragments, index, settings),
            script: &mut script,
            open_blocks: &mut open_blocks,
            has_unfinished_text: false,
            is_in_shell_command: false,
            retry,
        };
        if has_unfinished_text {
            parser.continue_text()?;
        }
        parser.commands()?;
        has_unfinished_text = parser.has_unfinished_text;
    }
    if let Some(&block) = open_blocks.last() {
        let place = &script.commands[block].place;
        let fragment = &fragments[place.fragment];
        let bytes_read = if let Origin::File(_) = fragment.origin {
            place.span.end
        } else {
            0
        };
        let mut location = fragment.locate(&place.span, bytes_read);
        location.command = place.clone();
        return Err(Failure::Script {
            fault: Fault::UnmatchedBlockStart,
            location,
            hint: None,
        }
        .into());
    }
    labels::link(&mut script, fragments)?;
    let needs_twins = |command: &Command| matches!(&command.action, Action::Substitute(substitution) if substitution.ignores_case_of_last);
    if script.commands.iter().any(needs_twins) {
        regex::add_caseless_twins(&mut script);
    }
    Ok(script)
}

pub fn is_valid(text: &[u8], extended: bool, settings: &Settings) -> bool {
    parse(vec![Fragment::expression(text, extended)], settings).is_ok()
}
