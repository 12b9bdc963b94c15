//! Runs every check on one script.

use super::code::Allowed;
use super::finding::Finding;
use super::holes::Holes;
use super::options::{self, TypedOptions};
use super::pattern::Pattern;
use super::site::{Site, SiteIndex};
use super::{
    brackets, comments, extensions, flow, invalid, labels, loops, macos, operators, regexes,
    shell_habits, slips,
};
use crate::compile::Program;
use crate::diagnostics::{Error, Fragment, Place, Result};
use crate::script::{self, Action, Script, Settings};

/// A script, with the options that it is run with.
#[derive(Clone)]
pub struct Subject<'s> {
    pub fragments: &'s [Fragment],
    pub settings: Settings,
    pub quiet: bool,
    pub options: &'s TypedOptions,
}

/// Which findings are wanted.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    pub allowed: Allowed,
    pub target: Target,
}

/// Where a script must work in order to be portable.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Target {
    #[default]
    Posix,
    /// In GNU sed and on macOS alike.
    Macos,
}

pub struct Verdict {
    /// Those about the options, and then the others in the order of the text.
    pub findings: Vec<Finding<Site>>,
    /// Why the script cannot run. There is then no other finding about its text.
    pub failure: Option<Error>,
}

/// What of a script has been made up in order to parse it.
#[derive(Clone, Copy, Default)]
pub(super) struct Guessed<'g> {
    pub holes: &'g [Place],
    /// Whether it may have more commands, or more options.
    pub is_part: bool,
}

impl Rules {
    pub fn want<At>(self, finding: &Finding<At>) -> bool {
        !(self.allowed.has(finding.code)
            || self.target == Target::Macos && finding.is_alike_on_macos)
    }
}

impl Subject<'_> {
    pub(super) fn parse(&self) -> Result<Script> {
        let mut settings = self.settings.clone();
        settings.behaviour = settings.behaviour.lenient();
        script::parse(self.fragments.to_vec(), &settings)
    }
}

pub fn check(subject: &Subject<'_>, rules: Rules) -> Verdict {
    judge(subject, subject.parse(), Guessed::default(), rules)
}

pub(super) fn judge(
    subject: &Subject<'_>,
    parsed: Result<Script>,
    guessed: Guessed<'_>,
    rules: Rules,
) -> Verdict {
    let mut findings: Vec<_> = options::findings(subject.options).collect();
    match &parsed {
        Err(error) => findings.extend(invalid::finding(error, rules.allowed)),
        Ok(script) => {
            let program = Program::new(script, true);
            let holes = Holes::new(script, subject.fragments, guessed.holes);
            let is_whole = !guessed.is_part && !holes.may_be_commands;
            let mut in_text = in_commands(&program, &holes, is_whole);
            if is_whole {
                findings.extend(options::emptied_file(
                    subject.options,
                    subject.quiet,
                    &program,
                ));
                in_text.extend(flow::findings(&program));
                in_text.extend(labels::findings(script));
                in_text.extend(loops::findings(script));
            }
            if in_text.iter().all(|finding| finding.is_alike_on_macos) {
                in_text.extend(macos::finding(script, &holes));
            }
            in_text.retain(|finding| !holes.could_excuse(finding));
            let for_options = comments::apply(script, &mut in_text);
            findings.retain(|finding| !for_options.iter().any(|set| set.has(finding.code)));
            if !in_text.is_empty() {
                let index = SiteIndex::new(subject.fragments, &script.fragments);
                findings.extend(in_text.into_iter().map(|finding| {
                    let site = index.site(&finding.at);
                    finding.at(site)
                }));
            }
        }
    }
    findings.retain(|finding| rules.want(finding));
    Verdict {
        findings,
        failure: parsed.err(),
    }
}

fn in_commands(program: &Program<'_>, holes: &Holes<'_>, is_whole: bool) -> Vec<Finding> {
    let (script, may_hold_newline) = (program.script, !is_whole || program.may_hold_newline());
    let patterns = || (script.commands.iter()).flat_map(|command| Pattern::all_of(script, command));
    let knows_operators = patterns().any(|pattern| operators::uses_own_operators(&pattern));
    let mut findings: Vec<_> = extensions::findings(script).collect();
    for pattern in patterns() {
        findings.extend(regexes::findings(&pattern));
        findings.extend(operators::findings(&pattern, knows_operators));
        findings.extend(brackets::findings(&pattern));
        findings.extend(shell_habits::findings(&pattern));
        findings.extend(slips::in_pattern(&pattern, may_hold_newline));
        findings.extend(slips::dollar_groups(&pattern));
        if !holes.are_in(&pattern) {
            findings.extend(slips::entities(&pattern));
        }
    }
    for command in &script.commands {
        if let Action::Transliterate(strings) = &command.action {
            findings.extend(slips::range_in_y(script, command, strings));
        }
    }
    findings
}
