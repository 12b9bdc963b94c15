//! The table of what each regex did, for people.

use super::phrases::{MAX_QUOTED, Phrases, listed};
use super::reading;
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
            phrases.pattern(tally.regex, MAX_QUOTED),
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
                    line.trim_ascii_end().to_vec(),
                    b"  ".to_vec(),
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
pub fn remarks(phrases: &Phrases<'_>, tally: &Tally) -> Vec<Vec<u8>> {
    if tally.subjects == 0 {
        return vec![b"never tried".to_vec()];
    } else if tally.matches == 0 {
        let slip = reading::likely_slip(phrases.script, tally.regex);
        return ["never matched"]
            .into_iter()
            .chain(slip)
            .map(Vec::from)
            .collect();
    }
    let mut remarks = Vec::new();
    if tally.used == 0 {
        remarks.push(b"the number flag passed over every match".to_vec());
    }
    if !tally.empty_groups.is_empty() {
        let plural = if tally.empty_groups.len() > 1 {
            "s"
        } else {
            ""
        };
        let numbers = (tally.empty_groups.iter()).map(|number| number.to_string().into());
        let numbers = listed(numbers.collect(), "and");
        remarks.push(
            [
                format!("group{plural} ").as_bytes(),
                &numbers,
                b" always empty or unset",
            ]
            .concat(),
        );
    }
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
