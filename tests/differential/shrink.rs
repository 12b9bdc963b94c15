//! Cuts a differing case down to one that a person can read.

use std::time::{Duration, Instant};

use crate::case::{Case, Fragment, Input, Origin, Source};
use crate::compare::{Comparer, Verdict};
use crate::scratch::{Ending, Outcomes};

const TIME_BUDGET: Duration = Duration::from_secs(10);

/// The simplest case found that still differs in the same way, with its outcomes.
pub fn shrink(comparer: &Comparer, mut case: Case, mut outcomes: Outcomes) -> (Case, Outcomes) {
    let deadline = Instant::now() + TIME_BUDGET;
    // A pass resumes where the last success was, as the candidates before it have just failed.
    let mut resume_at = 0;
    loop {
        let found = simplifications(&case)
            .into_iter()
            .enumerate()
            .skip(resume_at)
            .take_while(|_| Instant::now() < deadline)
            .find_map(|(index, candidate)| match comparer.compare(&candidate) {
                Verdict::Different(new) if is_alike(&new, &outcomes) => {
                    Some((index, candidate, *new))
                }
                _ => None,
            });
        match found {
            Some(simpler) => (resume_at, case, outcomes) = simpler,
            None if resume_at > 0 => resume_at = 0,
            None => return (case, outcomes),
        }
    }
}

/// Keeps a wrong output from drifting into some unrelated fault in a diagnostic.
fn is_alike(new: &Outcomes, old: &Outcomes) -> bool {
    let kind = |ending| match ending {
        // These come from a missing input or from `q`, either of which may be incidental.
        Ending::Status(2 | 5 | 7) => Ending::Status(0),
        other => other,
    };
    kind(new.gnu.ending) == kind(old.gnu.ending) && kind(new.ours.ending) == kind(old.ours.ending)
}

/// Every case that is one step simpler, the larger steps first.
fn simplifications(case: &Case) -> Vec<Case> {
    let mut candidates = Vec::new();
    let mut offer = |edit: &dyn Fn(&mut Case)| {
        let mut candidate = case.clone();
        edit(&mut candidate);
        // Without a fragment, sed would take an input's name for its script.
        if candidate != *case && !candidate.fragments.is_empty() {
            candidates.push(candidate);
        }
    };

    offer(&|case| case.utf8 = false);
    offer(&|case| case.posixly_correct = false);
    for options in shortened(&case.options, 1) {
        offer(&|case| case.options.clone_from(&options));
    }
    for inputs in shortened(&case.inputs, 1) {
        offer(&|case| case.inputs.clone_from(&inputs));
    }
    if let [Input::File(content)] = case.inputs.as_slice() {
        offer(&|case| (case.inputs, case.stdin) = (Vec::new(), content.clone()));
    }
    for fragments in shortened(&case.fragments, 1) {
        offer(&|case| case.fragments.clone_from(&fragments));
    }
    for (index, fragment) in case.fragments.iter().enumerate() {
        offer(&|case| case.fragments[index].source = Source::Expression);
        for pieces in shortened(&fragment.pieces, 2) {
            offer(&|case| case.fragments[index].pieces.clone_from(&pieces));
        }
    }
    for stdin in shortened(&case.stdin, 2) {
        offer(&|case| case.stdin.clone_from(&stdin));
    }
    for (index, input) in case.inputs.iter().enumerate() {
        if let Input::File(content) = input {
            for content in shortened(content, 2) {
                offer(&|case| case.inputs[index] = Input::File(content.clone()));
            }
        }
    }
    for (index, fragment) in case.fragments.iter().enumerate() {
        for text in shortened(&fragment.text(), 5) {
            offer(&|case| {
                case.origin = Origin::Mutated;
                case.fragments[index] = Fragment {
                    source: fragment.source,
                    pieces: vec![text.clone()],
                };
            });
        }
    }
    candidates
}

/// `items` less one run: halves, quarters and so on, then every run of up to `short_run` items.
fn shortened<T: Clone>(items: &[T], short_run: usize) -> Vec<Vec<T>> {
    let without = |start: usize, length: usize| {
        [&items[..start], &items[items.len().min(start + length)..]].concat()
    };
    let mut results = Vec::new();
    let mut length = items.len();
    while length > short_run {
        let starts = (0..items.len()).step_by(length);
        results.extend(starts.map(|start| without(start, length)));
        length /= 2;
    }
    for length in (1..=short_run.min(items.len())).rev() {
        results.extend((0..=items.len() - length).map(|start| without(start, length)));
    }
    results
}
