//! Where `--lint-target=macos` is silent, `--compare=macos` agrees, on generated commands.
//!
//! docs/lint.md lists the causes that depend on the data, and so are no findings. The inputs are kept
//! clear of some, and `--compare` names the others.

use std::path::Path;
use std::time::Duration;

use crate::case::{Case, Input, SedOption, contains};
use crate::invocation;
use crate::scratch::{Ending, Outcome, Scratch};

const SED: &str = env!("CARGO_BIN_EXE_sed");
/// Only a script that loops takes this long.
const TIME_LIMIT: Duration = Duration::from_secs(3);

/// With text that is valid, and ends in a newline, in files that exist.
fn on_tidy_input(mut case: Case) -> Case {
    let tidy = |text: &mut Vec<u8>| {
        *text = String::from_utf8_lossy(text).into_owned().into();
        text.extend((!text.ends_with(b"\n")).then_some(b'\n'));
    };
    case.inputs.retain(|input| *input != Input::Missing);
    for input in &mut case.inputs {
        if let Input::File(text) = input {
            tidy(text);
        }
    }
    tidy(&mut case.stdin);
    case.posixly_correct = false;
    // These would only make it a finding.
    (case.options).retain(|option| !matches!(option, SedOption::Posix | SedOption::NullData));
    case
}

/// `--sandbox` would be a finding too, so the script itself must be unable to run or write anything
/// outside its folder.
fn is_harmless(case: &Case) -> bool {
    let script = case.script();
    let has = |letters: &[u8]| script.iter().any(|byte| letters.contains(byte));
    !(has(b"e") || has(b"wW") && case.is_sandboxed())
}

/// Whether `--compare` blames one of the commands on the list, and nothing that is read differently.
fn depends_on_data(report: &[u8]) -> bool {
    [
        "probably `N'",
        "probably `l'",
        "probably this command's range",
    ]
    .into_iter()
    .any(|cause| contains(report, cause))
}

#[test]
fn where_the_lint_is_silent_macos_agrees() {
    let scratch = Scratch::new().expect("a scratch folder");
    let run = |case: &Case, options: &[&str]| -> Outcome {
        let mut arguments = case.arguments();
        arguments.retain(|argument| argument != b"--sandbox");
        arguments.splice(..0, options.iter().map(|option| option.as_bytes().to_vec()));
        (scratch.run_with(Path::new(SED), case, arguments, TIME_LIMIT)).expect("a run")
    };
    let first = crate::number_setting("DIFFERENTIAL_SEED", 1);
    let count = crate::number_setting("DIFFERENTIAL_COUNT", 6000);
    let (mut agreed, mut faults) = (0, Vec::new());
    for seed in first..first + count {
        let case = on_tidy_input(invocation::generate(seed));
        // That file has no last newline.
        if !is_harmless(&case)
            || contains(&case.script(), "cut")
            || run(&case, &["--lint-target=macos"]).ending != Ending::Status(0)
        {
            continue;
        }
        let compared = run(&case, &["--compare=macos"]);
        match compared.ending {
            Ending::Status(0) => agreed += 1,
            Ending::Status(3) if !depends_on_data(&compared.stdout) => {
                let arguments = case.arguments().join(&b' ');
                let said = String::from_utf8_lossy(&compared.stdout);
                faults.push(format!("seed {seed}: {}\n{said}", arguments.escape_ascii()));
            }
            // It fails alike in both, or loops.
            _ => {}
        }
    }
    faults.sort_by_key(String::len);
    let shown = faults[..faults.len().min(25)].join("\n");
    assert!(faults.is_empty(), "{} differ:\n{shown}", faults.len());
    assert!(agreed > count / 20, "only {agreed} were compared");
}
