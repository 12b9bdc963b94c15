//! Says in words how a regex was read, and which matcher runs it.

use crate::script::{Extension, RegexId, Script};
use bre::trace::{Meaning, Token};
use bre::{Look, Matcher, Regex, Span, Syntax};

/// A piece of a pattern, with the literal characters that stand together taken as one.
pub struct Piece {
    pub span: Span,
    /// How many groups enclose it.
    pub depth: usize,
    pub kind: &'static str,
    pub meaning: String,
    /// Why it is a literal, if it looks like an operator.
    pub surprise: Option<&'static str>,
    pub group: Option<usize>,
}

pub fn pieces(script: &Script, id: RegexId) -> Vec<Piece> {
    let regex = &script.regexes[id].regex;
    let tokens = regex.tokens();
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut depth, mut is_in_text) = (0, false);
    for (index, token) in tokens.iter().enumerate() {
        let is_repeated = matches!(
            tokens.get(index + 1),
            Some(Token {
                meaning: Meaning::Repetition { .. },
                ..
            })
        );
        let note = (token.meaning == Meaning::Literal)
            .then(|| surprise(regex, token).or_else(|| lost_backslash(script, id, token)))
            .flatten();
        let is_text = token.meaning == Meaning::Literal && !is_repeated && note.is_none();
        if let Some(last) = pieces.last_mut().filter(|_| is_text && is_in_text) {
            last.span.end = token.span.end;
            continue;
        }
        is_in_text = is_text;
        let (kind, meaning) = describe(regex, token);
        let meaning = note.map_or(meaning, |note| format!("literal character: {note}"));
        let group = match token.meaning {
            Meaning::GroupStart(number)
            | Meaning::GroupEnd(number)
            | Meaning::BackReference(number) => Some(number),
            _ => None,
        };
        depth -= usize::from(matches!(token.meaning, Meaning::GroupEnd(_)));
        pieces.push(Piece {
            span: token.span.clone(),
            depth,
            kind,
            meaning,
            surprise: note,
            group,
        });
        depth += usize::from(matches!(token.meaning, Meaning::GroupStart(_)));
    }
    pieces
}

/// What to suspect of a regex that never matches. Whoever writes a group knows how operators are
/// spelled, and means the literals that resemble them.
pub fn likely_slip(script: &Script, id: RegexId) -> Option<&'static str> {
    let regex = &script.regexes[id].regex;
    let is_meant = |piece: &Piece| {
        regex.group_count() > 0
            && matches!(
                regex.pattern()[piece.span.end - 1],
                b'(' | b')' | b'{' | b'|' | b'?'
            )
    };
    pieces(script, id)
        .iter()
        .find_map(|piece| piece.surprise.filter(|_| !is_meant(piece)))
}

/// Why a literal that looks like an operator is none.
fn surprise(regex: &Regex, token: &Token) -> Option<&'static str> {
    let is_basic = regex.options().syntax == Syntax::Basic;
    Some(match &regex.pattern()[token.span.clone()] {
        b"+" if is_basic => r"in a BRE, one or more is \+ or \{1,\}; or use -E",
        b"?" if is_basic => r"in a BRE, optional is \? or \{0,1\}; or use -E",
        b"|" if is_basic => r"in a BRE, alternatives are separated by \|; or use -E",
        b"(" | b")" if is_basic => r"in a BRE, a group is \( \); or use -E",
        b"{" if is_basic => r"in a BRE, a count is \{ \}; or use -E",
        b"{" => "no count follows it",
        b"^" => "in a BRE, ^ is an anchor only at the start",
        b"$" => "in a BRE, $ is an anchor only at the end",
        b"*" => "there is nothing before it to repeat",
        br"\(" | br"\)" | br"\{" | br"\+" | br"\?" | br"\|" if !is_basic => {
            "with -E, the operator has no backslash"
        }
        br"\+" | br"\?" | br"\|" | br"\w" | br"\W" | br"\s" | br"\S" | br"\b" | br"\B" | br"\<"
        | br"\>"
            if !regex.options().gnu_operators =>
        {
            "this dialect lacks GNU's operator"
        }
        _ => return None,
    })
}

