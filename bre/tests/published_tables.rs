//! Runs Chris Kuklewicz's POSIX submatch tables, from regex-tdfa, on every matcher.
//!
//! They are not part of this project. Set `REGEX_TABLES` to the folder that holds them.

use bre::{Matcher, Options, Regex, Span, Syntax};

type Spans = Vec<Option<Span>>;

/// Unset groups at the end are dropped, since the tables do not always list them.
fn trimmed(mut spans: Spans) -> Spans {
    while spans.pop_if(|span| span.is_none()).is_some() {}
    spans
}

fn parse_spans(text: &str) -> Option<Spans> {
    let span = |pair: &str| {
        let (start, end) = pair.split_once(',').expect("two offsets");
        Some(start.parse().ok()?..end.parse().ok()?)
    };
    (text != "NOMATCH").then(|| {
        trimmed(
            text.trim_matches(['(', ')'])
                .split(")(")
                .map(span)
                .collect(),
        )
    })
}

#[test]
#[ignore = "needs the tables, in the folder that REGEX_TABLES names"]
fn every_row_holds_on_every_matcher() {
    let folder = std::env::var_os("REGEX_TABLES").expect("REGEX_TABLES is set");
    let paths = std::fs::read_dir(folder)
        .expect("a folder")
        .map(|entry| entry.expect("an entry").path());
    let mut rows = 0;
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "txt")) {
        let table = std::fs::read_to_string(&path).expect("a readable table");
        let mut pattern = "";
        for row in table.lines().filter(|row| !row.trim().is_empty()) {
            let [number, written, subject, spans] = row.split_whitespace().collect::<Vec<_>>()[..]
            else {
                panic!("{}: not a row: {row}", path.display());
            };
            pattern = if written == "SAME" { pattern } else { written };
            let subject = if subject == "NULL" { "" } else { subject };
            for &matcher in Matcher::ALL {
                let mut options = Options::new(Syntax::Extended);
                (options.ignore_case, options.matcher) = (true, matcher);
                let regex = Regex::new(pattern.as_bytes(), &options).expect("a valid pattern");
                let found = regex
                    .captures(subject.as_bytes())
                    .expect("an answer")
                    .map(trimmed);
                let is_wrong_answer = number.starts_with('-');
                assert_eq!(
                    found != parse_spans(spans),
                    is_wrong_answer,
                    "{matcher:?} gave {found:?} for {row}"
                );
            }
            rows += 1;
        }
    }
    assert_eq!(rows, 352);
}
