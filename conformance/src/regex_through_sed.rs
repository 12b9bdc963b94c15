//! Checks a regex row through any sed, with an `s` command that reports on its own match.
//!
//! That shows the place of the match but only the text of groups 1 to 9, so a group that took
//! no part looks like an empty one.

use std::ffi::OsString;
use std::fmt;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;

use crate::case::{Answer, Diagnostic, RegexRow, RunCase};
use crate::compare::accepts_status;
use crate::fault::{Fault, Manner};
use crate::invocation::Invocation;
use crate::profile::{Leniency, Profile};
use crate::sed::Sed;
use crate::tree::Entry;
use crate::words::{quote, quote_lightly, quote_start};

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

pub fn check(row: &RegexRow, sed: &Sed, profile: Profile) -> Result<(), Fault> {
    let expected = Report::of(&row.expected, &row.subject);
    let mut fault = match ask(row, expected.group_count(), sed, profile) {
        Ok((found, _)) if found == expected => return Ok(()),
        Ok((found, diagnostic)) => Fault {
            manner: found.manner(),
            detail: format!("{found}{diagnostic}"),
        },
        Err(fault) => fault,
    };
    let (pattern, subject) = (quote_lightly(&row.pattern), quote(&row.subject));
    fault.detail = format!(
        "pattern:  {pattern}\nsubject:  {subject}\nexpected: {expected}\nfound:    {}",
        fault.detail
    );
    Err(fault)
}

/// The run that `check` makes, with the outcome that it accepts.
pub fn as_run(row: &RegexRow, profile: Profile) -> Result<RunCase, String> {
    let expected = Report::of(&row.expected, &row.subject);
    let (invocation, separator) = question(row, expected.group_count(), profile)?;
    let mut run = RunCase {
        files_after: invocation.files.clone(),
        invocation,
        ..RunCase::default()
    };
    match expected {
        Report::Error => (run.stderr, run.status) = (Diagnostic::AnyWording, BAD_SCRIPT_STATUS),
        Report::NoMatch => {}
        Report::Match { whole, group_texts } => {
            let mut parts = vec![&row.subject[..whole.start], &row.subject[whole.clone()]];
            parts.extend(group_texts.iter().map(Vec::as_slice));
            parts.push(&row.subject[whole.end..]);
            run.stdout = [parts.join(&separator), vec![b'\n']].concat();
        }
    }
    Ok(run)
}

/// A run that a person can read, which shows the match as `<match>[group]...`, and what it must
/// print if the pattern is valid.
pub fn example(row: &RegexRow, profile: Profile) -> (Invocation, Option<Vec<u8>>) {
    let expected = Report::of(&row.expected, &row.subject);
    let mut replacement = b"<&>".to_vec();
    for digit in (b'1'..=b'9').take(expected.group_count()) {
        replacement.extend([b'[', b'\\', digit, b']']);
    }
    let mut script = Vec::new();
    if row.subject.contains(&b'\n') {
        script.extend(b"1h;1!H;$!d;g;");
    }
    script.extend(substitution(row, &replacement).unwrap_or_default());
    let mut invocation = invocation(row, profile);
    if script.contains(&0) {
        add_script_file(&mut invocation, script);
    } else {
        invocation.args.push(OsString::from_vec(script));
    }

    let subject = &row.subject;
    let output = match expected {
        Report::Error => None,
        Report::NoMatch => Some([subject, &b"\n"[..]].concat()),
        Report::Match { whole, group_texts } => {
            let mut output =
                [&subject[..whole.start], b"<", &subject[whole.clone()], b">"].concat();
            for text in group_texts {
                output.extend([b"[", &text[..], b"]"].concat());
            }
            Some([&output, &subject[whole.end..], b"\n"].concat())
        }
    };
    (invocation, output)
}

