//! Counts verdicts, and prints each difference as a shell command with both results.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::case::Case;
use crate::compare::{Comparer, Verdict};
use crate::scratch::{Outcome, Outcomes};
use crate::{invocation, shrink};

const SHOWN_BYTES: usize = 400;

#[derive(Default)]
pub struct Tally {
    same_success: u64,
    same_failure: u64,
    pub unanswered: u64,
    known: BTreeMap<&'static str, u64>,
    pub differing_seeds: BTreeSet<u64>,
}

impl Tally {
    pub fn record(&mut self, seed: u64, verdict: &Verdict) {
        match verdict {
            Verdict::Same { succeeded: true } => self.same_success += 1,
            Verdict::Same { succeeded: false } => self.same_failure += 1,
            Verdict::Unanswered => self.unanswered += 1,
            Verdict::Known(name) => *self.known.entry(name).or_default() += 1,
            Verdict::Different(_) => self.differing_seeds.extend([seed]),
        }
    }

    pub fn merge(mut self, other: Self) -> Self {
        self.same_success += other.same_success;
        self.same_failure += other.same_failure;
        self.unanswered += other.unanswered;
        for (name, count) in other.known {
            *self.known.entry(name).or_default() += count;
        }
        self.differing_seeds.extend(other.differing_seeds);
        self
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:>7} same, with status 0", self.same_success)?;
        writeln!(f, "{:>7} same, with another status", self.same_failure)?;
        writeln!(f, "{:>7} crashed or ran away in GNU sed", self.unanswered)?;
        for (name, count) in &self.known {
            writeln!(f, "{count:>7} differ on purpose: {name}")?;
        }
        write!(f, "{:>7} differ", self.differing_seeds.len())
    }
}

/// Shrinks the first `limit` differences, and prints those that come out distinct.
pub fn print_differences(comparer: &Comparer, seeds: &BTreeSet<u64>, limit: usize) {
    let mut printed = BTreeSet::new();
    for &seed in seeds.iter().take(limit) {
        let case = invocation::generate(seed);
        let Verdict::Different(outcomes) = comparer.compare(&case) else {
            println!("# seed {seed} differed once, but not again");
            println!("{}\n", shell_command(&case));
            continue;
        };
        let (case, outcomes) = shrink::shrink(comparer, case, *outcomes);
        let command = shell_command(&case);
        if printed.insert(command.clone()) {
            let Outcomes { gnu, ours } = &outcomes;
            println!("# seed {seed}\n{command}");
            println!("#   GNU:  {}", describe(gnu, ours));
            println!("#   ours: {}\n", describe(ours, gnu));
        }
    }
}

/// A line for bash or zsh that repeats the case, in a new folder if it involves files.
fn shell_command(case: &Case) -> String {
    let mut words = vec![printf(&case.stdin), "|".into()];
    for (name, value) in case.environment() {
        words.push(format!("{name}={value}"));
    }
    words.push("sed".into());
    words.extend(case.arguments().iter().map(|argument| quote(argument)));
    let command = words.join(" ");

    let setup: String = case
        .files()
        .iter()
        .map(|(name, content)| format!("{} >{name} && ", printf(content)))
        .collect();
    if setup.is_empty() && !command.contains("out") {
        command
    } else {
        format!("cd \"$(mktemp -d)\" && {setup}{command}")
    }
}

fn printf(content: &[u8]) -> String {
    let end_of_options = if content.starts_with(b"-") { "-- " } else { "" };
    let format = escape(content).replace('%', "%%");
    format!("printf {end_of_options}'{format}'")
}

fn quote(word: &[u8]) -> String {
    let is_bare = |character: char| character.is_ascii_alphanumeric() || "-_.".contains(character);
    let needs_escape = |character: char| character.is_control() || character == '\'';
    match str::from_utf8(word) {
        Ok(text) if !text.is_empty() && text.chars().all(is_bare) => text.into(),
        Ok(text) if !text.contains(needs_escape) => format!("'{text}'"),
        _ => format!("$'{}'", escape(word)),
    }
}

/// Escapes that both `printf` and `$'...'` understand.
fn escape(bytes: &[u8]) -> String {
    let octal = |byte: &u8| format!("\\{byte:03o}");
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\n' => text += r"\n",
                '\t' => text += r"\t",
                '\\' => text += r"\\",
                '\'' | '\0'..' ' | '\x7f' => text += &octal(&(character as u8)),
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(octal));
    }
    text
}

/// One outcome in a line, leaving out the files on which the `other` agrees.
fn describe(outcome: &Outcome, other: &Outcome) -> String {
    let excerpt = |bytes: &[u8]| match bytes.get(..SHOWN_BYTES) {
        Some(start) => format!("\"{}\"... ({} bytes)", escape(start), bytes.len()),
        None => format!("\"{}\"", escape(bytes)),
    };
    let mut text = format!("{:?}, stdout {}", outcome.ending, excerpt(&outcome.stdout));
    if !outcome.stderr.is_empty() {
        text += &format!(", stderr {}", excerpt(&outcome.stderr));
    }
    for (name, content) in &outcome.files {
        if other.files.get(name) != Some(content) {
            text += &format!(", file {} {}", name.display(), excerpt(content));
        }
    }
    text
}
