//! Checks a regex row through any sed, with an `s` command that reports on its own match.
//!
//! That shows the place of the match but only the text of groups 1 to 9, so a group that took
//! no part looks like an empty one.

use std::fmt;
use std::ops::Range;

use crate::regex_table::{Answer, RegexRow};
use crate::sed::{Invocation, Sed};
use crate::tree::Entry;
use crate::words::{quote, quote_lightly};

const MAX_GROUPS: usize = 9;
const BAD_SCRIPT_STATUS: u8 = 1;
const SCRIPT_FILE: &str = "script.sed";
/// None of these means anything in a regex or in the replacement.
const DELIMITERS: &[u8] = b"/%@!~_\"";
/// Puts the whole input in the pattern space, with POSIX commands and no regex.
const JOIN_LINES: &[u8] = b"1h\n1!H\n$!d\ng\n";

/// As much of an [`Answer`] as a sed can show.
#[derive(PartialEq, Eq)]
enum Report {
    Match {
        whole: Range<usize>,
        group_texts: Vec<Vec<u8>>,
    },
    NoMatch,
    Error,
}

pub fn check(row: &RegexRow, sed: &Sed) -> Result<(), String> {
    let expected = Report::of(&row.expected, &row.subject);
    let group_count = match &expected {
        Report::Match { group_texts, .. } => group_texts.len(),
        Report::NoMatch | Report::Error => 0,
    };
    let (found, diagnostic) = ask(row, group_count, sed)?;
    if found == expected {
        return Ok(());
    }
    let (pattern, subject) = (quote_lightly(&row.pattern), quote(&row.subject));
    Err(format!(
        "pattern:  {pattern}\nsubject:  {subject}\nexpected: {expected}\nfound:    {found}\n\
         {diagnostic}"
    ))
}

/// The sed's own answer, for recording. Fails if the text of a group does not settle its span.
pub fn observe(row: &RegexRow, sed: &Sed) -> Result<Answer, String> {
    let report = ask(row, count_groups(row, sed)?, sed)?.0;
    match &report {
        Report::Error => Ok(Answer::Error),
        Report::NoMatch => Ok(Answer::NoMatch),
        Report::Match { whole, group_texts } => {
            let groups = (group_texts.iter())
                .map(|text| only_place(text, &row.subject, whole).map(Some))
                .collect::<Option<_>>()
                .ok_or_else(|| format!("write this row's spans yourself; found {report}"))?;
            let whole = whole.clone();
            Ok(Answer::Match { whole, groups })
        }
    }
}

/// A sed refuses a reference to a group that the pattern lacks, which tells how many it has.
fn count_groups(row: &RegexRow, sed: &Sed) -> Result<usize, String> {
    let mut probe = row.clone();
    // With --posix, GNU sed lets such a reference pass.
    probe.flags.posix = false;
    for group_count in 0..MAX_GROUPS {
        if ask(&probe, group_count + 1, sed)?.0 == Report::Error {
            return Ok(group_count);
        }
    }
    Ok(MAX_GROUPS)
}

fn only_place(text: &[u8], subject: &[u8], whole: &Range<usize>) -> Option<Range<usize>> {
    let mut starts = (whole.clone()).filter(|&start| subject[start..whole.end].starts_with(text));
    let start = starts.next()?;
    (!text.is_empty() && starts.next().is_none()).then_some(start..start + text.len())
}

/// Runs the row. Also returns what the sed wrote to standard error.
fn ask(row: &RegexRow, group_count: usize, sed: &Sed) -> Result<(Report, String), String> {
    let separator = (1..=8)
        .find(|byte| !row.subject.contains(byte))
        .ok_or("the subject leaves no control character free to mark the match")?;
    let outcome = sed.run(&invocation(row, group_count, separator)?)?;
    let diagnostic = String::from_utf8_lossy(&outcome.stderr).into_owned();
    let report = match (outcome.status, &outcome.stdout[..], diagnostic.is_empty()) {
        (BAD_SCRIPT_STATUS, [], false) => Some(Report::Error),
        (0, [], true) => Some(Report::NoMatch),
        (0, [marked @ .., b'\n'], true) => Report::from_marked(marked, separator, &row.subject),
        _ => None,
    };
    let Some(report) = report else {
        let (status, stdout) = (outcome.status, quote(&outcome.stdout));
        return Err(format!("status {status}, output {stdout}\n{diagnostic}"));
    };
    Ok((report, diagnostic))
}

