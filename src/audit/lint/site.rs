//! Where a finding is, as each format names it.

use crate::diagnostics::{Fragment, Location, Origin, Place};
use bre::Span;

#[derive(Clone)]
pub struct Site {
    pub spot: Spot,
    /// As in an error message.
    pub heading: Vec<u8>,
    pub file: Vec<u8>,
    /// Both count from 1, and the column counts bytes.
    pub line: usize,
    pub column: usize,
    /// The columns of the marked part, if they count the characters of UTF-8.
    pub characters: Span,
    /// Enough of the line to show, and the part of that which is meant.
    pub excerpt: Vec<u8>,
    pub marked: Span,
}

/// A part of a command.
#[derive(Clone, Debug, PartialEq)]
pub enum Spot {
    /// By its number, from 1.
    Argument(usize),
    /// In the fragments as they were given.
    Script(Place),
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

fn count_characters(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| !is_continuation(byte)).count()
}

impl Site {
    /// `marked` is a part of the line `text`, with so many characters before it.
    fn new(
        origin: &Origin,
        place: Place,
        line: usize,
        text: &[u8],
        marked: Span,
        before: usize,
    ) -> Self {
        // More than is ever shown, and little enough to copy for each finding on one long line.
        const MARGIN: usize = 100;
        let kept = marked.start.saturating_sub(MARGIN)..text.len().min(marked.start + MARGIN);
        let marked = marked.start..marked.end.clamp(marked.start, kept.end);
        Self {
            heading: origin.heading(place.span.start + 1, || line),
            spot: Spot::Script(place),
            file: match origin {
                Origin::Expression(number) => format!("-e#{number}").into(),
                Origin::File(name) => name.clone(),
            },
            line,
            column: marked.start + 1,
            characters: before + 1..before + 1 + count_characters(&text[marked.clone()]),
            marked: marked.start - kept.start..marked.end - kept.start,
            excerpt: text[kept].to_vec(),
        }
    }

    pub fn of(location: &Location) -> Self {
        let Location {
            position,
            line,
            marked,
            ..
        } = location;
        let place = location.command.with_span(position.span.clone());
        let before = count_characters(&line[..marked.start]);
        Self::new(
            &location.origin,
            place,
            position.line,
            line,
            marked.clone(),
            before,
        )
    }

    /// The name of its file as a repository has it.
    pub fn path(&self) -> &[u8] {
        let mut name = &self.file[..];
        while let Some(rest) = name.strip_prefix(b"./") {
            name = &rest[rest.iter().take_while(|&&byte| byte == b'/').count()..];
        }
        name
    }

    /// An option among the arguments, whose number serves as the column. Only the option is shown,
    /// since another argument may be a secret.
    pub fn of_argument(number: usize, option: &[u8]) -> Self {
        Self {
            spot: Spot::Argument(number),
            heading: format!("argument {number}").into(),
            file: b"command-line".to_vec(),
            line: 1,
            column: number,
            characters: number..number + 1,
            excerpt: option.to_vec(),
            marked: 0..option.len(),
        }
    }

    /// An option on the `#!` line of a file, at this offset.
    pub fn of_interpreter_option(file: &[u8], offset: usize, option: &[u8]) -> Self {
        Self {
            heading: Origin::File(file.to_vec()).heading(offset, || 1),
            file: file.to_vec(),
            ..Self::of_argument(offset + 1, option)
        }
    }
}

/// Finds the sites of many places in one text without counting its lines anew for each.
pub struct Lines<'t> {
    text: &'t [u8],
    newlines: Vec<usize>,
    continuations: Vec<usize>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self {
            text,
            newlines: memchr::memchr_iter(b'\n', text).collect(),
            continuations: (0..text.len())
                .filter(|&at| is_continuation(text[at]))
                .collect(),
        }
    }

    fn site(&self, origin: &Origin, place: Place) -> Site {
        let offset = place.span.start.min(self.text.len());
        let before = self.newlines.partition_point(|&newline| newline < offset);
        let start = self.newlines[..before]
            .last()
            .map_or(0, |newline| newline + 1);
        let end = self
            .newlines
            .get(before)
            .copied()
            .unwrap_or(self.text.len());
        let character = |at: usize| at - self.continuations.partition_point(|&other| other < at);
        let marked = offset - start..offset - start + place.span.len();
        let characters = character(offset) - character(start);
        Site::new(
            origin,
            place,
            before + 1,
            &self.text[start..end],
            marked,
            characters,
        )
    }

    /// In a file that holds calls, where a line can have several.
    pub fn site_in_host(&self, name: &[u8], span: Span) -> Site {
        let site = self.site(&Origin::File(name.to_vec()), Place { fragment: 0, span });
        Site {
            heading: [name, format!(":{}:{}", site.line, site.column).as_bytes()].concat(),
            ..site
        }
    }
}

/// The offset of each fragment, if all are joined by newlines.
///
/// The parser may have joined some so, and such an offset means the same before that and after.
pub fn joined_starts(fragments: &[Fragment]) -> Vec<usize> {
    let advance = |next: &mut usize, fragment: &Fragment| {
        Some(std::mem::replace(next, *next + fragment.text.len() + 1))
    };
    fragments.iter().scan(0, advance).collect()
}

/// Turns places in the fragments as they were parsed into sites in those that were given.
pub struct SiteIndex<'i> {
    given: &'i [Fragment],
    given_starts: Vec<usize>,
    parsed_starts: Vec<usize>,
    lines: Vec<Lines<'i>>,
}

impl<'i> SiteIndex<'i> {
    pub fn new(given: &'i [Fragment], parsed: &[Fragment]) -> Self {
        Self {
            given,
            given_starts: joined_starts(given),
            parsed_starts: joined_starts(parsed),
            lines: given
                .iter()
                .map(|fragment| Lines::new(&fragment.text))
                .collect(),
        }
    }

    pub fn site(&self, place: &Place) -> Site {
        let joined = self.parsed_starts[place.fragment] + place.span.start;
        let fragment = self.given_starts.partition_point(|&start| start <= joined) - 1;
        let start = joined - self.given_starts[fragment];
        let span = start..start + place.span.len();
        self.lines[fragment].site(&self.given[fragment].origin, Place { fragment, span })
    }
}
