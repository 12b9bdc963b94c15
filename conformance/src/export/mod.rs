//! Writes the selected cases in a form that runs without this program.

mod sh;
mod testregex;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};

use crate::baseline::Baseline;
use crate::options::Options;
use crate::report::write_file;
use crate::selection::{self, Selected};
use crate::table::Table;

/// Opens each file, as a comment.
const ORIGIN: &str = concat!(
    "# Written by sed-conformance ",
    env!("CARGO_PKG_VERSION"),
    ", the corpus of exact-sed. Licence: MIT OR Apache-2.0.\n"
);

/// Returns a line about each file that it wrote.
pub fn write(
    tables: &[Arc<Table>],
    options: &Options,
    harness: &Arguments,
) -> Result<String, String> {
    let mut cases = Vec::new();
    for &profile in options.profiles_or_default() {
        for table in tables {
            let is_selected = |name: String| {
                !selection::is_of_other_topic(&name, harness, tables)
                    && !harness.is_filtered_out(&Trial::test(name, || Ok(())))
            };
            let chosen = (table.cases.iter())
                .filter(|case| case.belongs_to(profile) && is_selected(table.test_name(case)));
            cases.extend(chosen.map(|case| Selected {
                table,
                case,
                profile,
            }));
        }
    }
    if cases.is_empty() {
        return Err("the filter selects no case".to_owned());
    }

    let mut summary = String::new();
    if let Some(path) = &options.exports.sh {
        let baseline = options
            .baseline
            .as_deref()
            .map(Baseline::read)
            .transpose()?;
        let script = sh::render(&cases, options, &baseline.unwrap_or_default())?;
        write_file(path, &format!("#!/bin/sh\n{ORIGIN}{script}"))?;
        // Whoever may read it may run it. `sh FILE` serves where that cannot be arranged.
        if let Some(file) = fs::symlink_metadata(path)
            .ok()
            .filter(fs::Metadata::is_file)
        {
            let mode = file.permissions().mode();
            let _ =
                fs::set_permissions(path, PermissionsExt::from_mode(mode | (mode & 0o444) >> 2));
        }
        summary += &format!("{}: {} cases\n", path.display(), cases.len());
    }
    if let Some(path) = &options.exports.testregex {
        let (text, count) = testregex::render(&cases);
        if count == 0 {
            return Err("the selection has no regex row that testregex can run".to_owned());
        }
        write_file(path, &format!("{ORIGIN}{text}"))?;
        summary += &format!("{}: {count} rows\n", path.display());
    }
    Ok(summary)
}
