//! The Test Anything Protocol, version 13. A known failure is a TODO.

use crate::report::text;
use crate::results::{Sheet, Verdict};
use crate::words::visible;

/// A test's name on one line, in which nothing can pass for a directive.
pub fn description(name: &str) -> String {
    visible(name).replace('\\', r"\\").replace('#', r"\#")
}

pub fn render(sheets: &[Sheet<'_>]) -> String {
    let count: usize = sheets.iter().map(|sheet| sheet.results.len()).sum();
    let mut tap = format!("TAP version 13\n1..{count}\n");
    let results = (sheets.iter()).flat_map(|sheet| sheet.results.iter().map(move |r| (sheet, r)));
    for ((sheet, result), number) in results.zip(1..) {
        let mut name = result.test_name();
        if sheets.len() > 1 {
            name += &format!(" ({})", sheet.title());
        }
        let name = description(&name);
        let (outcome, directive) = match result.verdict {
            Verdict::Passed => ("ok", ""),
            Verdict::Fixed => ("ok", " # TODO known failure"),
            Verdict::Failed(_) => ("not ok", ""),
            Verdict::KnownFailure(_) => ("not ok", " # TODO known failure"),
            Verdict::Ignored => ("ok", " # SKIP the locale is missing"),
        };
        tap += &format!("{outcome} {number} - {name}{directive}\n");
        if let Some(failure) = result.verdict.failure() {
            for line in text::failure(result.table, result.case, failure).split('\n') {
                tap += &format!("# {}\n", visible(line));
            }
        }
    }
    tap
}
