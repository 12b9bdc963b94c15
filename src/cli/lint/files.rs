//! `--lint-files`: which files there are, and which of them the calls in the others name.

use super::reading::Reading;
use super::{host_file, script_file};
use crate::audit::lint::{Counts, Finding, Site};
use crate::calls::{HOLE, Kind, Naming, base_name};
use crate::cli::job::Job;
use crate::cli::report;
use crate::cli::sources::Sources;
use crate::diagnostics::{Error, Operation, Result};
use crate::script::file_format;
use crate::system::names::path;
use crate::tree::{Entry, Walk, is_binary};
use std::collections::BTreeMap;
use std::io::Read;

/// So much of a file tells its kind.
const SAMPLE: u64 = 4096;
/// A script is read in no more ways than this, and a name is compared with no more files, however
/// many calls there are.
const MOST_READINGS: usize = 8;
const MOST_NAMESAKES: usize = 256;

struct File {
    name: Vec<u8>,
    /// `None` if it is of no known kind, and no call has named it.
    kind: Option<Kind>,
    naming: Naming,
    readings: Vec<Reading>,
}

struct Files<'f> {
    job: &'f Job,
    sources: &'f mut Sources,
    all: Vec<File>,
    counts: Counts,
}

/// Adds the findings of every file, in their order.
pub fn check(job: &Job, sources: &mut Sources, findings: &mut Vec<Finding<Site>>) -> Counts {
    let mut files = Files {
        job,
        sources,
        all: Vec::new(),
        counts: Counts::default(),
    };
    job.files.iter().for_each(|name| files.add_operand(name));
    // The hosts come first, since their calls say how to read the scripts.
    let mut by_file = files.check_hosts();
    files.check_scripts(&mut by_file);
    findings.extend(by_file.into_values().flatten());
    files.counts
}

