//! `--trace-script` changes nothing and counts what `--debug` shows, on generated commands.

use serde_json::Value;
use std::path::Path;
use std::time::Duration;

use crate::invocation;
use crate::scratch::{Ending, Scratch};

const SED: &str = env!("CARGO_BIN_EXE_sed");
/// Only a script that loops takes this long.
const TIME_LIMIT: Duration = Duration::from_secs(3);

#[test]
fn the_trace_changes_nothing_and_agrees_with_debug() {
    let scratch = Scratch::new().expect("a scratch folder");
    let first = crate::number_setting("DIFFERENTIAL_SEED", 1);
    let count = crate::number_setting("DIFFERENTIAL_COUNT", 1500);
    let mut compared = 0;
    for seed in first..first + count {
        let case = invocation::generate(seed);
        let run = |options: &[&str]| {
            let mut arguments = case.arguments();
            arguments.splice(..0, options.iter().map(|option| option.as_bytes().to_vec()));
            (scratch.run_with(Path::new(SED), &case, arguments, TIME_LIMIT)).expect("a run")
        };
        let (plain, mut traced) = (
            run(&[]),
            run(&["--trace-script", "--trace-format=json", "--trace-file=t"]),
        );
        let Some(trace) = traced.files.remove(Path::new("t").as_os_str()) else {
            continue;
        };
        let debugged = run(&["--debug"]);
        if [&plain, &traced, &debugged]
            .iter()
            .any(|run| run.ending == Ending::RanAway)
        {
            continue;
        }
        assert_eq!(traced, plain, "seed {seed}");
        let events = serde_json::Deserializer::from_slice(&trace).into_iter::<Value>();
        let reached: u64 = (events.map(|event| event.expect("JSON")))
            .inspect(|event| assert_ne!(event["event"], "endless_loop", "seed {seed}"))
            .filter_map(|event| event["reached"].as_u64())
            .sum();
        let shown = memchr::memmem::find_iter(&debugged.stdout, "COMMAND: ").count();
        assert_eq!(reached, shown as u64, "seed {seed}");
        compared += 1;
    }
    assert!(compared > count / 2, "only {compared} were compared");
}
