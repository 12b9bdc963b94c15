//! On a terminal, names `--as-text` where the way that a file was saved has got in the script's way.

use super::report;
use crate::codec::Encoding;
use crate::diagnostics::Warning;
use crate::io::Remark;
use crate::script::{Action, Address, Command, Script, ScriptRegex, Selector};
use crate::system::{Access, files};
use bre::trace::{Meaning, Token};
use bre::{Look, Searcher};
use std::io::Read;

/// So many files of each kind are looked at again.
const MOST_FILES: usize = 1000;
/// So many bytes of those with CRLF are searched, counted once for each regex. That takes no time
/// that a person would notice.
const MOST_SEARCHED: usize = 1 << 20;

#[derive(Default)]
pub struct FormHints {
    crlf_files: Vec<Vec<u8>>,
    marked_lines: Vec<Vec<u8>>,
    mixed: Tally,
    left_out: Tally,
    has_blamed_crlf: bool,
}

/// The first file of some kind, and how many more there are.
#[derive(Default)]
struct Tally(Option<(Vec<u8>, usize)>);

impl Tally {
    fn add(&mut self, name: &[u8]) {
        match &mut self.0 {
            Some((_, more)) => *more += 1,
            None => self.0 = Some((name.to_vec(), 0)),
        }
    }
}

/// A regex that a line may meet.
struct Probe<'p> {
    entry: &'p ScriptRegex,
    searcher: Searcher,
    changes_line: bool,
    /// Whether no address keeps the line from it.
    is_met: bool,
}

impl FormHints {
    pub fn note(&mut self, name: &[u8], remark: Remark) {
        let keep = |kept: &mut Vec<_>, text| kept.extend((kept.len() < MOST_FILES).then_some(text));
        match remark {
            Remark::Utf16 => report::remark("", &Warning::LooksLikeUtf16(name.to_vec())),
            Remark::Utf16LeftOut => self.left_out.add(name),
            Remark::Crlf => keep(&mut self.crlf_files, name.to_vec()),
            Remark::Marked(line) => keep(&mut self.marked_lines, line),
            Remark::MixedByEdit => self.mixed.add(name),
        }
    }

    pub fn has_crlf(&self) -> bool {
        !self.crlf_files.is_empty()
    }

    /// For a regex that has matched nothing in any file, which is suspect without a proof.
    pub fn note_idle(&mut self, entry: &ScriptRegex, script: &Script) {
        if self.has_crlf() && needs_line_end(entry) {
            self.has_blamed_crlf = true;
            blame(entry, script, &Warning::AnchorBeforeCrlf);
        }
    }

    pub fn give(self, script: &Script) {
        if !self.marked_lines.is_empty() {
            let mut probes = probes(script, true);
            let culprit = self.marked_lines.iter().find_map(|line| {
                let clean = line.strip_suffix(b"\r").unwrap_or(line);
                first_stopped(&mut probes, &[Encoding::Utf8.mark(), clean].concat(), clean)
            });
            (culprit.into_iter())
                .for_each(|entry| blame(entry, script, &Warning::AnchorBeforeMark));
        }
        if let Some(entry) = self.stopped_by_crlf(script) {
            blame(entry, script, &Warning::AnchorBeforeCrlf);
        }
        if let Some((name, more)) = self.mixed.0 {
            report::remark("hint: ", &Warning::MixedByEdit(name, more));
        }
        if let Some((name, more)) = self.left_out.0 {
            report::remark("hint: ", &Warning::Utf16LeftOut(name, more));
        }
    }

    /// A regex that has matched in other files. The lines that it has missed are still there.
    fn stopped_by_crlf<'s>(&self, script: &'s Script) -> Option<&'s ScriptRegex> {
        let may_be_stopped = self.has_crlf()
            && !self.has_blamed_crlf
            && script.settings.delimiter == b'\n'
            && script.regexes.iter().any(needs_line_end);
        let mut probes = may_be_stopped.then(|| probes(script, false))?;
        let mut allowance = MOST_SEARCHED / probes.len().max(1);
        self.crlf_files.iter().find_map(|name| {
            files::status_of(name)
                .ok()
                .filter(|file| file.is_regular() && name != b"-")?;
            let (file, mut text) = (files::open(name, Access::ReadAtOnce).ok()?, Vec::new());
            allowance -= file.take(allowance as u64).read_to_end(&mut text).ok()?;
            text.split_inclusive(|&byte| byte == b'\n')
                .find_map(|line| {
                    let clean = line.strip_suffix(b"\r\n")?;
                    first_stopped(&mut probes, &line[..=clean.len()], clean)
                })
        })
    }
}

fn blame(entry: &ScriptRegex, script: &Script, warning: &Warning) {
    let heading = entry.place.locate(&script.fragments).heading;
    report::say(&[&heading, b": hint: ", &warning.message()]);
}

/// Whether it wants a line to end after something, and makes no mention of a carriage return.
fn needs_line_end(entry: &ScriptRegex) -> bool {
    let pattern = entry.regex.pattern();
    let is_line_end = |token: &Token| match token.meaning {
        Meaning::Look(Look::SubjectEnd | Look::LineEnd) => true,
        Meaning::Literal => matches!(&pattern[token.span.clone()], b"\n" | br"\n"),
        _ => false,
    };
    entry.regex.tokens().iter().skip(1).any(is_line_end) && !pattern.contains(&b'\r')
}

/// In the order of the script.
fn probes(script: &Script, is_for_first_line: bool) -> Vec<Probe<'_>> {
    let selects_line = |command: &Command| match command.selector {
        Selector::Always => true,
        Selector::One(Address::Line(1)) | Selector::Range(Address::Line(..=1), _) => {
            is_for_first_line && !command.negated
        }
        _ => false,
    };
    // For each block that is open, whether the line is sure to enter it.
    let (mut probes, mut blocks) = (Vec::new(), Vec::new());
    for command in &script.commands {
        let mut add = |regex: Option<usize>, changes_line, is_met| {
            probes.extend(regex.map(|id| Probe {
                entry: &script.regexes[id],
                searcher: script.regexes[id].regex.searcher(),
                changes_line,
                is_met,
            }))
        };
        let is_reached = blocks.last().is_none_or(|&is_entered| is_entered);
        if let Selector::One(Address::Regex(regex)) | Selector::Range(Address::Regex(regex), _) =
            command.selector
        {
            add(regex, false, is_reached);
        }
        let is_run = is_reached && selects_line(command);
        match &command.action {
            Action::Substitute(substitution) => add(substitution.regex, true, is_run),
            Action::BlockStart { .. } => blocks.push(is_run),
            Action::BlockEnd => drop(blocks.pop()),
            _ => {}
        }
    }
    probes
}

/// The first regex that matches only the clean line, unless another has changed the line by then.
fn first_stopped<'p>(
    probes: &mut [Probe<'p>],
    line: &[u8],
    clean: &[u8],
) -> Option<&'p ScriptRegex> {
    for probe in probes {
        let mut matches = |text| probe.searcher.search(text).is_match() == Ok(true);
        match matches(line) {
            true if probe.changes_line => break,
            false if probe.is_met && matches(clean) => return Some(probe.entry),
            _ => {}
        }
    }
    None
}
