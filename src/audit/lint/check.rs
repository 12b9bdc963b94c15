//! Runs every check on one script.

use super::code::Allowed;
use super::finding::{Finding, Site, SiteIndex};
use super::options::{self, InPlaceOption};
use super::pattern::Pattern;
use super::{comments, extensions, flow, invalid, operators, regexes, slips};
use crate::compile::Program;
use crate::diagnostics::{Error, Fragment};
use crate::script::{self, Action, Settings};

/// A script, with the options that it is run with.
pub struct Subject<'s> {
    pub fragments: &'s [Fragment],
    pub settings: Settings,
    pub quiet: bool,
    pub in_place: Option<&'s InPlaceOption>,
}

pub struct Verdict {
    /// Those about the options, and then the others in the order of the text.
    pub findings: Vec<Finding<Site>>,
    /// Why the script cannot run. There is then no other finding about its text.
    pub failure: Option<Error>,
}

pub fn check(mut subject: Subject<'_>, allowed: Allowed) -> Verdict {
    subject.settings.behaviour = subject.settings.behaviour.lenient();
    let mut findings = Vec::from_iter(subject.in_place.and_then(options::spelling));
    let parsed = script::parse(subject.fragments.to_vec(), &subject.settings);
    match &parsed {
        Err(error) => findings.extend(invalid::finding(error, allowed)),
        Ok(script) => {
            let program = Program::new(script, true);
            let emptied = |option| options::emptied_file(option, subject.quiet, &program);
            findings.extend(subject.in_place.and_then(emptied));
            let mut in_text = in_text(&program);
            let for_options = comments::apply(script, &mut in_text);
            findings.retain(|finding| !for_options.iter().any(|set| set.has(finding.code)));
            let index = SiteIndex::new(subject.fragments, &script.fragments);
            findings.extend(in_text.into_iter().map(|finding| {
                let site = index.site(&finding.at);
                finding.at(site)
            }));
        }
    }
    findings.retain(|finding| !allowed.has(finding.code));
    Verdict {
        findings,
        failure: parsed.err(),
    }
}

fn in_text(program: &Program<'_>) -> Vec<Finding> {
    let (script, may_hold_newline) = (program.script, program.may_hold_newline());
    let mut findings: Vec<_> = extensions::findings(script).collect();
    findings.extend(flow::findings(program));
    for command in &script.commands {
        for pattern in Pattern::all_of(script, command) {
            findings.extend(regexes::findings(&pattern));
            findings.extend(operators::findings(&pattern));
            findings.extend(slips::in_pattern(&pattern, may_hold_newline));
            findings.extend(slips::dollar_groups(&pattern));
        }
        if let Action::Transliterate(strings) = &command.action {
            findings.extend(slips::range_in_y(script, command, strings));
        }
    }
    findings
}
