//! The file of known failures.
//!
//! A line is a test's name. `profile=NAME` and `sed=PATH` may follow, and then the line holds only
//! there. They are written only for a matrix, so a baseline survives a move of its sed. With
//! `fails=MANNER`, which version 2 adds, it holds only for that manner of failing.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use crate::fault::Manner;
use crate::profile::Profile;
use crate::results::{Sheet, Verdict};
use crate::table::Table;
use crate::words::{self, quote_lightly, without_byte_order_mark};

/// A comment, so that it sorts first.
const HEADER: &str = "# format: baseline ";
const VERSIONS: [&str; 2] = ["1", "2"];

#[derive(Clone, Default)]
pub struct Baseline(BTreeMap<String, Vec<Entry>>);

/// Where and how a failure is known. `None` is anywhere, or anyhow.
#[derive(Clone, Default)]
pub struct Entry {
    profile: Option<Profile>,
    sed: Option<String>,
    pub manner: Option<Manner>,
}

impl Entry {
    fn holds_for(&self, profile: Profile, sed: &str) -> bool {
        self.profile.is_none_or(|listed| listed == profile)
            && self.sed.as_ref().is_none_or(|listed| listed == sed)
    }
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, String> {
        Self::parse(path, &text_of(path)?)
    }

    /// The baseline that writing to `path` would replace, if there is one. A damaged one is an
    /// error, since it may be the only record of the cases that will not run.
    pub fn about_to_be_replaced(path: &Path) -> Result<Option<Self>, String> {
        if !path.is_file() {
            return Ok(None);
        }
        let text = text_of(path)?;
        // In UTF-16, a NUL stands between the colons of a name.
        let names_a_test = text.replace('\0', "").contains("::");
        names_a_test.then(|| Self::parse(path, &text)).transpose()
    }

    fn parse(path: &Path, text: &str) -> Result<Self, String> {
        let name = path.display();
        let mut baseline = Self::default();
        let lines = without_byte_order_mark(text).lines();
        for (line, number) in lines.map(str::trim).zip(1..) {
            let version = line.strip_prefix(HEADER);
            if line.starts_with("# format:") && !version.is_some_and(|v| VERSIONS.contains(&v)) {
                return Err(format!(
                    "{name}:{number}: expected `{HEADER}1` or `{HEADER}2`"
                ));
            }
            if !line.is_empty() && !line.starts_with('#') {
                let (test, entry) = entry(line).map_err(|e| format!("{name}:{number}: {e}"))?;
                baseline.0.entry(test).or_default().push(entry);
            }
        }
        Ok(baseline)
    }

    pub fn entries(&self, test: &str, profile: Profile, sed: &str) -> Vec<&Entry> {
        let entries = self.0.get(test).into_iter().flatten();
        entries.filter(|e| e.holds_for(profile, sed)).collect()
    }

    /// The tests that it lists and that no table has.
    pub fn missing_from(&self, tables: &[Arc<Table>]) -> Vec<String> {
        let names: HashSet<String> = (tables.iter())
            .flat_map(|table| table.cases.iter().map(|case| table.test_name(case)))
            .collect();
        let tests = self.0.keys();
        tests
            .filter(|&test| !names.contains(test))
            .cloned()
            .collect()
    }

    /// Puts the failures of a run in the place of the entries that it has tried, and drops the tests
    /// that have left their tables. The other entries stay.
    pub fn update(&mut self, sheets: &[Sheet<'_>], tables: &[Arc<Table>]) {
        let mut entries = self.0.values().flatten();
        let lists_profiles = entries.clone().any(|entry| entry.profile.is_some());
        let lists_seds = entries.any(|entry| entry.sed.is_some());
        let runs_profiles = sheets
            .windows(2)
            .any(|pair| pair[0].profile != pair[1].profile);
        let runs_seds = sheets.windows(2).any(|pair| pair[0].sed != pair[1].sed);
        // A part of a matrix must not speak for the rest: it names itself, and leaves alone an entry
        // that may be another part's.
        let may_be_another_s = |entry: &Entry| {
            entry.profile.is_none() && lists_profiles && !runs_profiles
                || entry.sed.is_none() && lists_seds && !runs_seds
        };

        for test in self.missing_from(tables) {
            if (tables.iter()).any(|table| test.starts_with(&format!("{}::", table.topic))) {
                self.0.remove(&test);
            }
        }
        for sheet in sheets {
            for result in (sheet.results.iter()).filter(|r| !matches!(r.verdict, Verdict::Ignored))
            {
                let entries = self.0.entry(result.test_name()).or_default();
                entries.retain(|entry| {
                    !entry.holds_for(sheet.profile, sheet.sed) || may_be_another_s(entry)
                });
                entries.extend(result.verdict.failure().map(|failure| Entry {
                    profile: (lists_profiles || runs_profiles).then_some(sheet.profile),
                    sed: (lists_seds || runs_seds).then(|| sheet.sed.to_owned()),
                    manner: Some(failure.manner.clone()),
                }));
            }
        }
    }

    pub fn to_text(&self) -> String {
        let mut lines = BTreeSet::new();
        for (test, entries) in &self.0 {
            let parts: Vec<_> = test
                .split("::")
                .map(|p| quote_lightly(p.as_bytes()))
                .collect();
            for entry in entries {
                let mut line = parts.join("::");
                if let Some(profile) = entry.profile {
                    line += &format!(" profile={profile}");
                }
                if let Some(sed) = &entry.sed {
                    line += &format!(" sed={}", quote_lightly(sed.as_bytes()));
                }
                if let Some(manner) = &entry.manner {
                    line += &format!(" fails={manner}");
                }
                lines.insert(line);
            }
        }
        (lines.iter()).fold(format!("{HEADER}2\n"), |text, line| text + line + "\n")
    }
}

fn text_of(path: &Path) -> Result<String, String> {
    let bytes = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn entry(line: &str) -> Result<(String, Entry), String> {
    let words = words::split(line)?;
    let mut words = (words.iter()).map(|word| String::from_utf8_lossy(word).into_owned());
    let test = words.next().filter(|test| test.contains("::"));
    let test = test.ok_or("expected a test's name, as `topic::name`")?;
    let is_plain = |c: char| c.is_ascii_alphanumeric() || ":,-".contains(c);
    let mut entry = Entry::default();
    for word in words {
        match word.split_once('=') {
            Some(("profile", name)) => entry.profile = Some(Profile::named(name)?),
            Some(("sed", label)) => entry.sed = Some(label.to_owned()),
            Some(("fails", manner)) if manner.chars().all(is_plain) => {
                entry.manner = Some(manner.into());
            }
            _ => {
                let allowed = "`profile=NAME`, `sed=PATH` and `fails=MANNER`";
                return Err(format!("only {allowed} may follow the name"));
            }
        }
    }
    Ok((test, entry))
}
