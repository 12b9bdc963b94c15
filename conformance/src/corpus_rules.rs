//! What must hold of the corpus as a whole.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::case::{Case, Check};
use crate::invocation::Invocation;
use crate::profile::Profile;
use crate::table::{self, Corpus, Table};
use crate::{regex_through_sed, requirement};

const SHARED_PROFILES: [Profile; 3] = [Profile::Posix, Profile::Gnu, Profile::Macos];

fn corpus() -> Vec<Table> {
    let folder = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/cases"));
    table::load_all(Some(Corpus::Folder(folder)), &[]).unwrap()
}

fn cases(tables: &[Table]) -> impl Iterator<Item = (String, &Case)> {
    (tables.iter()).flat_map(|table| table.cases.iter().map(|case| (table.test_name(case), case)))
}

fn cases_of(tables: &[Table], profile: Profile) -> impl Iterator<Item = (String, &Case)> {
    cases(tables).filter(move |(_, case)| case.profiles.contains(&profile))
}

fn invocation(case: &Case, profile: Profile) -> Invocation {
    match &case.check {
        Check::Run(run) => run.invocation.clone().in_profile(profile),
        Check::Regex(row) => regex_through_sed::example(row, profile).0,
    }
}

fn assert_none(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<String> = faults.into_iter().collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn each_requirement_has_its_own_identifier_and_a_section() {
    let mut seen = HashSet::new();
    let faulty = (requirement::ALL.iter()).filter(|r| !seen.insert(r.id) || r.section.is_empty());
    assert_none(faulty.map(|requirement| requirement.id.to_owned()));
    assert!(!seen.is_empty());
}

#[test]
fn every_requirement_has_a_posix_case_that_is_no_interpretation() {
    let tables = corpus();
    let tested: HashSet<&str> = cases_of(&tables, Profile::Posix)
        .filter(|(_, case)| case.interpretation.is_none())
        .flat_map(|(_, case)| case.requirements.iter().map(|requirement| requirement.id))
        .collect();
    let ids = requirement::ALL.iter().map(|requirement| requirement.id);
    assert_none(ids.filter(|id| !tested.contains(id)).map(str::to_owned));
}

#[test]
fn the_posix_cases_are_those_that_name_a_requirement() {
    let tables = corpus();
    let faulty = cases(&tables).filter(|(_, case)| {
        case.profiles.contains(&Profile::Posix) == case.requirements.is_empty()
    });
    assert_none(faulty.map(|(name, _)| name));
}

#[test]
fn an_interpretation_is_a_posix_case_and_names_its_clause() {
    let tables = corpus();
    let faulty = cases(&tables).filter(|(_, case)| {
        case.interpretation.as_ref().is_some_and(|reading| {
            !case.profiles.contains(&Profile::Posix)
                || !["XBD ", "XCU "]
                    .iter()
                    .any(|volume| reading.starts_with(volume))
        })
    });
    assert_none(faulty.map(|(name, _)| name));
}

#[test]
fn each_profile_takes_its_answers_from_its_own_authority() {
    let tables = corpus();
    for (profile, sources) in [
        (Profile::Posix, &["POSIX.1-2024"][..]),
        (Profile::Gnu, &["POSIX.1-2024", "GNU sed 4.9"]),
        (Profile::Macos, &["Apple sed"]),
    ] {
        let foreign = cases_of(&tables, profile)
            .filter(|(_, case)| !sources.iter().any(|source| case.source.starts_with(source)));
        assert_none(foreign.map(|(name, _)| format!("{name} in {profile}")));
    }
}

#[test]
fn exact_sed_is_held_to_all_of_posix_and_macos() {
    let tables = corpus();
    let shared = cases_of(&tables, Profile::Posix).chain(cases_of(&tables, Profile::Macos));
    let left_out = shared.filter(|(_, case)| !case.profiles.contains(&Profile::ExactSed));
    assert_none(left_out.map(|(name, _)| name));
}

#[test]
fn a_shared_profile_passes_no_long_option_that_its_sed_lacks() {
    const OWN_OPTIONS: [&str; 5] = ["--dialect", "--diff", "--lint", "--trace", "--work-limit"];
    let tables = corpus();
    for profile in SHARED_PROFILES {
        let is_foreign = |arg: &str| match profile {
            Profile::Gnu => OWN_OPTIONS.iter().any(|option| arg.starts_with(option)),
            _ => arg.starts_with("--") && arg != "--",
        };
        let faulty = cases_of(&tables, profile).filter(|(_, case)| {
            (invocation(case, profile).args.iter()).any(|arg| is_foreign(&arg.to_string_lossy()))
        });
        assert_none(faulty.map(|(name, _)| format!("{name} in {profile}")));
    }
}

#[test]
fn a_shared_profile_counts_no_run_twice() {
    let tables = corpus();
    let mut repeats = Vec::new();
    for profile in SHARED_PROFILES {
        let mut seen = HashMap::new();
        for (name, case) in cases_of(&tables, profile) {
            if let Some(earlier) = seen.insert(invocation(case, profile), name.clone()) {
                repeats.push(format!("{name} repeats {earlier} in {profile}"));
            }
        }
    }
    assert_none(repeats);
}
