//! JUnit XML, with a test suite for each profile on each sed.

use crate::report::text;
use crate::results::{CaseResult, Score, Sheet, Verdict};
use crate::words::visible;

pub fn render(sheets: &[Sheet<'_>]) -> String {
    let scores: Vec<Score> = sheets.iter().map(Sheet::score).collect();
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!(
        "<testsuites name=\"sed-conformance\" {}>\n",
        counts(&scores)
    );
    for (sheet, score) in sheets.iter().zip(scores) {
        let title = escape(&sheet.title());
        let time: f64 = sheet
            .results
            .iter()
            .map(|result| result.time.as_secs_f64())
            .sum();
        xml += &format!(
            "  <testsuite name=\"{title}\" {} skipped=\"{}\" time=\"{time:.3}\">\n",
            counts(&[score]),
            score.ignored + score.known_failures,
        );
        // GitLab keeps only one of the tests that share a class and a name.
        let class_prefix = if sheets.len() > 1 {
            title + ": "
        } else {
            String::new()
        };
        for result in &sheet.results {
            xml += &test_case(result, &class_prefix);
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

/// A known failure counts as skipped, so that it does not turn a job red. Jenkins's schema allows
/// the number of those only on a single suite.
fn counts(scores: &[Score]) -> String {
    let sum = |count: fn(&Score) -> usize| scores.iter().map(count).sum::<usize>();
    let tests = sum(|score| score.run() + score.ignored);
    let failures = sum(|score| score.failed - score.known_failures);
    format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"0\"")
}

fn test_case(result: &CaseResult<'_>, class_prefix: &str) -> String {
    let report = |failure| escape(&text::failure(result.table, result.case, failure));
    let body = match result.verdict {
        Verdict::Passed | Verdict::Fixed => String::new(),
        Verdict::Failed(failure) => {
            let message = escape(failure.detail.lines().next().unwrap_or_default());
            format!(
                "<failure message=\"{message}\">{}</failure>",
                report(failure)
            )
        }
        Verdict::KnownFailure(failure) => {
            format!(
                "<skipped message=\"known failure\">{}</skipped>",
                report(failure)
            )
        }
        Verdict::Ignored => "<skipped message=\"the locale is missing\"/>".to_owned(),
    };
    format!(
        "    <testcase classname=\"{class_prefix}{}\" name=\"{}\" time=\"{:.3}\">{body}</testcase>\n",
        escape(&result.table.topic),
        escape(&result.case.name),
        result.time.as_secs_f64(),
    )
}

/// XML has no way to write most control characters, so they become `\xHH`.
fn escape(text: &str) -> String {
    let lines: Vec<String> = text.split('\n').map(visible).collect();
    (lines.join("\n").replace('&', "&amp;"))
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
