//! All matchers, and the traced search, give the same groups for every match.

#![no_main]

mod options;

use bre::{Batch, Matcher, Regex, Span, Wanted};

/// `None` at the work limit.
fn all_matches(regex: &Regex, subject: &[u8], is_traced: bool) -> Option<Vec<Vec<Option<Span>>>> {
    let mut searcher = regex.searcher();
    let mut search = searcher.search(subject);
    let (mut matches, mut from) = (Vec::new(), 0);
    loop {
        let mut groups = vec![None; regex.group_count() + 1];
        let found = if is_traced {
            search.trace_at(from, true, &mut drop).ok()?
        } else {
            search.captures_at(from, &mut groups).ok()?.map(|_| groups)
        };
        let Some(groups) = found else {
            return Some(matches);
        };
        let whole = groups[0].clone().expect("the whole match");
        from = whole.end + usize::from(whole.is_empty());
        matches.push(groups);
    }
}

/// `None` at the work limit.
fn all_batches(regex: &Regex, subject: &[u8]) -> Option<Vec<Span>> {
    let mut searcher = regex.searcher();
    let mut search = searcher.search(subject);
    let (mut batch, mut spans) = (Batch::default(), Vec::new());
    batch.restart(Wanted::Matches, regex.group_count());
    while search.next_batch(&mut batch).ok()? {
        spans.extend_from_slice(batch.spans());
    }
    Some(spans)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [bits, length, rest @ ..] = data else {
        return;
    };
    let Some((pattern, subject)) = rest.split_at_checked(usize::from(length % 40)) else {
        return;
    };
    // Large counts make a run slow without making it more interesting.
    let is_count = |pair: &[u8]| b"{,".contains(&pair[0]) && pair[1].is_ascii_digit();
    if pattern
        .windows(2)
        .any(|pair| pair.iter().all(u8::is_ascii_digit))
        || pattern.windows(2).filter(|pair| is_count(pair)).count() > 3
    {
        return;
    }
    let mut options = options::from_bits(*bits);
    let (mut answers, mut batches) = (Vec::new(), Vec::new());
    for &matcher in Matcher::ALL {
        options.matcher = matcher;
        let Ok(regex) = Regex::new(pattern, &options) else {
            return;
        };
        answers.extend(all_matches(&regex, subject, false));
        batches.extend(all_batches(&regex, subject));
        if matcher == Matcher::Auto && subject.len() < 16 {
            answers.extend(all_matches(&regex, subject, true));
        }
    }
    assert!(
        answers.windows(2).all(|pair| pair[0] == pair[1]),
        "{answers:?}"
    );
    assert!(
        batches.windows(2).all(|pair| pair[0] == pair[1]),
        "{batches:?}"
    );
});