impl Files<'_> {
    fn fail(&mut self, error: &Error) {
        report::say(&[&report::on_one_line(&error.message())]);
        self.counts.unreadable += 1;
    }

    fn add_operand(&mut self, name: &[u8]) {
        if name == b"-" || !path(name).is_dir() {
            let naming = if self.job.lint.skips_unknown {
                Naming::Found
            } else {
                Naming::Named
            };
            return self.add(name.to_vec(), naming);
        }
        for entry in Walk::new(name) {
            match entry {
                // To `Sources`, this name means standard input.
                Entry::File(name) if name == b"-" => self.add(b"./-".to_vec(), Naming::Found),
                Entry::File(name) => self.add(name, Naming::Found),
                Entry::Special(_) => {}
                Entry::Unreadable(error) => self.fail(&error),
                Entry::Remark(warning) => report::say(&[&report::on_one_line(&warning.message())]),
            }
        }
    }

    fn add(&mut self, name: Vec<u8>, naming: Naming) {
        let start = match self.start_of(&name, naming) {
            Ok(start) if naming == Naming::Found && is_binary(&start) => return,
            Ok(start) => file_format::clean(start, |_| false),
            // Much that cannot be read is no concern of the lint's.
            Err(_)
                if naming == Naming::Found
                    && Kind::of(&name, b"", naming).is_none()
                    && path(&name).exists() =>
            {
                return;
            }
            Err(error) => return self.fail(&error),
        };
        let unknown = (naming == Naming::Named).then_some(Kind::SedScript);
        self.all.push(File {
            kind: Kind::of(&name, &start, naming).or(unknown),
            name,
            naming,
            readings: Vec::new(),
        });
    }

    fn start_of(&mut self, name: &[u8], naming: Naming) -> Result<Vec<u8>> {
        // It may be a pipe, which `Sources` keeps.
        if naming == Naming::Named || name == b"-" {
            let mut text = self.sources.read(name)?;
            text.truncate(SAMPLE as usize);
            return Ok(text);
        }
        let mut start = Vec::with_capacity(SAMPLE as usize);
        let file = std::fs::File::open(path(name)).map_err(Operation::Open.on(name))?;
        file.take(SAMPLE)
            .read_to_end(&mut start)
            .map_err(Operation::Read.on(name))?;
        Ok(start)
    }

    fn read(&mut self, index: usize) -> Option<Vec<u8>> {
        let text = self.sources.read(&self.all[index].name);
        self.counts.files += usize::from(text.is_ok());
        text.map_err(|error| self.fail(&error)).ok()
    }

    fn check_hosts(&mut self) -> BTreeMap<usize, Vec<Finding<Site>>> {
        let mut by_base_name: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, file) in self.all.iter().enumerate() {
            if !matches!(file.kind, Some(Kind::Host(_))) {
                by_base_name
                    .entry(base_name(&file.name).to_vec())
                    .or_default()
                    .push(index);
            }
        }
        let mut by_file = BTreeMap::new();
        for index in 0..self.all.len() {
            let Some(Kind::Host(host)) = self.all[index].kind else {
                continue;
            };
            let Some(text) = self.read(index) else {
                continue;
            };
            let (name, all) = (self.all[index].name.clone(), &mut self.all);
            let read_script = |script: &[u8], reading: Reading| {
                let namesakes = by_base_name
                    .get(base_name(script))
                    .map_or(&[][..], Vec::as_slice);
                let Some(file) =
                    resolve(script, index, namesakes, all).map(|found| &mut all[found])
                else {
                    return false;
                };
                file.kind = Some(Kind::SedScript);
                if file.readings.len() < MOST_READINGS && !file.readings.contains(&reading) {
                    file.readings.push(reading);
                }
                true
            };
            by_file.insert(
                index,
                host_file::check((&name, host), text, self.job, &mut self.counts, read_script),
            );
        }
        by_file
    }

    fn check_scripts(&mut self, by_file: &mut BTreeMap<usize, Vec<Finding<Site>>>) {
        for index in 0..self.all.len() {
            if self.all[index].kind == Some(Kind::SedScript)
                && let Some(text) = self.read(index)
            {
                let File {
                    name,
                    naming,
                    readings,
                    ..
                } = &self.all[index];
                // A name such as `config.yaml.sed` is also given to what a sed script is run on.
                let may_be_template = *naming == Naming::Found
                    && readings.is_empty()
                    && base_name(name).split(|&byte| byte == b'.').count() > 2;
                by_file.insert(
                    index,
                    script_file::check(name, text, readings, may_be_template, self.job),
                );
            }
        }
    }
}

/// The file that a call means. Its folder at run time is not known, and a variable often stands for
/// one, so this takes the nearest file whose name ends in the same way.
fn resolve(script: &[u8], host: usize, namesakes: &[usize], all: &[File]) -> Option<usize> {
    fn parts(name: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
        name.split(|&byte| byte == b'/')
            .filter(|part| !matches!(*part, b"" | b"."))
    }
    let known = || {
        parts(script)
            .rev()
            .take_while(|part| *part != b".." && !part.contains(&HOLE))
    };
    let rank = |&index: &usize| {
        let File { name, kind, .. } = &all[index];
        let common_end = known()
            .zip(parts(name).rev())
            .take_while(|(a, b)| a == b)
            .count();
        let common_start = parts(name)
            .zip(parts(&all[host].name))
            .take_while(|(a, b)| a == b)
            .count();
        // A file that could be anything must lie where a relative name leads from the host, or from above it.
        let is_likely = kind.is_some()
            || !script.starts_with(b"/")
                && common_end == known().count()
                && common_start + common_end >= parts(name).count();
        is_likely.then_some((
            common_end,
            common_start,
            std::cmp::Reverse(name.len()),
            index,
        ))
    };
    let near = namesakes
        .partition_point(|&index| index < host)
        .saturating_sub(MOST_NAMESAKES / 2);
    let ranks = namesakes[near..]
        .iter()
        .take(MOST_NAMESAKES)
        .filter_map(rank);
    ranks.max().map(|(.., index)| index)
}