fn invocation(row: &RegexRow, group_count: usize, separator: u8) -> Result<Invocation, String> {
    let mut invocation = Invocation {
        stdin: [&row.subject[..], b"\n"].concat(),
        ..Invocation::default()
    };
    let options = [(row.flags.posix, "--posix"), (row.flags.extended, "-E")];
    let chosen = (options.into_iter()).filter_map(|(wanted, option)| wanted.then_some(option));
    let args = chosen.chain(["-n", "-f", SCRIPT_FILE]);
    invocation.args = args.map(Into::into).collect();
    if row.flags.utf8 {
        invocation.env.insert("LC_ALL".into(), "C.UTF-8".into());
    }
    // A file, because an argument cannot hold NUL.
    let script = Entry::File(script(row, group_count, separator)?);
    invocation.files.insert(SCRIPT_FILE.into(), script);
    Ok(invocation)
}

/// A script that prints what precedes the match, the match, each group and what follows.
fn script(row: &RegexRow, group_count: usize, separator: u8) -> Result<Vec<u8>, String> {
    let &delimiter = (DELIMITERS.iter())
        .find(|byte| !row.pattern.contains(byte))
        .ok_or("the pattern leaves no delimiter free")?;
    // To sed an empty regex means the last one used.
    let pattern: &[u8] = match (&row.pattern[..], row.flags.extended) {
        ([], true) => b"()",
        ([], false) => br"\(\)",
        (pattern, _) => pattern,
    };
    let pattern_lines: Vec<&[u8]> = pattern.split(|&byte| byte == b'\n').collect();

    let mut script = JOIN_LINES.to_vec();
    script.extend([b's', delimiter]);
    script.extend(pattern_lines.join(&br"\n"[..]));
    script.extend([delimiter, separator, b'&', separator]);
    for digit in (b'1'..=b'9').take(group_count) {
        script.extend([b'\\', digit, separator]);
    }
    script.push(delimiter);
    script.extend(row.flags.ignore_case.then_some(b'i'));
    script.extend(row.flags.multi_line.then_some(b'M'));
    script.extend(b"p\n");
    Ok(script)
}

impl Report {
    fn of(answer: &Answer, subject: &[u8]) -> Self {
        let text = |group: &Option<Range<usize>>| subject[group.clone().unwrap_or(0..0)].to_vec();
        match answer {
            Answer::Match { whole, groups } => Self::Match {
                whole: whole.clone(),
                group_texts: groups.iter().take(MAX_GROUPS).map(text).collect(),
            },
            Answer::NoMatch => Self::NoMatch,
            Answer::Error => Self::Error,
        }
    }

    /// Reads the script's output, provided that the subject came through unharmed.
    fn from_marked(marked: &[u8], separator: u8, subject: &[u8]) -> Option<Self> {
        let parts: Vec<&[u8]> = marked.split(|&byte| byte == separator).collect();
        let [before, matched, ref groups @ .., after] = parts[..] else {
            return None;
        };
        ([before, matched, after].concat() == subject).then(|| Self::Match {
            whole: before.len()..before.len() + matched.len(),
            group_texts: groups.iter().map(|text| text.to_vec()).collect(),
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoMatch => f.write_str("NOMATCH"),
            Self::Error => f.write_str("ERROR"),
            Self::Match { whole, group_texts } => {
                write!(f, "({},{})", whole.start, whole.end)?;
                let mut groups = group_texts.iter().zip(1..);
                groups.try_for_each(|(text, number)| write!(f, " \\{number}={}", quote(text)))
            }
        }
    }
}
