//! How well a dispute foretells that GNU sed gives another answer.

use crate::scratch::{Scratch, finish, job, text};
use fastrand::Rng;
use serde_json::Value;
use std::collections::BTreeSet;

const REFERENCE: &str = "/usr/bin/sed";
const PATTERNS: usize = 800;
const SUBJECTS: usize = 40;

fn pattern(random: &mut Rng, depth: usize) -> String {
    let branches = (0..[1, 1, 2, 2, 3][random.usize(..5)]).map(|_| {
        let items = (0..random.usize(1..=3)).map(|_| {
            let atom = if depth > 0 && random.usize(..5) < 2 {
                format!("({})", pattern(random, depth - 1))
            } else {
                ["a", "a", "b", "b", "c", ".", "[ab]"][random.usize(..7)].to_owned()
            };
            let counts = ["*", "*", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}"];
            atom + counts.get(random.usize(..2 * counts.len())).unwrap_or(&"")
        });
        items.collect::<String>()
    });
    branches.collect::<Vec<_>>().join("|")
}

#[derive(Debug, Default)]
struct Score {
    subjects: usize,
    /// Those on which GNU sed's output is not ours.
    differing: usize,
    disputed: usize,
    /// Those that are both.
    foretold: usize,
}

#[test]
#[ignore = "needs GNU sed 4.9"]
fn disputes_foretell_where_gnu_sed_differs() {
    let (scratch, mut random, mut score) = (Scratch::new(), Rng::with_seed(1), Score::default());
    assert!(
        scratch
            .shell(&format!("{REFERENCE} --version"))
            .contains("sed (GNU sed) 4.9\n")
    );
    let patterns = std::iter::repeat_with({
        let mut random = random.fork();
        move || pattern(&mut random, 2)
    });
    let with_groups = patterns.map(|pattern| (pattern.matches('(').count(), pattern));
    for (groups, pattern) in with_groups
        .filter(|(groups, _)| (1..=5).contains(groups))
        .take(PATTERNS)
    {
        let subjects = (0..SUBJECTS).map(|_| {
            let letters =
                (0..random.usize(..8)).map(|_| ['a', 'a', 'b', 'b', 'c'][random.usize(..5)]);
            letters.chain(['\n']).collect::<String>()
        });
        scratch.write("in", subjects.collect::<String>());
        let references: String = (1..=groups).map(|number| format!(r"|\{number}")).collect();
        let script = format!("s/{pattern}/<&{references}>/");
        let ours = scratch.sed(&[
            "-E",
            "--trace-regex=disputed",
            "--trace-format=json",
            &script,
            "in",
        ]);
        // GNU sed hangs on a few patterns, which then have no answer to foretell.
        let mut gnu = scratch.command("timeout");
        gnu.args(["2", REFERENCE, "-E", &script, "in"]);
        let theirs = finish(job(gnu));
        assert!(ours.status.success(), "{script}");
        if !theirs.status.success() {
            continue;
        }
        let disputed: BTreeSet<_> = (text(&ours.stderr).lines())
            .map(|line| serde_json::from_str::<Value>(line).expect("JSON"))
            .filter(|event| event["disputed"] == true)
            .filter_map(|event| event["line"].as_u64())
            .collect();
        let (ours, theirs) = (text(&ours.stdout), text(&theirs.stdout));
        for ((ours, theirs), line) in ours.lines().zip(theirs.lines()).zip(1..) {
            let (differs, is_disputed) = (ours != theirs, disputed.contains(&line));
            score.subjects += 1;
            score.differing += usize::from(differs);
            score.disputed += usize::from(is_disputed);
            score.foretold += usize::from(differs && is_disputed);
        }
    }
    println!("{score:?}");
    assert!(score.differing >= 1_000, "too few to tell: {score:?}");
    assert!(100 * score.foretold >= 90 * score.differing, "{score:?}");
    assert!(
        100 * (score.disputed - score.foretold) <= 5 * score.disputed,
        "{score:?}"
    );
}
