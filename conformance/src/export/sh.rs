//! The cases as one POSIX shell script. `harness.sh` defines the functions that it calls, which
//! must judge as `compare.rs` does.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::baseline::Baseline;
use crate::case::{Check, Diagnostic, RunCase};
use crate::invocation::Invocation;
use crate::options::Options;
use crate::profile::Leniency;
use crate::report::tap;
use crate::selection::Selected;
use crate::shell::{self, format, word};
use crate::tree::Entry;
use crate::words::visible;
use crate::{check, locale, regex_through_sed};

const HARNESS: &str = include_str!("harness.sh");

pub fn render(
    cases: &[Selected<'_>],
    options: &Options,
    baseline: &Baseline,
) -> Result<String, String> {
    let is_matrix = options.profiles.len() > 1;
    let sed = options
        .seds
        .first()
        .map_or("sed".into(), |sed| sed.to_string_lossy());
    let seconds = options.timeout.as_secs().max(1);
    let mut script = format!("{HARNESS}\nplan {} {seconds}\n", cases.len());
    for &Selected {
        table,
        case,
        profile,
    } in cases
    {
        let mut name = table.test_name(case);
        let is_known = !baseline.entries(&name, profile, &sed).is_empty();
        if is_matrix {
            name += &format!(" ({profile})");
        }
        let title = tap::description(&name);
        let mut lines = vec![format!("begin {}", word(title.as_bytes()))];
        lines.extend(is_known.then(|| "known_failure".to_owned()));
        if let Some(reading) = &case.interpretation {
            lines.push(format!("# An interpretation of {}", visible(reading)));
        }
        for profile in check::surroundings(case, profile) {
            let of_row;
            let (run, leniency) = match &case.check {
                Check::Run(run) => (&**run, options.leniency.max(profile.leniency())),
                Check::Regex(row) => {
                    of_row = regex_through_sed::as_run(row, profile)
                        .map_err(|message| format!("{}: {message}", table.place(case)))?;
                    (&of_row, profile.leniency())
                }
            };
            let invocation = run.invocation.clone().in_profile(profile);
            add_run(&invocation.after(&options.sed_args), &mut lines);
            add_checks(run, leniency, &mut lines);
        }
        script += &format!("\n{}\nreport\n", lines.join("\n  "));
    }
    Ok(script + "\nfinish\n")
}

fn add_run(invocation: &Invocation, lines: &mut Vec<String>) {
    lines.extend(shell::setup(invocation));
    let locales = locale::names_to_build(&invocation.env);
    lines.extend(locales.map(|name| format!("needs_locale {}", word(name.as_bytes()))));
    if let Some(blocks) = invocation.file_size_blocks() {
        lines.push(format!("file_blocks={blocks}"));
    }
    let mut words = vec!["run".to_owned(), format(&invocation.stdin)];
    for (name, value) in locale::defaults(&invocation.env)
        .iter()
        .chain(&invocation.env)
    {
        words.push(format!(
            "{}={}",
            word(name.as_bytes()),
            word(value.as_bytes())
        ));
    }
    let sets_path = invocation.env.keys().any(|name| name == "PATH");
    words.push(
        if sets_path {
            r#""$tmp/bin/sed""#
        } else {
            "sed"
        }
        .to_owned(),
    );
    words.extend(invocation.args.iter().map(|arg| word(arg.as_bytes())));
    lines.push(words.join(" "));
}

fn add_checks(run: &RunCase, leniency: Leniency, lines: &mut Vec<String>) {
    lines.push(format!("stdout_is {}", format(&run.stdout)));
    match (&run.stderr, leniency) {
        (Diagnostic::Silence, Leniency::WordingAndStatus) | (Diagnostic::Optional, _) => {}
        (Diagnostic::Silence, _) => lines.push("stderr_is ''".to_owned()),
        (Diagnostic::Exactly(text), Leniency::None) => {
            lines.push(format!("stderr_is {}", format(text)));
        }
        (Diagnostic::Exactly(_) | Diagnostic::AnyWording, _) => lines.push("complains".to_owned()),
    }
    lines.push(match (run.status, leniency) {
        (1.., Leniency::WordingAndStatus) => "fails".to_owned(),
        (status, _) => format!("status_is {status}"),
    });
    for (path, mode) in &run.modes_after {
        lines.push(format!("mode_is {} {mode:o}", dotted(path)));
    }
    lines.extend((!run.modes_after.is_empty()).then(|| "unlock".to_owned()));
    // Each check removes its entry, so a folder comes after what it holds.
    for (path, entry) in run.files_after.iter().rev() {
        let path = dotted(path);
        lines.push(match entry {
            Entry::File(contents) => format!("file_is {path} {}", format(contents)),
            Entry::Folder => format!("is_folder {path}"),
            Entry::Symlink(target) => {
                format!("links_to {path} {}", word(target.as_os_str().as_bytes()))
            }
        });
    }
    lines.push("no_other_file".to_owned());
}

/// `find` would take a name such as `!` for an operator.
fn dotted(path: &Path) -> String {
    word(Path::new(".").join(path).as_os_str().as_bytes())
}
