//! SED_LINT_LOG: each run adds its findings to a file. Nothing here may fail or hold up the run.

use super::job::Job;
use super::values;
use crate::audit::lint::{self, Finding, Site};
use crate::system::signals;
use crate::text::{Locale, json};
use serde_json::{Value, json};
use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;

/// Every finding repeats the command, which can hold a long script or thousands of file names.
const MAX_COMMAND_BYTES: usize = 4096;

pub struct Log<'l> {
    file: OsString,
    arguments: &'l [Vec<u8>],
}

pub fn file() -> Option<OsString> {
    std::env::var_os("SED_LINT_LOG").filter(|file| !file.is_empty())
}

impl<'l> Log<'l> {
    pub fn from_environment(arguments: &'l [Vec<u8>]) -> Option<Self> {
        file().map(|file| Self { file, arguments })
    }

    /// For a run that is not a lint itself.
    pub fn check(self, job: &Job) {
        let verdict = lint::check(job.lint_subject(), job.lint.allowed);
        self.append(&verdict.findings, &job.script.locale);
    }

    /// One write to a file opened for appending cannot be interleaved with that of another run.
    pub fn append(self, findings: &[Finding<Site>], locale: &Locale) {
        let mut options = File::options();
        // A command line may be private. A pipe that nobody reads must not be waited for.
        options.append(true).create(true).mode(0o600);
        options.custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY);
        let Ok(mut file) = options.open(&self.file) else {
            return;
        };
        let (context, mut lines) = (self.context(), Vec::new());
        for finding in findings {
            let mut object = lint::json_object(finding, locale);
            for (field, value) in context.as_object().into_iter().flatten() {
                object[field] = value.clone();
            }
            lines.extend(json::line(&object));
        }
        if !lines.is_empty() {
            let _ = signals::surviving_a_closed_pipe(|| file.write(&lines));
        }
    }

    fn context(&self) -> Value {
        let (mut command, mut room) = (vec![json!("sed")], MAX_COMMAND_BYTES);
        let mut is_cut = false;
        for argument in values::without_values(self.arguments) {
            is_cut = argument.len() >= room;
            let mut holder = json!({});
            json::set_text(&mut holder, "text", &argument[..argument.len().min(room)]);
            command.push(holder["text"].take());
            if is_cut {
                break;
            }
            room -= argument.len() + 1;
        }
        let mut context = json!({ "command": command, "command_is_cut": is_cut, "folder": null });
        if let Ok(folder) = std::env::current_dir() {
            json::set_text(&mut context, "folder", folder.as_os_str().as_bytes());
        }
        context
    }
}
