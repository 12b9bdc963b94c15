//! Shows untrusted bytes on a terminal: escaped, measured in columns, and coloured.

use super::locale::{Character, Locale};
use bre::Span;
use std::io::{IsTerminal, Write};
use unicode_width::UnicodeWidthChar;

/// Text in which nothing can drive a terminal, and the columns that it takes.
#[derive(Debug, Default)]
pub struct Shown {
    pub bytes: Vec<u8>,
    pub width: usize,
}

impl Shown {
    pub fn new(text: &[u8], locale: &Locale) -> Self {
        let mut shown = Self::default();
        locale
            .characters(text)
            .for_each(|character| shown.push(character, locale));
        shown
    }

    /// The columns of a text that has been made harmless already.
    pub fn width_of(shown: &[u8], locale: &Locale) -> usize {
        (locale.characters(shown))
            .map(|character| {
                character
                    .value
                    .and_then(UnicodeWidthChar::width)
                    .unwrap_or(1)
            })
            .sum()
    }

    fn push(&mut self, character: Character<'_>, locale: &Locale) {
        let visible = character
            .value
            .filter(|&c| locale.is_printable(character) && !is_invisible(c));
        if let Some(width) = visible.and_then(UnicodeWidthChar::width) {
            self.bytes.extend_from_slice(character.bytes);
            self.width += width;
        } else {
            let before = self.bytes.len();
            self.bytes.extend(character.bytes.escape_ascii());
            self.width += self.bytes.len() - before;
        }
    }
}

/// Whether a character takes no room of its own, yet reorders or breaks the text around it.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// The part of a long text around `focus`, cut between characters.
pub fn surroundings(text: &[u8], focus: &Span, margin: usize, locale: &Locale) -> Span {
    // Going back an even distance from a boundary is only a guess in Shift-JIS, but a close one.
    let mut start = focus.start.saturating_sub(margin);
    while locale.is_multibyte()
        && locale.ascii_stands_alone()
        && start > 0
        && text[start] & 0xC0 == 0x80
    {
        start -= 1;
    }
    let mut end = focus.end;
    while let Some(next) = locale
        .first_character(&text[end..])
        .filter(|_| end < focus.end + margin)
    {
        end += next.bytes.len();
    }
    start..end
}

/// A line of a script with carets under part of it, indented, on two lines.
pub fn with_carets(line: &[u8], marked: &Span, locale: &Locale, palette: Palette) -> Vec<u8> {
    const MARGIN: usize = 60;
    let around = surroundings(line, &(marked.start..marked.start), MARGIN, locale);
    let marked = marked.start..marked.end.min(around.end);
    let shown = |span: Span| Shown::new(&line[span], locale);
    let cut = |is_cut: bool| if is_cut { "..." } else { "" };
    let (before, after) = (cut(around.start > 0), cut(around.end < line.len()));
    let indent = before.len() + shown(around.start..marked.start).width;
    let carets = "^".repeat(shown(marked).width.max(1));
    let mut out = [b"  ", before.as_bytes(), &shown(around).bytes].concat();
    let _ = write!(out, "{after}\n  {:indent$}", "");
    palette.paint(Style::Failure, carets.as_bytes(), &mut out);
    out.push(b'\n');
    out
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Heading,
    Faint,
    Success,
    Failure,
    Note,
    /// A colour for each group, starting with the whole match.
    Group(usize),
}

/// Colours, or none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Palette {
    is_on: bool,
}

impl Palette {
    pub fn for_stream(stream: &impl IsTerminal) -> Self {
        let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        Self {
            is_on: !is_refused && !is_dumb && stream.is_terminal(),
        }
    }

    pub fn paint(self, style: Style, text: &[u8], out: &mut Vec<u8>) {
        if !self.is_on || text.is_empty() {
            return out.extend_from_slice(text);
        }
        let code = match style {
            Style::Heading => "1",
            Style::Faint => "2",
            Style::Success => "32",
            Style::Failure => "31",
            Style::Note => "36",
            Style::Group(0) => "1;32",
            Style::Group(number) => ["1;34", "1;33", "1;35", "1;36"][number % 4],
        };
        out.extend([b"\x1B[", code.as_bytes(), b"m", text, b"\x1B[0m"].concat());
    }
}
