//! Findings about how the engine read each regex.

use super::{Finding, Kind};
use crate::script::{Script, ScriptRegex};
use bre::Syntax;
use bre::trace::{Meaning, Token};

/// POSIX's `_POSIX_RE_DUP_MAX`.
const PORTABLE_COUNT: u32 = 255;

pub fn findings(script: &Script) -> impl Iterator<Item = Finding> {
    script.regexes.iter().flat_map(|entry| {
        let tokens = entry.regex.tokens();
        let before = std::iter::once(None).chain(tokens.iter().map(Some));
        before
            .zip(&tokens)
            .filter_map(|(before, token)| finding(entry, before, token))
            .collect::<Vec<_>>()
    })
}

fn finding(entry: &ScriptRegex, before: Option<&Token>, token: &Token) -> Option<Finding> {
    let text = &entry.regex.pattern()[token.span.clone()];
    let is_basic = entry.regex.options().syntax == Syntax::Basic;
    let follows_repetition =
        before.is_some_and(|before| matches!(before.meaning, Meaning::Repetition { .. }));
    let follows_period_star = before.is_some_and(|before| {
        let pattern = &entry.regex.pattern()[..before.span.end];
        pattern.ends_with(b".*") && !pattern.ends_with(br"\.*")
    });
    let opens_branch = before.is_none_or(|before| {
        matches!(
            before.meaning,
            Meaning::Alternation | Meaning::GroupStart(_)
        )
    });
    let follows_bar = before.is_some_and(|before| before.meaning == Meaning::Alternation);
    let ends_pattern = token.span.end == entry.regex.pattern().len();
    let found = |kind, problem: &str, advice| {
        Some(Finding::new(
            kind,
            entry.place_of(&token.span),
            [b"`", text, b"' ", problem.as_bytes()].concat(),
            advice,
        ))
    };
    let gnu = |advice| found(Kind::NotPosix, "is a GNU extension", advice);
    let stop_early = "exclude the character to stop at, as in [^,]*,";
    match (token.meaning, text) {
        (Meaning::Repetition { .. }, b"?" | br"\?") if follows_repetition => found(
            Kind::LikelyMistake,
            "after a repetition does not make it take less",
            stop_early,
        ),
        (Meaning::Literal, b"?") if follows_repetition && follows_period_star => found(
            Kind::LikelyMistake,
            "after `.*' matches a question mark, and does not make it take less",
            stop_early,
        ),
        (Meaning::Alternation, b"|") if opens_branch || ends_pattern => found(
            Kind::NotPosix,
            "has an empty branch beside it",
            "make the other branches optional with (...)?",
        ),
        (Meaning::GroupEnd(_), b")") if follows_bar || opens_branch => found(
            Kind::NotPosix,
            "closes an empty group or branch",
            "make the other branches optional with (...)?",
        ),
        (Meaning::Set { .. }, [b'[', ..])
            if text
                .windows(2)
                .any(|pair| matches!(pair, [b'\\', b'w' | b'W' | b's' | b'S' | b'D'])) =>
        {
            found(
                Kind::LikelyMistake,
                "lists a backslash and a letter, which are no class inside brackets",
                "[:alnum:], [:space:] or [:digit:] inside the brackets",
            )
        }
        (Meaning::Repetition { min, max, .. }, _) if max.unwrap_or(min) > PORTABLE_COUNT => found(
            Kind::NotPosix,
            "counts above 255, where other seds may stop",
            "repeat a group that has a smaller count",
        ),
        _ if token.is_posix => None,
        (Meaning::Repetition { .. }, _) if follows_repetition => found(
            Kind::NotPosix,
            "repeats a repetition",
            "put the first one in a group",
        ),
        (Meaning::Repetition { .. }, br"\+") => gnu(r"\{1,\}, or -E and +"),
        (Meaning::Repetition { .. }, br"\?") => gnu(r"\{0,1\}, or -E and ?"),
        (Meaning::Repetition { .. }, _) => gnu("write the lower bound 0"),
        (Meaning::Alternation, _) => gnu("-E and |"),
        (Meaning::BackReference(_), _) => found(
            Kind::NotPosix,
            "in an ERE is a GNU extension",
            "a BRE, without -E",
        ),
        (Meaning::Set { .. }, br"\w") => gnu("[[:alnum:]_]"),
        (Meaning::Set { .. }, br"\W") => gnu("[^[:alnum:]_]"),
        (Meaning::Set { .. }, br"\s") => gnu("[[:space:]]"),
        (Meaning::Set { .. }, _) => gnu("[^[:space:]]"),
        (Meaning::Look(_), br"\`") => gnu("^"),
        (Meaning::Look(_), br"\'") => gnu("$"),
        (Meaning::Look(_), _) => found(
            Kind::NotPosix,
            "is an extension",
            "match the neighbour with [^[:alnum:]_]",
        ),
        (_, br"\D") => found(
            Kind::LikelyMistake,
            "matches the letter D, not a non-digit",
            "[^0-9]",
        ),
        (_, br"\}") if is_basic => found(
            Kind::NotPosix,
            "closes no interval",
            "leave the backslash out",
        ),
        _ => found(
            Kind::NotPosix,
            "has no defined meaning",
            "leave the backslash out",
        ),
    }
}