/// The sed's own answer, for recording. Fails if the text of a group does not settle its span.
pub fn observe(row: &RegexRow, sed: &Sed) -> Result<Answer, String> {
    let report = (count_groups(row, sed))
        .and_then(|group_count| ask(row, group_count, sed, Profile::ExactSed))
        .map_err(|fault| fault.detail)?
        .0;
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
fn count_groups(row: &RegexRow, sed: &Sed) -> Result<usize, Fault> {
    let mut probe = row.clone();
    // With --posix, GNU sed lets such a reference pass.
    probe.flags.posix = false;
    for group_count in 0..MAX_GROUPS {
        if ask(&probe, group_count + 1, sed, Profile::ExactSed)?.0 == Report::Error {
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

/// Runs the row. Also returns a line about what the sed wrote to standard error, if anything.
fn ask(
    row: &RegexRow,
    group_count: usize,
    sed: &Sed,
    profile: Profile,
) -> Result<(Report, String), Fault> {
    let (invocation, separator) =
        question(row, group_count, profile).map_err(|detail| Fault::new("unrun", detail))?;
    let outcome = sed.run(&invocation)?;

    let leniency = profile.leniency();
    let is_silent = outcome.stderr.is_empty();
    let succeeded = outcome.status == 0 && (is_silent || leniency == Leniency::WordingAndStatus);
    let refused = !is_silent && accepts_status(BAD_SCRIPT_STATUS, outcome.status, leniency);
    let report = match &outcome.stdout[..] {
        [] if refused => Some(Report::Error),
        [] if succeeded => Some(Report::NoMatch),
        [marked @ .., b'\n'] if succeeded => Report::from_marked(marked, separator, &row.subject),
        _ => None,
    };
    let diagnostic = match is_silent {
        true => String::new(),
        false => format!("\nstderr:   {}", quote_start(&outcome.stderr)),
    };
    let Some(report) = report else {
        let (status, stdout) = (outcome.status, quote_start(&outcome.stdout));
        let detail = format!("status {status}, output {stdout}{diagnostic}");
        let mut fault = Fault::new(&format!("status:{status}"), detail);
        fault.manner.add_summed("stdout", &outcome.stdout);
        return Err(fault);
    };
    Ok((report, diagnostic))
}

/// The run that asks for the row's match, and the byte that parts the pieces of the reply.
fn question(
    row: &RegexRow,
    group_count: usize,
    profile: Profile,
) -> Result<(Invocation, u8), String> {
    let separator = (1..=8)
        .find(|byte| !row.subject.contains(byte))
        .ok_or("the subject leaves no control character free to mark the match")?;
    let mut invocation = invocation(row, profile);
    invocation.args.push("-n".into());
    add_script_file(&mut invocation, script(row, group_count, separator)?);
    Ok((invocation, separator))
}

/// The row's subject, options and locale, with no script yet.
fn invocation(row: &RegexRow, profile: Profile) -> Invocation {
    let mut invocation = Invocation {
        stdin: [&row.subject[..], b"\n"].concat(),
        ..Invocation::default()
    };
    // The `posix` profile chooses the dialect by variables, since `--posix` is not in POSIX.
    if row.flags.posix && profile != Profile::Posix {
        invocation.args.push("--posix".into());
    }
    if row.flags.extended {
        invocation.args.push("-E".into());
    }
    if row.flags.utf8 {
        invocation.env.insert("LC_ALL".into(), "C.UTF-8".into());
    }
    invocation.in_profile(profile)
}

/// A file, because an argument cannot hold NUL.
fn add_script_file(invocation: &mut Invocation, script: Vec<u8>) {
    invocation.args.extend(["-f".into(), SCRIPT_FILE.into()]);
    (invocation.files).insert(SCRIPT_FILE.into(), Entry::File(script));
}

/// A script that prints what precedes the match, the match, each group and what follows.
fn script(row: &RegexRow, group_count: usize, separator: u8) -> Result<Vec<u8>, String> {
    let mut replacement = vec![separator, b'&', separator];
    for digit in (b'1'..=b'9').take(group_count) {
        replacement.extend([b'\\', digit, separator]);
    }
    let command = substitution(row, &replacement).ok_or("the pattern leaves no delimiter free")?;
    Ok([JOIN_LINES, &command, b"p\n"].concat())
}

/// An `s` command with the row's pattern and flags.
fn substitution(row: &RegexRow, replacement: &[u8]) -> Option<Vec<u8>> {
    let &delimiter = (DELIMITERS.iter()).find(|byte| !row.pattern.contains(byte))?;
    // To sed an empty regex means the last one used.
    let pattern: &[u8] = match (&row.pattern[..], row.flags.extended) {
        ([], true) => b"()",
        ([], false) => br"\(\)",
        (pattern, _) => pattern,
    };
    let pattern_lines: Vec<&[u8]> = pattern.split(|&byte| byte == b'\n').collect();
    let pattern = pattern_lines.join(&br"\n"[..]);
    let mut command = [b"s", &pattern[..], replacement, b""].join(&delimiter);
    command.extend(row.flags.ignore_case.then_some(b'i'));
    command.extend(row.flags.multi_line.then_some(b'M'));
    Some(command)
}

impl Report {
    /// For an answer that is wrong.
    fn manner(&self) -> Manner {
        let Self::Match { whole, group_texts } = self else {
            return (&*self.to_string().to_lowercase()).into();
        };
        let mut manner = Manner::from(&*format!("match:{}-{}", whole.start, whole.end));
        if !group_texts.is_empty() {
            manner.add_summed("groups", &group_texts.join(&b'\n'));
        }
        manner
    }

    fn group_count(&self) -> usize {
        match self {
            Self::Match { group_texts, .. } => group_texts.len(),
            Self::NoMatch | Self::Error => 0,
        }
    }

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
            group_texts: groups
                .iter()
                .take(MAX_GROUPS + 1)
                .map(|text| text.to_vec())
                .collect(),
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
                groups.try_for_each(|(text, number)| write!(f, " \\{number}={}", quote_start(text)))
            }
        }
    }
}
