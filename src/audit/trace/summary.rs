//! The table of what each regex did, for people.

use super::phrases::Phrases;
use super::tally::Tally;
use crate::text::display::{Shown, Style};

const HEADINGS: [&str; 7] = [
    "regex", "place", "subjects", "matches", "disputed", "first", "pattern",
];
const IS_NUMBER: [bool; 7] = [true, false, true, true, true, false, false];

pub fn table(phrases: &Phrases<'_>, tallies: &[Tally]) -> Vec<u8> {
    let cells = |tally: &Tally| {
        let entry = &phrases.script.regexes[tally.regex];
        let number = |number: u64| number.to_string().into_bytes();
        [
            number(tally.regex as u64 + 1),
            phrases.short_place(&entry.place),
            number(tally.subjects),
            number(tally.matches),
            number(tally.disputed),
            tally
                .first_match
                .as_ref()
                .map_or(b"-".to_vec(), |(file, line)| {
                    phrases.file_and_line(file, *line)
                }),
            phrases.shortened(entry.regex.pattern()),
        ]
    };
    let rows: Vec<_> = [HEADINGS.map(Vec::from)]
        .into_iter()
        .chain(tallies.iter().map(cells))
        .collect();
    let width = |cell: &[u8]| Shown::width_of(cell, &phrases.script.settings.locale);
    let widths: [_; 7] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| width(&row[column]))
            .max()
            .unwrap_or(0)
    });
    let mut out = Vec::new();
    for (row, tally) in rows
        .iter()
        .zip([None].into_iter().chain(tallies.iter().map(Some)))
    {
        let mut line = Vec::new();
        for ((cell, column_width), is_number) in row.iter().zip(widths).zip(IS_NUMBER) {
            let padding = vec![b' '; column_width - width(cell)];
            line.extend(
                if is_number {
                    [&padding[..], cell, b"  "]
                } else {
                    [&cell[..], &padding, b"  "]
                }
                .concat(),
            );
        }
        match tally.map(|tally| remarks(phrases, tally)) {
            None => phrases
                .palette
                .paint(Style::Heading, line.trim_ascii_end(), &mut out),
            Some(remarks) if remarks.is_empty() => out.extend(line.trim_ascii_end()),
            Some(remarks) => out.extend(
                [
                    line,
                    phrases.painted(
                        Style::Failure,
                        &[b"<- ", &remarks.join(&b"; "[..])[..]].concat(),
                    ),
                ]
                .concat(),
            ),
        }
        out.push(b'\n');
    }
    out
}

/// What should stand out about a regex.
fn remarks(phrases: &Phrases<'_>, tally: &Tally) -> Vec<Vec<u8>> {
    if tally.matches == 0 {
        return vec![
            if tally.subjects == 0 {
                "never tried"
            } else {
                "never matched"
            }
            .into(),
        ];
    }
    let mut remarks: Vec<_> = (tally.empty_groups.iter())
        .map(|number| format!("group {number} always empty or unset").into_bytes())
        .collect();
    if let Some((file, line)) = &tally.first_dispute {
        remarks.push(
            [
                b"first disputed at ",
                &phrases.file_and_line(file, *line)[..],
            ]
            .concat(),
        );
    }
    if tally.undecided > 0 {
        remarks.push(format!("gave up looking for a dispute in {}", tally.undecided).into());
    }
    remarks
}
