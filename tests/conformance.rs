//! Runs the conformance corpus from its folder, by default against the sed built here.

use std::process::ExitCode;

use bre::{Charset, Matcher, Options, Regex, Syntax};
use exact_sed_conformance::{Answer, Host, RegexRow};

fn main() -> ExitCode {
    exact_sed_conformance::main(Host::Checkout {
        own_sed: env!("CARGO_BIN_EXE_sed"),
        cases: concat!(env!("CARGO_MANIFEST_DIR"), "/conformance/cases"),
        cache: env!("CARGO_TARGET_TMPDIR"),
        check_in_engine,
    })
}

/// Checks a regex row's exact spans on each of our own matchers, which no sed script could do.
fn check_in_engine(row: &RegexRow) -> Result<(), String> {
    for &matcher in Matcher::ALL {
        let found = answer(row, matcher)?;
        if found != row.expected {
            return Err(format!(
                "matcher {matcher:?}: expected {}, found {found}",
                row.expected
            ));
        }
    }
    Ok(())
}

fn answer(row: &RegexRow, matcher: Matcher) -> Result<Answer, String> {
    let flags = row.flags;
    let mut options = Options::new(if flags.extended {
        Syntax::Extended
    } else {
        Syntax::Basic
    });
    options.charset = if flags.utf8 {
        Charset::utf8()
    } else {
        Charset::bytes()
    };
    options.ignore_case = flags.ignore_case;
    options.multi_line = flags.multi_line;
    options.gnu_operators = !flags.posix;
    options.minimal_repetitions = flags.posix;
    options.literal_unmatched_close = flags.posix;
    options.literal_brace = true;
    options.reject_bare_class = true;
    options.matcher = matcher;
    let Ok(regex) = Regex::new(&row.pattern, &options) else {
        return Ok(Answer::Error);
    };
    let mut groups = regex
        .captures(&row.subject)
        .map_err(|limit| limit.to_string())?
        .into_iter()
        .flatten();
    // A row may leave its last groups out.
    let listed = if let Answer::Match { groups, .. } = &row.expected {
        groups.len()
    } else {
        0
    };
    Ok(groups
        .next()
        .flatten()
        .map_or(Answer::NoMatch, |whole| Answer::Match {
            whole,
            groups: groups.take(listed).collect(),
        }))
}
