//! The JSON report. Within a version, fields are only ever added.

use serde_json::{Value, json};

use crate::results::{CaseResult, Score, Sheet, Standing, Verdict};

const VERSION: u32 = 1;

pub fn render(sheets: &[Sheet<'_>]) -> String {
    let report = json!({
        "format": "sed-conformance",
        "version": VERSION,
        "runner": env!("CARGO_PKG_VERSION"),
        "runs": sheets.iter().map(run).collect::<Value>(),
    });
    format!("{report:#}\n")
}

fn run(sheet: &Sheet<'_>) -> Value {
    json!({
        "sed": sheet.sed,
        "profile": sheet.profile.name(),
        "score": score(sheet.score()),
        "required": score(sheet.score_required()),
        "interpretations": score(sheet.score_interpretations()),
        "requirements": sheet.standings().iter().map(requirement).collect::<Value>(),
        "cases": sheet.results.iter().map(case).collect::<Value>(),
    })
}

fn score(score: Score) -> Value {
    json!({
        "passed": score.passed,
        "failed": score.failed,
        "known_failures": score.known_failures,
        "ignored": score.ignored,
    })
}

fn requirement(standing: &Standing<'_>) -> Value {
    let smallest_failure = (standing.smallest_failure)
        .map(|(result, failure)| json!({ "name": result.test_name(), "command": failure.command }));
    json!({
        "id": standing.requirement.id,
        "section": standing.requirement.section,
        "statement": standing.requirement.statement,
        "new_in_2024": standing.requirement.is_new,
        "score": score(standing.score),
        "smallest_failure": smallest_failure,
    })
}

fn case(result: &CaseResult<'_>) -> Value {
    let failure = (result.verdict.failure())
        .map(|failure| json!({ "command": failure.command, "detail": failure.detail, "manner": failure.manner.to_string() }));
    json!({
        "name": result.test_name(),
        "result": match result.verdict {
            Verdict::Passed => "passed",
            Verdict::Fixed => "fixed",
            Verdict::Failed(_) => "failed",
            Verdict::KnownFailure(_) => "known-failure",
            Verdict::Ignored => "ignored",
        },
        "place": result.table.place(result.case),
        "source": result.case.source,
        "requirements": result.case.requirements.iter().map(|r| r.id).collect::<Value>(),
        "new_in_2024": result.case.is_new_in_2024(),
        "interpretation": result.case.interpretation,
        "seconds": result.time.as_secs_f64(),
        "failure": failure,
    })
}
