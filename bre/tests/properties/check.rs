//! What the properties share: how they are run, and how all matches are listed.

use crate::oracle::Groups;
use bre::{Regex, Search};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};

pub fn setting(name: &str) -> Option<u64> {
    std::env::var(name)
        .ok()
        .map(|value| value.parse().expect("a number"))
}

pub fn check<T: Arbitrary + std::fmt::Debug>(default_cases: u64, property: fn(T) -> TestResult) {
    let cases = setting("BRE_CASES").unwrap_or(default_cases);
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(
            10,
            setting("BRE_SEED").unwrap_or(1),
        ))
        .tests(cases)
        .max_tests(2 * cases)
        .min_tests_passed(cases)
        .quickcheck(property);
}

/// Every match from left to right, or `None` at the work limit.
pub fn all_matches(regex: &Regex, subject: &[u8]) -> Option<Vec<Groups>> {
    let mut searcher = regex.searcher();
    let mut search = searcher.search(subject);
    let (mut matches, mut from) = (Vec::new(), 0);
    while let Some(groups) = groups_at(regex, &mut search, from).ok()? {
        let whole = groups[0].clone().expect("the whole match");
        from = whole.end + usize::from(whole.is_empty());
        matches.push(groups);
    }
    Some(matches)
}

pub fn groups_at(
    regex: &Regex,
    search: &mut Search<'_>,
    from: usize,
) -> Result<Option<Groups>, bre::WorkLimitReached> {
    let mut groups = vec![None; regex.group_count() + 1];
    let found = search.captures_at(from, &mut groups)?;
    assert_eq!(search.find_at(from)?, found, "the span alone");
    assert_eq!(
        search.start_at(from)?,
        found.as_ref().map(|span| span.start),
        "the start alone"
    );
    Ok(found.map(|_| groups))
}
