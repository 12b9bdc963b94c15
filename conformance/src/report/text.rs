//! Plain text: one failure, and the summary that ends a run.

use std::collections::BTreeMap;

use crate::case::Case;
use crate::check::Failure;
use crate::profile::Profile;
use crate::requirement::Requirement;
use crate::results::{Score, Sheet};
use crate::table::Table;

pub fn failure(table: &Table, case: &Case, failure: &Failure) -> String {
    let mut lines = vec![table.place(case), format!("source: {}", case.source)];
    for requirement in &case.requirements {
        lines.push(format!("tests: {}", statement(requirement)));
    }
    lines.extend((case.interpretation.iter()).map(|reading| format!("interprets: {reading}")));
    lines.push(format!("command: {}", failure.command));
    lines.push(failure.detail.clone());
    lines.join("\n")
}

/// The section, and a mark if the requirement is new.
pub fn origin(requirement: &Requirement) -> String {
    let mark = if requirement.is_new {
        "; new in POSIX.1-2024"
    } else {
        ""
    };
    format!("{}{mark}", requirement.section)
}

fn statement(requirement: &Requirement) -> String {
    let Requirement { id, statement, .. } = requirement;
    format!("{id} ({}): {statement}", origin(requirement))
}

/// Each failure that the baseline does not list, for a run in which the harness prints nothing.
pub fn new_failures(sheets: &[Sheet<'_>]) -> String {
    let mut text = String::new();
    for sheet in sheets {
        for (result, found) in sheet.new_failures() {
            let report = failure(result.table, result.case, found);
            text += &format!(
                "---- {} ({}) ----\n{report}\n\n",
                result.test_name(),
                sheet.title()
            );
        }
    }
    text
}

pub fn summary(sheets: &[Sheet<'_>]) -> String {
    let mut lines = Vec::new();
    for sheet in sheets.iter().filter(|sheet| !sheet.results.is_empty()) {
        if sheets.len() > 1 {
            lines.push(format!("\n== {} ==", sheet.title()));
        }
        add_statements(sheet, &mut lines);
        add_interpretations(sheet, &mut lines);
        add_scores(sheet, &mut lines);
        if sheet.fixed().next().is_some() {
            lines.push("\nThese now pass, and can leave the baseline:".to_owned());
            lines.extend(
                sheet
                    .fixed()
                    .map(|result| format!("    {}", result.test_name())),
            );
        }
    }
    if sheets.len() > 1 {
        lines.push(String::new());
        add_table(
            sheets
                .iter()
                .map(|sheet| (sheet.title(), sheet.score()))
                .collect(),
            &mut lines,
        );
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

fn add_statements(sheet: &Sheet<'_>, lines: &mut Vec<String>) {
    let standings = sheet.standings();
    let mut broken = 0;
    for standing in &standings {
        if let Some((result, failure)) = standing.smallest_failure {
            broken += 1;
            let (failed, run) = (standing.score.failed, standing.score.run());
            let name = result.test_name();
            lines.push(format!("Broken: {}", statement(standing.requirement)));
            lines.push(format!(
                "{failed} of {run} cases fail. The smallest is {name}:"
            ));
            // Not indented, because blanks would enter an argument of several lines.
            lines.push(failure.command.clone());
            lines.extend(failure.detail.lines().map(|line| format!("    {line}")));
            lines.push(String::new());
        }
    }
    if !standings.is_empty() {
        let (tested, new) = (standings.len(), sheet.score_new_in_2024());
        lines.push(format!(
            "{} of {tested} statements of POSIX hold.",
            tested - broken
        ));
        let required = sheet.score_required();
        let (passed, run) = (required.passed, required.run());
        lines.push(format!(
            "{passed} of the {run} cases that the text requires pass."
        ));
        let (passed, run) = (new.passed, new.run());
        lines.push(format!(
            "Among them, {passed} of the {run} cases that are new in POSIX.1-2024 pass.\n"
        ));
    }
}

fn add_interpretations(sheet: &Sheet<'_>, lines: &mut Vec<String>) {
    let score = sheet.score_interpretations();
    if sheet.profile != Profile::Posix || score.run() == 0 {
        return;
    }
    let (passed, run) = (score.passed, score.run());
    lines.push(format!(
        "{passed} of the {run} cases that rest on an interpretation pass. They break no statement."
    ));
    let mut failures = BTreeMap::<&str, Vec<String>>::new();
    for result in sheet
        .results
        .iter()
        .filter(|result| result.verdict.failure().is_some())
    {
        if let Some(reading) = &result.case.interpretation {
            failures
                .entry(reading)
                .or_default()
                .push(format!("    {}", result.test_name()));
        }
    }
    for (reading, tests) in failures {
        lines.push(format!("Read otherwise: {reading}"));
        lines.extend(tests);
    }
    lines.push(String::new());
}

fn add_scores(sheet: &Sheet<'_>, lines: &mut Vec<String>) {
    let topics = sheet.scores_by_topic().into_iter();
    let rows = topics.chain([("total", sheet.score())]);
    add_table(
        rows.map(|(name, score)| (name.to_owned(), score)).collect(),
        lines,
    );
}

fn add_table(rows: Vec<(String, Score)>, lines: &mut Vec<String>) {
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, score) in rows {
        let mut line = format!("{name:width$} {:5} of {:4}", score.passed, score.run());
        if score.failed > 0 {
            line += &format!("  {} failed", score.failed);
        }
        if score.known_failures > 0 {
            line += &format!(", {} of them known", score.known_failures);
        }
        if score.ignored > 0 {
            line += &format!("  {} ignored for want of a locale", score.ignored);
        }
        lines.push(line);
    }
}