/// The editor turns `\d` into `d` before the engine sees it.
fn lost_backslash(script: &Script, id: RegexId, token: &Token) -> Option<&'static str> {
    let entry = &script.regexes[id];
    if entry.regex.pattern()[token.span.clone()] != *b"d" {
        return None;
    }
    let noted = (Extension::DigitEscape, entry.place_of(&token.span));
    script
        .extensions
        .contains(&noted)
        .then_some(r"\d is no digit in sed; write [0-9]")
}

fn describe(regex: &Regex, token: &Token) -> (&'static str, String) {
    let words = |kind, words: &str| (kind, words.to_owned());
    match token.meaning {
        Meaning::AnyCharacter => words("any", "any one character"),
        Meaning::Set { negated, .. } => match &regex.pattern()[token.span.clone()] {
            br"\w" => words("set", "one letter, digit or underscore"),
            br"\W" => words(
                "set",
                "one character that is no letter, digit or underscore",
            ),
            br"\d" => words("set", "one digit"),
            br"\D" => words("set", "one character that is no digit"),
            br"\s" => words("set", "one white-space character"),
            br"\S" => words("set", "one character that is not white space"),
            _ if negated => words("set", "one character that is not listed"),
            _ => words("set", "one of the characters listed"),
        },
        Meaning::Look(look) => ("anchor", format!("anchor: {}", place_of(look))),
        Meaning::GroupStart(number) => ("group_start", format!("start of group {number}")),
        Meaning::GroupEnd(number) => ("group_end", format!("end of group {number}")),
        Meaning::Alternation => words("alternation", "or"),
        Meaning::BackReference(number) => (
            "back_reference",
            format!("the text that group {number} matched"),
        ),
        Meaning::Repetition {
            min, max, minimal, ..
        } => {
            let times = match max {
                None => format!("{min} or more times"),
                Some(max) if max == min => format!("exactly {min} times"),
                Some(max) => format!("{min} to {max} times"),
            };
            (
                "repetition",
                format!(
                    "the item before, {times}{}",
                    if minimal { ", as few as possible" } else { "" }
                ),
            )
        }
        _ => words("literal", "literal text"),
    }
}

fn place_of(look: Look) -> &'static str {
    match look {
        Look::SubjectStart => "the start of the pattern space",
        Look::SubjectEnd => "the end of the pattern space",
        Look::LineStart => "the start of a line",
        Look::LineEnd => "the end of a line",
        Look::WordStart => "the start of a word",
        Look::WordEnd => "the end of a word",
        Look::WordEdge => "the start or end of a word",
        _ => "anywhere but the start or end of a word",
    }
}

pub fn syntax_name(regex: &Regex) -> &'static str {
    if regex.options().syntax == Syntax::Basic {
        "BRE"
    } else {
        "ERE"
    }
}

/// Such as `ERE, ignoring case`.
pub fn manner(regex: &Regex) -> String {
    let options = regex.options();
    let words = [
        Some(syntax_name(regex)),
        options.ignore_case.then_some("ignoring case"),
        options.multi_line.then_some("in multi-line mode"),
    ];
    words.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// The matcher's name for programs, its name for people, and why it was chosen.
pub fn matcher(regex: &Regex) -> (&'static str, &'static str, &'static str) {
    if regex.traced_matcher() == Matcher::Backtracker {
        (
            "backtracker",
            "backtracker",
            "the pattern has a back-reference, which no automaton can check",
        )
    } else {
        let is_minimal =
            |token: &Token| matches!(token.meaning, Meaning::Repetition { minimal: true, .. });
        let reason = match regex.tokens().iter().any(is_minimal) {
            false => "the pattern has no back-reference, so the time is linear",
            true => {
                "the pattern has no back-reference; a minimal repetition inside another repetition or an alternation can take quadratic time"
            }
        };
        ("nfa", "Thompson NFA", reason)
    }
}
