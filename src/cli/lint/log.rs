//! SED_LINT_LOG: each run adds its findings to a file. Nothing here may fail or hold up the run.

use crate::audit::lint::{self, Finding, Site};
use crate::cli::job::Job;
use crate::cli::values;
use crate::system::names::path;
use crate::system::{Access, files, process, signals, streams};
use crate::text::{Locale, json};
use serde_json::{Value, json};
use std::ffi::OsString;

/// Every finding repeats the command, which can hold a long script or thousands of file names.
const MAX_COMMAND_BYTES: usize = 4096;

pub struct Log<'l> {
    file: OsString,
    arguments: &'l [Vec<u8>],
}

pub fn log_file() -> Option<OsString> {
    std::env::var_os("SED_LINT_LOG").filter(|file| !file.is_empty())
}

impl<'l> Log<'l> {
    pub fn from_environment(arguments: &'l [Vec<u8>]) -> Option<Self> {
        log_file().map(|file| Self { file, arguments })
    }

    /// For a run that is not a lint itself.
    pub fn check(self, job: &Job) {
        let verdict = lint::check(&job.lint_subject(), job.lint.rules);
        self.append(&verdict.findings, &job.script.locale);
    }

    /// One write to a file opened for appending cannot be interleaved with that of another run.
    pub fn append(self, findings: &[Finding<Site>], locale: &Locale) {
        // A command line may be private. A pipe that nobody reads must not be waited for.
        let Ok(file) = files::open(self.file.as_encoded_bytes(), Access::AppendPrivatelyAtOnce)
        else {
            return;
        };
        if findings.is_empty() {
            return;
        }
        let (context, mut lines) = (self.context(), Vec::new());
        for finding in findings {
            let mut object = lint::json_object(finding, locale);
            for (field, value) in context.as_object().into_iter().flatten() {
                object[field] = value.clone();
            }
            lines.extend(json::line(&object));
        }
        let _ = signals::surviving_a_closed_pipe(|| streams::write(&file, &lines));
    }

    fn context(&self) -> Value {
        let arguments = values::without_values(self.arguments);
        let has_values = arguments
            .iter()
            .any(|argument| argument.starts_with(b"--a") && !argument.starts_with(b"--as"));
        let (command, is_cut) = listed([b"sed".to_vec()].into_iter().chain(arguments));
        let mut context = json!({ "command": command, "command_is_cut": is_cut, "folder": null });
        if let Ok(folder) = std::env::current_dir() {
            json::set_text(
                &mut context,
                "folder",
                folder.as_os_str().as_encoded_bytes(),
            );
        }
        let caller = process::command_of_parent().map(|caller| without_secrets(caller, has_values));
        context["caller"] = caller.map(|caller| listed(caller).0).into();
        context
    }
}

/// A caller can have a value of `--arg` anywhere among its arguments, or in the text of `sh -c`.
fn without_secrets(mut caller: Vec<Vec<u8>>, has_values: bool) -> Vec<Vec<u8>> {
    if has_values {
        let has_script = caller.get(1).is_some_and(|name| path(name).is_file());
        caller.truncate(1 + usize::from(has_script));
    }
    let option = |argument: &Vec<u8>| memchr::memmem::find(argument, b"--ar");
    if let Some((index, at)) =
        (caller.iter().enumerate()).find_map(|(index, argument)| Some((index, option(argument)?)))
    {
        caller.truncate(index + 1);
        caller[index].truncate(at);
    }
    caller
}

/// With whether they had to be cut off.
fn listed(arguments: impl IntoIterator<Item = Vec<u8>>) -> (Vec<String>, bool) {
    let (mut list, mut room) = (Vec::new(), MAX_COMMAND_BYTES);
    for argument in arguments {
        list.push(json::readable(&argument[..argument.len().min(room)]));
        if argument.len() >= room {
            return (list, true);
        }
        room -= argument.len() + 1;
    }
    (list, false)
}
