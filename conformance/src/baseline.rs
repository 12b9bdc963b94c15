//! The file of known failures.
//!
//! A line is a test's name. `profile=NAME` and `sed=PATH` may follow, and then the line holds only
//! there. They are written only for a matrix, so a baseline survives a move of its sed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::profile::Profile;
use crate::words::{self, quote_lightly};

/// A comment, so that it sorts first.
const HEADER: &str = "# format: baseline 1";

#[derive(Default)]
pub struct Baseline(BTreeMap<String, Vec<Scope>>);

/// Where a failure is known. `None` is everywhere.
#[derive(Clone, Default)]
pub struct Scope {
    pub profile: Option<Profile>,
    pub sed: Option<String>,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, String> {
        let name = path.display();
        let text = fs::read_to_string(path).map_err(|error| format!("{name}: {error}"))?;
        let mut baseline = Self::default();
        for (line, number) in text.lines().map(str::trim).zip(1..) {
            if line.starts_with("# format:") && line != HEADER {
                return Err(format!("{name}:{number}: expected `{HEADER}`"));
            }
            if !line.is_empty() && !line.starts_with('#') {
                let (test, scope) = entry(line).map_err(|e| format!("{name}:{number}: {e}"))?;
                baseline.add(test, scope);
            }
        }
        Ok(baseline)
    }

    pub fn add(&mut self, test: String, scope: Scope) {
        self.0.entry(test).or_default().push(scope);
    }

    pub fn lists(&self, test: &str, profile: Profile, sed: &str) -> bool {
        self.0.get(test).into_iter().flatten().any(|scope| {
            scope.profile.is_none_or(|listed| listed == profile)
                && scope.sed.as_ref().is_none_or(|listed| listed == sed)
        })
    }

    pub fn tests(&self) -> impl Iterator<Item = &String> {
        self.0.keys()
    }

    pub fn to_text(&self) -> String {
        let mut lines = BTreeSet::new();
        for (test, scopes) in &self.0 {
            let parts: Vec<_> = test
                .split("::")
                .map(|p| quote_lightly(p.as_bytes()))
                .collect();
            for scope in scopes {
                let mut line = parts.join("::");
                if let Some(profile) = scope.profile {
                    line += &format!(" profile={profile}");
                }
                if let Some(sed) = &scope.sed {
                    line += &format!(" sed={}", quote_lightly(sed.as_bytes()));
                }
                lines.insert(line);
            }
        }
        (lines.iter()).fold(format!("{HEADER}\n"), |text, line| text + line + "\n")
    }
}

fn entry(line: &str) -> Result<(String, Scope), String> {
    let words = words::split(line)?;
    let mut words = (words.iter()).map(|word| String::from_utf8_lossy(word).into_owned());
    let test = words.next().filter(|test| test.contains("::"));
    let test = test.ok_or("expected a test's name, as `topic::name`")?;
    let mut scope = Scope::default();
    for word in words {
        match word.split_once('=') {
            Some(("profile", name)) => scope.profile = Some(Profile::named(name)?),
            Some(("sed", label)) => scope.sed = Some(label.to_owned()),
            _ => return Err("only `profile=NAME` and `sed=PATH` may follow the name".to_owned()),
        }
    }
    Ok((test, scope))
}
