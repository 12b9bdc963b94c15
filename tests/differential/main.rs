//! Compares our `sed` with GNU sed 4.9 on generated scripts, options and inputs.
//!
//! ```text
//! cargo test --release --test differential -- --ignored --nocapture
//! ```
//!
//! | Variable                 | Meaning                    | Default        |
//! |--------------------------|----------------------------|----------------|
//! | `DIFFERENTIAL_SEED`      | seed of the first case     | 1              |
//! | `DIFFERENTIAL_COUNT`     | number of cases            | 2000           |
//! | `DIFFERENTIAL_SHOWN`     | differences to print       | 36             |
//! | `DIFFERENTIAL_REFERENCE` | path of GNU sed 4.9        | `/usr/bin/sed` |
//! | `DIFFERENTIAL_SED`       | path of the sed under test | this build     |
//!
//! Seeds are consecutive, one to a case, so a case's seed and a count of 1 replay it.

#![cfg(unix)]

mod case;
mod choice;
mod compare;
mod input;
mod invocation;
mod known;
mod macos;
mod mutation;
mod regex;
mod report;
mod scratch;
mod script;
mod shrink;
mod trace;

use std::ops::Range;
use std::path::{self, PathBuf};
use std::{env, thread};

use compare::{Comparer, Seds, Verdict};
use report::Tally;

#[test]
#[ignore = "needs GNU sed 4.9"]
fn behaves_like_gnu_sed() {
    let seds = Seds {
        reference: path_setting("DIFFERENTIAL_REFERENCE", "/usr/bin/sed"),
        subject: path_setting("DIFFERENTIAL_SED", env!("CARGO_BIN_EXE_sed")),
    };
    let first_seed = number_setting("DIFFERENTIAL_SEED", 1);
    let count = number_setting("DIFFERENTIAL_COUNT", 2000);
    let shown = number_setting("DIFFERENTIAL_SHOWN", 36) as usize;

    let comparer = Comparer::new(&seds);
    comparer.require_gnu_reference();
    comparer.require_working_sandboxes();

    let tally = compare_in_parallel(&seds, first_seed..first_seed + count);
    report::print_differences(&comparer, &tally.differing_seeds, shown);
    println!("{tally}");

    let differences = tally.differing_seeds.len();
    assert!(differences == 0, "{differences} of {count} cases differ");
    assert!(
        tally.unanswered <= count / 20,
        "GNU sed gave no answer to so many cases that the run proves little"
    );
}

fn compare_in_parallel(seds: &Seds, seeds: Range<u64>) -> Tally {
    let worker_count = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        let workers: Vec<_> = (0..worker_count)
            .map(|worker| {
                let share = seeds.clone().skip(worker).step_by(worker_count);
                scope.spawn(move || compare_seeds(seds, share))
            })
            .collect();
        workers
            .into_iter()
            .map(|worker| worker.join().expect("a worker panicked"))
            .fold(Tally::default(), Tally::merge)
    })
}

fn compare_seeds(seds: &Seds, seeds: impl Iterator<Item = u64>) -> Tally {
    let comparer = Comparer::new(seds);
    let mut tally = Tally::default();
    for seed in seeds {
        let case = invocation::generate(seed);
        let verdict = match comparer.compare(&case) {
            Verdict::Different(outcomes) => {
                let (case, outcomes) = shrink::shrink(&comparer, case, *outcomes);
                known::explanation_when_shrunk(&case, &outcomes, &|case| comparer.run_ours(case))
                    .map_or(Verdict::Different(Box::new(outcomes)), Verdict::Known)
            }
            verdict => verdict,
        };
        tally.record(seed, &verdict);
    }
    tally
}

/// The path is made absolute because cases run in a scratch folder.
fn path_setting(name: &str, default: &str) -> PathBuf {
    let path = env::var_os(name).unwrap_or_else(|| default.into());
    path::absolute(path).unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn number_setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| {
        text.parse()
            .unwrap_or_else(|error| panic!("{name}={text}: {error}"))
    })
}
