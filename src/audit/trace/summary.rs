//! The table of what each regex did, for people.

use super::phrases::{MAX_QUOTED, Phrases, listed};
use super::reading;
use super::table::{self, Align, Remark};
use super::tally::{NearMisses, Tally};

pub fn table(phrases: &Phrases<'_>, tallies: &[Tally]) -> Vec<u8> {
    const COLUMNS: [(&str, Align); 7] = [
        ("regex", Align::Right),
        ("place", Align::Left),
        ("subjects", Align::Right),
        ("matches", Align::Right),
        ("disputed", Align::Right),
        ("first", Align::Left),
        ("pattern", Align::Left),
    ];
    let rows = tallies.iter().map(|tally| {
        let number = |number: u64| number.to_string().into_bytes();
        let first = tally.first_match.as_ref();
        let cells = [
            number(tally.regex as u64 + 1),
            phrases.short_place(&phrases.script.regexes[tally.regex].place),
            number(tally.subjects),
            number(tally.matches),
            number(tally.disputed),
            first.map_or(b"-".to_vec(), |(file, line)| {
                phrases.file_and_line(file, *line)
            }),
            phrases.pattern(tally.regex, MAX_QUOTED),
        ];
        (
            cells,
            remarks(phrases, tally)
                .into_iter()
                .map(Remark::Warning)
                .collect(),
        )
    });
    table::draw(phrases, COLUMNS, rows.collect())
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
            .chain(near_misses(phrases, tally))
            .collect();
    }
    let mut remarks = Vec::from_iter(near_misses(phrases, tally));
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

/// `48 more lines would match but for CRLF, first at app.log:7`.
fn near_misses(phrases: &Phrases<'_>, tally: &Tally) -> Option<Vec<u8>> {
    let NearMisses {
        cause,
        lines,
        first,
    } = tally.near_misses.first()?;
    let more = if tally.matches > 0 { " more" } else { "" };
    let (noun, at) = if *lines == 1 {
        ("line", "at")
    } else {
        ("lines", "first at")
    };
    let others = match tally.near_miss_count() - lines {
        0 => String::new(),
        count => format!(", and {count} but for other causes"),
    };
    let words = format!(
        "{lines}{more} {noun} would match but for {}, {at} ",
        cause.words()
    );
    Some(
        [
            words.into(),
            phrases.file_and_line(&first.0, first.1),
            others.into(),
        ]
        .concat(),
    )
}
