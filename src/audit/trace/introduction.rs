//! Tells people how a regex was read, before its attempts are shown.

use super::phrases::{MAX_QUOTED, Phrases};
use super::reading;
use crate::script::RegexId;
use crate::text::display::Style;
use bre::trace::Strategy;

pub fn regex(phrases: &Phrases<'_>, id: RegexId) -> Vec<u8> {
    let entry = &phrases.script.regexes[id];
    let regex = &entry.regex;
    let place = phrases.show(&phrases.long_place(&entry.place)).bytes;
    let mut out = phrases.painted(Style::Heading, format!("regex {}", id + 1).as_bytes());
    out.extend(
        [
            b" (",
            &place[..],
            b"): ",
            &phrases.painted(Style::Note, &phrases.show(regex.pattern()).bytes),
        ]
        .concat(),
    );
    out.extend(format!("\n  read as {}:\n", reading::manner(regex)).bytes());
    let pieces = reading::pieces(phrases.script, id);
    let shown: Vec<_> = pieces
        .iter()
        .map(|piece| phrases.show(&regex.pattern()[piece.span.clone()]))
        .collect();
    let width = pieces
        .iter()
        .zip(&shown)
        .map(|(piece, shown)| 2 * piece.depth + shown.width)
        .max()
        .unwrap_or(0);
    for (piece, shown) in pieces.iter().zip(shown) {
        out.extend(" ".repeat(4 + 2 * piece.depth).bytes());
        phrases.palette.paint(
            piece.group.map_or(Style::Note, Style::Group),
            &shown.bytes,
            &mut out,
        );
        let padding = width
            .min(MAX_QUOTED)
            .saturating_sub(2 * piece.depth + shown.width);
        out.extend(format!("{:padding$}  {}\n", "", piece.meaning).bytes());
    }
    let (_, matcher, reason) = reading::matcher(regex);
    out.extend(format!("  matcher: {matcher}, because {reason}\n").bytes());
    let Strategy {
        prefilter,
        matcher,
        groups,
        ..
    } = regex.strategy();
    out.extend(
        format!(
            "  untraced: starts by {}, matcher {}, groups {}\n",
            prefilter.name, matcher.name, groups.name
        )
        .bytes(),
    );
    out
}
