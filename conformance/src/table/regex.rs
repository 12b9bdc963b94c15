//! Parses `.regex` tables, whose rows are a pattern, a subject and where they match.

use super::syntax::{self, Line, SyntaxError, Version};
use crate::case::{Answer, Case, Check, Flags, RegexRow};
use crate::requirement;
use crate::words::{self, Word};

/// The words of a row, before the requirements that it tests.
const ROW_WORDS: usize = 5;

pub fn parse(lines: &[Line<'_>], version: Version) -> Result<Vec<Case>, SyntaxError> {
    let mut source = "";
    let mut profiles = Vec::new();
    let mut interpretation = None;
    let mut cases = Vec::new();
    for line in lines {
        let error = |message| SyntaxError::new(line.index, message);
        if let Some(text) = line.text.strip_prefix("source:") {
            source = text.trim();
        } else if let Some(text) = line.text.strip_prefix("profiles:") {
            profiles = syntax::profiles(text, version).map_err(error)?;
        } else if let Some(text) = line.text.strip_prefix("interpretation:") {
            interpretation = syntax::interpretation(text, version).map_err(error)?;
        } else {
            let mut words = words::split(line.text).map_err(error)?;
            let ids = match version {
                Version::Two | Version::Three if words.len() > ROW_WORDS => {
                    words.split_off(ROW_WORDS)
                }
                _ => Vec::new(),
            };
            let (name, row) = row(words).map_err(error)?;
            let requirements = (ids.iter())
                .map(|id| requirement::named(&String::from_utf8_lossy(id)).map_err(error))
                .collect::<Result<_, _>>()?;
            cases.push(Case {
                name,
                source: source.to_owned(),
                profiles: profiles.clone(),
                requirements,
                interpretation: interpretation.clone(),
                line_index: line.index,
                check: Check::Regex(row),
            });
        }
    }
    Ok(cases)
}

fn row(words: Vec<Word>) -> Result<(String, RegexRow), String> {
    let [name, letters, pattern, subject, expected] = <[Word; ROW_WORDS]>::try_from(words)
        .map_err(|_| "a row is five words: name, flags, pattern, subject, expected")?;
    let flags = flags(&letters).ok_or("the flags are B or E, then any of i, m, u and p")?;
    let expected = answer(&String::from_utf8_lossy(&expected), subject.len())
        .ok_or("expected NOMATCH, ERROR, or spans within the subject such as (0,2)(?,?)")?;
    let row = RegexRow {
        flags,
        pattern,
        subject,
        expected,
    };
    Ok((String::from_utf8_lossy(&name).into_owned(), row))
}

fn flags(letters: &[u8]) -> Option<Flags> {
    let [syntax @ (b'B' | b'E'), modifiers @ ..] = letters else {
        return None;
    };
    let all_known = modifiers.iter().all(|letter| b"imup".contains(letter));
    all_known.then(|| Flags {
        extended: *syntax == b'E',
        ignore_case: modifiers.contains(&b'i'),
        multi_line: modifiers.contains(&b'm'),
        utf8: modifiers.contains(&b'u'),
        posix: modifiers.contains(&b'p'),
    })
}

fn answer(text: &str, subject_len: usize) -> Option<Answer> {
    let span = |pair: &str| {
        let (start, end) = pair.split_once(',')?;
        let (start, end) = (start.parse().ok()?, end.parse().ok()?);
        (start <= end && end <= subject_len).then_some(start..end)
    };
    let group = |pair: &str| match pair {
        "?,?" => Some(None),
        _ => span(pair).map(Some),
    };
    match text {
        "NOMATCH" => Some(Answer::NoMatch),
        "ERROR" => Some(Answer::Error),
        _ => {
            let mut pairs = text.strip_prefix('(')?.strip_suffix(')')?.split(")(");
            let whole = span(pairs.next()?)?;
            let groups = pairs.map(group).collect::<Option<_>>()?;
            Some(Answer::Match { whole, groups })
        }
    }
}
