//! What the checks find, and where.

use super::code::Code;
use crate::diagnostics::{Fragment, Location, Origin, Place};
use bre::Span;

/// `At` is a [`Place`] while a script is checked, and a [`Site`] once the script is gone.
pub struct Finding<At = Place> {
    pub code: Code,
    pub at: At,
    pub message: Vec<u8>,
    /// The portable or intended spelling.
    pub fix: Option<&'static str>,
}

impl<At> Finding<At> {
    pub fn new(code: Code, at: At, message: impl Into<Vec<u8>>, fix: &'static str) -> Self {
        Self {
            code,
            at,
            message: message.into(),
            fix: Some(fix).filter(|fix| !fix.is_empty()),
        }
    }

    pub fn at<Other>(self, at: Other) -> Finding<Other> {
        Finding {
            code: self.code,
            at,
            message: self.message,
            fix: self.fix,
        }
    }
}

/// A message that begins with the text that it is about.
pub fn about(text: &[u8], words: &str) -> Vec<u8> {
    [b"`", text, b"' ", words.as_bytes()].concat()
}

/// A place as each format names it.
#[derive(Clone)]
pub struct Site {
    /// As in an error message.
    pub heading: Vec<u8>,
    pub file: Vec<u8>,
    /// Both count from 1, and the column counts bytes.
    pub line: usize,
    pub column: usize,
    /// Enough of the line to show, and the part of that which is meant.
    pub excerpt: Vec<u8>,
    pub marked: Span,
}

impl Site {
    /// `offset` is where `marked` starts in the fragment.
    fn new(origin: &Origin, offset: usize, line: usize, text: &[u8], marked: Span) -> Self {
        // More than is ever shown, and little enough to copy for each finding on one long line.
        const MARGIN: usize = 100;
        let kept = marked.start.saturating_sub(MARGIN)..text.len().min(marked.start + MARGIN);
        Self {
            heading: origin.heading(offset + 1, || line),
            file: match origin {
                Origin::Expression(number) => format!("-e#{number}").into(),
                Origin::File(name) => name.clone(),
            },
            line,
            column: marked.start + 1,
            marked: marked.start - kept.start
                ..marked.end.clamp(marked.start, kept.end) - kept.start,
            excerpt: text[kept].to_vec(),
        }
    }

    pub fn of(location: &Location) -> Self {
        let Location { position, line, .. } = location;
        let (offset, marked) = (position.span.start, location.marked.clone());
        Self::new(&location.origin, offset, position.line, line, marked)
    }

    /// An option among the arguments, whose number serves as the column. Only the option is shown,
    /// since another argument may be a secret.
    pub fn of_argument(number: usize, option: &[u8]) -> Self {
        Self {
            heading: format!("argument {number}").into(),
            file: b"command-line".to_vec(),
            line: 1,
            column: number,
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

/// Finds the sites of many places without counting lines anew for each.
///
/// The parser may have joined some fragments with a newline, so a place is first made an offset
/// into all of them so joined. That means the same in the fragments as they were given.
pub struct SiteIndex<'i> {
    given: &'i [Fragment],
    given_starts: Vec<usize>,
    parsed_starts: Vec<usize>,
    /// The offsets of the newlines in each given fragment.
    newlines: Vec<Vec<usize>>,
}

impl<'i> SiteIndex<'i> {
    pub fn new(given: &'i [Fragment], parsed: &[Fragment]) -> Self {
        let starts = |fragments: &[Fragment]| {
            let advance = |next: &mut usize, fragment: &Fragment| {
                Some(std::mem::replace(next, *next + fragment.text.len() + 1))
            };
            fragments.iter().scan(0, advance).collect()
        };
        let newlines = |fragment: &Fragment| memchr::memchr_iter(b'\n', &fragment.text).collect();
        Self {
            given,
            given_starts: starts(given),
            parsed_starts: starts(parsed),
            newlines: given.iter().map(newlines).collect(),
        }
    }

    pub fn site(&self, place: &Place) -> Site {
        let joined = self.parsed_starts[place.fragment] + place.span.start;
        let index = self.given_starts.partition_point(|&start| start <= joined) - 1;
        let (Fragment { origin, text, .. }, newlines) = (&self.given[index], &self.newlines[index]);
        let offset = (joined - self.given_starts[index]).min(text.len());
        let before = newlines.partition_point(|&newline| newline < offset);
        let start = newlines[..before].last().map_or(0, |newline| newline + 1);
        let end = newlines.get(before).copied().unwrap_or(text.len());
        let marked = offset - start..offset - start + place.span.len();
        Site::new(origin, offset, before + 1, &text[start..end], marked)
    }
}
