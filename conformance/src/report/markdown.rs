//! A summary in Markdown, short enough for a CI job's page.

use crate::check::Failure;
use crate::profile::Profile;
use crate::report::text;
use crate::results::{Score, Sheet};
use crate::words::visible;

// GitHub refuses a summary of more than 1 MiB.
const MAX_LISTED_CASES: usize = 25;
const MAX_DETAIL_BYTES: usize = 600;

/// The sheets hold each profile on each sed, sed by sed.
pub fn render(sheets: &[Sheet<'_>]) -> String {
    let mut page = format!("## sed conformance\n\n{}", score_table(sheets));
    for sheet in sheets {
        let details = new_failures(sheet) + &fixed(sheet) + &broken_statements(sheet);
        if !details.is_empty() {
            page += &format!("\n### {}\n{details}", escape(&sheet.title()));
        }
    }
    page
}

fn score_table(sheets: &[Sheet<'_>]) -> String {
    let columns: Vec<&[Sheet<'_>]> = sheets.chunk_by(|a, b| a.sed == b.sed).collect();
    let row = |title: &str, cell: &dyn Fn(&[Sheet<'_>]) -> String| {
        let cells: String = columns
            .iter()
            .map(|&column| format!(" {} |", cell(column)))
            .collect();
        format!("| {title} |{cells}\n")
    };
    let mut table = row("Passed", &|column| escape(column[0].sed));
    table += &format!("|---|{}\n", "--:|".repeat(columns.len()));
    for (index, sheet) in columns.first().into_iter().copied().flatten().enumerate() {
        let scores = |title: &str, score_of: &dyn Fn(&Sheet<'_>) -> Score| {
            row(title, &|column| {
                let score = score_of(&column[index]);
                let ignored = (score.ignored > 0).then(|| format!(", {} ignored", score.ignored));
                format!(
                    "{} of {}{}",
                    score.passed,
                    score.run(),
                    ignored.unwrap_or_default()
                )
            })
        };
        table += &scores(&format!("`{}` cases", sheet.profile), &|sheet| {
            sheet.score()
        });
        if sheet.profile == Profile::Posix {
            table += &scores("… that rest on an interpretation", &|sheet| {
                sheet.score_interpretations()
            });
            table += &scores("… that the text requires", &|sheet| {
                sheet.score_required()
            });
            table += &scores("… that it requires since 2024", &|sheet| {
                sheet.score_new_in_2024()
            });
            table += &row("Statements of POSIX", &|column| {
                let standings = column[index].standings();
                let holding = standings
                    .iter()
                    .filter(|standing| standing.score.failed == 0);
                format!("{} of {}", holding.count(), standings.len())
            });
        }
    }
    table
}

fn new_failures(sheet: &Sheet<'_>) -> String {
    let cases = (sheet.new_failures()).map(|(result, failure)| {
        format!("\n{}\n{}", escape(&result.test_name()), example(failure))
    });
    section("New failures", cases.collect())
}

fn fixed(sheet: &Sheet<'_>) -> String {
    let cases = (sheet.fixed()).map(|result| format!("\n- {}\n", escape(&result.test_name())));
    section("In the baseline, but now passing", cases.collect())
}

fn section(title: &str, mut cases: Vec<String>) -> String {
    let count = cases.len();
    if count > MAX_LISTED_CASES {
        cases.truncate(MAX_LISTED_CASES);
        cases.push(format!("\nAnd {} more.\n", count - MAX_LISTED_CASES));
    }
    folded(title, count, &cases.concat())
}

fn broken_statements(sheet: &Sheet<'_>) -> String {
    let mut statements = Vec::new();
    for standing in sheet.standings() {
        if let Some((result, failure)) = standing.smallest_failure {
            let requirement = standing.requirement;
            statements.push(format!(
                "\n**{}** ({}): {} {} of {} cases fail. The smallest is {}:\n{}",
                requirement.id,
                escape(&text::origin(requirement)),
                // The list of requirements quotes code as Markdown does.
                requirement.statement,
                standing.score.failed,
                standing.score.run(),
                escape(&result.test_name()),
                example(failure),
            ));
        }
    }
    folded(
        "Broken statements of POSIX",
        statements.len(),
        &statements.concat(),
    )
}

fn folded(title: &str, count: usize, body: &str) -> String {
    match count {
        0 => String::new(),
        _ => format!("\n<details><summary>{title}: {count}</summary>\n{body}\n</details>\n"),
    }
}

fn example(failure: &Failure) -> String {
    let mut detail = failure.detail.clone();
    if detail.len() > MAX_DETAIL_BYTES {
        detail.truncate(detail.floor_char_boundary(MAX_DETAIL_BYTES));
        detail += "\n... and more";
    }
    code_block("sh", &failure.command) + &code_block("text", &detail)
}

fn code_block(language: &str, text: &str) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let lines: String = text.split('\n').map(|line| visible(line) + "\n").collect();
    format!("\n{fence}{language}\n{lines}{fence}\n")
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in visible(text).chars() {
        if r"\`*_[]<>|&#~$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
