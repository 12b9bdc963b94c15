//! Lays a summary out in columns, for people.

use super::phrases::Phrases;
use crate::text::display::{Shown, Style};

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Left,
    Right,
}

/// Words beside a row.
pub enum Remark {
    Note(Vec<u8>),
    /// It points to a likely fault.
    Warning(Vec<u8>),
}

/// The cells must be fit for a terminal already.
pub fn draw<const COLUMNS: usize>(
    phrases: &Phrases<'_>,
    columns: [(&str, Align); COLUMNS],
    rows: Vec<([Vec<u8>; COLUMNS], Vec<Remark>)>,
) -> Vec<u8> {
    let width = |cell: &[u8]| Shown::width_of(cell, &phrases.script.settings.locale);
    let widths: [_; COLUMNS] = std::array::from_fn(|column| {
        let cells = rows.iter().map(|(cells, _)| width(&cells[column]));
        cells.fold(columns[column].0.len(), usize::max)
    });
    let line = |cells: &[Vec<u8>; COLUMNS]| {
        let mut line = Vec::new();
        for ((cell, column_width), (_, align)) in cells.iter().zip(widths).zip(columns) {
            let padding = vec![b' '; column_width - width(cell)];
            line.extend(match align {
                Align::Left => [&cell[..], &padding, b"  "].concat(),
                Align::Right => [&padding[..], cell, b"  "].concat(),
            });
        }
        line.trim_ascii_end().to_vec()
    };
    let mut out = phrases.painted(Style::Heading, &line(&columns.map(|(name, _)| name.into())));
    out.push(b'\n');
    for (cells, remarks) in &rows {
        out.extend(line(cells));
        for (index, remark) in remarks.iter().enumerate() {
            let (style, words) = match remark {
                Remark::Note(words) => (Style::Note, words),
                Remark::Warning(words) => (Style::Failure, words),
            };
            let (gap, lead): (&[u8], &[u8]) = if index == 0 {
                (b"  ", b"<- ")
            } else {
                (b"; ", b"")
            };
            out.extend(gap);
            phrases
                .palette
                .paint(style, &[lead, words].concat(), &mut out);
        }
        out.push(b'\n');
    }
    out
}
