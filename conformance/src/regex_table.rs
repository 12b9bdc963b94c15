//! Parses `.regex` tables, whose rows are a pattern, a subject and where they match.

use std::fmt;
use std::ops::Range;

use crate::table::{Case, Check, Line, SyntaxError};
use crate::words::{self, Word};

#[derive(Clone)]
pub struct RegexRow {
    pub flags: Flags,
    pub pattern: Vec<u8>,
    pub subject: Vec<u8>,
    pub expected: Answer,
}

#[derive(Clone, Copy, Default)]
pub struct Flags {
    /// `E` and not `B`.
    pub extended: bool,
    /// `i`
    pub ignore_case: bool,
    /// `m`
    pub multi_line: bool,
    /// `u`
    pub utf8: bool,
    /// `p`: the POSIX dialect, which has minimal repetitions and no GNU operators.
    pub posix: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Answer {
    /// Byte offsets within the subject. A group that took no part is `None`.
    Match {
        whole: Range<usize>,
        groups: Vec<Option<Range<usize>>>,
    },
    NoMatch,
    Error,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoMatch => f.write_str("NOMATCH"),
            Self::Error => f.write_str("ERROR"),
            Self::Match { whole, groups } => {
                write!(f, "({},{})", whole.start, whole.end)?;
                groups.iter().try_for_each(|group| match group {
                    Some(span) => write!(f, "({},{})", span.start, span.end),
                    None => f.write_str("(?,?)"),
                })
            }
        }
    }
}

pub fn parse(lines: &[Line<'_>]) -> Result<Vec<Case>, SyntaxError> {
    let mut source = "";
    let mut cases = Vec::new();
    for line in lines {
        if let Some(text) = line.text.strip_prefix("source:") {
            source = text.trim();
            continue;
        }
        let (name, row) = row(line.text).map_err(|e| SyntaxError::new(line.index, e))?;
        cases.push(Case {
            name,
            source: source.to_owned(),
            line_index: line.index,
            check: Check::Regex(row),
        });
    }
    Ok(cases)
}

fn row(line: &str) -> Result<(String, RegexRow), String> {
    let [name, letters, pattern, subject, expected] = <[Word; 5]>::try_from(words::split(line)?)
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
