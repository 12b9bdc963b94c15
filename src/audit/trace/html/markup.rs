//! Users' bytes as HTML that shows them and does nothing.

use crate::audit::trace::table::Remark;
use crate::text::Locale;
use crate::text::display::{Shown, surroundings};
use bre::Span;
use std::cmp::Reverse;

/// A text up to this many bytes is shown whole. Of a longer one, this much around each end of a
/// mark is, until the most has been shown.
const SHOWN_WHOLE: usize = 320;
const MARGIN: usize = 40;
const MOST_SHOWN: usize = 1_000;
const MOST_MARKS: usize = 64;
const GROUP_COLOURS: usize = 6;

/// A part of a text, with the attributes of the element that is to hold it.
pub struct Mark {
    pub span: Span,
    pub attributes: String,
}

/// The attributes that colour a group, and tie together all that shows it. 0 is the whole match.
pub fn group_attributes(number: usize) -> String {
    let colour = number
        .checked_sub(1)
        .map_or(0, |index| 1 + index % GROUP_COLOURS);
    format!(r#"class="g c{colour}" data-group="{number}""#)
}

/// For bytes that are fit for a terminal already, as all phrases are.
pub fn escaped(shown: &[u8], locale: &Locale) -> String {
    let mut out = String::new();
    for character in locale.characters(shown) {
        match character.value.unwrap_or(char::REPLACEMENT_CHARACTER) {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            other => out.push(other),
        }
    }
    out
}

pub fn remark(remark: &Remark, locale: &Locale) -> String {
    let (class, words) = match remark {
        Remark::Note(words) => ("remark note", words),
        Remark::Warning(words) => ("remark", words),
    };
    format!(
        r#"<span class="{class}">{}</span> "#,
        escaped(words, locale)
    )
}

/// Controls and stray bytes appear as escapes, set apart from a backslash that is really there.
fn push_text(text: &[u8], locale: &Locale, out: &mut String) {
    let mut is_apart = false;
    for character in locale.characters(text) {
        let shown = Shown::new(character.bytes, locale).bytes;
        if is_apart != (shown != character.bytes) {
            is_apart = !is_apart;
            out.push_str(if is_apart { "<i>" } else { "</i>" });
        }
        out.push_str(&escaped(&shown, locale));
    }
    if is_apart {
        out.push_str("</i>");
    }
}

/// A text with its marks, which must nest. Of two with one span, the first is the outer.
pub fn marked(text: &[u8], mut marks: Vec<Mark>, locale: &Locale) -> String {
    marks.sort_by_key(|mark| (mark.span.start, Reverse(mark.span.end)));
    marks.truncate(MOST_MARKS);
    let mut excerpt = Excerpt {
        text,
        locale,
        at: 0,
        room: MOST_SHOWN,
        out: String::new(),
    };
    let mut open_ends = Vec::new();
    for Mark { span, attributes } in marks {
        while let Some(end) = open_ends.pop_if(|end| *end <= span.start) {
            excerpt.advance(end);
            excerpt.out.push_str("</span>");
        }
        if excerpt.room == 0 {
            break;
        }
        excerpt.advance(span.start);
        excerpt.out += &format!("<span {attributes}>");
        open_ends.push(
            open_ends
                .last()
                .map_or(span.end, |&outer| span.end.min(outer)),
        );
    }
    while let Some(end) = open_ends.pop() {
        excerpt.advance(end);
        excerpt.out.push_str("</span>");
    }
    excerpt.advance(text.len());
    excerpt.out
}

struct Excerpt<'e> {
    text: &'e [u8],
    locale: &'e Locale,
    at: usize,
    /// How many more bytes may be shown.
    room: usize,
    out: String,
}

impl Excerpt<'_> {
    /// Shows the text up to `end`, or the two ends of that part.
    fn advance(&mut self, end: usize) {
        let part = &self.text[self.at.min(end)..end];
        let is_all = part.len() == self.text.len();
        let margin = if is_all { SHOWN_WHOLE / 2 } else { MARGIN }.min(self.room);
        self.at = self.at.max(end);
        if self.text.len() <= SHOWN_WHOLE || part.len() <= 3 * margin {
            self.room = self.room.saturating_sub(part.len());
            return push_text(part, self.locale, &mut self.out);
        }
        let head = surroundings(part, &(0..0), margin, self.locale).end;
        let tail = part.len() - margin;
        // Where a character begins can be told only from the left, or in UTF-8 from its bytes.
        let tail = if !self.locale.ascii_stands_alone() {
            surroundings(part, &(0..0), tail, self.locale).end
        } else if self.locale.is_multibyte() {
            tail + (part[tail..].iter().take(3))
                .take_while(|&byte| byte & 0xC0 == 0x80)
                .count()
        } else {
            tail
        }
        .max(head);
        push_text(&part[..head], self.locale, &mut self.out);
        self.out += &format!(
            r#"<span class="gap">{} bytes</span>"#,
            grouped((tail - head) as u64)
        );
        push_text(&part[tail..], self.locale, &mut self.out);
        self.room = self.room.saturating_sub(2 * margin);
    }
}

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number {
        ..1_000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1_000), number % 1_000),
    }
}
