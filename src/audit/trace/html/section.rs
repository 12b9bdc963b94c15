//! One regex on the page: its pattern, its diagram, its reading and its samples.

use super::diagram;
use super::markup::{Mark, escaped, group_attributes, grouped, marked, remark};
use super::sample::Sample;
use crate::audit::trace::phrases::Phrases;
use crate::audit::trace::table::Remark;
use crate::audit::trace::tally::Tally;
use crate::audit::trace::{outline, reading, summary};
use crate::diagnostics::Place;
use crate::script::{Action, CommandId, RegexId};
use bre::Regex;
use bre::trace::Meaning;

const MOST_PIECES: usize = 80;
const DEEPEST_INDENT: usize = 12;

/// The samples that would take it beyond `room` bytes are left out, but the first always stays.
pub fn html(
    phrases: &Phrases<'_>,
    tally: &Tally,
    command: &str,
    samples: &[Sample],
    room: usize,
) -> String {
    let (script, number) = (phrases.script, tally.regex + 1);
    let (entry, locale) = (&script.regexes[tally.regex], &script.settings.locale);
    let diagram = match outline::of(&entry.regex) {
        Some(outline) => diagram::svg(&outline, entry.regex.pattern(), phrases),
        None => r#"<p class="faint">The pattern is too long to draw.</p>"#.to_owned(),
    };
    let mut out = format!(
        r##"<section class="regex" id="regex-{number}" tabindex="-1" aria-labelledby="title-{number}">
<header><h2 id="title-{number}">Regex {number}</h2><p>{} · tried {} · matched {} {}<a href="#summary">Summary</a></p>
<code class="pattern"><span {}>{}</span></code></header>
{command}
<div class="diagram">{diagram}</div>
{}
"##,
        script_place(phrases, tally.regex),
        grouped(tally.subjects),
        grouped(tally.matches),
        remarks(phrases, tally),
        group_attributes(0),
        marked(entry.regex.pattern(), group_marks(&entry.regex), locale),
        reading(phrases, tally),
    );
    for (index, sample) in samples.iter().map(Sample::html).enumerate() {
        if index == 0 || out.len() + sample.len() <= room {
            out += &sample;
        }
    }
    out + "</section>\n"
}

/// The command that a regex is written in, and what that puts in the place of its matches.
pub fn command(phrases: &Phrases<'_>, regex: RegexId, id: CommandId, is_listed: bool) -> String {
    let (script, number) = (phrases.script, id + 1);
    let code = |place: Place| {
        marked(
            place.text(&script.fragments),
            Vec::new(),
            &script.settings.locale,
        )
    };
    let command = &script.commands[id];
    let name = match is_listed {
        true => format!(r##"<a href="#command-{number}">command {number}</a>"##),
        false => format!("command {number}"),
    };
    let replacement = match &command.action {
        Action::Substitute(substitution) if substitution.regex.is_none_or(|own| own == regex) => {
            let text = code(
                command
                    .place
                    .with_span(substitution.replacement.span.clone()),
            );
            format!("<dt>replacement<dd><code>{text}</code>")
        }
        _ => String::new(),
    };
    format!(
        r#"<dl class="command"><dt>{name}<dd><code>{}</code>{replacement}</dl>"#,
        code(command.extent())
    )
}

pub fn script_place(phrases: &Phrases<'_>, id: RegexId) -> String {
    let place = phrases.short_place(&phrases.script.regexes[id].place);
    escaped(&place, &phrases.script.settings.locale)
}

/// What should stand out about a regex.
pub fn remarks(phrases: &Phrases<'_>, tally: &Tally) -> String {
    let remarks = summary::remarks(phrases, tally).into_iter();
    let locale = &phrases.script.settings.locale;
    remarks
        .map(|words| remark(&Remark::Warning(words), locale))
        .collect()
}

fn group_marks(regex: &Regex) -> Vec<Mark> {
    let mut marks: Vec<Mark> = Vec::new();
    for token in regex.tokens() {
        match token.meaning {
            Meaning::GroupStart(number) => marks.push(Mark {
                span: token.span,
                attributes: group_attributes(number),
            }),
            Meaning::GroupEnd(number) => marks[number - 1].span.end = token.span.end,
            _ => {}
        }
    }
    marks
}

/// It starts open if it may show why the regex never matched.
fn reading(phrases: &Phrases<'_>, tally: &Tally) -> String {
    let id = tally.regex;
    let is_suspect = tally.matches == 0 && reading::likely_slip(phrases.script, id).is_some();
    let (regex, locale) = (
        &phrases.script.regexes[id].regex,
        &phrases.script.settings.locale,
    );
    let pieces = reading::pieces(phrases.script, id);
    let mut rows = String::new();
    for piece in pieces.iter().take(MOST_PIECES) {
        let text = escaped(
            &phrases.shortened(&regex.pattern()[piece.span.clone()]),
            locale,
        );
        let attributes = piece
            .group
            .map_or(r#"class="piece""#.to_owned(), group_attributes);
        let indent = "  ".repeat(piece.depth.min(DEEPEST_INDENT));
        let meaning = escaped(piece.meaning.as_bytes(), locale);
        let class = if is_suspect && piece.surprise.is_some() {
            r#" class="surprise""#
        } else {
            ""
        };
        rows += &format!(
            "<dt><code>{indent}<span {attributes}>{text}</span></code><dd{class}>{meaning}"
        );
    }
    if let more @ 1.. = pieces.len().saturating_sub(MOST_PIECES) {
        rows += &format!("<dt>...<dd>and {} more pieces", grouped(more as u64));
    }
    let open = if is_suspect { " open" } else { "" };
    format!(
        r#"<details class="reading"{open}><summary>Read as {}</summary><dl>{rows}</dl></details>"#,
        reading::manner(regex)
    )
}
