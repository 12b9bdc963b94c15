//! Draws a subject with spans marked beneath it, column for column.

use crate::text::Locale;
use crate::text::display::{Palette, Shown, Style, surroundings};
use bre::Span;

/// A subject up to this many bytes is shown whole. Of a longer one, this much around each end of
/// a span is.
const SHOWN_WHOLE: usize = 72;
const MARGIN: usize = 16;
const GAP: &str = "...";

pub struct Row {
    pub label: String,
    /// `None` for a group that took no part.
    pub span: Option<Span>,
    pub style: Style,
}

/// The excerpts of a subject that are on show.
struct View<'v> {
    text: &'v [u8],
    locale: &'v Locale,
    excerpts: Vec<Span>,
}

impl<'v> View<'v> {
    fn new(text: &'v [u8], rows: &[Row], locale: &'v Locale) -> Self {
        let margin = if text.len() <= SHOWN_WHOLE {
            SHOWN_WHOLE
        } else {
            MARGIN
        };
        let mut edges: Vec<_> = rows
            .iter()
            .filter_map(|row| row.span.as_ref())
            .flat_map(|span| [span.start, span.end])
            .collect();
        edges.sort_unstable();
        let mut excerpts: Vec<Span> = Vec::new();
        for around in edges
            .into_iter()
            .map(|at| surroundings(text, &(at..at), margin, locale))
        {
            match excerpts.last_mut() {
                Some(last) if around.start <= last.end + GAP.len() => last.end = around.end,
                _ => excerpts.push(around),
            }
        }
        Self {
            text,
            locale,
            excerpts,
        }
    }

    fn show(&self, span: Span) -> Shown {
        Shown::new(&self.text[span], self.locale)
    }

    fn column_of(&self, at: usize) -> usize {
        let before = self
            .excerpts
            .iter()
            .take_while(|excerpt| excerpt.start <= at);
        let gap = |excerpt: &Span| if excerpt.start > 0 { GAP.len() } else { 0 };
        before
            .map(|excerpt| gap(excerpt) + self.show(excerpt.start..excerpt.end.min(at)).width)
            .sum()
    }

    fn draw(&self, highlight: &Span, style: Style, palette: Palette, out: &mut Vec<u8>) {
        for excerpt in &self.excerpts {
            if excerpt.start > 0 {
                palette.paint(Style::Faint, GAP.as_bytes(), out);
            }
            let [start, end] =
                [highlight.start, highlight.end].map(|at| at.clamp(excerpt.start, excerpt.end));
            out.extend(self.show(excerpt.start..start).bytes);
            palette.paint(style, &self.show(start..end).bytes, out);
            out.extend(self.show(end..excerpt.end).bytes);
        }
        if self
            .excerpts
            .last()
            .is_some_and(|last| last.end < self.text.len())
        {
            palette.paint(Style::Faint, GAP.as_bytes(), out);
        }
    }
}

/// The subject, with the first row's span highlighted, and then a line for each row.
pub fn draw(text: &[u8], rows: &[Row], locale: &Locale, palette: Palette) -> Vec<u8> {
    let view = View::new(text, rows, locale);
    let label_width = label_width(rows);
    let columns = |span: &Span| {
        let start = view.column_of(span.start);
        start..view.column_of(span.end).max(start + 1)
    };
    let width = rows
        .iter()
        .filter_map(|row| row.span.as_ref())
        .map(|span| columns(span).end)
        .max()
        .unwrap_or(0);
    let mut out = format!("  {:label_width$}  ", "subject").into_bytes();
    if let Some(Row {
        span: Some(span),
        style,
        ..
    }) = rows.first()
    {
        view.draw(span, *style, palette, &mut out);
    }
    if text.is_empty() {
        palette.paint(Style::Faint, b"(empty)", &mut out);
    }
    for Row { label, span, style } in rows {
        out.extend(format!("\n  {label:label_width$}  ").bytes());
        let Some(span) = span else {
            palette.paint(
                Style::Faint,
                format!("{:width$}  unset: it took no part", "").as_bytes(),
                &mut out,
            );
            continue;
        };
        let columns = columns(span);
        let (mark, offsets) = if span.is_empty() {
            ("|", format!("empty, at {}", span.start))
        } else {
            ("^", format!("{}..{}", span.start, span.end))
        };
        out.extend(" ".repeat(columns.start).bytes());
        palette.paint(*style, mark.repeat(columns.len()).as_bytes(), &mut out);
        out.extend(" ".repeat(width - columns.end + 2).bytes());
        palette.paint(Style::Faint, offsets.as_bytes(), &mut out);
    }
    out.push(b'\n');
    out
}

pub fn label_width(rows: &[Row]) -> usize {
    rows.iter()
        .map(|row| row.label.len())
        .fold("pattern".len(), usize::max)
}
